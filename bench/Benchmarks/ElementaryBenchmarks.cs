using BenchmarkDotNet.Attributes;
using VineFunctional.Core;

namespace VineFunctional.Benchmarks;

/// <summary>The time for one row of exp or log on lanes, which bounds that of every formula.</summary>
public class ElementaryBenchmarks
{
    private const int Rows = 256;
    private const int Calls = 8;
    private readonly double[] _values = [.. Enumerable.Range(1, Rows).Select(row => row / (Rows + 1.0))];

    [Benchmark(OperationsPerInvoke = Rows * Calls)]
    public void Exp() => Repeat(Lanes.Exp);

    [Benchmark(OperationsPerInvoke = Rows * Calls)]
    public void Log() => Repeat(Lanes.Log);

    private void Repeat(Func<Lanes, Lanes> function)
    {
        ScratchMark mark = Scratch.Enter();
        Lanes values = Strip.ofArray(_values);
        for (int call = 0; call < Calls; call++)
        {
            function(values);
        }

        Scratch.Leave(mark);
    }
}
