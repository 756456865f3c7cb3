using System.Diagnostics;
using System.Text.Json;
using VineFunctional.Cli;

namespace VineFunctional.Tests;

internal sealed record Outcome(int Code, string Out, string Error);

/// <summary>Runs the vine command.</summary>
internal static class Tool
{
    public static Outcome Run(params string[] arguments) => Run(CancellationToken.None, arguments);

    public static Outcome Run(CancellationToken token, params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        return new(App.Run(arguments, new(output, error), token), output.ToString(), error.ToString());
    }

    public static Outcome Succeeds(params string[] arguments)
    {
        Outcome outcome = Run(arguments);
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome;
    }

    public static JsonElement Json(params string[] arguments) =>
        JsonElement.Parse(Succeeds([.. arguments, "--json"]).Out);

    /// <summary>Checks for the exit code, no output and one line of error that holds the cause.</summary>
    public static void Fails(int code, string cause, params string[] arguments)
    {
        Outcome outcome = Run(arguments);
        Assert.Contains(cause, Assert.Single(outcome.Error.TrimEnd().Split('\n'), IsNoRemark));
        Assert.Equal((code, ""), (outcome.Code, outcome.Out));
    }

    // A table's notes and a model's saved warnings come before any error.
    private static bool IsNoRemark(string line) =>
        !line.StartsWith("note: ", StringComparison.Ordinal)
        && !line.Contains(": its fit found that ", StringComparison.Ordinal);

    public static Process Start(params string[] arguments) =>
        Process.Start(
            new ProcessStartInfo(Path.Join(AppContext.BaseDirectory, "vine"), arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["LC_ALL"] = "de_DE.UTF-8" },
            }
        )!;

    public static Outcome Finish(this Process process)
    {
        using (process)
        {
            (Task<string> output, Task<string> error) = (
                process.StandardOutput.ReadToEndAsync(),
                process.StandardError.ReadToEndAsync()
            );
            process.AwaitEnd();
            return new(process.ExitCode, output.Result, error.Result);
        }
    }

    public static void AwaitEnd(this Process process)
    {
        if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            process.Kill();
            Assert.Fail("the process did not end");
        }
    }

    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    public static string[] Strings(this JsonElement json, string name) =>
        [.. json.GetProperty(name).EnumerateArray().Select(item => item.GetString()!)];
}
