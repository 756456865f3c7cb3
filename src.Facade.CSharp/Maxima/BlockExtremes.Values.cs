using Microsoft.FSharp.Core;

namespace VineFunctional;

public sealed partial class BlockExtremes
{
    private delegate FSharpResult<T, Core.VineError> Evaluator<T>(
        Core.Execution execution,
        Core.BlockExtremes extremes,
        double[] point
    );

    /// <summary>
    /// The density of the extremes' copula. A point is on their own copula scale, where 0.99 is a maximum's 100-block
    /// level.
    /// </summary>
    /// <param name="point">One level for each variable, strictly between 0 and 1.</param>
    /// <returns>The density, with an estimate of its error.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/badPoint/*|*/run/*"/>
    public Approximation Density(ReadOnlySpan<double> point, RunOptions? options = null) =>
        At(Core.ExtremeValues.density, Approximation.FromCore, [.. point], options).Run();

    /// <inheritdoc cref="Density"/>
    public Task<Approximation> DensityAsync(
        ReadOnlySpan<double> point,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        At(Core.ExtremeValues.density, Approximation.FromCore, [.. point], options)
            .RunAsync(progress, cancellationToken);

    /// <summary>The extremes' copula: the probability that each is at most its level.</summary>
    /// <param name="point">One level in [0, 1] for each variable, on the extremes' copula scale.</param>
    /// <returns>The probability, with an estimate of its error.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/badPoint/*|*/run/*"/>
    public Approximation Cdf(ReadOnlySpan<double> point, RunOptions? options = null) =>
        At(Core.ExtremeValues.cdf, Approximation.FromCore, [.. point], options).Run();

    /// <inheritdoc cref="Cdf"/>
    public Task<Approximation> CdfAsync(
        ReadOnlySpan<double> point,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => At(Core.ExtremeValues.cdf, Approximation.FromCore, [.. point], options).RunAsync(progress, cancellationToken);

    /// <summary>The probabilities and return periods of passing these levels, on the extremes' copula scale.</summary>
    /// <param name="levels">One level for each variable, strictly between 0 and 1.</param>
    /// <returns>
    /// The probability in one block, and the return period in blocks, that all pass and that any does.
    /// </returns>
    /// <include file="../api/SharedDocs.xml" path="*/badPoint/*|*/run/*"/>
    public Exceedance Exceedance(ReadOnlySpan<double> levels, RunOptions? options = null) =>
        At(Core.ExtremeValues.exceedance, inner => new Exceedance(inner), [.. levels], options).Run();

    /// <inheritdoc cref="Exceedance"/>
    public Task<Exceedance> ExceedanceAsync(
        ReadOnlySpan<double> levels,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        At(Core.ExtremeValues.exceedance, inner => new Exceedance(inner), [.. levels], options)
            .RunAsync(progress, cancellationToken);

    /// <summary>How many independent variables the extremes behave like at their medians.</summary>
    /// <returns>−log₂ of their copula there, with an estimate of its error.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public Approximation ExtremalCoefficient(RunOptions? options = null) => CoefficientJob(options).Run();

    /// <inheritdoc cref="ExtremalCoefficient"/>
    public Task<Approximation> ExtremalCoefficientAsync(
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => CoefficientJob(options).RunAsync(progress, cancellationToken);

    /// <summary>The density of the extremes of rows with standard normal margins.</summary>
    /// <param name="values">One value for each variable on the standard normal scale, between −37 and 37.</param>
    /// <returns>The density, with an estimate of its error.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/badPoint/*|*/run/*"/>
    public Approximation NormalDensity(ReadOnlySpan<double> values, RunOptions? options = null) =>
        At(Core.ExtremeValues.normalDensity, Approximation.FromCore, [.. values], options).Run();

    /// <inheritdoc cref="NormalDensity"/>
    public Task<Approximation> NormalDensityAsync(
        ReadOnlySpan<double> values,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        At(Core.ExtremeValues.normalDensity, Approximation.FromCore, [.. values], options)
            .RunAsync(progress, cancellationToken);

    /// <summary>
    /// The density of the extremes of rows with standard normal margins under Hüsler and Reiss's scaling, which is b (M
    /// − b) for maxima and b (M + b) for minima.
    /// </summary>
    /// <param name="point">One scaled value for each variable.</param>
    /// <returns>The density, with an estimate of its error.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/badPoint/*|*/run/*"/>
    public Approximation ScaledDensity(ReadOnlySpan<double> point, RunOptions? options = null) =>
        At(Core.HuslerReiss.scaledDensity, Approximation.FromCore, [.. point], options).Run();

    /// <inheritdoc cref="ScaledDensity"/>
    public Task<Approximation> ScaledDensityAsync(
        ReadOnlySpan<double> point,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        At(Core.HuslerReiss.scaledDensity, Approximation.FromCore, [.. point], options)
            .RunAsync(progress, cancellationToken);

    /// <summary>
    /// For three variables, the extremes' copula density with standard normal margins at (axis[i], axis[j], axis[k]).
    /// </summary>
    /// <param name="axis">
    /// From 1 to 400 values on the standard normal scale, between −37 and 37. A mixture takes up to 100.
    /// </param>
    /// <include file="../api/SharedDocs.xml" path="*/grid/*|*/run/*"/>
    public double[,,] DensityGrid(ReadOnlySpan<double> axis, RunOptions? options = null) =>
        At(Core.ExtremeGrid.density, grid => grid, [.. axis], options).Run();

    /// <inheritdoc cref="DensityGrid"/>
    public Task<double[,,]> DensityGridAsync(
        ReadOnlySpan<double> axis,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => At(Core.ExtremeGrid.density, grid => grid, [.. axis], options).RunAsync(progress, cancellationToken);

    /// <summary>For three variables, <see cref="ScaledDensity"/> at (axis[i], axis[j], axis[k]).</summary>
    /// <param name="axis">From 1 to 400 scaled values.</param>
    /// <include file="../api/SharedDocs.xml" path="*/grid/*|*/run/*"/>
    public double[,,] ScaledDensityGrid(ReadOnlySpan<double> axis, RunOptions? options = null) =>
        At(Core.HuslerReiss.scaledGrid, grid => grid, [.. axis], options).Run();

    /// <inheritdoc cref="ScaledDensityGrid"/>
    public Task<double[,,]> ScaledDensityGridAsync(
        ReadOnlySpan<double> axis,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => At(Core.HuslerReiss.scaledGrid, grid => grid, [.. axis], options).RunAsync(progress, cancellationToken);

    private Job<Approximation> CoefficientJob(RunOptions? options) =>
        new(options, execution => Approximation.FromCore(Core.ExtremeValues.extremalCoefficient(execution, _inner)));

    private Job<TResult> At<TCore, TResult>(
        Evaluator<TCore> evaluate,
        Func<TCore, TResult> convert,
        double[] point,
        RunOptions? options
    ) => new(options, execution => convert(evaluate(execution, _inner, point).OrThrow()));
}
