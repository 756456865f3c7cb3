namespace VineFunctional;

/// <summary>How to backtest.</summary>
public sealed record BacktestOptions : RunOptions
{
    /// <summary>
    /// How each window is fitted. It may name no column. Unless it says otherwise, it takes prices and has filters.
    /// </summary>
    public ModelOptions Fit
    {
        get;
        init => field = NotNull(value);
    } = new();

    /// <summary>
    /// What is held and the levels. Equal positions share a weight of 1, and minimising weights are chosen at each
    /// refit. With a horizon, forecasts follow each other without overlap. It takes no stress.
    /// </summary>
    public PortfolioOptions Risk
    {
        get;
        init => field = NotNull(value);
    } = new();

    /// <summary>The number of returns that each fit sees. The default is 500.</summary>
    public int Window { get; init; } = Core.BacktestModule.defaults.Window;

    /// <summary>The number of days between fits. The default is 20.</summary>
    public int RefitEvery { get; init; } = Core.BacktestModule.defaults.RefitEvery;
}

/// <summary>Forecasts of each day's risk from the rows before it, and how they fared.</summary>
public sealed class Backtest
{
    private readonly Core.Backtest _inner;

    private Backtest(Core.Backtest inner) => _inner = inner;

    /// <summary>The number of days that were forecast, or of horizons. Each goes by its first day.</summary>
    public int Days => _inner.Days;

    /// <summary>Each day's row, counted from 0 at the oldest.</summary>
    public IReadOnlyList<int> Rows => field ??= _inner.Rows.ToReadOnly();

    /// <summary>Each day's date as the table has it, or null without dates.</summary>
    public IReadOnlyList<string>? Dates => field ??= _inner.Dates?.Value.ToReadOnly();

    /// <summary>Each day's loss.</summary>
    public IReadOnlyList<double> Losses => field ??= _inner.Losses.ToReadOnly();

    /// <summary>Each series' weight on each day, if the weights were chosen.</summary>
    public IReadOnlyList<(string Name, IReadOnlyList<double> Values)> Weights =>
        field ??= _inner.Weights.Select(own => (own.Item1, (IReadOnlyList<double>)own.Item2.ToReadOnly())).ToReadOnly();

    /// <summary>Whether the loss is minus the weighted sum.</summary>
    public bool LossIsNegatedSum => _inner.LossIsNegatedSum;

    /// <summary>The forecasts and the tests at each level.</summary>
    public IReadOnlyList<BacktestLevel> Levels =>
        field ??= _inner.Levels.Select(level => new BacktestLevel(level)).ToReadOnly();

    /// <summary>What the user should know, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>
    /// Forecasts each day from the rows before it, refitting on a rolling window. Rows run from the oldest.
    /// </summary>
    /// <param name="columns">
    /// One array for each series, oldest first, all of one length. By default they are prices.
    /// </param>
    /// <returns>Each day's loss and forecasts, and the tests at each level.</returns>
    /// <exception cref="ArgumentException">The options contradict each other, or the data does not suit
    /// them.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/names/*|*/backtestOptions/*"/>
    public static Backtest FromColumns(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        BacktestOptions? options = null
    ) => Job(ModelFit.Table(columns, names), options).Run();

    /// <inheritdoc cref="FromColumns"/>
    public static Task<Backtest> FromColumnsAsync(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        BacktestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Job(ModelFit.Table(columns, names), options).RunAsync(progress, cancellationToken);

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    internal static Job<Backtest> Job(Core.RawTable table, BacktestOptions? options)
    {
        options ??= new();
        if (options.Risk.Loss is not null)
        {
            throw new ArgumentException("a backtest takes weights or holdings, and no loss that is a function");
        }

        var settings = new Core.BacktestOptions(
            options.Fit.ToCore(),
            options.Risk.ToCore(Core.BacktestModule.defaults.Risk),
            options.Window,
            options.RefitEvery
        );
        return new(options.Around([options.Fit, options.Risk, .. options.Fit.Inner]), execution =>
            new(Core.BacktestModule.ofTable(execution, settings, table).OrThrow())
        );
    }
}
