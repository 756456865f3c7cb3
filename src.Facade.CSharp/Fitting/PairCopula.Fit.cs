namespace VineFunctional;

/// <summary>A pair copula fitted to two columns.</summary>
/// <param name="Copula">The chosen family, rotation and parameters.</param>
/// <param name="LogLikelihood">Its log-likelihood on those columns.</param>
public sealed record PairFit(PairCopula Copula, double LogLikelihood)
{
    /// <summary>The pair and its log-likelihood.</summary>
    public override string ToString() => new Core.PairFit(Copula.Inner, LogLikelihood).ToString();
}

public sealed partial class PairCopula
{
    /// <summary>
    /// Chooses the copula of two columns on the copula scale. The options about structure play no part.
    /// </summary>
    /// <param name="u1">The copula's first argument in each row, strictly between 0 and 1.</param>
    /// <param name="u2">Its second argument in the same rows.</param>
    /// <returns>The best pair by the options' criterion, and its log-likelihood.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or a column is constant or not strictly inside (0, 1).
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/fitOptions/*"/>
    public static PairFit Fit(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2, FitOptions? options = null) =>
        FitJob(u1.ToArray(), u2.ToArray(), options ?? new()).Run();

    /// <inheritdoc cref="Fit"/>
    public static Task<PairFit> FitAsync(
        ReadOnlySpan<double> u1,
        ReadOnlySpan<double> u2,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => FitJob(u1.ToArray(), u2.ToArray(), options ?? new()).RunAsync(progress, cancellationToken);

    private static Job<PairFit> FitJob(double[] u1, double[] u2, FitOptions options) => new(options, execution =>
        {
            Core.PairFit fit = Core.Fit.pair(execution, options.ToCore(), u1, u2).OrThrow();
            return new(new(fit.Pair), fit.LogLikelihood);
        });
}
