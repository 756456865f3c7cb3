namespace VineFunctional.Tables;

// A model's questions about each row. Columns of text meet the model's categories by their levels.
public sealed partial class Table
{
    /// <summary>
    /// The log density of each row on the data's own scale, with each variable's share, as
    /// <c>vine score --with-margins</c> gives it. A model of prices takes prices.
    /// </summary>
    /// <returns>Each row's log density and each variable's share of it.</returns>
    /// <exception cref="ArgumentException">A margin is empirical, or the table does not suit the model.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/run/*"/>
    public RowScores Score(JointModel model, RunOptions? options = null) =>
        RowScores.Job(model, ToCore(), null, options).Run();

    /// <inheritdoc cref="Score"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<RowScores> ScoreAsync(
        JointModel model,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RowScores.Job(model, ToCore(), null, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// Fills each row's gaps from their distribution given the rest of it, as <c>vine impute</c> does.
    /// </summary>
    /// <returns>The filled table, or one for each draw.</returns>
    /// <exception cref="ArgumentException">The table does not suit the model.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/imputationOptions/*"/>
    public Imputation Impute(JointModel model, ImputationOptions? options = null) =>
        Imputation.Job(model, ToCore(), options).Run();

    /// <inheritdoc cref="Impute"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Imputation> ImputeAsync(
        JointModel model,
        ImputationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Imputation.Job(model, ToCore(), options).RunAsync(progress, cancellationToken);

    /// <summary>The response's quantiles in each row, given the other variables that the row has.</summary>
    /// <param name="response">The name of the model's variable to predict. The table need not have it.</param>
    /// <returns>The quantiles in the data's units, indexed [level][row].</returns>
    /// <exception cref="ArgumentException">The table does not suit the model.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/levels/*|*/run/*"/>
    public QuantilePrediction Predict(
        JointModel model,
        string response,
        IEnumerable<double> levels,
        RunOptions? options = null
    ) =>
        CodedFor(model)
            .Use((columns, names) => model.Predict(response, levels, columns, names, options), inTimeOrder: false);

    /// <inheritdoc cref="Predict"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<QuantilePrediction> PredictAsync(
        JointModel model,
        string response,
        IEnumerable<double> levels,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        (Table coded, double[] listed) = (CodedFor(model), [.. Interop.NotNull(levels)]);
        return Task.Run(
            () =>
                coded.Use(
                    (columns, names) =>
                        model
                            .PredictAsync(response, listed, columns, names, options, progress, cancellationToken)
                            .GetAwaiter()
                            .GetResult(),
                    inTimeOrder: false
                ),
            cancellationToken
        );
    }

    /// <summary>How many times each row, or each return, counts in a likelihood.</summary>
    internal double[]? CountsOfRows(bool fromPrices) =>
        WeightsOfRows(fromPrices)?[(fromPrices ? 1 : 0)..] is { } weights
            ? Core.CopulaDataModule.counted(weights.Length, weights).OrThrow()
            : null;

    /// <summary>Where the rows do not reach the copula scale as the model's own would.</summary>
    internal IEnumerable<string> ScaleWarnings(JointModel model, bool fromPrices) =>
        model.HasFilters
            ? Core.RowScoresModule.restartWarnings(fromPrices, model.ToCore(), ToCore())
            : Core.ModelTable.scaleWarnings(fromPrices, model.ToCore(), CodedFor(model).ToCore());

    /// <summary>The table with the model's categories as the places of the model's levels.</summary>
    internal Table CodedFor(JointModel model)
    {
        if (Interop.NotNull(model).Levels.All(levels => levels is null) && LevelsByName.Count == 0)
        {
            return this;
        }

        Core.RawTable coded = Core.ModelTable.coded(false, model.ToCore(), ToCore()).OrThrow();
        return new(_source, [.. coded.Names], HasNames, coded.Columns, _lines, _dates, Notes)
        {
            Weights = Weights,
            DateLines = DateLines,
        };
    }
}
