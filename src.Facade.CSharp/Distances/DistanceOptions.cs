namespace VineFunctional;

/// <summary>A way to measure the Kullback–Leibler distance from one vine to another (Killiches 2017, section 3.2).</summary>
public enum Measure
{
    /// <summary>MCKL: the mean over random draws. It takes any two structures.</summary>
    MonteCarlo,

    /// <summary>aKL: a full grid, for a handful of variables.</summary>
    Approximate,

    /// <summary>dKL: the grid's diagonals, for up to about twenty variables. It is on a scale of its own.</summary>
    Diagonal,

    /// <summary>sdKL: the heaviest diagonal only. It is on a scale of its own.</summary>
    SingleDiagonal,
}

/// <summary>How to measure a distance.</summary>
public sealed record DistanceOptions : RunOptions
{
    /// <summary>The measure. The default is Monte Carlo.</summary>
    public Measure Measure { get; init; }

    /// <summary>Points on each axis or diagonal of a grid. The default is 10.</summary>
    public int GridPoints { get; init; } = Core.DistanceModule.defaults.GridPoints;

    /// <summary>The share of each conditioning range that a grid spans. The default is 0.95.</summary>
    public double Coverage { get; init; } = Core.DistanceModule.defaults.Coverage;

    /// <summary>Draws of the Monte Carlo measure. The default is a million.</summary>
    public int Draws { get; init; } = Core.DistanceModule.defaults.Draws;

    /// <summary>Fixes those draws. The default is 0.</summary>
    public long Seed { get; init; }

    internal Core.DistanceOptions ToCore() => new(
        measure: Measure switch
        {
            Measure.MonteCarlo => Core.Measure.MonteCarlo,
            Measure.Approximate => Core.Measure.Approximate,
            Measure.Diagonal => Core.Measure.Diagonal,
            Measure.SingleDiagonal => Core.Measure.SingleDiagonal,
            _ => throw Interop.Undefined(Measure),
        },
        gridPoints: GridPoints,
        coverage: Coverage,
        draws: Draws,
        seed: Seed);
}
