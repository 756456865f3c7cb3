namespace VineFunctional;

/// <summary>Which end of a block is kept.</summary>
public enum Extreme
{
    /// <summary>Each variable's largest value.</summary>
    Maxima,

    /// <summary>Each variable's smallest value.</summary>
    Minima,
}

/// <summary>How often a block's extremes pass given levels: maxima upwards, and minima downwards.</summary>
public sealed class Exceedance
{
    private readonly Core.Exceedance _inner;

    internal Exceedance(Core.Exceedance inner) => _inner = inner;

    /// <summary>
    /// The probability that every variable passes its level in a block, not necessarily in the same row.
    /// </summary>
    public Approximation All => Approximation.FromCore(_inner.All);

    /// <summary>The probability that at least one does.</summary>
    public Approximation Any => Approximation.FromCore(_inner.Any);

    /// <summary>The mean number of blocks between those in which every variable passes.</summary>
    public double ReturnPeriodOfAll => _inner.ReturnPeriodOfAll;

    /// <summary>The mean number of blocks between those in which at least one passes.</summary>
    public double ReturnPeriodOfAny => _inner.ReturnPeriodOfAny;

    /// <summary>The mean number of blocks between those in which each variable passes, taken by itself.</summary>
    public IReadOnlyList<double> ReturnPeriodsAlone => field ??= _inner.ReturnPeriodsAlone.ToReadOnly();

    /// <summary>Their 95% intervals, if the model has resamples and the levels were in the data's units.</summary>
    public IReadOnlyList<(double Lower, double Upper)> IntervalsAlone => field ??= _inner.IntervalsAlone.ToIntervals();

    /// <summary>The probabilities and return periods.</summary>
    public override string ToString() => _inner.ToString();
}

/// <summary>Kendall's tau between two variables' block extremes.</summary>
/// <param name="First">One variable.</param>
/// <param name="Second">The other.</param>
/// <param name="Tau">Their tau, with its standard error.</param>
public sealed record ExtremeTau(int First, int Second, Approximation Tau)
{
    /// <summary>The variables and their tau.</summary>
    public override string ToString() => new Core.ExtremeTau(Tuple.Create(First, Second), Tau.ToCore()).ToString();
}

/// <summary>How block extremes are simulated.</summary>
public sealed record ExtremeSampleOptions : RunOptions
{
    /// <summary>How many blocks. The default is 100,000.</summary>
    public int Blocks { get; init; } = 100_000;

    /// <summary>Fixes the draws. The default is 0.</summary>
    public long Seed { get; init; }
}
