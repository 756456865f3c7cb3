using static VineFunctional.Interop;

namespace VineFunctional;

// The same questions with variables given by name, in any letter case that tells them apart.
public sealed partial class JointModel
{
    /// <summary>P(X ≤ x) under one variable's margin. A filter's is that of the next period.</summary>
    public double Cdf(string variable, double x) => Core.NamedValues.cdf(NotNull(variable), x, _inner).OrThrow();

    /// <summary>One margin's distribution function at many values, without looking up its name for each.</summary>
    internal double[] Cdfs(int variable, IEnumerable<double> values) =>
        [.. values.Select(x => Core.MarginQuestions.levelOf(_inner.Margins[variable], x))];

    /// <summary>A quantile of one variable's margin.</summary>
    public double Quantile(string variable, double level) =>
        Core.NamedValues.quantile(NotNull(variable), level, _inner).OrThrow();

    /// <summary>Rows given that these variables have these values, as one array for each variable.</summary>
    public ConditionalSample<double[][]> SimulateGiven(
        int rows,
        IReadOnlyDictionary<string, double> given,
        SimulationOptions? options = null
    ) => GivenJob(rows, Placed(given), options).Run();

    /// <inheritdoc cref="SimulateGiven(int, IReadOnlyDictionary{string, double}, SimulationOptions)"/>
    public Task<ConditionalSample<double[][]>> SimulateGivenAsync(
        int rows,
        IReadOnlyDictionary<string, double> given,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => GivenJob(rows, Placed(given), options).RunAsync(progress, cancellationToken);

    /// <summary>The named response's quantiles in each row, given all the other variables.</summary>
    public QuantilePrediction Predict(
        string response,
        IEnumerable<double> levels,
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        RunOptions? options = null
    ) => Predict(PlaceOf(response), levels, columns, names, options);

    /// <summary>The same in the background, with progress and cancellation.</summary>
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
    public Approximation ProbabilityOf(
        IReadOnlyDictionary<string, double>? above = null,
        IReadOnlyDictionary<string, double>? atMost = null,
        long seed = 0,
        RunOptions? options = null
    ) => Probability(Filled(above, double.NegativeInfinity), Filled(atMost, double.PositiveInfinity), seed, options);

    /// <inheritdoc cref="ProbabilityOf"/>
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
    public IReadOnlyList<Risk> Risk(IReadOnlyDictionary<string, double> weights, RiskOptions? options = null) =>
        Risk(Filled(NotNull(weights), 0), options);

    /// <inheritdoc cref="Risk(IReadOnlyDictionary{string, double}, RiskOptions)"/>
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
