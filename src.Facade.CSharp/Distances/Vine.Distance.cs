namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>
    /// The Kullback–Leibler distance from this vine, the reference, to another on the same variables.
    /// </summary>
    /// <param name="other">The vine that is compared with the reference.</param>
    /// <returns>The distance, with its standard error and its parts where the measure has them.</returns>
    /// <exception cref="ArgumentException">
    /// The variables differ, or the grid is too large to finish or needs a diagonal that the vines cannot share.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/distanceOptions/*"/>
    public Distance DistanceTo(Vine other, DistanceOptions? options = null) =>
        DistanceJob(other, options ?? new()).Run();

    /// <inheritdoc cref="DistanceTo"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Distance> DistanceToAsync(
        Vine other,
        DistanceOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => DistanceJob(other, options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>
    /// Roughly how many times <see cref="DistanceTo"/> would evaluate a pair copula at a point, at some tens of
    /// nanoseconds each; null if it would refuse.
    /// </summary>
    internal double? EstimateDistanceWork(Vine other, DistanceOptions? options = null) =>
        Core.DistanceModule.work((options ?? new()).ToCore(), Inner, Interop.NotNull(other).Inner)
            is { IsOk: true } work
            ? work.ResultValue
            : null;

    private Job<Distance> DistanceJob(Vine other, DistanceOptions options)
    {
        ArgumentNullException.ThrowIfNull(other);
        Core.DistanceOptions settings = options.ToCore();
        return new(options, execution =>
            new(Core.DistanceModule.between(execution, settings, Inner, other.Inner).OrThrow())
        );
    }
}
