using static VineFunctional.Interop;

namespace VineFunctional;

public sealed partial class Mixture
{
    /// <inheritdoc cref="Vine.LogLikelihood"/>
    public double LogLikelihood(CopulaData data, RunOptions? options = null) =>
        LikelihoodJob(NotNull(data), options).Run();

    /// <inheritdoc cref="LogLikelihood"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<double> LogLikelihoodAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => LikelihoodJob(NotNull(data), options).RunAsync(progress, cancellationToken);

    /// <inheritdoc cref="Vine.LogDensities"/>
    public double[] LogDensities(CopulaData data, RunOptions? options = null) =>
        DensityJob(NotNull(data), options).Run();

    /// <inheritdoc cref="LogDensities"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<double[]> LogDensitiesAsync(
        CopulaData data,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => DensityJob(NotNull(data), options).RunAsync(progress, cancellationToken);

    /// <summary>Rows drawn from the mixture.</summary>
    /// <returns>The rows on the copula scale, with the mixture's names.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/draws/*|*/simulationOptions/*"/>
    public CopulaData Simulate(int rows, SimulationOptions? options = null) =>
        SimulationJob(rows, options ?? new()).Run();

    /// <inheritdoc cref="Simulate"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<CopulaData> SimulateAsync(
        int rows,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SimulationJob(rows, options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>The Kullback–Leibler distance from this mixture, the reference, to another or to a vine.</summary>
    /// <param name="other">The mixture or vine that is compared with the reference.</param>
    /// <returns>The distance, with its standard error. It has parts only between single vines.</returns>
    /// <exception cref="ArgumentException">The variables differ, or the measure needs two single vines.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/distanceOptions/*"/>
    public Distance DistanceTo(Mixture other, DistanceOptions? options = null) =>
        DistanceJob(NotNull(other), options ?? new()).Run();

    /// <inheritdoc cref="DistanceTo"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Distance> DistanceToAsync(
        Mixture other,
        DistanceOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => DistanceJob(NotNull(other), options ?? new()).RunAsync(progress, cancellationToken);

    private Job<double> LikelihoodJob(CopulaData data, RunOptions? options) =>
        new(options, execution => Core.MixtureModule.logLikelihood(execution, Inner, data.Inner).OrThrow());

    private Job<double[]> DensityJob(CopulaData data, RunOptions? options) =>
        new(options, execution => Core.MixtureModule.logDensities(execution, Inner, data.Inner).OrThrow());

    private Job<CopulaData> SimulationJob(int rows, SimulationOptions options) =>
        new(options, execution => new(Core.MixtureModule.sample(execution, options.ToCore(), rows, Inner).OrThrow()));

    private Job<Distance> DistanceJob(Mixture other, DistanceOptions options) =>
        new(options, execution =>
            new(Core.MixtureDistance.between(execution, options.ToCore(), Inner, other.Inner).OrThrow())
        );
}
