using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>
/// Sparse inverse covariance matrices, with the diagonal penalised. There may be more variables than rows.
/// </summary>
public static class GraphicalLasso
{
    /// <summary>The precision matrix P that maximises ln det P − tr(SP) − penalty · Σ|P|.</summary>
    /// <param name="covariance">S, a symmetric matrix with positive variances and no negative eigenvalue.</param>
    /// <param name="penalty">A positive number. A larger one gives more zeros.</param>
    /// <returns>P, of the same size as S.</returns>
    /// <exception cref="ArgumentException">
    /// The matrix is no covariance matrix, or the penalty is not positive and finite.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public static double[,] Precision(double[,] covariance, double penalty, RunOptions? options = null) =>
        PrecisionJob(covariance, penalty, options).Run();

    /// <inheritdoc cref="Precision"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public static Task<double[,]> PrecisionAsync(
        double[,] covariance,
        double penalty,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => PrecisionJob(covariance, penalty, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// The first graphs of the path on the correlations of the data's normal scores. The whole path has 30 penalties,
    /// equidistant in the logarithm from the largest |correlation| down to a tenth of it.
    /// </summary>
    /// <param name="steps">How many of the penalties to take, from 1 to 30.</param>
    /// <returns>One graph for each penalty, from the largest penalty down.</returns>
    /// <exception cref="ArgumentException">
    /// The steps are out of range, or the data has gaps, weights, a constant or discrete column, or a 0 or 1.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/run/*"/>
    public static IReadOnlyList<GaussianGraph> Path(CopulaData data, int steps = 30, RunOptions? options = null) =>
        PathJob(data, steps, options).Run();

    /// <inheritdoc cref="Path"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public static Task<IReadOnlyList<GaussianGraph>> PathAsync(
        CopulaData data,
        int steps = 30,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => PathJob(data, steps, options).RunAsync(progress, cancellationToken);

    private static Job<double[,]> PrecisionJob(double[,] covariance, double penalty, RunOptions? options)
    {
        double[][] rows = ToRows(covariance);
        return new(options, execution =>
            Core.GraphicalLasso.precisions(execution, [penalty], rows).OrThrow().Head.ToSquare()
        );
    }

    private static Job<IReadOnlyList<GaussianGraph>> PathJob(CopulaData data, int steps, RunOptions? options)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(options, execution =>
            Core.GraphicalLasso.path(execution, steps, data.Inner)
                .OrThrow()
                .Select(graph => new GaussianGraph(graph))
                .ToReadOnly()
        );
    }
}
