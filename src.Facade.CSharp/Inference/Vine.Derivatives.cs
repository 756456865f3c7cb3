namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>
    /// For each parameter, the derivative of each row's log density. The parameters are those of each pair, in the
    /// order of <see cref="Edges"/>; a tll pair has none.
    /// </summary>
    /// <returns>The derivatives, indexed [parameter][row].</returns>
    /// <exception cref="ArgumentException">
    /// The data has gaps or discrete variables, or the vine has a varying or a hurdle pair.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/completeRows/*|*/run/*"/>
    public double[][] Scores(CopulaData data, RunOptions? options = null) =>
        Evaluate(Core.Derivatives.scores, data, options).Run();

    /// <inheritdoc cref="Scores"/>
    public Task<double[][]> ScoresAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Evaluate(Core.Derivatives.scores, data, options).RunAsync(progress, cancellationToken);

    /// <summary>The derivative of the log-likelihood in each parameter, in the order of <see cref="Scores"/>.</summary>
    /// <inheritdoc cref="Scores" path="/exception"/>
    /// <returns>One derivative for each parameter.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/completeRows/*|*/run/*"/>
    public double[] Gradient(CopulaData data, RunOptions? options = null) =>
        Evaluate(Core.Derivatives.gradient, data, options).Run();

    /// <inheritdoc cref="Gradient"/>
    public Task<double[]> GradientAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Evaluate(Core.Derivatives.gradient, data, options).RunAsync(progress, cancellationToken);

    /// <summary>The second derivatives of the log-likelihood, in the order of <see cref="Scores"/>.</summary>
    /// <inheritdoc cref="Scores" path="/exception"/>
    /// <returns>A square matrix, with a row and a column for each parameter.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/completeRows/*|*/run/*"/>
    public double[][] Hessian(CopulaData data, RunOptions? options = null) =>
        Evaluate(Core.Derivatives.hessian, data, options).Run();

    /// <inheritdoc cref="Hessian"/>
    public Task<double[][]> HessianAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Evaluate(Core.Derivatives.hessian, data, options).RunAsync(progress, cancellationToken);
}
