namespace VineFunctional;

/// <summary>Correlation matrices.</summary>
public static class Correlation
{
    /// <summary>A matrix drawn uniformly from all correlation matrices of this size (Joe 2006).</summary>
    public static double[,] Random(int dimension, long seed = 0) =>
        Core.Correlation.random(dimension, seed).OrThrow().ToSquare();
}
