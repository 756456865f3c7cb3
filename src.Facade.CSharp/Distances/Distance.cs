namespace VineFunctional;

/// <summary>A measured distance.</summary>
public sealed class Distance
{
    private readonly Core.Distance _inner;

    internal Distance(Measure measure, Core.Distance inner) => (Measure, _inner) = (measure, inner);

    /// <summary>How it was measured.</summary>
    public Measure Measure { get; }

    /// <summary>The distance.</summary>
    public double Value => _inner.Value;

    /// <summary>The standard error of a random measure; null for a grid measure.</summary>
    public double? StandardError => _inner.StandardError?.Value;

    /// <summary>The diagonal that a grid measure used: the reference's own, unless the other vine could not take that one.</summary>
    public IReadOnlyList<int>? Diagonal => field ??= _inner.Diagonal?.Value.ToReadOnly();

    /// <summary>The measure and its value, such as "mckl 0.0841 ± 0.00042".</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Core.DistanceModule.nameOf(_inner.Measure)} {Value:G4}{(StandardError is null ? "" : " ± ")}{StandardError:G2}");
}
