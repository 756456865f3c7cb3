namespace VineFunctional;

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
    ) => GivenJob(rows, NotNull(given), options).Run();

    /// <inheritdoc cref="SimulateGiven"/>
    public Task<ConditionalSample<CopulaData>> SimulateGivenAsync(
        int rows,
        IReadOnlyDictionary<int, double> given,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => GivenJob(rows, NotNull(given), options).RunAsync(progress, cancellationToken);

    /// <summary>The joint distribution function, with its standard error.</summary>
    /// <param name="point">One value in [0, 1] for each variable, in the vine's order.</param>
    /// <returns>P(U ≤ point), with its standard error.</returns>
    /// <exception cref="ArgumentException">The point does not have one value in [0, 1] for each variable.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/seed/*|*/run/*"/>
    public Approximation Cdf(ReadOnlySpan<double> point, long seed = 0, RunOptions? options = null) =>
        Probability(new double[point.Length], point, seed, options);

    /// <inheritdoc cref="Cdf"/>
    public Task<Approximation> CdfAsync(
        ReadOnlySpan<double> point,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ProbabilityAsync(new double[point.Length], point, seed, options, progress, cancellationToken);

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
    ) => Given([]).Probability(Box([.. lower], [.. upper]), seed, options);

    /// <inheritdoc cref="Probability"/>
    public Task<Approximation> ProbabilityAsync(
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Given([]).ProbabilityAsync(Box([.. lower], [.. upper]), seed, options, progress, cancellationToken);

    /// <summary>
    /// The Rosenblatt transform of data with discrete variables, each of which takes a random point of its interval.
    /// </summary>
    /// <returns>A column for each of the vine's variables. Under the vine they are independent uniforms.</returns>
    /// <exception cref="ArgumentException">The data lacks one of the vine's variables, or has gaps.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/rows/*|*/seed/*|*/run/*"/>
    public CopulaData RandomisedRosenblatt(CopulaData data, long seed = 0, RunOptions? options = null) =>
        Transform(Randomised(seed), data, options).Run();

    /// <inheritdoc cref="RandomisedRosenblatt"/>
    public Task<CopulaData> RandomisedRosenblattAsync(
        CopulaData data,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Transform(Randomised(seed), data, options).RunAsync(progress, cancellationToken);

    private Job<ConditionalSample<CopulaData>> GivenJob(
        int rows,
        IReadOnlyDictionary<int, double> given,
        SimulationOptions? options
    ) =>
        Given(given.Select(held => KeyValuePair.Create(NameAt(held.Key), Known.Exactly(held.Value))))
            .SimulationJob(rows, options, columns => new CopulaData(new(Inner.GivenNames, columns)));

    private IEnumerable<KeyValuePair<string, Known>> Box(double[] lower, double[] upper) =>
        lower.Length == Dimension
        && upper.Length == Dimension
        && lower.Concat(upper).All(bound => bound is >= 0 and <= 1)
            ? Names.Select(
                (name, variable) => KeyValuePair.Create(name, Known.Within(lower[variable], upper[variable]))
            )
            : throw new ArgumentException($"each bound needs a value in [0, 1] for each of the {Dimension} variables");

    private static Evaluator<Core.CopulaData> Randomised(long seed) =>
        (execution, vine, data) => Core.Evaluation.randomisedRosenblatt(execution, seed, vine, data);

    private Conditional Given(IEnumerable<KeyValuePair<string, Known>> known) =>
        JointModel.FromMixture(this).Given(known);

    private string NameAt(int variable) =>
        Names.ElementAtOrDefault(variable) ?? throw new ArgumentException($"there is no variable {variable} to hold");
}
