namespace VineFunctional;

/// <summary>
/// A way to measure the Kullback–Leibler distance from one vine to another (Killiches 2017, section 3.2).
/// </summary>
public enum Measure
{
    /// <summary>
    /// KL itself, for any two structures: exact between Gaussian vines, and otherwise by randomised Sobol points.
    /// </summary>
    KullbackLeibler,

    /// <summary>KL by a deterministic rule, for up to four variables.</summary>
    Quadrature,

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
    /// <summary>The measure. The default is KL itself.</summary>
    public Measure Measure
    {
        get => GivenMeasure ?? FromCore(Core.DistanceModule.defaults.Measure);
        init => GivenMeasure = value;
    }

    internal Measure? GivenMeasure { get; private init; }

    /// <summary>Whether to add the distance in the other direction, which gives the Jeffreys distance.</summary>
    public bool Symmetric { get; init; }

    /// <summary>Points on each axis or diagonal of a grid. The default is 10.</summary>
    public int GridPoints { get; init; } = Core.DistanceModule.defaults.GridPoints;

    /// <summary>The share of each conditioning range that a grid spans. The default is 0.95.</summary>
    public double Coverage { get; init; } = Core.DistanceModule.defaults.Coverage;

    /// <summary>
    /// Draws of MCKL, by default a million. Without a <see cref="Precision"/>, KL runs until it is as precise as this
    /// many plain draws.
    /// </summary>
    public int Draws { get; init; } = Core.DistanceModule.defaults.Draws;

    /// <summary>If set, the standard error that KL runs to.</summary>
    public double? Precision { get; init; }

    /// <summary>The draws, in each direction, at which KL stops short of its precision. The default is 2²⁶.</summary>
    public int MaxDraws { get; init; } = Core.DistanceModule.defaults.MaxDraws;

    /// <summary>Fixes the draws. The default is 0.</summary>
    public long Seed { get; init; }

    internal static Measure FromCore(Core.Measure measure) =>
        Enum.GetValues<Measure>().First(own => own.ToCase<Core.Measure>().Equals(measure));

    internal Core.DistanceOptions ToCore() =>
        new(
            measure: Measure.ToCase<Core.Measure>(),
            symmetric: Symmetric,
            gridPoints: GridPoints,
            coverage: Coverage,
            draws: Draws,
            precision: Precision.ToOption(),
            maxDraws: MaxDraws,
            exactGaussian: Core.DistanceModule.defaults.ExactGaussian,
            seed: Seed
        );
}
