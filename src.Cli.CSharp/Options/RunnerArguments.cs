using System.Text.RegularExpressions;
using Microsoft.Extensions.Logging;
using VineFunctional.Cluster;

namespace VineFunctional.Cli;

/// <summary>--workers, --checkpoint and --verbose, for the commands whose work is a list of tasks.</summary>
internal sealed partial class RunnerArguments(Command command)
{
    private readonly Option<string?> _cluster = command.Text(
        "--workers",
        "SETTINGS",
        $"Run the tasks on a cluster's workers. {SettingsHelp}"
    );

    private readonly Option<string?> _checkpoint = command.Text(
        "--checkpoint",
        "FILE",
        "Keep each finished task in this file, and take from it those of an earlier run of the same job."
    );

    private readonly Option<bool> _verbose = command.Flag("--verbose", $"{VerboseHelp} Needs --workers.");

    public static string SettingsHelp => "SETTINGS is a JSON file, or just the host:port of its Redis server.";

    public static string VerboseHelp => "Write the log of Orleans and Redis to standard error.";

    public static ClusterSettings ReadSettings(Session session, Option option, string given, bool isVerbose)
    {
        ClusterSettings settings =
            Path.Exists(given) || given.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
                ? ClusterSettings.Load(session.Input(given))
            : HostAndPort().IsMatch(given) ? new() { Redis = given }
            : throw new UsageException(
                $"{option.Name}: expected a file of settings that exists, or a Redis server as host:port"
            );
        session.Protect(settings.Files);
        settings.LoggerFactory = isVerbose
            ? new LoggerFactory(
                [new VerboseLog(session.Terminal)],
                new LoggerFilterOptions { MinLevel = LogLevel.Information }
            )
            : null;
        return settings;
    }

    /// <summary>
    /// The runner that the options ask for, which lives as long as the session, or null for this machine's threads.
    /// </summary>
    public TaskRunner? Open(Session session)
    {
        session.Refuse("needs --workers", session.Has(_cluster) ? [] : [_verbose]);
        string? path = session.Get(_checkpoint);
        if (path is not null)
        {
            session.Reserve(
                path != "-"
                    ? path
                    : throw new UsageException("--checkpoint needs a file, and cannot use standard input or output")
            );
        }

        TaskRunner? cluster = session.Get(_cluster) is { } settings ? Connect(session, settings) : null;
        if (path is null)
        {
            return cluster;
        }

        var checkpoint = Checkpoint.Open(path, cluster);
        session.AtEnd(() =>
        {
            checkpoint.Dispose();
            if (checkpoint.Note is { } note)
            {
                session.Note(note);
            }
        });
        return checkpoint;
    }

    /// <summary>For a run of the command that has no tasks.</summary>
    public TaskRunner? Skip(Session session, string cause)
    {
        session.Refuse("needs --workers", session.Has(_cluster) ? [] : [_verbose]);
        session.Protect(new[] { _cluster, _checkpoint }.Select(session.Get).Where(File.Exists)!);
        session.Warn(
            new[] { _cluster, _checkpoint }
                .Where(option => session.Has(option))
                .Select(option => $"{option.Name} has no effect: {cause}")
        );

        return null;
    }

    // A method of its own, so that a run without a cluster loads none of its assemblies.
    private ClusterRunner Connect(Session session, string given)
    {
        ClusterSettings settings = ReadSettings(session, _cluster, given, session.Get(_verbose));
        ClusterRunner runner = ClusterRunner
            .ConnectAsync(settings, news => session.Terminal.Say("note", news), session.Cancellation)
            .GetAwaiter()
            .GetResult();
        session.AtEnd(() => runner.DisposeAsync().AsTask().GetAwaiter().GetResult());
        return runner;
    }

    [GeneratedRegex(@"^([\w.-]+|\[[0-9A-Fa-f:]+\]):\d+(,|$)")]
    private static partial Regex HostAndPort();
}
