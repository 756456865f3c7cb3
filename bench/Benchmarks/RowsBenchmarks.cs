using BenchmarkDotNet.Attributes;

namespace VineFunctional.Benchmarks;

/// <summary>How time grows with the rows, on draws from the dax vine.</summary>
public class RowsBenchmarks
{
    private readonly SimulationOptions _options = new() { Threads = Inputs.Threads };
    private readonly Vine _vine = Inputs.DaxVine();
    private CopulaData? _data;

    [Params(100_000, 1_000_000)]
    public int Rows { get; set; }

    private CopulaData Data => _data ??= _vine.Simulate(Rows);

    [Benchmark]
    public CopulaData Simulate() => _vine.Simulate(Rows, _options);

    [Benchmark]
    public double LogLikelihood() => _vine.LogLikelihood(Data, _options);

    [Benchmark]
    public Vine Classic() => Vine.Fit(Data, new FitOptions { Families = Families.Classic, Threads = Inputs.Threads });
}
