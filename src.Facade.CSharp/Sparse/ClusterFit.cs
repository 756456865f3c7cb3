namespace VineFunctional;

/// <summary>A sparse vine, with the graph that it was built on.</summary>
public sealed class ClusterFit
{
    internal ClusterFit(Vine vine, Core.ClusterFit fit) => (Vine, Graph, Fill, Path) = (vine, new(fit.Graph), fit.Fill, fit.Path);

    /// <summary>The vine. Its <see cref="Vine.FitSummary"/> says how well it fits.</summary>
    public Vine Vine { get; }

    /// <summary>The components, and the Gaussian graphical model's own fit.</summary>
    public GaussianGraph Graph { get; }

    /// <summary>The trees in which pairs between components were fitted.</summary>
    public int Fill { get; }

    /// <summary>The components along the lasso's path, before any split.</summary>
    internal IReadOnlyList<(double Penalty, int Clusters, int Largest)> Path { get; }
}
