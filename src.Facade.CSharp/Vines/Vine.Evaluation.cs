using Microsoft.FSharp.Core;

namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>The sum of the rows' log densities, times their weights if they have any.</summary>
    /// <returns>The log-likelihood of the copula, as a natural logarithm.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/rows/*|*/unscored/*|*/run/*"/>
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
    /// <returns>One natural logarithm for each row. A gap is integrated out.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/rows/*|*/unscored/*|*/run/*"/>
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
    /// <returns>The probabilities, with a column for each of the vine's variables.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/completeRows/*|*/incomplete/*|*/run/*"/>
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
    /// <param name="data">Independent uniforms without gaps, with a column for each of the vine's variables.</param>
    /// <returns>The rows on the copula scale, with a column for each of the vine's variables.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/incomplete/*|*/run/*"/>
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
    /// <param name="column">A place in <see cref="VineStructure.Diagonal"/>, from 0.</param>
    /// <returns>One natural logarithm for each row. Over all places they sum to the row's log density.</returns>
    /// <exception cref="ArgumentException">
    /// The place is out of range, or the data lacks one of the vine's variables or has gaps or discrete ones.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/completeRows/*|*/run/*"/>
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

    private Job<T> Evaluate<T>(Evaluator<T> evaluate, CopulaData data, RunOptions? options) =>
        new(options, execution => evaluate(execution, Inner, NotNull(data).Inner).OrThrow());

    private Job<CopulaData> Transform(Evaluator<Core.CopulaData> transform, CopulaData data, RunOptions? options) =>
        new(options, execution => new(transform(execution, Inner, NotNull(data).Inner).OrThrow()));
}
