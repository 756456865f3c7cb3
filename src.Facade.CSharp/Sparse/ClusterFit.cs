namespace VineFunctional;

/// <summary>A sparse vine, with the graph that it was built on.</summary>
public sealed class ClusterFit
{
    private readonly Core.ClusterFit _fit;

    internal ClusterFit(Core.ClusterFit fit) => _fit = fit;

    /// <summary>The vine. Its <see cref="Vine.FitSummary"/> says how well it fits.</summary>
    public Vine Vine => field ??= Vine.OfFit(_fit.Fit);

    /// <summary>The components, and the Gaussian graphical model's own fit, without the penalty if it can.</summary>
    public GaussianGraph Graph => field ??= new(_fit.Graph);

    /// <summary>The trees in which pairs between components were fitted.</summary>
    public int Fill => _fit.Fill;

    /// <summary>
    /// The trees that were fitted, as held-out rows chose. The vine has fewer if the last ones came out independent.
    /// </summary>
    public int Depth => _fit.Depth;

    /// <summary>
    /// The threshold dimension, given or chosen. A chosen one goes with <see cref="ClusterSelectOptions.Split"/>. Null
    /// when the most modular graph won.
    /// </summary>
    public int? MaxCluster => _fit.MaxCluster?.Value;

    /// <summary>
    /// How many rows were held out for the choice: 0 when there were fewer than 10. The vine is fitted to all rows.
    /// </summary>
    public int HeldOutRows => _fit.HeldOutRows;

    /// <summary>
    /// Their mean log density at each depth that was tried, from 0. The best flatters a little, since it was chosen.
    /// </summary>
    public IReadOnlyList<double> HeldOutByDepth => field ??= _fit.HeldOutByDepth.ToReadOnly();

    /// <summary>The components along the lasso's path, before any split.</summary>
    internal IReadOnlyList<(double Penalty, int Clusters, int Largest)> Path => _fit.Path;

    /// <summary>The graph and the fit.</summary>
    public override string ToString() => _fit.ToString();
}
