using System.Diagnostics;
using System.Runtime.Intrinsics;

namespace VineFunctional.Benchmarks;

/// <summary>Two threads against one. The runs alternate, so that a machine whose speed drifts slows both sides alike.</summary>
internal static class ThreadStudy
{
    public const string Name = "threads";
    private const int Pairs = 21;

    public static int Run()
    {
        CopulaData fifty = Inputs.Returns("sp500-prices", 50);
        Vine dax = Inputs.DaxVine();
        Console.WriteLine("| Work | One thread, s | Two, s | Ratio | Its quartiles |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        Compare("Fit, classic, 50 columns", threads => Vine.Fit(fifty, new FitOptions { Families = Families.Classic, Threads = threads }));
        Compare("Simulation, 100,000 rows", threads => dax.Simulate(100_000, new SimulationOptions { Threads = threads }));
        Compare("Arithmetic alone", threads => Parallel.For(0, 100, new ParallelOptions { MaxDegreeOfParallelism = threads }, _ => Arithmetic()));
        return 0;
    }

    /// <summary>Work that shares nothing, and so shows what the machine's second core can give.</summary>
    private static void Arithmetic()
    {
        var packs = new Vector512<double>[256];
        for (int step = 0; step < 600_000; step++)
        {
            packs[step & 255] = Vector512.Exp(-packs[step & 255]);
        }
    }

    private static void Compare(string name, Action<int> work)
    {
        double Seconds(int threads)
        {
            long start = Stopwatch.GetTimestamp();
            work(threads);
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        const int WarmUps = 5;
        (double One, double Two)[] times = [.. Enumerable.Range(0, WarmUps + Pairs).Select(_ => (Seconds(1), Seconds(2)))];
        double Quantile(Func<(double One, double Two), double> value, double share) => times[WarmUps..].Select(value).Order().ElementAt((int)(share * (Pairs - 1)));
        double Ratio(double share) => Quantile(time => time.One / time.Two, share);
        Console.WriteLine(FormattableString.Invariant(
            $"| {name} | {Quantile(time => time.One, 0.5):F3} | {Quantile(time => time.Two, 0.5):F3} | {Ratio(0.5):F2} | {Ratio(0.25):F2} to {Ratio(0.75):F2} |"));
    }
}
