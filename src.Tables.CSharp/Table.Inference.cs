namespace VineFunctional.Tables;

// How well models fit the table. Each row goes through a model's margins by itself.
public sealed partial class Table
{
    /// <summary>Tests whether one of two models fits better, as <c>vine compare</c> does.</summary>
    /// <param name="other">The model to compare with.</param>
    /// <param name="correction">What each parameter is charged.</param>
    /// <returns>Vuong's and Clarke's tests.</returns>
    /// <exception cref="ArgumentException">The table does not suit both, or only one has a density.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/rowOptions/*"/>
    public ModelComparison Compare(
        JointModel model,
        JointModel other,
        Correction correction = Correction.None,
        RowOptions? options = null
    ) => ModelComparison.Job(model, other, ToCore(model), correction, options).Run();

    /// <inheritdoc cref="Compare"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<ModelComparison> CompareAsync(
        JointModel model,
        JointModel other,
        Correction correction = Correction.None,
        RowOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ModelComparison.Job(model, other, ToCore(model), correction, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// Ranks models as <c>vine rank</c> does: by distance to independence or, if margins differ, AIC.
    /// </summary>
    /// <param name="models">At least one model of the table's variables.</param>
    /// <param name="distance">The measure and its precision. Null measures KL itself.</param>
    /// <returns>The models from the best to the worst.</returns>
    /// <exception cref="ArgumentException">The table does not suit them all, or only some have a density.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/rowOptions/*"/>
    public IReadOnlyList<RankedModel> Rank(
        IEnumerable<JointModel> models,
        DistanceOptions? distance = null,
        RowOptions? options = null
    ) => RankedModel.Job(models, ToCore, distance, options).Run();

    /// <inheritdoc cref="Rank"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<IReadOnlyList<RankedModel>> RankAsync(
        IEnumerable<JointModel> models,
        DistanceOptions? distance = null,
        RowOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RankedModel.Job(models, ToCore, distance, options).RunAsync(progress, cancellationToken);

    /// <summary>Tests whether the table comes from a model, as <c>vine test fit</c> does.</summary>
    /// <param name="rows">How the rows meet the model.</param>
    /// <returns>The Anderson–Darling statistic and its p-value. A small p-value speaks against the model.</returns>
    /// <exception cref="ArgumentException">An option is out of range, or the table does not suit the test.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/goodnessOfFitOptions/*"/>
    public Significance TestFit(JointModel model, GoodnessOfFitOptions? options = null, RowOptions? rows = null) =>
        ModelComparison.TestJob(model, ToCore(model), options, rows).Run();

    /// <inheritdoc cref="TestFit"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Significance> TestFitAsync(
        JointModel model,
        GoodnessOfFitOptions? options = null,
        RowOptions? rows = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ModelComparison.TestJob(model, ToCore(model), options, rows).RunAsync(progress, cancellationToken);
}
