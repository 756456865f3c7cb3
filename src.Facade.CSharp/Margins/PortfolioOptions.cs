using Microsoft.FSharp.Collections;

namespace VineFunctional;

/// <summary>What is held, and how to measure its risk. Variables are given by name.</summary>
public sealed record PortfolioOptions : RunOptions
{
    /// <summary>
    /// The loss is the weighted sum of these variables, or for a model of prices minus that of their log returns. By
    /// default all weigh the same.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Weights
    {
        get;
        init => field = value?.ToReadOnlyMap();
    }

    /// <summary>
    /// In place of weights, amounts of money in variables that are returns. Under a model of prices, an amount a loses
    /// a (1 − exp r).
    /// </summary>
    public IReadOnlyDictionary<string, double>? Holdings
    {
        get;
        init => field = value?.ToReadOnlyMap();
    }

    /// <summary>Whether the weighted sum is a gain. Holdings and a model of prices imply it.</summary>
    public bool Gains { get; init; }

    /// <summary>The levels. The default is 0.95 and 0.99.</summary>
    public IReadOnlyList<double> Levels
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = Core.Portfolio.defaults.RiskLevels.ToReadOnly();

    /// <summary>The number of periods over which the loss builds up. The default is 1.</summary>
    public int Horizon { get; init; } = Core.Portfolio.defaults.Horizon;

    /// <summary>A stress: what is known of some variables in the first period.</summary>
    public IEnumerable<KeyValuePair<string, Known>>? Given
    {
        get;
        init => field = value?.ToReadOnly();
    }

    /// <summary>Simulated paths. The default is 262,144, and 32,768 for each forecast of a backtest.</summary>
    public int? Draws { get; init; }

    /// <summary>Fixes them. The default is 0.</summary>
    public long Seed { get; init; }

    internal Core.PortfolioOptions ToCore(Core.PortfolioOptions defaults) =>
        new(
            (Weights, Holdings) switch
            {
                (null, null) => Core.Positions.Equal,
                (_, null) => Core.Positions.NewWeights(Listed(Weights)),
                (null, _) => Core.Positions.NewHoldings(Listed(Holdings)),
                _ => throw new ArgumentException("give weights or holdings, not both"),
            },
            Gains,
            ListModule.OfSeq(Levels),
            Horizon,
            ListModule.OfSeq(Known.ToCore(Given ?? [])),
            Draws ?? defaults.PathCount,
            Seed
        );

    private static FSharpList<Tuple<string, double>> Listed(IReadOnlyDictionary<string, double> values) =>
        ListModule.OfSeq(values.Select(entry => Tuple.Create(entry.Key, entry.Value)));
}
