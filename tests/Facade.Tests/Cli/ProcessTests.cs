using System.Diagnostics;
using System.Text.Json;

namespace VineFunctional.Tests;

/// <summary>The command as a real process, in a locale with decimal commas.</summary>
public sealed class ProcessTests : InFolder
{
    [Fact]
    public void StandardOutputHoldsOneObjectAndNothingElse()
    {
        Outcome outcome = Tool.Start("fit", Files.Sample, "--threshold", "0.1", "--json").Finish();
        Assert.Equal((0, ""), (outcome.Code, outcome.Error));
        Assert.Equal(
            Tool.Json("fit", Files.Sample, "--threshold", "0.1").Number("aic"),
            JsonElement.Parse(outcome.Out).Number("aic")
        );
    }

    [Fact]
    public void AnErrorIsOneLine() =>
        Assert.Equal(
            new(1, "", $"error: {PathOf("t.csv")}: there is no such file{Environment.NewLine}"),
            Tool.Start("fit", PathOf("t.csv")).Finish()
        );

    [Fact]
    public void ASignalStopsTheWorkAndKeepsTheOldFile()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs Unix signals");
        string path = Write("t.csv", "old");
        Process process = Tool.Start("simulate", Files.Model, "--rows", "2e7", "--out", path);
        SpinWait.SpinUntil(() => process.HasExited || Listing.Count() > 1, TimeSpan.FromMinutes(1));

        // SIGTERM shares Ctrl-C's handler, and is not ignored when the tests run in the background.
        Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExit();
        Assert.Equal(new(130, "", "error: cancelled\n"), process.Finish());
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(["t.csv"], Listing);
    }

    [Fact]
    public void SimulationEndsWhenItsReaderLeaves()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs Unix pipes");
        using Process process = Tool.Start("simulate", Files.Model, "--rows", "2e9");
        Assert.StartsWith("banks,", process.StandardOutput.ReadLine());
        process.StandardOutput.Close();
        process.AwaitEnd();
        Assert.Equal((141, ""), (process.ExitCode, process.StandardError.ReadToEnd()));
    }

    [Fact]
    public async Task ANamedPipeIsWrittenToAndNotReplaced()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs Unix pipes");
        await Process.Start("mkfifo", [PathOf("pipe")]).WaitForExitAsync();
        Task<string[]> reading = Task.Run(() =>
        {
            using var reader = new StreamReader(
                new FileStream(PathOf("pipe"), FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
            );
            return reader.ReadToEnd().TrimEnd().Split('\n');
        });
        Assert.Equal(0, Tool.Start("simulate", Files.Model, "--rows", "3", "--out", PathOf("pipe")).Finish().Code);
        Assert.Equal(4, (await reading.WaitAsync(TimeSpan.FromMinutes(1))).Length);
        Assert.Equal(0, new FileInfo(PathOf("pipe")).Length);
    }
}
