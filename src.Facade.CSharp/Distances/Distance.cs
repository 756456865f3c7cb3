namespace VineFunctional;

/// <summary>A measured distance.</summary>
public sealed partial class Distance
{
    private readonly Core.Distance _inner;

    internal Distance(Core.Distance inner) => _inner = inner;

    /// <summary>How it was measured.</summary>
    public Measure Measure => DistanceOptions.FromCore(_inner.Measure);

    /// <summary>Whether it is the sum of both directions.</summary>
    public bool Symmetric => _inner.Symmetric;

    /// <summary>The distance.</summary>
    public double Value => _inner.Value;

    /// <summary>The 95% interval of the distance, if either model has resamples.</summary>
    public (double Lower, double Upper)? ValueInterval => _inner.ValueInterval.ToInterval();

    /// <summary>
    /// The numerical standard error of KL, which is 0 when it is exact, or of MCKL; null for the other measures.
    /// </summary>
    public double? StandardError => _inner.StandardError?.Value;

    /// <summary>The 95% interval of that numerical error.</summary>
    public (double Lower, double Upper)? Interval => _inner.Interval?.Value.ToValueTuple();

    /// <summary>How many draws it took; 0 when nothing was sampled.</summary>
    public long Draws => _inner.Draws;

    /// <summary>Why the value cannot be taken as it stands: it is not finite, or fell short of its precision.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>
    /// The correlation at which an exchangeable Gaussian copula is as far from independence, by the same measure.
    /// </summary>
    public double EquivalentCorrelation => _inner.EquivalentCorrelation;

    internal double Exchangeable(double correlation) => _inner.Exchangeable(correlation);

    /// <summary>
    /// What each tree adds to KL: the mean log density of the reference's pairs there, less that of the other's. A part
    /// can be negative. It is empty for MCKL and the grid measures.
    /// </summary>
    public IReadOnlyList<double> ByTree => field ??= _inner.ByTree.ToReadOnly();

    /// <summary>
    /// What each variable's column adds, in the order of the reference's variables. With a <see cref="Diagonal"/>, that
    /// is the distance between the variable's distributions given those after it. It is empty for MCKL.
    /// </summary>
    public IReadOnlyList<double> ByColumn => field ??= _inner.ByColumn.ToReadOnly();

    /// <summary>
    /// The diagonal that both vines were written with: the reference's own, unless the other vine could not take that
    /// one. Null for MCKL, and for KL between vines that share none.
    /// </summary>
    public IReadOnlyList<int>? Diagonal => field ??= _inner.Diagonal?.Value.ToReadOnly();

    /// <summary>The measure and its value, with the standard error if it has one.</summary>
    public override string ToString() => _inner.ToString();
}
