using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tests;

internal sealed record BatchLine(string End, int Done, int Stopped);

/// <summary>A real <c>vine worker</c> with one thread, and what it says of its batches.</summary>
internal sealed partial class WorkerProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _said = [];

    public WorkerProcess(string settings, params string[] options)
    {
        _process = Tool.Start(["worker", "--cluster", settings, "--threads", "1", .. options]);
        _process.ErrorDataReceived += (_, line) => _said.Enqueue(line.Data ?? "");
        _process.BeginErrorReadLine();
        string? first = _process.StandardOutput.ReadLine();
        if (first?.StartsWith("listening on  127.0.0.", StringComparison.Ordinal) != true)
        {
            Dispose();
            Assert.Fail(first + Said);
        }
    }

    public string Said => string.Join('\n', _said);

    public BatchLine[] Batches =>
        [
            .. _said
                .Select(line => Batch().Match(line))
                .Where(match => match.Success)
                .Select(match => new BatchLine(match.Groups[1].Value, Count(match, 2), Count(match, 3))),
        ];

    public static void Await(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(25))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), "what the test waits for did not happen");
        }
    }

    public void Kill() => _process.Kill();

    public void Signal(string name) => Process.Start("sh", ["-c", $"kill -{name} {_process.Id}"]).WaitForExit();

    /// <summary>Asks it to stop, and gives its exit code.</summary>
    public int Stop()
    {
        Signal("TERM");
        return AwaitExit();
    }

    public int AwaitExit()
    {
        _process.AwaitEnd();
        _process.WaitForExit();
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
    }

    private static int Count(Match match, int group) =>
        int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"batch (.*): (\d+) tasks done, (\d+) stopped")]
    private static partial Regex Batch();
}
