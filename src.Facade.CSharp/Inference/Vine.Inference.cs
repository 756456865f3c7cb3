using static VineFunctional.Interop;

namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>
    /// Models that were fitted to the data, the farthest from independence first (Killiches 2017, section 3.5).
    /// </summary>
    public static IReadOnlyList<RankedModel> Rank(
        CopulaData data,
        IEnumerable<Vine> models,
        DistanceOptions? options = null
    ) => RankJob(NotNull(data), NotNull(models), options).Run();

    /// <inheritdoc cref="Rank"/>
    public static Task<IReadOnlyList<RankedModel>> RankAsync(
        CopulaData data,
        IEnumerable<Vine> models,
        DistanceOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RankJob(NotNull(data), NotNull(models), options).RunAsync(progress, cancellationToken);

    /// <summary>Fits a vine and chooses how many of its trees to keep.</summary>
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

    private static Job<IReadOnlyList<RankedModel>> RankJob(
        CopulaData data,
        IEnumerable<Vine> models,
        DistanceOptions? options
    )
    {
        Core.Vine[] vines = [.. models.Select(model => NotNull(model).Inner)];
        Core.DistanceOptions settings = (options ?? new()).ToCore();
        return new(options, execution =>
            Core.ModelRanking.rank(execution, settings, data.Inner, vines)
                .OrThrow()
                .Select(model => new RankedModel(model))
                .ToReadOnly()
        );
    }

    private static Job<TruncationResult> TruncationJob(CopulaData data, FitOptions fit, TruncationOptions options)
    {
        (Core.TruncationOptions settings, Core.FitOptions fitting) = (options.ToCore(), fit.ToCore());
        return new(RunOptions.FirstOf(options, options.Test, fit), execution =>
            new(Core.Truncation.choose(execution, settings, fitting, data.Inner).OrThrow())
        );
    }
}
