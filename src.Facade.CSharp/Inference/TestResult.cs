namespace VineFunctional;

/// <summary>
/// A parametric bootstrap test of a simpler model against a richer one (Killiches 2017, section 3.4).
/// </summary>
public sealed partial class TestResult
{
    private readonly Core.TestResult _inner;

    internal TestResult(Core.TestResult inner) => _inner = inner;

    /// <summary>The simpler model, fitted to the data.</summary>
    public Vine Simpler => field ??= new(_inner.Simpler);

    /// <summary>The richer model, fitted to the data.</summary>
    public Vine Richer => field ??= new(_inner.Richer);

    /// <summary>The measure of all the distances.</summary>
    public Measure Measure => DistanceOptions.FromCore(_inner.Measure);

    /// <summary>The distance from the simpler model to the richer.</summary>
    public double Distance => _inner.Distance;

    /// <summary>The distance above which the simpler model is rejected.</summary>
    public double CriticalValue => _inner.CriticalValue;

    /// <summary>
    /// A 99% confidence interval for the critical value. Its upper end is infinite while the replicates are too few to
    /// bound it.
    /// </summary>
    public (double Lower, double Upper) CriticalInterval => _inner.CriticalInterval.ToValueTuple();

    /// <summary>The share of all distances, the data's own among them, that are at least the data's.</summary>
    public double PValue => _inner.PValue;

    /// <summary>The p-value when no replicate reaches the data's distance. So many can give none smaller.</summary>
    public double LeastPValue => _inner.LeastPValue;

    /// <summary>Whether the distance is above the critical value, and so the p-value at most the level.</summary>
    public bool Rejected => _inner.Rejected;

    /// <summary>Whether every critical value in the interval gives the same decision.</summary>
    public bool Decided => _inner.Decided;

    /// <summary>The distance of each replicate that succeeded.</summary>
    public IReadOnlyList<double> Replicates => field ??= _inner.Replicates.ToReadOnly();

    /// <summary>The cause of each replicate that failed, and was left out.</summary>
    public IReadOnlyList<string> Failures => field ??= _inner.Failures.ToReadOnly();

    /// <summary>Where the test went otherwise than it was asked to, and whether its decision is open.</summary>
    public IReadOnlyList<string> Notes => field ??= _inner.Notes.ToReadOnly();

    /// <summary>What the user should know about the replicates, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>The distance, critical value, p-value and verdict.</summary>
    public override string ToString() => _inner.ToString();
}
