using static VineFunctional.Interop;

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
        new(Core.ClassicCopulas.gaussian(ToRows(correlation), OrDVine(structure, correlation)).OrThrow());

    /// <summary>
    /// The t copula of a correlation matrix and ν degrees of freedom, on any structure; by default a D-vine.
    /// </summary>
    /// <param name="nu">The degrees of freedom, above 0.</param>
    /// <returns>A vine of t pairs, which have ν + m − 1 degrees of freedom in tree m.</returns>
    /// <exception cref="ArgumentException">
    /// The matrix is no correlation matrix or does not have the structure's dimension, or ν is out of range.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/correlation/*"/>
    public static Vine Student(double[,] correlation, double nu, VineStructure? structure = null) =>
        new(Core.ClassicCopulas.student(ToRows(correlation), nu, OrDVine(structure, correlation)).OrThrow());

    /// <summary>The multivariate Clayton copula, on any structure.</summary>
    /// <param name="theta">θ, at least 0.</param>
    /// <param name="structure">The trees to write it on.</param>
    /// <returns>A vine of Clayton pairs, which have θ / ((m − 1) θ + 1) in tree m.</returns>
    /// <exception cref="ArgumentException">θ is out of range.</exception>
    public static Vine Clayton(double theta, VineStructure structure) =>
        new(Core.ClassicCopulas.clayton(theta, NotNull(structure).Inner).OrThrow());

    /// <summary>A Gaussian copula whose correlation matrix is uniform over all of them (Joe 2006).</summary>
    /// <param name="structure">The trees to write it on.</param>
    /// <returns>A vine of Gaussian pairs.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/seed/*"/>
    public static Vine RandomGaussian(VineStructure structure, long seed = 0) =>
        new(Core.ClassicCopulas.randomGaussian(seed, NotNull(structure).Inner));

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

    private static Core.Structure OrDVine(VineStructure? structure, double[,] correlation) =>
        (structure ?? VineStructure.DVine(Enumerable.Range(0, correlation.GetLength(0)))).Inner;
}
