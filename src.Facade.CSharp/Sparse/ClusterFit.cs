namespace VineFunctional;

/// <summary>A sparse vine, with the graph that it was built on.</summary>
public sealed class ClusterFit
{
    private readonly Core.ClusterFit _fit;

    internal ClusterFit(Vine vine, Core.ClusterFit fit)
    {
        _fit = fit;
        (Vine, Graph, Fill, Path) = (vine, new(fit.Graph), fit.Fill, fit.Path);
        (Depth, MaxCluster) = (fit.Depth, fit.MaxCluster?.Value);
        (HeldOutRows, HeldOutByDepth) = (fit.HeldOutRows, fit.HeldOutByDepth.ToReadOnly());
    }

    /// <summary>The vine. Its <see cref="Vine.FitSummary"/> says how well it fits.</summary>
    public Vine Vine { get; }

    /// <summary>The components, and the Gaussian graphical model's own fit, without the penalty if it can.</summary>
    public GaussianGraph Graph { get; }

    /// <summary>The trees in which pairs between components were fitted.</summary>
    public int Fill { get; }

    /// <summary>
    /// The trees that were fitted, as held-out rows chose. The vine has fewer if the last ones came out independent.
    /// </summary>
    public int Depth { get; }

    /// <summary>
    /// The threshold dimension, given or chosen. A chosen one goes with <see cref="ClusterSelectOptions.Split"/>. Null
    /// when the most modular graph won.
    /// </summary>
    public int? MaxCluster { get; }

    /// <summary>
    /// How many rows were held out for the choice: 0 when there were fewer than 10. The vine is fitted to all rows.
    /// </summary>
    public int HeldOutRows { get; }

    /// <summary>
    /// Their mean log density at each depth that was tried, from 0. The best flatters a little, since it was chosen.
    /// </summary>
    public IReadOnlyList<double> HeldOutByDepth { get; }

    /// <summary>The components along the lasso's path, before any split.</summary>
    internal IReadOnlyList<(double Penalty, int Clusters, int Largest)> Path { get; }

    /// <summary>The graph and the fit.</summary>
    public override string ToString() => _fit.ToString();
}
