namespace VineFunctional;

/// <summary>Correlation matrices.</summary>
public static class Correlation
{
    /// <summary>A matrix drawn uniformly from all correlation matrices of this size (Joe 2006).</summary>
    /// <returns>A symmetric, positive definite matrix with ones on its diagonal.</returns>
    /// <exception cref="ArgumentException">The dimension is below 1.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/dimension/*|*/seed/*"/>
    public static double[,] Random(int dimension, long seed = 0) =>
        Core.Correlation.random(dimension, seed).OrThrow().ToSquare();
}
