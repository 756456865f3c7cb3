namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>
    /// The edges whose pair is not independent, in the order of <see cref="Edges"/>. A sparse vine has far fewer.
    /// </summary>
    public IReadOnlyList<VineEdge> DependentEdges => field ??= Wrap(Core.VineModule.dependentEdges(Inner));

    /// <summary>
    /// Fits a vine to each component of the graphical lasso, and joins them (Müller and Czado's RVineClusterSelect).
    /// Every tree is weighed by AIC, whatever <see cref="FitOptions.EdgeWeight"/>. Held-out rows choose the depth, up
    /// to <see cref="FitOptions.Truncation"/>, and the graph and the fill unless they are given.
    /// </summary>
    /// <param name="clusters">How to divide the variables and join them again. With null, held-out rows choose.</param>
    /// <returns>The sparse vine, and the graph that it was built on.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or the data has gaps, weights, a constant or discrete column, or a 0 or 1.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/fitOptions/*"/>
    public static ClusterFit FitClusters(
        CopulaData data,
        ClusterSelectOptions? clusters = null,
        FitOptions? options = null
    ) => ClusterJob(NotNull(data), clusters ?? new(), options ?? new()).Run();

    /// <inheritdoc cref="FitClusters"/>
    public static Task<ClusterFit> FitClustersAsync(
        CopulaData data,
        ClusterSelectOptions? clusters = null,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ClusterJob(NotNull(data), clusters ?? new(), options ?? new()).RunAsync(progress, cancellationToken);

    private static Job<ClusterFit> ClusterJob(CopulaData data, ClusterSelectOptions clusters, FitOptions options) =>
        new(options, execution =>
            new(Core.ClusterSelect.fit(execution, clusters.ToCore(), options.ToCore(), data.Inner).OrThrow())
        );
}
