namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>Rows drawn from the vine.</summary>
    /// <returns>The rows on the copula scale, with the vine's names.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/draws/*|*/simulationOptions/*"/>
    public CopulaData Simulate(int rows, SimulationOptions? options = null) => SimulationJob(rows, options).Run();

    /// <inheritdoc cref="Simulate"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<CopulaData> SimulateAsync(
        int rows,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SimulationJob(rows, options).RunAsync(progress, cancellationToken);

    private Job<CopulaData> SimulationJob(int rows, SimulationOptions? options)
    {
        Core.SimulationOptions settings = (options ?? new()).ToCore();
        return new(options, execution => new(Core.Simulation.sample(execution, settings, rows, Inner).OrThrow()));
    }
}
