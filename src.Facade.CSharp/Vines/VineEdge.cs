namespace VineFunctional;

/// <summary>An edge with its copula.</summary>
/// <param name="Edge">The edge.</param>
/// <param name="Copula">The copula of the edge's first and second variable, in that order.</param>
public sealed record VineEdge(Edge Edge, PairCopula Copula);
