using Microsoft.FSharp.Core;

namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>The sum of the rows' log densities.</summary>
    public double LogLikelihood(CopulaData data, RunOptions? options = null) =>
        Evaluate(Core.Evaluation.logLikelihood, data, options).Run();

    /// <inheritdoc cref="LogLikelihood"/>
    public Task<double> LogLikelihoodAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Evaluate(Core.Evaluation.logLikelihood, data, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// The log density of each row. Exactly 0 or 1 stands for the nearest value that a double resolves.
    /// </summary>
    public double[] LogDensities(CopulaData data, RunOptions? options = null) =>
        Evaluate(Core.Evaluation.logDensities, data, options).Run();

    /// <inheritdoc cref="LogDensities"/>
    public Task<double[]> LogDensitiesAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Evaluate(Core.Evaluation.logDensities, data, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// Each variable's probability given those after it on the diagonal: independent uniforms under the vine.
    /// </summary>
    public CopulaData Rosenblatt(CopulaData data, RunOptions? options = null) =>
        Transform(Core.Evaluation.rosenblatt, data, options).Run();

    /// <inheritdoc cref="Rosenblatt"/>
    public Task<CopulaData> RosenblattAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Transform(Core.Evaluation.rosenblatt, data, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// The inverse of the Rosenblatt transform, which turns independent uniforms into rows from the vine.
    /// </summary>
    public CopulaData InverseRosenblatt(CopulaData data, RunOptions? options = null) =>
        Transform(Core.Evaluation.inverseRosenblatt, data, options).Run();

    /// <inheritdoc cref="InverseRosenblatt"/>
    public Task<CopulaData> InverseRosenblattAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Transform(Core.Evaluation.inverseRosenblatt, data, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// For each row, the log density of the variable at this place of the diagonal, given those after it.
    /// </summary>
    public double[] ConditionalLogDensities(int column, CopulaData data, RunOptions? options = null) =>
        Evaluate(Conditional(column), data, options).Run();

    /// <inheritdoc cref="ConditionalLogDensities"/>
    public Task<double[]> ConditionalLogDensitiesAsync(
        int column,
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Evaluate(Conditional(column), data, options).RunAsync(progress, cancellationToken);

    private delegate FSharpResult<T, Core.VineError> Evaluator<T>(
        Core.Execution execution,
        Core.Vine vine,
        Core.CopulaData data
    );

    private static Evaluator<double[]> Conditional(int column) =>
        (execution, vine, data) => Core.Evaluation.conditionalLogDensities(execution, column, vine, data);

    private Job<T> Evaluate<T>(Evaluator<T> evaluate, CopulaData data, RunOptions? options)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(options, execution => evaluate(execution, Inner, data.Inner).OrThrow());
    }

    private Job<CopulaData> Transform(Evaluator<Core.CopulaData> transform, CopulaData data, RunOptions? options)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(options, execution => new(transform(execution, Inner, data.Inner).OrThrow()));
    }
}
