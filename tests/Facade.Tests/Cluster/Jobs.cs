using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tests;

/// <summary>Long commands, and ways to compare and to interrupt them.</summary>
internal static partial class Jobs
{
    public static string[] Bootstrap(int replicates) =>
        [
            "test",
            "gaussian",
            Files.Sample,
            "--families",
            "one-parameter",
            "--replicates",
            $"{replicates}",
            "--max-replicates",
            $"{replicates}",
        ];

    /// <summary>A command's JSON without its time. Its numbers have all their digits.</summary>
    public static string Result(params string[] arguments) => ResultOf(Tool.Succeeds([.. arguments, "--json"]));

    public static string ResultOf(Outcome outcome) => Seconds().Replace(outcome.Out, "");

    public static int ResumedIn(Outcome outcome) =>
        int.Parse(Resumed().Match(outcome.Error).Groups[1].Value, CultureInfo.InvariantCulture);

    /// <summary>Kills the command as soon as its checkpoint holds some tasks.</summary>
    public static void KillUnderWay(string checkpoint, string[] arguments)
    {
        using Process client = Tool.Start(arguments);
        WorkerProcess.Await(() =>
            client.HasExited || (File.Exists(checkpoint) && new FileInfo(checkpoint).Length > 1000)
        );
        Assert.False(client.HasExited, "the job ended before it could be killed");
        client.Kill();
        client.AwaitEnd();
    }

    [GeneratedRegex(@",""seconds"":[^,}]+")]
    private static partial Regex Seconds();

    [GeneratedRegex(@"(\d+) tasks were taken")]
    private static partial Regex Resumed();
}

/// <summary>Calls back on the thread that reports.</summary>
internal sealed class OnProgress(Action<double> report) : IProgress<double>
{
    public void Report(double value) => report(value);
}
