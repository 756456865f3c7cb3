namespace VineFunctional;

/// <summary>Tail measures of a loss, with their standard errors.</summary>
/// <param name="Level">The level, such as 0.99.</param>
/// <param name="ValueAtRisk">The loss's quantile at that level.</param>
/// <param name="ExpectedShortfall">The mean of the quantiles above that level. It may be infinite.</param>
public sealed record Risk(double Level, Approximation ValueAtRisk, Approximation ExpectedShortfall)
{
    /// <summary>The level and both measures.</summary>
    public override string ToString() =>
        new Core.Risk(Level, ValueAtRisk.ToCore(), ExpectedShortfall.ToCore()).ToString();

    internal static Risk FromCore(Core.Risk risk) =>
        new(risk.Level, Approximation.FromCore(risk.ValueAtRisk), Approximation.FromCore(risk.ExpectedShortfall));
}

/// <summary>One position's mean loss when the total is at the value at risk, and when it is beyond.</summary>
/// <param name="Position">The variable's name.</param>
/// <param name="ValueAtRisk">These sum to the value at risk.</param>
/// <param name="ExpectedShortfall">These sum to the expected shortfall.</param>
public sealed record Contribution(string Position, double ValueAtRisk, double ExpectedShortfall)
{
    /// <summary>The position and both parts.</summary>
    public override string ToString() => new Core.Contribution(Position, ValueAtRisk, ExpectedShortfall).ToString();

    internal static Contribution FromCore(Core.Contribution own) =>
        new(own.Position, own.ToValueAtRisk, own.ToExpectedShortfall);
}

/// <summary>A portfolio's risk at some levels.</summary>
public sealed class PortfolioRisk
{
    private readonly Core.PortfolioRisk _inner;

    internal PortfolioRisk(Core.PortfolioRisk inner) => _inner = inner;

    /// <summary>Each level's measures.</summary>
    public IReadOnlyList<Risk> Levels =>
        field ??= _inner.Levels.Select(level => Risk.FromCore(level.Item1)).ToReadOnly();

    /// <summary>The mean loss. It is infinite if one tail has no mean, and NaN with a warning if neither has.</summary>
    public Approximation Mean => Approximation.FromCore(_inner.Mean);

    /// <summary>The weights that <see cref="PortfolioOptions.Minimise"/> chose, and otherwise none.</summary>
    public IReadOnlyDictionary<string, double> Weights =>
        field ??= _inner.Weights.ToDictionary(own => own.Item1, own => own.Item2).ToReadOnlyMap();

    /// <summary>The number of paths behind the figures.</summary>
    public int Draws => _inner.PathCount;

    /// <summary>For each level, each position's contribution. A function or an infinite shortfall has none.</summary>
    public IReadOnlyList<IReadOnlyList<Contribution>> Contributions =>
        field ??= _inner.Levels.Select(level => level.Item2.Select(Contribution.FromCore).ToReadOnly()).ToReadOnly();

    /// <summary>Whether the loss is minus the weighted sum.</summary>
    public bool LossIsNegatedSum => _inner.LossIsNegatedSum;

    /// <summary>What the user should know, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();
}
