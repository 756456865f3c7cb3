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

    /// <summary>The density of the extremes of rows with standard normal margins.</summary>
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

    /// <summary>The density of those extremes under Hüsler and Reiss's scaling, b (M - b) for maxima.</summary>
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
    public double[,,] ScaledDensityGrid(ReadOnlySpan<double> axis, RunOptions? options = null) =>
        At(Core.HuslerReiss.scaledGrid, grid => grid, [.. axis], options).Run();

    /// <inheritdoc cref="ScaledDensityGrid"/>
    public Task<double[,,]> ScaledDensityGridAsync(
        ReadOnlySpan<double> axis,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => At(Core.HuslerReiss.scaledGrid, grid => grid, [.. axis], options).RunAsync(progress, cancellationToken);

    private Job<TResult> At<TCore, TResult>(
        Evaluator<TCore> evaluate,
        Func<TCore, TResult> convert,
        double[] point,
        RunOptions? options
    ) => new(options, execution => convert(evaluate(execution, _inner, point).OrThrow()));
}
