namespace VineFunctional;

public sealed partial class Mixture
{
    /// <summary>The Kullback–Leibler distance from this mixture, the reference, to another or to a vine.</summary>
    /// <param name="other">The mixture or vine that is compared with the reference.</param>
    /// <returns>The distance, with its standard error. It has parts only between single vines.</returns>
    /// <exception cref="ArgumentException">The variables differ, or the measure needs two single vines.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/distanceOptions/*"/>
    public Distance DistanceTo(Mixture other, DistanceOptions? options = null) =>
        DistanceJob(NotNull(other), options ?? new()).Run();

    /// <inheritdoc cref="DistanceTo"/>
    public Task<Distance> DistanceToAsync(
        Mixture other,
        DistanceOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => DistanceJob(NotNull(other), options ?? new()).RunAsync(progress, cancellationToken);

    private Job<Distance> DistanceJob(Mixture other, DistanceOptions options) =>
        new(options, execution =>
            new(Core.MixtureDistance.between(execution, options.ToCore(), Inner, other.Inner).OrThrow())
        );
}
