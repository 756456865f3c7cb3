using System.Net;
using VineFunctional.Cluster;

namespace VineFunctional.Cli;

internal sealed class WorkerCommand(Command command)
    : VineCommand(command, "Run the tasks of other machines' long commands, until it is stopped.", hasPage: false)
{
    private readonly Option<string?> _cluster = command.Text(
        "--cluster",
        "SETTINGS",
        $"The cluster to join. {RunnerArguments.SettingsHelp}"
    );
    private readonly Option<string?> _listen = command.Text(
        "--listen",
        "IP",
        "The address to listen on. Default: 127.0.0.1. Any but loopback needs mutual TLS in SETTINGS."
    );
    private readonly Option<string?> _advertise = command.Text(
        "--advertise",
        "IP",
        "The address by which others reach it. Default: --listen."
    );
    private readonly Option<int?> _port = command.Integer(
        "--port",
        "N",
        "The port for clients; workers use N + 1 among themselves. Default: two free ones.",
        least: 0
    );
    private readonly Option<bool> _verbose = command.Flag("--verbose", RunnerArguments.VerboseHelp);

    public override void Run(Session session)
    {
        string given = session.Get(_cluster)
            ?? throw new UsageException("--cluster is missing; see 'vine worker --help'");
        var options = new WorkerOptions
        {
            Threads = session.Threads,
            Listen = AddressOf(session, _listen) ?? IPAddress.Loopback,
            Advertise = AddressOf(session, _advertise),
            Port = session.Get(_port) ?? 0,
            Log = news => session.Terminal.Say("note", news),
        };
        ClusterSettings settings = RunnerArguments.ReadSettings(session, _cluster, given, session.Get(_verbose));
        Worker worker = session.Timed(() => Worker.StartAsync(settings, options, session.Cancellation));
        session.AtEnd(() => worker.DisposeAsync().AsTask().GetAwaiter().GetResult());
        session.Report(
            () => new() { ["address"] = worker.Endpoint.ToString(), ["threads"] = worker.Threads },
            text => text.WriteFacts(("listening on", worker.Endpoint.ToString()), ("threads", $"{worker.Threads}"))
        );
        session.Terminal.Out.Flush();

        // A signal is how a worker is meant to end.
        Task.WhenAny(worker.Completion, Task.Delay(Timeout.Infinite, session.Cancellation)).Wait();
        if (worker.Completion.IsFaulted)
        {
            worker.Completion.GetAwaiter().GetResult();
        }
    }

    // The framework would also read "1" and "10.1" as addresses, and drop a port.
    private static IPAddress? AddressOf(Session session, Option<string?> option) =>
        session.Get(option) switch
        {
            null => null,
            "localhost" => IPAddress.Loopback,
            string text
                when IPAddress.TryParse(text, out IPAddress? address)
                    && (text.Contains(':') ? !text.Contains("]:") : address.ToString() == text) => address,
            string text => throw new UsageException($"{option.Name}: expected an IP address, not '{text}'"),
        };
}
