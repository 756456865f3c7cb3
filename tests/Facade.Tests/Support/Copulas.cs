namespace VineFunctional.Tests;

/// <summary>Models and values that several tests share.</summary>
internal static class Copulas
{
    /// <summary>The multivariate Clayton copula.</summary>
    public static Vine Clayton(double theta, VineStructure structure) =>
        Vine.FromCore(Core.ClassicCopulas.clayton(theta, structure.ToCore()).OrThrow());

    /// <summary>Every value, indexed [row, variable].</summary>
    public static double[,] ToMatrix(this CopulaData data)
    {
        double[,] matrix = new double[data.Rows, data.Dimension];
        for (int cell = 0; cell < matrix.Length; cell++)
        {
            (int row, int variable) = Math.DivRem(cell, data.Dimension);
            matrix[row, variable] = data[row, variable];
        }

        return matrix;
    }
}
