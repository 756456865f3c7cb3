namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>Rows drawn from the vine.</summary>
    /// <returns>The rows on the copula scale, with the vine's names.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/draws/*|*/simulationOptions/*"/>
    public CopulaData Simulate(int rows, SimulationOptions? options = null) =>
        SimulationJob(rows, options ?? new()).Run();

    /// <inheritdoc cref="Simulate"/>
    public Task<CopulaData> SimulateAsync(
        int rows,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SimulationJob(rows, options ?? new()).RunAsync(progress, cancellationToken);

    private Job<CopulaData> SimulationJob(int rows, SimulationOptions options) =>
        new(options, execution => new(Core.Simulation.sample(execution, options.ToCore(), rows, Inner).OrThrow()));
}
