namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>The Gaussian copula of a correlation matrix, on any structure; by default a D-vine.</summary>
    /// <returns>A vine of Gaussian pairs, each with its partial correlation.</returns>
    /// <exception cref="ArgumentException">
    /// The matrix is no correlation matrix, or does not have the structure's dimension.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/correlation/*"/>
    public static Vine Gaussian(double[,] correlation, VineStructure? structure = null) =>
        new(
            Core.ClassicCopulas.gaussian(
                    ToRows(correlation),
                    (structure ?? VineStructure.DVine(Enumerable.Range(0, correlation.GetLength(0)))).Inner
                )
                .OrThrow()
        );

    /// <summary>The correlation matrix of a vine whose pairs are all Gaussian or independent.</summary>
    /// <returns>A new symmetric matrix, in the order of the vine's variables.</returns>
    /// <exception cref="InvalidOperationException">A pair is of another family.</exception>
    public double[,] ToCorrelationMatrix()
    {
        var matrix = Core.Correlation.ofGaussianVine(Inner);
        return matrix.IsOk
            ? matrix.ResultValue.ToSquare()
            : throw new InvalidOperationException(matrix.ErrorValue.Message);
    }
}
