using Microsoft.FSharp.Core;

namespace VineFunctional;

/// <summary>How to sample the probability of an event.</summary>
public sealed record EventOptions : RunOptions
{
    /// <summary>Draws go on until the standard error is within this share of the result, by default 0.01.</summary>
    public double Precision { get; init; } = Core.Events.defaults.EventPrecision;

    /// <summary>Fixes them. The default is 0.</summary>
    public long Seed { get; init; }
}

/// <summary>Rows drawn given what is known.</summary>
/// <param name="Data">The rows, in which the given variables have their values or lie in their intervals.</param>
/// <param name="EffectiveSize">
/// Null when the rows are independent draws. Otherwise they were resampled, so that a few repeat some of their values,
/// and they are worth this many independent ones.
/// </param>
public sealed record ConditionalSample<T>(T Data, double? EffectiveSize)
{
    /// <summary>The rows, and whether they were drawn exactly.</summary>
    public override string ToString() =>
        (
            Data is double[][] and [double[] first, ..] columns
                ? $"{first.Length} rows of {columns.Length} variables"
                : $"{Data}"
        )
        + (
            EffectiveSize is double size
                ? $", resampled with an effective size of {Core.Display.number(size)}"
                : ", drawn exactly"
        );
}

/// <summary>
/// A model given what is known of some of its variables, from <see cref="JointModel.Given"/>. It is a distribution too,
/// in the data's units. A question whose answer stays uncertain by more than 5% is refused.
/// </summary>
public sealed class Conditional
{
    private readonly Core.Conditional _inner;

    internal Conditional(Core.Conditional inner) => _inner = inner;

    /// <summary>The log of the density of the given values, times the probability of the given intervals.</summary>
    /// <returns>The natural logarithm, with its standard error.</returns>
    /// <exception cref="ArgumentException">A given value's margin is empirical, and so has no density.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/seed/*|*/run/*"/>
    public Approximation LogEvidence(long seed = 0, RunOptions? options = null) => EvidenceJob(seed, options).Run();

    /// <inheritdoc cref="LogEvidence"/>
    public Task<Approximation> LogEvidenceAsync(
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => EvidenceJob(seed, options).RunAsync(progress, cancellationToken);

    /// <summary>The probability that all parts of an event hold.</summary>
    /// <param name="parts">By the variables' names, their intervals, or values of discrete ones.</param>
    /// <returns>The probability, with its standard error.</returns>
    /// <exception cref="ArgumentException">
    /// A name is unknown, a variable's bounds do not rise, or the event lies beyond the end of an estimated margin.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/seed/*|*/run/*"/>
    public Approximation Probability(
        IEnumerable<KeyValuePair<string, Known>> parts,
        long seed = 0,
        RunOptions? options = null
    ) => ProbabilityJob(Known.ToCore(NotNull(parts)), seed, options).Run();

    /// <inheritdoc cref="Probability"/>
    public Task<Approximation> ProbabilityAsync(
        IEnumerable<KeyValuePair<string, Known>> parts,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ProbabilityJob(Known.ToCore(NotNull(parts)), seed, options).RunAsync(progress, cancellationToken);

    /// <summary>The probability of any event, however rare, by importance sampling.</summary>
    /// <param name="holds">
    /// Such as <c>x => x("load") > x("strength")</c>. It reads each variable by name: its value, or the place of a
    /// category's level. It is called from several threads, also far out in the tails, and may give null for no value.
    /// </param>
    /// <param name="options">The precision and the seed. Null takes the defaults.</param>
    /// <returns>The probability, with its standard error.</returns>
    /// <exception cref="ArgumentException">A name is unknown, or the event is never met or has no value.</exception>
    public Approximation ProbabilityThat(Func<Func<string, double>, bool?> holds, EventOptions? options = null) =>
        EventJob(NotNull(holds), options ?? new()).Run();

    /// <inheritdoc cref="ProbabilityThat"/>
    public Task<Approximation> ProbabilityThatAsync(
        Func<Func<string, double>, bool?> holds,
        EventOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => EventJob(NotNull(holds), options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>One variable's quantiles.</summary>
    /// <param name="variable">The variable's name.</param>
    /// <returns>The quantile at each level.</returns>
    /// <exception cref="ArgumentException">
    /// There is no such variable, it is a category without an order, or a level is out of range.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/levels/*|*/seed/*|*/run/*"/>
    public double[] Quantiles(string variable, IEnumerable<double> levels, long seed = 0, RunOptions? options = null) =>
        QuantileJob(NotNull(variable), [.. NotNull(levels)], seed, options).Run();

    /// <inheritdoc cref="Quantiles"/>
    public Task<double[]> QuantilesAsync(
        string variable,
        IEnumerable<double> levels,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => QuantileJob(NotNull(variable), [.. NotNull(levels)], seed, options).RunAsync(progress, cancellationToken);

    /// <summary>Rows of all the variables.</summary>
    /// <returns>The values, indexed [variable][row], and their effective number if they were resampled.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/draws/*|*/simulationOptions/*"/>
    public ConditionalSample<double[][]> Simulate(int rows, SimulationOptions? options = null) =>
        SimulationJob(rows, options, columns => columns).Run();

    /// <inheritdoc cref="Simulate"/>
    public Task<ConditionalSample<double[][]>> SimulateAsync(
        int rows,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SimulationJob(rows, options, columns => columns).RunAsync(progress, cancellationToken);

    /// <summary>Scenarios over several periods, as <c>vine simulate --horizon</c> gives them.</summary>
    /// <param name="horizon">The number of periods. What is given holds in the first.</param>
    /// <returns>Each variable's sum over the periods, indexed [variable][row].</returns>
    /// <include file="../api/SharedDocs.xml" path="*/draws/*|*/simulationOptions/*"/>
    public ConditionalSample<double[][]> Scenarios(int rows, int horizon, SimulationOptions? options = null) =>
        SimulationJob(rows, options, columns => columns, horizon).Run();

    /// <inheritdoc cref="Scenarios"/>
    public Task<ConditionalSample<double[][]>> ScenariosAsync(
        int rows,
        int horizon,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SimulationJob(rows, options, columns => columns, horizon).RunAsync(progress, cancellationToken);

    /// <summary>What is given.</summary>
    public override string ToString() => _inner.ToString();

    internal Job<ConditionalSample<T>> SimulationJob<T>(
        int rows,
        SimulationOptions? options,
        Func<double[][], T> toData,
        int horizon = 1
    ) => new(options, execution =>
        {
            Core.ConditionalSample drawn = Core
                .Portfolio.scenarios(execution, (options ?? new()).ToCore(), rows, horizon, _inner)
                .OrThrow();
            return new(toData(drawn.Columns), drawn.EffectiveSize?.Value);
        });

    internal static FSharpFunc<FSharpFunc<string, double>, double> ToCore(Func<Func<string, double>, double> formula) =>
        FuncConvert.FromFunc((FSharpFunc<string, double> row) => formula(row.Invoke));

    private Job<Approximation> EventJob(Func<Func<string, double>, bool?> holds, EventOptions options) =>
        new(options, execution =>
        {
            var indicator = ToCore(row => holds(row) is { } own ? Convert.ToDouble(own) : double.NaN);
            var found = Core.Events.ofIndicator(execution, new(options.Precision, options.Seed), indicator, _inner);
            return Approximation.FromCore(found.OrThrow());
        });

    private Job<Approximation> EvidenceJob(long seed, RunOptions? options) =>
        new(options, execution =>
            Approximation.FromCore(Core.ConditionalModule.logEvidence(execution, seed, _inner).OrThrow())
        );

    private Job<Approximation> ProbabilityJob(Tuple<string, Core.Known>[] parts, long seed, RunOptions? options) =>
        new(options, execution =>
            Approximation.FromCore(Core.ConditionalModule.probability(execution, seed, parts, _inner).OrThrow())
        );

    private Job<double[]> QuantileJob(string variable, double[] levels, long seed, RunOptions? options) =>
        new(options, execution =>
            Core.ConditionalModule.quantiles(execution, seed, variable, levels, _inner).OrThrow()
        );
}
