namespace VineFunctional.Tables;

// Work on rows in time. Dates that run newest first are turned round.
public sealed partial class Table
{
    /// <summary>Carries a model's filters through the rows after its last day, as <c>vine update</c> does.</summary>
    /// <param name="model">A model with filters, whose variables meet the columns by name.</param>
    /// <param name="jumps">What to do with a price that looks like a split or a bad tick.</param>
    /// <returns>A new model, with the forecast of the period after the table's last row.</returns>
    /// <exception cref="ArgumentException">The model has no filters, or the table does not suit it.</exception>
    public ModelUpdate Update(JointModel model, Jumps jumps = Jumps.Refuse) => ModelUpdate.Of(model, ToCore(), jumps);

    /// <summary>Fits an ARMA-GARCH filter to each column, as <c>vine filter</c> does.</summary>
    /// <param name="fromPrices">
    /// Whether the columns are prices or returns. Null takes them as returns, and refuses what looks like prices.
    /// </param>
    /// <returns>Each series' filter, and the ranks of the residuals.</returns>
    /// <exception cref="ArgumentException">An option is out of range, or a series cannot be filtered.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/filterOptions/*"/>
    public FilterFit Filter(bool? fromPrices, FilterOptions? options = null) =>
        FilterFit.Job(ToCore(), fromPrices, options).Run();

    /// <inheritdoc cref="Filter"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<FilterFit> FilterAsync(
        bool? fromPrices,
        FilterOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => FilterFit.Job(ToCore(), fromPrices, options).RunAsync(progress, cancellationToken);

    /// <summary>Forecasts each day's risk from the rows before it, as <c>vine backtest</c> does.</summary>
    /// <returns>Each day's loss and forecasts, and the tests at each level.</returns>
    /// <exception cref="ArgumentException">The options conflict, or the table does not suit them.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/backtestOptions/*"/>
    public Backtest Backtest(BacktestOptions? options = null) => VineFunctional.Backtest.Job(ToCore(), options).Run();

    /// <inheritdoc cref="Backtest"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Backtest> BacktestAsync(
        BacktestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => VineFunctional.Backtest.Job(ToCore(), options).RunAsync(progress, cancellationToken);
}
