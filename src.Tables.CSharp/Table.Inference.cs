using static VineFunctional.Core.ModelComparisonModule;
using static VineFunctional.Interop;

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
    ) => ComparisonJob(model, other, correction, options ?? new()).Run();

    /// <inheritdoc cref="Compare"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<ModelComparison> CompareAsync(
        JointModel model,
        JointModel other,
        Correction correction = Correction.None,
        RowOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ComparisonJob(model, other, correction, options ?? new()).RunAsync(progress, cancellationToken);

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
    ) => RankJob([.. NotNull(models)], distance ?? new(), options ?? new()).Run();

    /// <inheritdoc cref="Rank"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<IReadOnlyList<RankedModel>> RankAsync(
        IEnumerable<JointModel> models,
        DistanceOptions? distance = null,
        RowOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RankJob([.. NotNull(models)], distance ?? new(), options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Tests whether the table comes from a model, as <c>vine test fit</c> does.</summary>
    /// <param name="scale">What the numbers are. Null takes what the model was fitted to.</param>
    /// <returns>The Anderson–Darling statistic and its p-value. A small p-value speaks against the model.</returns>
    /// <exception cref="ArgumentException">An option is out of range, or the table does not suit the test.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/model/*|*/goodnessOfFitOptions/*"/>
    public Significance TestFit(JointModel model, GoodnessOfFitOptions? options = null, InputScale? scale = null) =>
        TestJob(NotNull(model), options ?? new(), new() { Scale = scale }).Run();

    /// <inheritdoc cref="TestFit"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Significance> TestFitAsync(
        JointModel model,
        GoodnessOfFitOptions? options = null,
        InputScale? scale = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => TestJob(NotNull(model), options ?? new(), new() { Scale = scale }).RunAsync(progress, cancellationToken);

    private Job<ModelComparison> ComparisonJob(JointModel one, JointModel other, Correction charge, RowOptions rows) =>
        new(rows, run =>
        {
            (Core.JointModel left, Core.JointModel right) = (NotNull(one).ToCore(), NotNull(other).ToCore());
            Core.Correction own = charge.ToCase<Core.Correction>();
            var found = compare(run, rows.ToCore(), own, left, right, ToCore(one)).OrThrow();
            var (vuong, clarke) = (Significance.FromCore(found.Vuong), Significance.FromCore(found.Clarke));
            return new(vuong, clarke, found.WithMargins, found.Warnings.ToReadOnly());
        });

    private Job<IReadOnlyList<RankedModel>> RankJob(JointModel[] models, DistanceOptions distance, RowOptions rows) =>
        new(RunOptions.FirstOf(rows, distance), execution =>
        {
            Core.JointModel[] all = [.. models.Select(model => NotNull(model).ToCore())];
            Core.RawTable table = all is [] ? ToCore() : ToCore(models[0]);
            var found = rank(execution, rows.ToCore(), distance.ToCore(), all, table).OrThrow();
            return found.Select(model => new RankedModel(model)).ToReadOnly();
        });

    private Job<Significance> TestJob(JointModel model, GoodnessOfFitOptions test, RowOptions rows) =>
        new(test, run =>
            Significance.FromCore(testFit(run, rows.ToCore(), test.ToCore(), model.ToCore(), ToCore(model)).OrThrow())
        );
}
