using BenchmarkDotNet.Attributes;

namespace VineFunctional.Benchmarks;

/// <summary>From a t copula to its matched Gaussian vine, with the default grids and draws.</summary>
public class DistanceBenchmarks
{
    [Benchmark]
    [Arguments(Measure.KullbackLeibler, 5)]
    [Arguments(Measure.MonteCarlo, 5)]
    [Arguments(Measure.Approximate, 5)]
    [Arguments(Measure.Diagonal, 10)]
    [Arguments(Measure.SingleDiagonal, 30)]
    public Distance ToGaussian(Measure measure, int dimension)
    {
        Vine vine = Inputs.StudentVine(dimension);
        return vine.DistanceTo(vine.ToMatchedGaussian(), Options with { Measure = measure });
    }

    private DistanceOptions Options { get; } = new() { Threads = Inputs.Threads };
}
