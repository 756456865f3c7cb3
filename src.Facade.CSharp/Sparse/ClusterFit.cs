namespace VineFunctional;

/// <summary>A sparse vine, with the graph that it was built on.</summary>
public sealed class ClusterFit
{
    internal ClusterFit(Vine vine, GaussianGraph graph, int fill) => (Vine, Graph, Fill) = (vine, graph, fill);

    /// <summary>The vine. Its <see cref="Vine.FitSummary"/> says how well it fits.</summary>
    public Vine Vine { get; }

    /// <summary>The components, and the Gaussian graphical model's own fit.</summary>
    public GaussianGraph Graph { get; }

    /// <summary>The trees in which pairs between components were fitted.</summary>
    public int Fill { get; }
}
