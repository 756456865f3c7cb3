using BenchmarkDotNet.Attributes;

namespace VineFunctional.Benchmarks;

/// <summary>
/// The density of the maxima of 1000 rows on a 50 x 50 x 50 grid, for the correlations of the thesis's example 4.5.
/// </summary>
public class MaximaBenchmarks
{
    private readonly double[] _axis = [.. Enumerable.Range(0, 50).Select(index => -3 + (6.0 * index / 49))];

    [Benchmark]
    [Arguments(Family.Gaussian)]
    [Arguments(Family.Student)]
    public double[,,] Grid(Family family)
    {
        PairCopula PairOn(Edge edge)
        {
            double rho =
                edge.Tree == 2 ? 0.52
                : edge.First == 0 ? 0.71
                : 0.78;
            return family == Family.Student ? new(family, rho, 3 + edge.Tree) : new(family, rho);
        }

        Vine vine = Vine.FromStructure(VineStructure.DVine([0, 1, 2]), PairOn);
        return BlockExtremes.FromVine(vine, 1000).DensityGrid(_axis, new RunOptions { Threads = Inputs.Threads });
    }
}
