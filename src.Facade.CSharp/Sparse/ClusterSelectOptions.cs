namespace VineFunctional;

/// <summary>
/// How cluster selection divides the variables and joins them again. By default held-out rows choose.
/// </summary>
public sealed record ClusterSelectOptions
{
    /// <summary>
    /// The threshold dimension: the graph is the densest on the lasso's path with no larger component. If it is not
    /// set, held-out rows choose the graph, and components of more than 100 variables are split.
    /// </summary>
    public int? MaxCluster { get; init; }

    /// <summary>
    /// With <see cref="MaxCluster"/>: take the most modular graph if that is denser, and split its larger components,
    /// each by a stronger penalty on it alone.
    /// </summary>
    public bool Split { get; init; }

    /// <summary>
    /// The trees in which pairs between components are fitted, as far as the depth reaches. If it is not set, held-out
    /// rows choose.
    /// </summary>
    public int? Fill { get; init; }

    /// <summary>The candidates between components. The default is the same as inside them.</summary>
    public IReadOnlyList<Family>? FillFamilies
    {
        get;
        init => field = value?.ToReadOnly();
    }

    internal Core.ClusterSelectOptions ToCore() =>
        new(MaxCluster.ToOption(), Split, Fill.ToOption(), (FillFamilies?.ToCore()).OrNone());
}
