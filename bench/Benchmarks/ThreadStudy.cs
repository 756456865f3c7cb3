using System.Diagnostics;
using System.Globalization;

namespace VineFunctional.Benchmarks;

/// <summary>
/// Two threads against one. Two processes of one thread each share nothing, and so show what the machine's second core
/// can give. The runs alternate, so that a machine whose speed drifts slows all three alike.
/// </summary>
internal static class ThreadStudy
{
    public const string Name = "threads";
    private const string Partner = "partner";
    private const int WarmUps = 5;
    private const int Rounds = 21;

    public static int Run(string[] arguments)
    {
        CopulaData fifty = Inputs.Returns("sp500-prices", 50);
        Vine dax = Inputs.DaxVine();
        var works = new Dictionary<string, Action<int>>
        {
            ["Fit, classic, 50 columns"] = threads =>
                Vine.Fit(fifty, new FitOptions { Families = Families.Classic, Threads = threads }),
            ["Simulation, 100,000 rows"] = threads =>
                dax.Simulate(100_000, new SimulationOptions { Threads = threads }),
        };

        if (arguments is [Partner])
        {
            while (Console.ReadLine() is string name)
            {
                Console.WriteLine(Seconds(works[name], 1).ToString(CultureInfo.InvariantCulture));
            }

            return 0;
        }

        var start = new ProcessStartInfo("dotnet", [typeof(ThreadStudy).Assembly.Location, Name, Partner])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using Process partner = Process.Start(start)
            ?? throw new InvalidOperationException("The second process did not start.");
        Console.WriteLine(
            "| Work | One thread, s | Two threads, times as fast | Two processes | Threads over processes "
                + "|\n|---|--:|--:|--:|--:|"
        );
        foreach ((string name, Action<int> work) in works)
        {
            Compare(name, work, partner);
        }

        partner.StandardInput.Close();
        return 0;
    }

    private static double Seconds(Action<int> work, int threads)
    {
        long start = Stopwatch.GetTimestamp();
        work(threads);
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static void Compare(string name, Action<int> work, Process partner)
    {
        double SecondsInTwoProcesses()
        {
            partner.StandardInput.WriteLine(name);
            double own = Seconds(work, 1);
            double other = double.Parse(
                partner.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The second process ended."),
                CultureInfo.InvariantCulture
            );
            return 1 / ((1 / own) + (1 / other));
        }

        Round[] rounds =
        [
            .. Enumerable
                .Range(0, WarmUps + Rounds)
                .Select(_ => new Round(Seconds(work, 1), Seconds(work, 2), SecondsInTwoProcesses())),
        ];
        double Median(Func<Round, double> value) => rounds[WarmUps..].Select(value).Order().ElementAt(Rounds / 2);
        Console.WriteLine(
            string.Create(
                System.Globalization.CultureInfo.InvariantCulture,
                $"| {name} | {Median(round => round.One):F3} | {Median(round => round.One / round.Threads):F2} | "
                    + $"{Median(round => round.One / round.Processes):F2} | "
                    + $"{Median(round => round.Processes / round.Threads):F2} |"
            )
        );
    }

    private sealed record Round(double One, double Threads, double Processes);
}
