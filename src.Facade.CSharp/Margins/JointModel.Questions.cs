namespace VineFunctional;

// Variables go by name, in any letter case that tells them apart.
public sealed partial class JointModel
{
    /// <summary>With a trend, its column and the time that the model describes. Dates count in years.</summary>
    public (string Column, double Value)? Time => _inner.Time?.Value.ToValueTuple();

    /// <summary>The model at another time of its trend, which may lie beyond its data.</summary>
    /// <param name="time">In the units of the trend's column.</param>
    /// <returns>A model whose margins have moved. <see cref="Given"/> also takes a time, by its column.</returns>
    /// <exception cref="ArgumentException">The model has no trend.</exception>
    public JointModel AtTime(double time) => new(Core.JointModelModule.atTime(time, _inner).OrThrow(), Copula);

    /// <summary>The model given values, intervals or both.</summary>
    /// <param name="known">What is known, by the variables' names. All that is said of one name holds.</param>
    /// <returns>The distribution that answers each further question.</returns>
    /// <exception cref="ArgumentException">
    /// A name is unknown, or its margin cannot give what is said of it.
    /// </exception>
    public Conditional Given(IEnumerable<KeyValuePair<string, Known>> known) =>
        new(Core.ConditionalModule.given(Known.ToCore(NotNull(known)), _inner).OrThrow());

    /// <summary>Rows given that these variables have these values. It is short for <see cref="Given"/>.</summary>
    /// <param name="given">The values to hold, in the data's units, by the variables' names.</param>
    /// <include file="../api/SharedDocs.xml" path="*/jointGiven/*|*/simulationOptions/*"/>
    public ConditionalSample<double[][]> SimulateGiven(
        int rows,
        IReadOnlyDictionary<string, double> given,
        SimulationOptions? options = null
    ) => Given(As(Known.Exactly, NotNull(given))).Simulate(rows, options);

    /// <inheritdoc cref="SimulateGiven"/>
    public Task<ConditionalSample<double[][]>> SimulateGivenAsync(
        int rows,
        IReadOnlyDictionary<string, double> given,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Given(As(Known.Exactly, NotNull(given))).SimulateAsync(rows, options, progress, cancellationToken);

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
    ) => Given([]).Probability([.. As(Known.Above, above), .. As(Known.AtMost, atMost)], seed, options);

    /// <inheritdoc cref="ProbabilityOf"/>
    public Task<Approximation> ProbabilityOfAsync(
        IReadOnlyDictionary<string, double>? above = null,
        IReadOnlyDictionary<string, double>? atMost = null,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Given([])
            .ProbabilityAsync(
                [.. As(Known.Above, above), .. As(Known.AtMost, atMost)],
                seed,
                options,
                progress,
                cancellationToken
            );

    /// <summary>A discrete variable's values, each with the top of its stretch of the copula scale.</summary>
    internal (double Value, double Top)[] StepsOf(int variable) =>
        _inner.Margins[variable] switch
        {
            Core.Margin.Category own => [.. own.Item1.Values.Zip(own.Item1.Probabilities)],
            Core.Margin.Discrete own => [.. own.Item.Values.Zip(own.Item.Probabilities)],
            _ => [],
        };

    private static IEnumerable<KeyValuePair<string, Known>> As(
        Func<double, Known> kind,
        IReadOnlyDictionary<string, double>? values
    ) => values?.Select(entry => KeyValuePair.Create(entry.Key, kind(entry.Value))) ?? [];
}
