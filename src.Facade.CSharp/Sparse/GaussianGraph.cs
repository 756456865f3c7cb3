namespace VineFunctional;

/// <summary>
/// A Gaussian graphical model of normal scores, with the edges of the graphical lasso. Its likelihood is that of a
/// Gaussian copula, so it compares with a vine's. It has one parameter an edge.
/// </summary>
public sealed class GaussianGraph
{
    private readonly Core.GaussianGraph _inner;

    internal GaussianGraph(Core.GaussianGraph inner) => _inner = inner;

    /// <summary>The penalty. A component that was split off a larger one had a stronger.</summary>
    public double Penalty => _inner.Penalty;

    /// <summary>The penalty of each of the <see cref="Components"/>.</summary>
    public IReadOnlyList<double> Penalties => field ??= _inner.Penalties.ToReadOnly();

    /// <summary>
    /// Whether the correlations were fitted again on these edges, without the penalty. If not, they are the lasso's
    /// shrunken ones, and the likelihood is lower than the edges allow.
    /// </summary>
    public bool IsRefitted => _inner.IsRefitted;

    /// <summary>The variables of each connected component, largest first, lone variables included.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Components =>
        field ??= _inner.Components.Select(variables => variables.ToReadOnly()).ToReadOnly();

    /// <summary>The pairs of variables whose partial correlation is not 0.</summary>
    public IReadOnlyList<(int First, int Second)> Edges =>
        field ??= _inner.Edges.Select(edge => edge.ToValueTuple()).ToReadOnly();

    /// <summary>The log-likelihood of the data that it was fitted to.</summary>
    public double LogLikelihood => _inner.LogLikelihood;

    /// <summary>−2 ln L + p ln n</summary>
    public double Bic => _inner.Bic;

    /// <summary>−2 ln L + p ln p ln ln n</summary>
    public double Gic => _inner.Gic;

    /// <summary>
    /// For each component of two or more variables, in order, the share of them that has its commonest label. There is
    /// one label a variable.
    /// </summary>
    /// <param name="labels">Each variable's label, such as its sector, in the order of the variables.</param>
    /// <returns>The shares, in the order of <see cref="Components"/>.</returns>
    /// <exception cref="ArgumentException">There is not one label for each variable.</exception>
    public IReadOnlyList<double> Concentrations(IEnumerable<string> labels) =>
        Core
            .GraphicalLasso.concentrations(NotNull(labels).Select(label => NotNull(label)), _inner)
            .OrThrow()
            .ToReadOnly();

    /// <summary>Its size, penalty and criteria.</summary>
    public override string ToString() => _inner.ToString();
}
