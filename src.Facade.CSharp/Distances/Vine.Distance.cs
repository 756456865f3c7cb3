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
        ((Mixture)this).DistanceTo(other, options);

    /// <inheritdoc cref="DistanceTo"/>
    public Task<Distance> DistanceToAsync(
        Vine other,
        DistanceOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ((Mixture)this).DistanceToAsync(other, options, progress, cancellationToken);
}
