using Microsoft.FSharp.Core;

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

    /// <summary>This structure and these families, with parameters fitted to the data one pair at a time.</summary>
    /// <returns>A new vine, with a <see cref="FitSummary"/>.</returns>
    /// <exception cref="ArgumentException">
    /// The vine is not simplified, or the data lacks one of its variables or has a constant column or a 0 or 1.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/rows/*|*/run/*"/>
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
    /// This structure and these families, by maximum likelihood over all parameters at once. It starts from this
    /// vine's, and the likelihood never falls.
    /// </summary>
    /// <returns>A new vine, with a <see cref="FitSummary"/>.</returns>
    /// <exception cref="ArgumentException">
    /// The vine has too many parameters, or <see cref="Refit"/> would refuse it or the data.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/rows/*|*/run/*"/>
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
    /// <param name="data">The rows that the vine was fitted to, on the copula scale.</param>
    /// <param name="method">How the parameters were found. Null means one pair at a time, from ranks.</param>
    /// <returns>The standard errors, indexed [edge][parameter].</returns>
    /// <exception cref="ArgumentException">
    /// The vine is not simplified or has too many parameters, or the rows are too few to identify them.
    /// </exception>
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
    /// <exception cref="ArgumentException">The data does not suit both vines, or has one row.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/comparison/*|*/run/*"/>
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

    /// <summary>Clarke's test that this vine and another fit the data equally well in the median.</summary>
    /// <exception cref="ArgumentException">The data does not suit both vines, or has one row.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/comparison/*|*/run/*"/>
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
    /// <returns>The Anderson–Darling statistic and its p-value. A small p-value speaks against the vine.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, the data is not complete and continuous, or a non-simplified vine is to be refitted.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/goodnessOfFitOptions/*"/>
    public Significance GoodnessOfFit(CopulaData data, GoodnessOfFitOptions? options = null) =>
        GoodnessJob(NotNull(data), options ?? new()).Run();

    /// <inheritdoc cref="GoodnessOfFit"/>
    public Task<Significance> GoodnessOfFitAsync(
        CopulaData data,
        GoodnessOfFitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => GoodnessJob(NotNull(data), options ?? new()).RunAsync(progress, cancellationToken);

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
    ) =>
        new(options, execution =>
            Significance.FromCore(
                test(execution, correction.ToCase<Core.Correction>(), Inner, other.Inner, data.Inner).OrThrow()
            )
        );

    private Job<Significance> GoodnessJob(CopulaData data, GoodnessOfFitOptions options) =>
        new(options, execution =>
            Significance.FromCore(Core.GoodnessOfFit.test(execution, options.ToCore(), Inner, data.Inner).OrThrow())
        );
}
