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

    [Theory]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void ASignalStopsTheWorkAndKeepsTheOldFile(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs Unix signals");
        string path = Write("t.csv", "old");
        Assert.SkipWhen(signal == "HUP" && Shell("kill -HUP $$").Finish().Code == 0, "the tests run under nohup");
        Process process = Tool.Start("simulate", Files.Model, "--rows", "2e7", "--out", path);
        SpinWait.SpinUntil(() => process.HasExited || Listing.Count() > 1, TimeSpan.FromMinutes(1));

        // SIGTERM shares Ctrl-C's handler, and is not ignored when the tests run in the background.
        Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]).WaitForExit();
        Outcome outcome = process.Finish();
        Assert.Equal((130, ""), (outcome.Code, outcome.Out));

        // On a busy machine the work may not stop within its second, and the process then ends without a word.
        Assert.Contains(outcome.Error, (string[])["error: cancelled\n", ""]);
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(["t.csv"], Listing);
    }

    [Fact]
    public void UnderNohupAHangUpIsIgnored()
    {
        Process process = Shell("exec nohup \"$0\" simulate \"$1\" --rows 50000 < /dev/null");
        Assert.StartsWith("banks,", process.StandardOutput.ReadLine());
        Process.Start("sh", ["-c", $"kill -HUP {process.Id}"]).WaitForExit();
        Outcome outcome = process.Finish();
        Assert.Equal((0, 50000), (outcome.Code, outcome.Out.Count('\n')));
    }

    [Theory]
    [InlineData("fit - --out data.csv < data.csv", "is an input")]
    [InlineData("fit - --report link < data.csv", "is an input")]
    [InlineData("fit data.csv --out winding", "is an input")]
    [InlineData("fit data.csv --checkpoint report.html --out report.html", "is an input")]
    [InlineData("fit data.csv --out loop", "form a loop")]
    [InlineData("report \"$1\"", "give --out report.html")]
    public void NoInputAndNoUnnamedFileIsReplaced(string command, string cause)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs the links of Linux");
        string rows = File.ReadAllText(Files.Sample);
        string[] kept = [Write("data.csv", rows), Write("report.html", rows)];
        const string Links =
            "mkdir -p a/b; ln -s a/b deep; ln -s deep/../../data.csv winding; ln -s data.csv link; ln -s loop loop";
        Outcome outcome = Shell($"{Links}; \"$0\" {command}").Finish();
        Assert.Contains(cause, outcome.Error);
        Assert.Equal(1, outcome.Code);
        Assert.All(kept, path => Assert.Equal(rows, File.ReadAllText(path)));
    }

    [Fact]
    public void AFileThatStandardOutputAppendsToKeepsItsText()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs the links of Linux");
        string path = Write("log", "old\n");
        Assert.Equal(0, Shell("\"$0\" simulate \"$1\" --rows 3 --out /dev/stdout >> log").Finish().Code);
        Assert.StartsWith("old\nbanks,", File.ReadAllText(path));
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
    public void APipeThatDoesNotBlockGetsEveryRow()
    {
        Assert.SkipUnless(File.Exists("/usr/bin/perl"), "needs perl, to make the pipe non-blocking");
        Outcome counted = Shell(
                "perl -e 'use Fcntl; fcntl(STDOUT, F_SETFL, O_NONBLOCK); exec @ARGV'"
                    + " \"$0\" simulate \"$1\" --rows 20000"
                    + " | (head -c 1 > /dev/null; sleep 1; wc -l)"
            )
            .Finish();
        Assert.Equal(("20001", ""), (counted.Out.Trim(), counted.Error));
    }

    [Fact]
    public void TheCursorShowsWhileTheProgressBarDoes()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs a terminal's escape codes");
        using var text = new StringWriter();
        TextWriter screen = TextWriter.Synchronized(text);
        string Shown()
        {
            lock (screen)
            {
                return $"{text}";
            }
        }

        string seen = Cli.ProgressBar.Run("Waiting", screen, _ =>
        {
            SpinWait.SpinUntil(() => Shown().Contains("Waiting"), TimeSpan.FromMinutes(1));
            return Shown();
        });
        Assert.True(
            seen.LastIndexOf("\e[?25h", StringComparison.Ordinal)
                > seen.LastIndexOf("\e[?25l", StringComparison.Ordinal)
        );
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

    /// <summary>Runs a script in the test's folder, with the command as $0 and a model as $1.</summary>
    private Process Shell(string script)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs a Unix shell");
        string[] arguments = ["-c", script, Path.Join(AppContext.BaseDirectory, "vine"), Files.Model];
        return Process.Start(
            new ProcessStartInfo("sh", arguments)
            {
                WorkingDirectory = Folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
    }
}
