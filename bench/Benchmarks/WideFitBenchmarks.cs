using BenchmarkDotNet.Attributes;

namespace VineFunctional.Benchmarks;

/// <summary>Dißmann's algorithm on 50 to 2000 stocks.</summary>
public class WideFitBenchmarks
{
    private static readonly CopulaData s_fifty = Inputs.Returns("sp500-prices", 50);
    private static readonly CopulaData s_sp500 = Inputs.Returns("sp500-prices");
    private static readonly CopulaData s_nasdaq = Inputs.Returns("nasdaq-weekly-prices");

    [Benchmark]
    [Arguments(1)]
    [Arguments(2)]
    public Vine FiftyClassic(int threads) => Vine.Fit(s_fifty, Classic with { Threads = threads });

    [Benchmark]
    public Vine Sp500SevenTrees() => Vine.Fit(s_sp500, OneParameter with { Truncation = 7 });

    [Benchmark]
    public Vine NasdaqEightTrees() => Vine.Fit(s_nasdaq, OneParameter with { Truncation = 8 });

    private FitOptions Classic { get; } = new() { Families = Families.Classic };

    private FitOptions OneParameter { get; } = new() { Families = Families.OneParameter, Threads = Inputs.Threads };
}
