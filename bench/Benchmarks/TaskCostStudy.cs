using System.Diagnostics;
using System.Net.NetworkInformation;
using VineFunctional.Cluster;

namespace VineFunctional.Benchmarks;

/// <summary>
/// What it costs to send a task to workers that are running on loopback, from tasks that do next to nothing.
/// </summary>
internal static class TaskCostStudy
{
    public const string Name = "tasks";
    private const int Tasks = 20_000;

    public static async Task<int> RunAsync(string settings)
    {
        await using ClusterRunner cluster = await ClusterRunner.ConnectAsync(ClusterSettings.Load(settings));
        Vine vine = Vine.FromStructure(VineStructure.DVine([0, 1]), _ => new PairCopula(Family.Gaussian, 0.5));
        CopulaData data = vine.Simulate(8);
        Console.WriteLine(
            "| Runner | Wall time, µs a task | This process's CPU time, µs a task | Bytes a task on loopback "
                + "|\n|---|--:|--:|--:|"
        );
        for (int round = 0; round < 5; round++)
        {
            foreach (TaskRunner? runner in new[] { null, cluster })
            {
                (long start, TimeSpan busy, long sent) = (
                    Stopwatch.GetTimestamp(),
                    Environment.CpuUsage.TotalTime,
                    LoopbackBytes()
                );
                await vine.GoodnessOfFitAsync(
                    data,
                    new()
                    {
                        Replicates = Tasks,
                        Refit = false,
                        Threads = Inputs.Threads,
                        Runner = runner,
                    }
                );
                Console.WriteLine(
                    string.Create(
                        System.Globalization.CultureInfo.InvariantCulture,
                        $"| {(runner is null ? "threads" : "workers")} | "
                            + $"{Stopwatch.GetElapsedTime(start).TotalMicroseconds / Tasks:F0} | "
                            + $"{(Environment.CpuUsage.TotalTime - busy).TotalMicroseconds / Tasks:F0} | "
                            + $"{(LoopbackBytes() - sent) / Tasks} |"
                    )
                );
            }
        }

        return 0;
    }

    private static long LoopbackBytes() =>
        NetworkInterface
            .GetAllNetworkInterfaces()
            .Where(adapter => adapter.NetworkInterfaceType == NetworkInterfaceType.Loopback)
            .Sum(adapter => adapter.GetIPStatistics().BytesSent);
}
