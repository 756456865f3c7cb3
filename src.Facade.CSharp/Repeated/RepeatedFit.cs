namespace VineFunctional;

/// <summary>The models that a D-vine has to beat.</summary>
/// <param name="Fits">The mixed models, and the D-vine of Gaussian pairs.</param>
/// <param name="Failures">The reason for each that could not be fitted.</param>
public sealed record RepeatedAlternatives(IReadOnlyList<RepeatedFit> Fits, IReadOnlyList<string> Failures)
{
    /// <summary>Each fit's criteria, and the failures.</summary>
    public override string ToString() =>
        Core.Display.lines([
            .. Fits.Select(fit =>
                $"{fit.Name}: {Core.Display.criteria(fit.LogLikelihood, fit.ParameterCount, fit.Aic, fit.Bic)}"
            ),
            .. Core.Display.warnings(Failures),
        ]);
}

/// <summary>A model fitted to repeated measurements, with how well it fits, margins included.</summary>
public sealed class RepeatedFit
{
    private readonly Core.RepeatedFit _inner;

    private RepeatedFit(Core.RepeatedFit inner) => _inner = inner;

    /// <summary>What kind of model it is, such as "D-vine" or "mixed, AR(1)".</summary>
    public string Name => _inner.Name;

    /// <summary>The model. A mixed model is given as the Gaussian D-vine that it equals.</summary>
    public RepeatedModel Model => field ??= new(_inner.Model);

    internal bool IsMixed => _inner.Fitted.IsMixed;

    /// <summary>The subjects with at least one response.</summary>
    public int Subjects => _inner.Subjects;

    /// <summary>The responses used.</summary>
    public int Rows => _inner.Rows;

    /// <summary>Of the margins and the copula together.</summary>
    public double LogLikelihood => _inner.LogLikelihood;

    /// <summary>
    /// The standard error of the log-likelihood, where missed visits were integrated out numerically. Otherwise 0.
    /// </summary>
    public double LogLikelihoodError => _inner.LogLikelihoodError;

    /// <summary>Whether the margins and the copula were estimated together, as a mixed model's always are.</summary>
    public bool Together => _inner.Together;

    /// <summary>The number of parameters.</summary>
    public double ParameterCount => _inner.ParameterCount;

    /// <summary>-2 ln L + 2p</summary>
    public double Aic => _inner.Aic;

    /// <summary>
    /// For a D-vine, that of Killiches (2017), proposition 5.1; for a mixed model, that of Delattre and others (2014).
    /// </summary>
    public double Bic => _inner.Bic;

    /// <summary>
    /// For each of the model's vines, how many subjects each pair had, in the order of <see cref="Vine.Edges"/>.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>> PairRows =>
        field ??= _inner.PairRows.Select(vine => vine.ToReadOnly()).ToReadOnly();

    /// <summary>
    /// For a mixed model that identifies them: the two variances, and the errors' correlation at lag 1.
    /// </summary>
    public (double Intercept, double Error, double Correlation)? Variances => _inner.Variances?.Value.ToValueTuple();

    /// <summary>What the user should know about the data, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>
    /// Fits the margins, and then the D-vine. Each pair uses every subject who has the visits that it needs.
    /// Where dropout could bias the margins, both then go on to their joint maximum likelihood.
    /// </summary>
    /// <returns>The model, its criteria and any warnings.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/study/*|*/repeatedOptions/*"/>
    public static RepeatedFit DVine(RepeatedData data, RepeatedOptions? options = null) =>
        DVineJob(NotNull(data), options ?? new()).Run();

    /// <inheritdoc cref="DVine"/>
    public static Task<RepeatedFit> DVineAsync(
        RepeatedData data,
        RepeatedOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => DVineJob(NotNull(data), options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Fits a linear mixed model by maximum likelihood.</summary>
    /// <param name="errors">How the errors of a subject's visits are correlated.</param>
    /// <returns>The model, its criteria and any warnings.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/study/*|*/repeatedOptions/*"/>
    public static RepeatedFit Mixed(RepeatedData data, ErrorStructure errors, RepeatedOptions? options = null) =>
        MixedJob(NotNull(data), errors.ToCase<Core.ErrorStructure>(), options ?? new()).Run();

    /// <inheritdoc cref="Mixed"/>
    public static Task<RepeatedFit> MixedAsync(
        RepeatedData data,
        ErrorStructure errors,
        RepeatedOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        MixedJob(NotNull(data), errors.ToCase<Core.ErrorStructure>(), options ?? new())
            .RunAsync(progress, cancellationToken);

    /// <summary>
    /// Fits the mixed models, with fewer covariates too where that lowers BIC, and the D-vine of Gaussian pairs.
    /// </summary>
    /// <returns>The fits, and the reason for each model that could not be fitted.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/study/*|*/repeatedOptions/*"/>
    public static RepeatedAlternatives Alternatives(RepeatedData data, RepeatedOptions? options = null) =>
        AlternativesJob(NotNull(data), options ?? new()).Run();

    /// <inheritdoc cref="Alternatives"/>
    public static Task<RepeatedAlternatives> AlternativesAsync(
        RepeatedData data,
        RepeatedOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => AlternativesJob(NotNull(data), options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>The fit with the least BIC, and any that the error of the integration cannot tell from it.</summary>
    /// <param name="fits">At least one fit, all to the same responses.</param>
    /// <returns>The best fit, and those that tie with it.</returns>
    /// <exception cref="ArgumentException">They were fitted to different rows, so they cannot be compared.</exception>
    public static IReadOnlyList<RepeatedFit> Best(IEnumerable<RepeatedFit> fits)
    {
        RepeatedFit[] all = [.. NotNull(fits)];
        return Core
            .RepeatedFitModule.best(all.Select(fit => NotNull(fit)._inner))
            .OrThrow()
            .Select(inner => all.First(fit => fit._inner == inner))
            .ToReadOnly();
    }

    /// <summary>
    /// Each coefficient of the margins with its standard error, its interval at this level, and its p-value. A mixed
    /// model's errors are nlme's. A D-vine's are sandwich estimates over subjects, for the families that were chosen.
    /// </summary>
    /// <param name="level">The intervals' confidence level, strictly between 0 and 1.</param>
    /// <returns>An estimate for each coefficient.</returns>
    /// <exception cref="ArgumentException">
    /// The level is out of range, or the errors cannot be found for this fit.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public IReadOnlyList<CoefficientEstimate> Estimates(double level = 0.95, RunOptions? options = null) =>
        EstimatesJob(level, options).Run();

    /// <inheritdoc cref="Estimates"/>
    public Task<IReadOnlyList<CoefficientEstimate>> EstimatesAsync(
        double level = 0.95,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => EstimatesJob(level, options).RunAsync(progress, cancellationToken);

    private Job<IReadOnlyList<CoefficientEstimate>> EstimatesJob(double level, RunOptions? options) =>
        new(options, execution =>
            Core.RepeatedFitModule.estimates(execution, level, _inner)
                .OrThrow()
                .Select(own => new CoefficientEstimate(own))
                .ToReadOnly()
        );

    private static Job<RepeatedFit> DVineJob(RepeatedData data, RepeatedOptions options) =>
        new(options, execution => new(Core.RepeatedFitModule.dVine(execution, options.ToCore(), data.Inner).OrThrow()));

    private static Job<RepeatedFit> MixedJob(RepeatedData data, Core.ErrorStructure errors, RepeatedOptions options) =>
        new(options, execution =>
            new(Core.RepeatedFitModule.mixed(execution, errors, options.ToCore(), data.Inner).OrThrow())
        );

    private static Job<RepeatedAlternatives> AlternativesJob(RepeatedData data, RepeatedOptions options) =>
        new(options, execution =>
        {
            var found = Core.RepeatedFitModule.alternatives(execution, options.ToCore(), data.Inner).OrThrow();
            return new(
                found.Where(fit => fit.IsOk).Select(fit => new RepeatedFit(fit.ResultValue)).ToReadOnly(),
                found.Where(fit => fit.IsError).Select(fit => fit.ErrorValue.Message).ToReadOnly()
            );
        });

    /// <summary>The model, the criteria and any warnings.</summary>
    public override string ToString() => _inner.ToString();
}
