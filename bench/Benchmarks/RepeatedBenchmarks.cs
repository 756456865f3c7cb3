using BenchmarkDotNet.Attributes;

namespace VineFunctional.Benchmarks;

/// <summary>The default fit of simulated subjects with ten visits, of whom a third drop out.</summary>
[WarmupCount(0)]
[IterationCount(1)]
public class RepeatedBenchmarks
{
    private const int Visits = 10;
    private RepeatedData? _data;

    [Params(10_000, 100_000)]
    public int Subjects { get; set; }

    [GlobalSetup]
    public void Simulate()
    {
        CopulaData draws = Vine.FromStructure(VineStructure.DVine(Enumerable.Range(0, Visits), trees: 2), edge =>
                PairCopula.FromTau(Family.Gumbel, 0.5 / (edge.Tree * edge.Tree), Rotation.By180)
            )
            .Simulate(Subjects);
        double[] dose = [.. Enumerable.Range(0, Subjects).Select(subject => Math.Sin(subject))];
        double Response(int subject, int visit) =>
            subject % 3 == 0 && visit > subject % Visits
                ? double.NaN
                : dose[subject]
                    + (0.1 * visit)
                    + MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, draws[subject, visit]);
        _data = RepeatedData.FromWide(
            Enumerable.Range(0, Subjects).Select(subject => $"{subject}"),
            Enumerable
                .Range(0, Visits)
                .Select(visit => Enumerable.Range(0, Subjects).Select(subject => Response(subject, visit)).ToArray()),
            [Covariate.FromNumbers("dose", dose)],
            "time"
        );
    }

    [Benchmark]
    public RepeatedFit Fit() => RepeatedFit.DVine(_data!, new RepeatedOptions { Threads = Inputs.Threads });
}
