using Microsoft.FSharp.Core;
using static VineFunctional.Interop;

namespace VineFunctional;

public sealed partial class Vine
{
    private delegate FSharpResult<Core.Significance, Core.VineError> Comparison(
        Core.Execution execution,
        Core.Correction correction,
        Core.Vine first,
        Core.Vine second,
        Core.CopulaData data
    );

    /// <summary>
    /// A D-vine of the response and the covariates that forward selection chooses, in that order, for
    /// <see cref="ConditionalQuantiles"/>.
    /// </summary>
    public static Vine FitRegression(CopulaData data, int response, FitOptions? options = null) =>
        RegressionJob(NotNull(data), response, options).Run();

    /// <inheritdoc cref="FitRegression"/>
    public static Task<Vine> FitRegressionAsync(
        CopulaData data,
        int response,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RegressionJob(NotNull(data), response, options).RunAsync(progress, cancellationToken);

    /// <summary>This structure and these families, with parameters fitted to the data one pair at a time.</summary>
    public Vine Refit(CopulaData data, RunOptions? options = null) =>
        RefitJob(Core.Refit.sequential, NotNull(data), options).Run();

    /// <inheritdoc cref="Refit"/>
    public Task<Vine> RefitAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RefitJob(Core.Refit.sequential, NotNull(data), options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// The same, by maximum likelihood over all parameters at once, from this vine's. The likelihood never falls.
    /// </summary>
    public Vine RefitJointly(CopulaData data, RunOptions? options = null) =>
        RefitJob(Core.Refit.joint, NotNull(data), options).Run();

    /// <inheritdoc cref="RefitJointly"/>
    public Task<Vine> RefitJointlyAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RefitJob(Core.Refit.joint, NotNull(data), options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// For each of <see cref="Edges"/>, its parameters' standard errors; null for one that is held or on the edge of
    /// its range.
    /// </summary>
    public double?[][] StandardErrors(CopulaData data, EstimationMethod? method = null) =>
        ErrorJob(NotNull(data), method ?? new()).Run();

    /// <inheritdoc cref="StandardErrors"/>
    public Task<double?[][]> StandardErrorsAsync(
        CopulaData data,
        EstimationMethod? method = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ErrorJob(NotNull(data), method ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Vuong's test that this vine and another fit the data equally well in the mean.</summary>
    public Significance VuongTest(
        Vine other,
        CopulaData data,
        Correction correction = Correction.None,
        RunOptions? options = null
    ) => ComparisonJob(Core.LikelihoodRatio.vuong, NotNull(other), NotNull(data), correction, options).Run();

    /// <inheritdoc cref="VuongTest"/>
    public Task<Significance> VuongTestAsync(
        Vine other,
        CopulaData data,
        Correction correction = Correction.None,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        ComparisonJob(Core.LikelihoodRatio.vuong, NotNull(other), NotNull(data), correction, options)
            .RunAsync(progress, cancellationToken);

    /// <summary>Clarke's test that they do so in the median.</summary>
    public Significance ClarkeTest(
        Vine other,
        CopulaData data,
        Correction correction = Correction.None,
        RunOptions? options = null
    ) => ComparisonJob(Core.LikelihoodRatio.clarke, NotNull(other), NotNull(data), correction, options).Run();

    /// <inheritdoc cref="ClarkeTest"/>
    public Task<Significance> ClarkeTestAsync(
        Vine other,
        CopulaData data,
        Correction correction = Correction.None,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        ComparisonJob(Core.LikelihoodRatio.clarke, NotNull(other), NotNull(data), correction, options)
            .RunAsync(progress, cancellationToken);

    /// <summary>
    /// A test on the Rosenblatt residuals that the data comes from this vine, by a parametric bootstrap.
    /// </summary>
    public Significance GoodnessOfFit(CopulaData data, GoodnessOfFitOptions? options = null) =>
        GoodnessJob(NotNull(data), options ?? new()).Run();

    /// <inheritdoc cref="GoodnessOfFit"/>
    public Task<Significance> GoodnessOfFitAsync(
        CopulaData data,
        GoodnessOfFitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => GoodnessJob(NotNull(data), options ?? new()).RunAsync(progress, cancellationToken);

    private static Job<Vine> RegressionJob(CopulaData data, int response, FitOptions? options) =>
        new(options, execution =>
            OfFit(Core.QuantileRegression.fit(execution, (options ?? new()).ToCore(), response, data.Inner).OrThrow())
        );

    private Job<Vine> RefitJob(Evaluator<Core.VineFit> refit, CopulaData data, RunOptions? options) =>
        new(options, execution => OfFit(refit(execution, Inner, data.Inner).OrThrow()));

    private Job<double?[][]> ErrorJob(CopulaData data, EstimationMethod method) =>
        new(method, execution =>
            [
                .. Core
                    .StandardErrors.ofVine(execution, new(method.Joint, method.FromRanks), Inner, data.Inner)
                    .OrThrow()
                    .Select(edge => edge.Select(error => error?.Value).ToArray()),
            ]
        );

    private Job<Significance> ComparisonJob(
        Comparison test,
        Vine other,
        CopulaData data,
        Correction correction,
        RunOptions? options
    )
    {
        Core.Correction charge = correction switch
        {
            Correction.None => Core.Correction.None,
            Correction.Aic => Core.Correction.Aic,
            Correction.Bic => Core.Correction.Bic,
            _ => throw Undefined(correction),
        };
        return new(options, execution =>
        {
            Core.Significance found = test(execution, charge, Inner, other.Inner, data.Inner).OrThrow();
            return new(found.Statistic, found.PValue);
        });
    }

    private Job<Significance> GoodnessJob(CopulaData data, GoodnessOfFitOptions options) => new(options, execution =>
        {
            Core.Significance found = Core
                .GoodnessOfFit.test(
                    execution,
                    new(options.Replicates, options.Seed, options.FromRanks, options.Refit),
                    Inner,
                    data.Inner
                )
                .OrThrow();
            return new(found.Statistic, found.PValue);
        });
}
