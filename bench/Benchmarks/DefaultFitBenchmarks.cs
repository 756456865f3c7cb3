using BenchmarkDotNet.Attributes;
using VineFunctional.Tables;

namespace VineFunctional.Benchmarks;

/// <summary>What a fit adds to Dißmann's algorithm when it is left to choose.</summary>
public class DefaultFitBenchmarks
{
    private readonly ModelOptions _options = new() { Threads = Inputs.Threads };
    private readonly CopulaData _dax = Inputs.Dax();
    private readonly CopulaData _sp500 = Inputs.Returns("sp500-prices");
    private readonly Table _insurance = Table.Load("../shared/data/insurance-charges.csv");
    private readonly Table _gaps = Table.Load("../shared/cases/gaps/panel-gaps.csv");
    private readonly Table _uranium = Table.Load("../shared/data/uranium.csv");

    [Benchmark]
    public MarginFit AutoMargins() => _uranium.FitMargins(new() { Threads = Inputs.Threads });

    [Benchmark]
    public ModelFit AutoMethod() => Fit(_dax, FitMethod.Auto);

    [Benchmark]
    public ModelFit Gaps() => _gaps.Fit(_options with { Method = FitMethod.Dissmann });

    [Benchmark]
    public ModelFit Groups() => _insurance.Fit(_options);

    [Benchmark]
    public ModelFit Resamples() => _uranium.Fit(_options with { Resamples = 20 });

    [Benchmark]
    public ModelFit Factors() => Fit(_sp500, FitMethod.Factors());

    private ModelFit Fit(CopulaData data, FitMethod method) =>
        ModelFit.FromColumns(
            Enumerable.Range(0, data.Dimension).Select(data.Column),
            null,
            _options with
            {
                Scale = InputScale.Copula,
                Method = method,
            }
        );
}
