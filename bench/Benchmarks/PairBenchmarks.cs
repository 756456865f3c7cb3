using BenchmarkDotNet.Attributes;

namespace VineFunctional.Benchmarks;

/// <summary>The time for one row of a pair with tau 0.5, from uniforms, on one thread.</summary>
public class PairBenchmarks
{
    private const int Rows = 8192;
    private static readonly CopulaData s_points = Vine.FromStructure(VineStructure.DVine([0, 1]), _ =>
            new(Family.Independence)
        )
        .Simulate(Rows);
    private readonly double[] _first = s_points.Column(0);
    private readonly double[] _second = s_points.Column(1);
    private PairCopula _pair = new(Family.Independence);

    [Params(
        Family.Gaussian,
        Family.Student,
        Family.Clayton,
        Family.Gumbel,
        Family.Frank,
        Family.Joe,
        Family.BB1,
        Family.BB6,
        Family.BB7,
        Family.BB8,
        Family.Tawn,
        Family.Tll
    )]
    public Family Family { get; set; }

    [GlobalSetup]
    public void Choose() =>
        _pair = Family switch
        {
            Family.Student => new(Family, 0.707, 4),
            Family.BB1 => new(Family, 0.667, 1.5),
            Family.BB6 => new(Family, 1.6, 1.5),
            Family.BB7 => new(Family, 1.8, 1.3),
            Family.BB8 => new(Family, 4.7, 0.8),
            Family.Tawn => new(Family, 0.8, 1, 2.4),
            Family.Tll => Vine.Fit(
                    Vine.FromStructure(VineStructure.DVine([0, 1]), _ => PairCopula.FromTau(Family.Gumbel, 0.5))
                        .Simulate(Rows),
                    new FitOptions { Families = [Family] }
                )
                .Edges[0]
                .Copula,
            _ => PairCopula.FromTau(Family, 0.5),
        };

    [Benchmark(OperationsPerInvoke = Rows)]
    public double[] LogDensity() => _pair.LogDensity(_first, _second);

    [Benchmark(OperationsPerInvoke = Rows)]
    public double[] H() => _pair.H1(_first, _second);

    [Benchmark(OperationsPerInvoke = Rows)]
    public double[] InverseH() => _pair.InverseH1(_first, _second);
}
