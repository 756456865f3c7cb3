using static VineFunctional.Interop;

namespace VineFunctional;

// The same questions with variables given by name, in any letter case that tells them apart.
public sealed partial class JointModel
{
    /// <summary>P(X ≤ x) under one variable's margin. A filter's is that of the next period.</summary>
    /// <param name="variable">The variable's name.</param>
    /// <param name="x">A value in the data's units, which for a model of prices is a log return.</param>
    /// <returns>The probability, from 0 to 1.</returns>
    /// <exception cref="ArgumentException">
    /// There is no such variable, or the value is NaN or lies where its margin cannot tell.
    /// </exception>
    public double Cdf(string variable, double x) => Core.NamedValues.cdf(NotNull(variable), x, _inner).OrThrow();

    /// <summary>A quantile of one variable's margin.</summary>
    /// <param name="variable">The variable's name.</param>
    /// <param name="level">A probability strictly between 0 and 1.</param>
    /// <returns>The value in the data's units, which for a model of prices is a log return.</returns>
    /// <exception cref="ArgumentException">There is no such variable, or the level is out of range.</exception>
    public double Quantile(string variable, double level) =>
        Core.NamedValues.quantile(NotNull(variable), level, _inner).OrThrow();

    /// <summary>Rows given that these variables have these values, as one array for each variable.</summary>
    /// <param name="given">The values to hold, in the data's units, by the variables' names.</param>
    /// <include file="../api/SharedDocs.xml" path="*/jointGiven/*|*/simulationOptions/*"/>
    public ConditionalSample<double[][]> SimulateGiven(
        int rows,
        IReadOnlyDictionary<string, double> given,
        SimulationOptions? options = null
    ) => GivenJob(rows, Placed(given), options).Run();

    /// <inheritdoc cref="SimulateGiven(int, IReadOnlyDictionary{string, double}, SimulationOptions)"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<ConditionalSample<double[][]>> SimulateGivenAsync(
        int rows,
        IReadOnlyDictionary<string, double> given,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => GivenJob(rows, Placed(given), options).RunAsync(progress, cancellationToken);

    /// <summary>The named response's quantiles in each row, given all the other variables.</summary>
    /// <param name="response">The name of the variable to predict.</param>
    /// <include file="../api/SharedDocs.xml" path="*/jointPredict/*|*/columns/*|*/names/*|*/run/*"/>
    public QuantilePrediction Predict(
        string response,
        IEnumerable<double> levels,
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        RunOptions? options = null
    ) => Predict(PlaceOf(response), levels, columns, names, options);

    /// <inheritdoc
    ///     cref="Predict(string, IEnumerable{double}, IEnumerable{double[]}, IEnumerable{string}, RunOptions)"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<QuantilePrediction> PredictAsync(
        string response,
        IEnumerable<double> levels,
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => PredictAsync(PlaceOf(response), levels, columns, names, options, progress, cancellationToken);

    /// <summary>The probability that some variables are above these values, and others at most those.</summary>
    /// <param name="above">By name, the values that variables must exceed, in the data's units. Null sets none.</param>
    /// <param name="atMost">By name, the values that variables must not exceed. Null sets none.</param>
    /// <returns>The probability that all of these hold, with its standard error.</returns>
    /// <exception cref="ArgumentException">
    /// A name is unknown, a variable's bounds do not rise, or the event lies beyond the end of an estimated margin.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/seed/*|*/run/*"/>
    public Approximation ProbabilityOf(
        IReadOnlyDictionary<string, double>? above = null,
        IReadOnlyDictionary<string, double>? atMost = null,
        long seed = 0,
        RunOptions? options = null
    ) => Probability(Filled(above, double.NegativeInfinity), Filled(atMost, double.PositiveInfinity), seed, options);

    /// <inheritdoc cref="ProbabilityOf"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Approximation> ProbabilityOfAsync(
        IReadOnlyDictionary<string, double>? above = null,
        IReadOnlyDictionary<string, double>? atMost = null,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        ProbabilityAsync(
            Filled(above, double.NegativeInfinity),
            Filled(atMost, double.PositiveInfinity),
            seed,
            options,
            progress,
            cancellationToken
        );

    /// <summary>
    /// Value at risk and expected shortfall of the sum of these variables times their weights, which is the loss.
    /// </summary>
    /// <param name="weights">Each variable's weight in the loss, by name. Those that are left out get 0.</param>
    /// <returns>The measures at each of the options' levels, in the units of the sum.</returns>
    /// <exception cref="ArgumentException">
    /// A name is unknown, a weight is not finite, or the draws are too few for the highest level.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/riskOptions/*"/>
    public IReadOnlyList<Risk> Risk(IReadOnlyDictionary<string, double> weights, RiskOptions? options = null) =>
        Risk(Filled(NotNull(weights), 0), options);

    /// <inheritdoc cref="Risk(IReadOnlyDictionary{string, double}, RiskOptions)"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<IReadOnlyList<Risk>> RiskAsync(
        IReadOnlyDictionary<string, double> weights,
        RiskOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RiskAsync(Filled(NotNull(weights), 0), options, progress, cancellationToken);

    private static IEnumerable<Tuple<string, double>> Tuples(IReadOnlyDictionary<string, double>? values) =>
        values?.Select(entry => Tuple.Create(entry.Key, entry.Value)) ?? [];

    private int PlaceOf(string variable) => Core.Names.placeOf(_inner.Copula.Names, NotNull(variable)).OrThrow();

    private Tuple<int, double>[] Placed(IReadOnlyDictionary<string, double> values) =>
        Core.NamedValues.placed(_inner.Copula.Names, Tuples(NotNull(values))).OrThrow();

    private double[] Filled(IReadOnlyDictionary<string, double>? values, double otherwise) =>
        Core.NamedValues.filled(_inner.Copula.Names, otherwise, Tuples(values)).OrThrow();
}
