namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>
    /// Models that were fitted to the data, the farthest from independence first (Killiches 2017, section 3.5).
    /// </summary>
    /// <param name="data">The rows that the models were fitted to, on the copula scale.</param>
    /// <param name="models">At least one vine of the data's variables.</param>
    /// <returns>Each model's place among those given, its distance to independence and its criteria.</returns>
    /// <exception cref="ArgumentException">
    /// There is no model, an option is out of range, or a model does not suit the data or the measure.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/distanceOptions/*"/>
    public static IReadOnlyList<RankedModel> Rank(
        CopulaData data,
        IEnumerable<Vine> models,
        DistanceOptions? options = null
    ) => RankJob(NotNull(data), [.. NotNull(models)], options ?? new()).Run();

    /// <inheritdoc cref="Rank"/>
    public static Task<IReadOnlyList<RankedModel>> RankAsync(
        CopulaData data,
        IEnumerable<Vine> models,
        DistanceOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RankJob(NotNull(data), [.. NotNull(models)], options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Fits a vine and chooses how many of its trees to keep.</summary>
    /// <returns>The chosen number of trees, the vine with those trees, and the test of each level.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or the data has gaps, weights, a constant or discrete column, or a 0 or 1.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/fit/*|*/truncationOptions/*"/>
    public static TruncationResult ChooseTruncation(
        CopulaData data,
        FitOptions? fit = null,
        TruncationOptions? options = null
    ) => TruncationJob(NotNull(data), fit ?? new(), options ?? new()).Run();

    /// <inheritdoc cref="ChooseTruncation"/>
    public static Task<TruncationResult> ChooseTruncationAsync(
        CopulaData data,
        FitOptions? fit = null,
        TruncationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => TruncationJob(NotNull(data), fit ?? new(), options ?? new()).RunAsync(progress, cancellationToken);

    private static Job<IReadOnlyList<RankedModel>> RankJob(CopulaData data, Vine[] models, DistanceOptions options) =>
        new(options, execution =>
            Core.ModelRanking.rank(execution, options.ToCore(), data.Inner, models.Select(own => NotNull(own).Inner))
                .OrThrow()
                .Select(model => new RankedModel(model))
                .ToReadOnly()
        );

    private static Job<TruncationResult> TruncationJob(CopulaData data, FitOptions fit, TruncationOptions options) =>
        new(RunOptions.FirstOf(options, options.Test, fit), execution =>
            new(Core.Truncation.choose(execution, options.ToCore(), fit.ToCore(), data.Inner).OrThrow())
        );
}
