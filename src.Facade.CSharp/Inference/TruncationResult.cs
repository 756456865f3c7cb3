namespace VineFunctional;

/// <summary>A chosen truncation level.</summary>
public sealed partial class TruncationResult
{
    private readonly Core.TruncationResult _inner;

    internal TruncationResult(Core.TruncationResult inner) => _inner = inner;

    /// <summary>The number of trees to keep.</summary>
    public int Level => _inner.Level;

    /// <summary>The fitted vine with those trees.</summary>
    public Vine Vine => field ??= new(_inner.Vine);

    /// <summary>The levels that were tested, from the lowest.</summary>
    public IReadOnlyList<TruncationStep> Steps =>
        field ??= _inner.Steps.Select(step => new TruncationStep(step)).ToReadOnly();

    /// <summary>The notes of the levels' tests.</summary>
    public IReadOnlyList<string> Notes => field ??= _inner.Notes.ToReadOnly();

    /// <summary>Their warnings.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>The chosen level and the steps.</summary>
    public override string ToString() => _inner.ToString();
}

/// <summary>
/// The comparison of the vine truncated at one level with the next level, or under the global rule with the full vine.
/// </summary>
public sealed class TruncationStep
{
    private readonly Core.TruncationStep _inner;

    internal TruncationStep(Core.TruncationStep inner) => _inner = inner;

    /// <summary>The number of trees of the simpler vine.</summary>
    public int Level => _inner.Level;

    /// <summary>
    /// The distance between the two. Under Vuong's rules it is the mean log-likelihood that a row gains.
    /// </summary>
    public double Distance => _inner.Distance;

    /// <summary>The distance above which this level is too low.</summary>
    public double Bound => _inner.Bound;

    /// <summary>The p-value of this level.</summary>
    public double PValue => _inner.PValue;

    /// <summary>Whether the distance is above the bound.</summary>
    public bool Rejected => _inner.Rejected;

    /// <summary>The bootstrap test; null under Vuong's rules.</summary>
    public TestResult? Test => field ??= _inner.Test is { } test ? new(test.Value) : null;

    /// <summary>The distance, bound, p-value and verdict.</summary>
    public override string ToString() => _inner.ToString();
}
