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

    /// <summary>
    /// In place of weights, any loss, such as <c>x => Math.Max(x("claim") - 5e5, 0)</c>. It reads each variable by
    /// name: its sum over the horizon, or the place of a category's level. It is called from several threads, also far
    /// out in the tails.
    /// </summary>
    public Func<Func<string, double>, double>? Loss { get; init; }

    /// <summary>Whether to choose weights that sum to 1, for the least shortfall at the highest level.</summary>
    public bool Minimise { get; init; }

    /// <summary>The bounds on each weight that is chosen. The default is 0 and 1.</summary>
    public (double Lower, double Upper)? WeightRange { get; init; }

    /// <summary>Other bounds for the weights of some variables.</summary>
    public IReadOnlyDictionary<string, (double Lower, double Upper)>? WeightBounds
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

    /// <summary>Simulated paths. The default is 262,144 or more, and 32,768 for each forecast of a backtest.</summary>
    public int? Draws { get; init; }

    /// <summary>
    /// More paths are drawn until each standard error is at most this share of its figure. The default is 0.0025,
    /// unless <see cref="Draws"/> is set. A backtest draws no more.
    /// </summary>
    public double? Precision { get; init; }

    /// <summary>Fixes them. The default is 0.</summary>
    public long Seed { get; init; }

    internal Core.PortfolioOptions ToCore(Core.PortfolioOptions defaults) =>
        new(
            (Weights, Holdings, Minimise) switch
            {
                (_, _, false) when WeightRange is not null || WeightBounds is not null => throw new ArgumentException(
                    "only weights that are chosen (--minimise) take bounds"
                ),
                (null, null, false) => Core.Positions.Equal,
                (_, null, false) => Core.Positions.NewWeights(Listed(Weights)),
                (null, _, false) => Core.Positions.NewHoldings(Listed(Holdings)),
                (null, null, true) => Chosen((Core.Positions.LeastShortfall)Core.Portfolio.longOnly),
                _ => throw new ArgumentException("give weights or holdings, or have the weights chosen, but only one"),
            },
            Gains,
            ListModule.OfSeq(Levels),
            Horizon,
            ListModule.OfSeq(Known.ToCore(Given ?? [])),
            Draws ?? defaults.PathCount,
            Precision ?? (Draws is null ? defaults.PathPrecision : double.PositiveInfinity),
            Seed
        );

    private Core.Positions Chosen(Core.Positions.LeastShortfall usual) =>
        Core.Positions.NewLeastShortfall(
            WeightRange?.Lower ?? usual.lower,
            WeightRange?.Upper ?? usual.upper,
            ListModule.OfSeq(WeightBounds?.Select(own => Tuple.Create(own.Key, own.Value.Lower, own.Value.Upper)) ?? [])
        );

    private static FSharpList<Tuple<string, double>> Listed(IReadOnlyDictionary<string, double> values) =>
        ListModule.OfSeq(values.Select(entry => Tuple.Create(entry.Key, entry.Value)));
}
