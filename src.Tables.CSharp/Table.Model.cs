namespace VineFunctional.Tables;

// A model's questions about each row. Columns of text meet the model's categories by their levels.
public sealed partial class Table
{
    /// <summary>Scores each row on the data's own scale, as <c>vine score --with-margins</c> does.</summary>
    /// <returns>Each row's log density and each variable's share of it.</returns>
    /// <exception cref="ArgumentException">A margin is empirical, or the table does not suit the model.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/scoreOptions/*"/>
    public RowScores Score(JointModel model, ScoreOptions? options = null) =>
        RowScores.Job(model, ToCore(model), options).Run();

    /// <inheritdoc cref="Score"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<RowScores> ScoreAsync(
        JointModel model,
        ScoreOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RowScores.Job(model, ToCore(model), options).RunAsync(progress, cancellationToken);

    /// <summary>Fills each row's gaps given the rest of it, as <c>vine impute</c> does.</summary>
    /// <returns>The filled table, or one for each draw.</returns>
    /// <exception cref="ArgumentException">The table does not suit the model.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/imputationOptions/*"/>
    public Imputation Impute(JointModel model, ImputationOptions? options = null) =>
        Imputation.Job(model, ToCore(model), options).Run();

    /// <inheritdoc cref="Impute"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Imputation> ImputeAsync(
        JointModel model,
        ImputationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Imputation.Job(model, ToCore(model), options).RunAsync(progress, cancellationToken);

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
    ) => QuantilePrediction.Job(model, ToCore(model), response, levels, options).Run();

    /// <inheritdoc cref="Predict"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<QuantilePrediction> PredictAsync(
        JointModel model,
        string response,
        IEnumerable<double> levels,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => QuantilePrediction.Job(model, ToCore(model), response, levels, options).RunAsync(progress, cancellationToken);

    /// <summary>Puts each row on the copula scale, through the model's margins.</summary>
    /// <returns>The model's variables on the copula scale.</returns>
    /// <exception cref="ArgumentException">The table does not suit the model.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/rowOptions/*"/>
    public Transformed OnCopulaScale(JointModel model, RowOptions? options = null) =>
        Transformed.ScaleJob(model, ToCore(model), options ?? new()).Run();

    /// <summary>The model's Rosenblatt transform of each row, as <c>vine transform</c> gives it.</summary>
    /// <returns>A column for each of the model's variables. Under the model they are independent uniforms.</returns>
    /// <exception cref="ArgumentException">The table does not suit the model, or has gaps.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/seed/*|*/rowOptions/*"/>
    public Transformed Transform(JointModel model, long seed = 0, RowOptions? options = null) =>
        Transformed.Job(model, ToCore(model), seed, options ?? new()).Run();

    /// <inheritdoc cref="Transform"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Transformed> TransformAsync(
        JointModel model,
        long seed = 0,
        RowOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Transformed.Job(model, ToCore(model), seed, options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Turns a table of independent uniforms into rows from the model's copula.</summary>
    /// <returns>The rows on the copula scale. <see cref="JointModel.ValuesOf"/> gives them units.</returns>
    /// <exception cref="ArgumentException">The table does not suit the model, or has gaps.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/run/*"/>
    public Transformed InverseTransform(JointModel model, RunOptions? options = null) =>
        Transformed.InverseJob(model, ToCore(), options).Run();

    /// <inheritdoc cref="InverseTransform"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Transformed> InverseTransformAsync(
        JointModel model,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Transformed.InverseJob(model, ToCore(), options).RunAsync(progress, cancellationToken);
}
