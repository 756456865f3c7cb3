namespace VineFunctional;

/// <summary>A statistic of the data, beside what the model expects of it.</summary>
public sealed class FitCheck
{
    private readonly Core.FitCheck _inner;

    internal FitCheck(Core.FitCheck inner) => _inner = inner;

    /// <summary>The one or two variables that it is about.</summary>
    public IReadOnlyList<string> Variables => field ??= _inner.Variables.ToReadOnly();

    /// <summary>Its value in the data.</summary>
    public double Observed => _inner.Observed;

    /// <summary>Its value under the model.</summary>
    public double Expected => _inner.Expected;

    /// <summary>The least value that chance explains, if the rows are independent.</summary>
    public double Lower => _inner.Lower;

    /// <summary>The largest such value.</summary>
    public double Upper => _inner.Upper;

    /// <summary>Whether the observed value lies outside those two.</summary>
    public bool IsFar => _inner.IsFar;

    /// <summary>The quantiles of a margin or of residuals; or the shares of <see cref="SharesOf"/>.</summary>
    internal (double Fitted, double Seen)[] Points => PointsOf(_inner.Points);

    /// <summary>The values of a margin that has only a few, and otherwise none.</summary>
    internal double[] SharesOf => _inner.Points.SharesOf;

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    internal static (double Fitted, double Seen)[] PointsOf(Core.CheckPoints points) =>
        [.. points.FittedAt.Zip(points.SeenAt)];
}

/// <summary>
/// How well a model agrees with some rows, of which it takes up to 10,000, counted by their weights. A pair that has
/// too few rows or no variation is left out, and the residuals need 20 rows without a gap.
/// </summary>
public sealed class FitChecks
{
    private readonly Core.FitChecks _inner;

    private FitChecks(Core.FitChecks inner) => _inner = inner;

    /// <summary>
    /// A fit's cross-validation. If it had none, it is that of five folds, as long as they take only a few seconds.
    /// </summary>
    public Validation? HeldOut => field ??= _inner.HeldOut?.Value is { } found ? new(found) : null;

    /// <summary>
    /// For a fit, Kolmogorov's distance of each margin from its data, or of each filter from its residuals. The limit
    /// is at 1% for all margins together, and is lenient to a margin that was fitted to these rows.
    /// </summary>
    public IReadOnlyList<FitCheck> Margins => field ??= Wrap(_inner.Margins);

    /// <summary>
    /// Kendall's τ of up to 300 pairs, in the data and in draws from the model. The limits are three standard errors.
    /// </summary>
    public IReadOnlyList<FitCheck> Taus => field ??= Wrap(_inner.Taus);

    /// <summary>For the same pairs, the share of the rows in which both variables are in their lowest tenth.</summary>
    public IReadOnlyList<FitCheck> LowerTails => field ??= Wrap(_inner.LowerTails);

    /// <summary>The same for their highest tenth.</summary>
    public IReadOnlyList<FitCheck> UpperTails => field ??= Wrap(_inner.UpperTails);

    /// <summary>
    /// The mean of each variable's residuals: the normal scores of the Rosenblatt transform of the heaviest vine.
    /// </summary>
    public IReadOnlyList<FitCheck> ResidualMeans => field ??= Wrap(_inner.ResidualMeans);

    /// <summary>Their standard deviations. The limits of both are three standard errors.</summary>
    public IReadOnlyList<FitCheck> ResidualDeviations => field ??= Wrap(_inner.ResidualDeviations);

    /// <summary>The correlation left in the residuals of each pair. The limit is at 1% for all together.</summary>
    public IReadOnlyList<FitCheck> ResidualCorrelations => field ??= Wrap(_inner.ResidualCorrelations);

    /// <summary>What the user should know about the held-out score, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>What the checks rest on, for a report to tell.</summary>
    internal (int Rows, int CompleteRows, int Draws, int Pairs) Counts =>
        (_inner.Basis.CheckedRows, _inner.Basis.CompleteRows, _inner.Basis.ModelDraws, _inner.Basis.PairsTried);

    /// <summary>The variables that have values which are all but impossible under their margin.</summary>
    internal string[] Unreached => [.. _inner.Basis.Unreached];

    /// <summary>Why there are no residuals.</summary>
    internal string? NoResiduals => _inner.Basis.NoResiduals?.Value;

    internal (double Fitted, double Seen)[] PooledResiduals => FitCheck.PointsOf(_inner.Basis.PooledResiduals.Value);

    /// <summary>Each censored variable's share of such values, and its distribution function.</summary>
    internal (string Name, double Share, (double Fitted, double Seen)[] Points)[] Censored =>
        [.. _inner.Basis.Censored.Select(own => (own.Item1, own.Item2, FitCheck.PointsOf(own.Item3)))];

    /// <summary>Checks a fit against its own rows, which flatter it, and by cross-validation.</summary>
    /// <param name="fit">The fit.</param>
    /// <returns>The checks of its margins, dependence and residuals.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public static FitChecks FromFit(ModelFit fit, RunOptions? options = null) => Job(NotNull(fit), options).Run();

    /// <inheritdoc cref="FromFit"/>
    public static Task<FitChecks> FromFitAsync(
        ModelFit fit,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Job(NotNull(fit), options).RunAsync(progress, cancellationToken);

    /// <summary>Checks a copula against any rows.</summary>
    /// <param name="copula">A vine or a mixture of vines.</param>
    /// <param name="data">Rows on the copula scale.</param>
    /// <returns>The checks of its dependence and residuals.</returns>
    /// <exception cref="ArgumentException">The data lacks one of the copula's variables.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public static FitChecks FromData(Mixture copula, CopulaData data, RunOptions? options = null) =>
        FromModel(JointModel.FromMixture(copula), data, options);

    /// <inheritdoc cref="FromData"/>
    public static Task<FitChecks> FromDataAsync(
        Mixture copula,
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => FromModelAsync(JointModel.FromMixture(copula), data, options, progress, cancellationToken);

    /// <summary>Checks a model's copula, with its groups, against any rows.</summary>
    /// <param name="model">The model.</param>
    /// <param name="data">Rows on the copula scale.</param>
    /// <returns>The checks of its dependence and residuals.</returns>
    /// <exception cref="ArgumentException">The data lacks one of the model's variables.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public static FitChecks FromModel(JointModel model, CopulaData data, RunOptions? options = null) =>
        Job(NotNull(model), NotNull(data), options).Run();

    /// <inheritdoc cref="FromModel"/>
    public static Task<FitChecks> FromModelAsync(
        JointModel model,
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Job(NotNull(model), NotNull(data), options).RunAsync(progress, cancellationToken);

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    private static IReadOnlyList<FitCheck> Wrap(IEnumerable<Core.FitCheck> checks) =>
        checks.Select(check => new FitCheck(check)).ToReadOnly();

    private static Job<FitChecks> Job(ModelFit fit, RunOptions? options) =>
        new(options, execution => new(Core.FitChecksModule.ofFit(execution, fit.ToCore())));

    private static Job<FitChecks> Job(JointModel model, CopulaData data, RunOptions? options) =>
        new(options, execution => new(Core.FitChecksModule.ofModel(execution, model.ToCore(), data.Inner).OrThrow()));
}
