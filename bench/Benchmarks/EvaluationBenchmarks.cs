using BenchmarkDotNet.Attributes;

namespace VineFunctional.Benchmarks;

/// <summary>100,000 rows of the dax vine.</summary>
public class EvaluationBenchmarks
{
    private const int Rows = 100_000;
    private readonly SimulationOptions _options = new() { Threads = Inputs.Threads };
    private readonly Vine _vine = Inputs.DaxVine();
    private readonly CopulaData _data;

    public EvaluationBenchmarks() => _data = _vine.Simulate(Rows);

    [Benchmark(Baseline = true)]
    public double LogLikelihood() => _vine.LogLikelihood(_data, _options);

    [Benchmark]
    public CopulaData Simulate() => _vine.Simulate(Rows, _options);

    [Benchmark]
    public CopulaData Rosenblatt() => _vine.Rosenblatt(_data, _options);

    /// <summary>To the standard error of a million plain draws.</summary>
    [Benchmark]
    public Distance KlToGaussian() =>
        _vine.DistanceTo(_vine.ToMatchedGaussian(), new DistanceOptions { Threads = Inputs.Threads });
}
