using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>Quantiles of a response.</summary>
/// <param name="Quantiles">For each level, the quantile in each row.</param>
/// <param name="ValuesBeyondMargins">
/// How many covariate values lay beyond an empirical margin, and counted as its outermost value.
/// </param>
public sealed record QuantilePrediction(IReadOnlyList<double[]> Quantiles, int ValuesBeyondMargins)
{
    /// <summary>Each level's first quantiles.</summary>
    public override string ToString() =>
        Core.Display.lines([
            .. Quantiles.Take(Core.Display.Most).Select(Core.Display.numbers),
            $"{ValuesBeyondMargins} covariate values lay beyond their margins",
        ]);
}

/// <summary>Tail measures of a loss, with their standard errors.</summary>
/// <param name="Level">The level, such as 0.99.</param>
/// <param name="ValueAtRisk">The loss's quantile at that level.</param>
/// <param name="ExpectedShortfall">The mean of the quantiles above that level.</param>
public sealed record Risk(double Level, Approximation ValueAtRisk, Approximation ExpectedShortfall)
{
    /// <summary>The level and both measures.</summary>
    public override string ToString() =>
        new Core.Risk(Level, ValueAtRisk.ToCore(), ExpectedShortfall.ToCore()).ToString();

    internal static Risk FromCore(Core.Risk risk) =>
        new(risk.Level, Approximation.FromCore(risk.ValueAtRisk), Approximation.FromCore(risk.ExpectedShortfall));
}

/// <summary>How to measure risk.</summary>
public sealed record RiskOptions : RunOptions
{
    /// <summary>The levels. The default is 0.95 and 0.99.</summary>
    public IReadOnlyList<double> Levels
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<double>([0.95, 0.99]);

    /// <summary>Simulated rows. The default is 262,144.</summary>
    public int Draws { get; init; } = 1 << 18;

    /// <summary>Fixes them. The default is 0.</summary>
    public long Seed { get; init; }
}

public sealed partial class JointModel
{
    /// <summary>Rows given that some variables have these values, as one array for each variable.</summary>
    /// <param name="given">The values to hold, in the data's units, by the variables' places from 0.</param>
    /// <include file="../api/SharedDocs.xml" path="*/jointGiven/*|*/simulationOptions/*"/>
    public ConditionalSample<double[][]> SimulateGiven(
        int rows,
        IReadOnlyDictionary<int, double> given,
        SimulationOptions? options = null
    ) => GivenJob(rows, Vine.Tuples(given), options).Run();

    /// <inheritdoc cref="SimulateGiven(int, IReadOnlyDictionary{int, double}, SimulationOptions)"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<ConditionalSample<double[][]>> SimulateGivenAsync(
        int rows,
        IReadOnlyDictionary<int, double> given,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => GivenJob(rows, Vine.Tuples(given), options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// The response's quantiles in each row, given all the other variables. The columns need not include it.
    /// </summary>
    /// <param name="response">The place of the variable to predict among the model's, from 0.</param>
    /// <include file="../api/SharedDocs.xml" path="*/jointPredict/*|*/columns/*|*/names/*|*/run/*"/>
    public QuantilePrediction Predict(
        int response,
        IEnumerable<double> levels,
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        RunOptions? options = null
    ) => PredictionJob(response, [.. NotNull(levels)], CopulaData.Snapshot(columns, names), options).Run();

    /// <inheritdoc cref="Predict(int, IEnumerable{double}, IEnumerable{double[]}, IEnumerable{string}, RunOptions)"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<QuantilePrediction> PredictAsync(
        int response,
        IEnumerable<double> levels,
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        PredictionJob(response, [.. NotNull(levels)], CopulaData.Snapshot(columns, names), options)
            .RunAsync(progress, cancellationToken);

    /// <summary>
    /// P(lower &lt; X ≤ upper), with its standard error. With lower bounds of minus infinity it is the distribution
    /// function.
    /// </summary>
    /// <param name="lower">
    /// Each variable's lower bound in the data's units, in the model's order. It may be minus infinity.
    /// </param>
    /// <param name="upper">Each variable's upper bound, which may be infinity.</param>
    /// <returns>The probability of the box, with its standard error.</returns>
    /// <exception cref="ArgumentException">
    /// The bounds are not one for each variable or do not rise, or the event lies beyond the end of an estimated
    /// margin.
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
    /// Value at risk and expected shortfall of the sum of the variables times these weights. For returns, give minus
    /// the holdings.
    /// </summary>
    /// <param name="weights">One finite weight for each variable, in the model's order.</param>
    /// <returns>The measures at each of the options' levels, in the units of the sum.</returns>
    /// <exception cref="ArgumentException">
    /// The weights do not suit the model, or the draws are too few for the highest level.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/riskOptions/*"/>
    public IReadOnlyList<Risk> Risk(ReadOnlySpan<double> weights, RiskOptions? options = null) =>
        RiskJob([.. weights], options ?? new()).Run();

    /// <inheritdoc cref="Risk(ReadOnlySpan{double}, RiskOptions)"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<IReadOnlyList<Risk>> RiskAsync(
        ReadOnlySpan<double> weights,
        RiskOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RiskJob([.. weights], options ?? new()).RunAsync(progress, cancellationToken);

    private Job<ConditionalSample<double[][]>> GivenJob(
        int rows,
        Tuple<int, double>[] given,
        SimulationOptions? options
    ) => new(options, execution =>
        {
            var drawn = Core
                .JointValues.sampleGiven(execution, (options ?? new()).ToCore(), rows, given, _inner)
                .OrThrow();
            return new(drawn.Item1, drawn.Item2?.Value);
        });

    private Job<QuantilePrediction> PredictionJob(
        int response,
        double[] levels,
        (double[][] Columns, string[] Names) table,
        RunOptions? options
    ) => new(options, execution =>
        {
            (double[][] quantiles, int beyond) = Core
                .JointValues.predict(execution, response, levels, _inner, table.Names, table.Columns)
                .OrThrow();
            return new(quantiles, beyond);
        });

    private Job<Approximation> BoxJob(double[] lower, double[] upper, long seed, RunOptions? options) =>
        new(options, execution =>
            Approximation.FromCore(Core.JointValues.probability(execution, seed, lower, upper, _inner).OrThrow())
        );

    private Job<IReadOnlyList<Risk>> RiskJob(double[] weights, RiskOptions options) =>
        new(options, execution =>
            Core.JointValues.risk(execution, options.Seed, options.Draws, weights, NotNull(options.Levels), _inner)
                .OrThrow()
                .Select(VineFunctional.Risk.FromCore)
                .ToReadOnly()
        );
}
