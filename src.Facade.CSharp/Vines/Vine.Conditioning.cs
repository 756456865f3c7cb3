using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>Rows drawn with some variables held.</summary>
/// <param name="Data">The rows, in which the given variables have their values.</param>
/// <param name="EffectiveSize">
/// Null when the draws are exact. Otherwise the rows were resampled from weighted draws that are worth this many
/// independent ones, and repeat unless that is well above their number.
/// </param>
public sealed record ConditionalSample<T>(T Data, double? EffectiveSize)
{
    /// <summary>The rows, and whether they were drawn exactly.</summary>
    public override string ToString() =>
        Core.ConditionalSample.Describe(
            Data is double[][] and [double[] first, ..] columns
                ? $"{first.Length} rows of {columns.Length} variables"
                : $"{Data}",
            EffectiveSize is double size ? new(size) : null
        );
}

public sealed partial class Vine
{
    /// <summary>Rows on the copula scale, given that some variables have these values.</summary>
    /// <param name="rows">The number of rows to draw, at least 1.</param>
    /// <param name="given">The values to hold, strictly between 0 and 1, by the variables' places from 0.</param>
    /// <returns>Rows of all the variables, and their effective number if the draws are not exact.</returns>
    /// <exception cref="ArgumentException">
    /// There is no row to draw, or a given variable or value is out of range.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/simulationOptions/*"/>
    public ConditionalSample<CopulaData> SimulateGiven(
        int rows,
        IReadOnlyDictionary<int, double> given,
        SimulationOptions? options = null
    ) => GivenJob(rows, Tuples(given), options).Run();

    /// <inheritdoc cref="SimulateGiven"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<ConditionalSample<CopulaData>> SimulateGivenAsync(
        int rows,
        IReadOnlyDictionary<int, double> given,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => GivenJob(rows, Tuples(given), options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// For each level, the response's quantile in each row given the other variables, on the copula scale.
    /// </summary>
    /// <param name="response">The place of the variable to predict among the vine's, from 0.</param>
    /// <param name="data">
    /// Rows of the other variables on the copula scale, without gaps. It need not have the response.
    /// </param>
    /// <returns>The quantiles, indexed [level][row].</returns>
    /// <exception cref="ArgumentException">
    /// The response or a level is out of range, or the data lacks a variable or has gaps.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/levels/*|*/run/*"/>
    public double[][] ConditionalQuantiles(
        int response,
        IEnumerable<double> levels,
        CopulaData data,
        RunOptions? options = null
    ) => QuantileJob(response, [.. NotNull(levels)], NotNull(data), options).Run();

    /// <inheritdoc cref="ConditionalQuantiles"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<double[][]> ConditionalQuantilesAsync(
        int response,
        IEnumerable<double> levels,
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => QuantileJob(response, [.. NotNull(levels)], NotNull(data), options).RunAsync(progress, cancellationToken);

    /// <summary>The joint distribution function, with its standard error.</summary>
    /// <param name="point">One value in [0, 1] for each variable, in the vine's order.</param>
    /// <returns>P(U ≤ point), with its standard error.</returns>
    /// <exception cref="ArgumentException">The point does not have one value in [0, 1] for each variable.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/seed/*|*/run/*"/>
    public Approximation Cdf(ReadOnlySpan<double> point, long seed = 0, RunOptions? options = null) =>
        BoxJob(new double[point.Length], [.. point], seed, options).Run();

    /// <inheritdoc cref="Cdf"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Approximation> CdfAsync(
        ReadOnlySpan<double> point,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => BoxJob(new double[point.Length], [.. point], seed, options).RunAsync(progress, cancellationToken);

    /// <summary>The probability of a box on the copula scale, with its standard error.</summary>
    /// <param name="lower">Each variable's lower bound in [0, 1], in the vine's order.</param>
    /// <param name="upper">Each variable's upper bound.</param>
    /// <returns>P(lower &lt; U ≤ upper), with its standard error.</returns>
    /// <exception cref="ArgumentException">
    /// The bounds are not one for each variable, or do not rise within [0, 1].
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/seed/*|*/run/*"/>
    public Approximation Probability(
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        long seed = 0,
        RunOptions? options = null
    ) => BoxJob([.. lower], [.. upper], seed, options).Run();

    /// <inheritdoc cref="Probability"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Approximation> ProbabilityAsync(
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => BoxJob([.. lower], [.. upper], seed, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// The Rosenblatt transform of data with discrete variables, each of which takes a random point of its interval.
    /// </summary>
    /// <returns>A column for each of the vine's variables. Under the vine they are independent uniforms.</returns>
    /// <exception cref="ArgumentException">The data lacks one of the vine's variables, or has gaps.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/rows/*|*/seed/*|*/run/*"/>
    public CopulaData RandomisedRosenblatt(CopulaData data, long seed = 0, RunOptions? options = null) =>
        Transform(
                (execution, vine, rows) => Core.Evaluation.randomisedRosenblatt(execution, seed, vine, rows),
                data,
                options
            )
            .Run();

    /// <inheritdoc cref="RandomisedRosenblatt"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<CopulaData> RandomisedRosenblattAsync(
        CopulaData data,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Transform(
                (execution, vine, rows) => Core.Evaluation.randomisedRosenblatt(execution, seed, vine, rows),
                data,
                options
            )
            .RunAsync(progress, cancellationToken);

    internal static Tuple<int, double>[] Tuples(IReadOnlyDictionary<int, double> given) =>
        [.. NotNull(given).Select(held => Tuple.Create(held.Key, held.Value))];

    private Job<ConditionalSample<CopulaData>> GivenJob(
        int rows,
        Tuple<int, double>[] given,
        SimulationOptions? options
    ) => new(options, execution =>
        {
            Core.ConditionalSample drawn = Core
                .Conditioning.sample(execution, (options ?? new()).ToCore(), rows, given, Inner)
                .OrThrow();
            return new(new(drawn.Data), drawn.EffectiveSize?.Value);
        });

    private Job<double[][]> QuantileJob(int response, double[] levels, CopulaData data, RunOptions? options) =>
        new(options, execution =>
            Core.ConditionalQuantiles.predict(execution, response, levels, Inner, data.Inner).OrThrow()
        );

    private Job<Approximation> BoxJob(double[] lower, double[] upper, long seed, RunOptions? options) =>
        new(options, execution =>
            Approximation.FromCore(Core.Probability.box(execution, seed, lower, upper, Inner).OrThrow())
        );
}
