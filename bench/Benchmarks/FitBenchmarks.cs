using BenchmarkDotNet.Attributes;

namespace VineFunctional.Benchmarks;

public class FitBenchmarks
{
    private readonly CopulaData _dax = Inputs.Dax();

    [Benchmark(Baseline = true)]
    public Vine DaxClassic() =>
        Vine.Fit(_dax, new FitOptions { Families = Families.Classic, Threads = Inputs.Threads });

    [Benchmark]
    public Vine DaxParametric() => Vine.Fit(_dax, new FitOptions { Threads = Inputs.Threads });

    [Benchmark]
    public Vine DaxTll() => Vine.Fit(_dax, new FitOptions { Families = [Family.Tll], Threads = Inputs.Threads });
}
