using BenchmarkDotNet.Attributes;
using VineFunctional.Tables;

namespace VineFunctional.Benchmarks;

/// <summary>The default fit of tables with discrete variables, once they are on the copula scale.</summary>
public class DiscreteBenchmarks
{
    private readonly FitOptions _options = new() { Threads = Inputs.Threads };
    private readonly CopulaData _binary = FiveBinaryColumns();

    private readonly CopulaData _policies = Table
        .Load("../shared/cases/margins/policies.csv")
        .Fit(
            new()
            {
                MarginKind = MarginKind.Auto,
                VineOptions = new() { Families = [Family.Independence] },
            }
        )
        .Data;

    [Benchmark]
    public Vine Binary() => Vine.Fit(_binary, _options);

    [Benchmark]
    public Vine Policies() => Vine.Fit(_policies, _options);

    /// <summary>1000 rows of a Gaussian chain with a correlation of 0.6, each column cut at its own level.</summary>
    private static CopulaData FiveBinaryColumns()
    {
        double[] cuts = [0.5, 0.6, 0.4, 0.7, 0.3];
        CopulaData rows = Vine.FromStructure(VineStructure.DVine(Enumerable.Range(0, cuts.Length)), edge =>
                edge.Tree == 1 ? new(Family.Gaussian, 0.6) : new(Family.Independence)
            )
            .Simulate(1000);
        var columns = cuts.Select((cut, place) => Array.ConvertAll(rows.Column(place), u => u > cut ? 1.0 : 0.0));
        return MarginFit.Fit(columns, null, new() { Discrete = [0, 1, 2, 3, 4] }).Data;
    }
}
