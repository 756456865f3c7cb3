using Microsoft.AspNetCore.Connections;

namespace VineFunctional.Cluster;

/// <summary>
/// Runs the tasks of long jobs on a cluster's workers: set it as <see cref="RunOptions.Runner"/>. Several jobs may
/// share it. A job that loses all its workers, or whose task is refused, ends with an <see cref="IOException"/>.
/// </summary>
public sealed class ClusterRunner : TaskRunner, IAsyncDisposable
{
    private readonly ClusterHost _host;
    private readonly Scheduler _scheduler;

    private ClusterRunner(ClusterSettings settings)
    {
        var tls = MutualTls.OfMembers(settings, cause => _host?.Distrust = $"a worker's {cause}");
        _host = new(settings, host => host.UseOrleansClient(Configure));
        _scheduler = new(patienceSeconds: 60, _host.Stopping);
        void Configure(IClientBuilder client) =>
            (settings.Certificate is null ? OnlyOnLoopback(client) : client)
                .UseTls(tls.Configure)
                .UseRedisClustering(_ => { })
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                .Configure<ClientMessagingOptions>(calls => calls.ResponseTimeout = ClusterHost.ResponseTimeout)
                .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2));
    }

    /// <summary>The workers that are in reach now.</summary>
    public int Workers => _scheduler.Links.Length;

    internal IGrainFactory Grains => _host.Services.GetRequiredService<IGrainFactory>();

    internal override Core.IRunTasks Tasks => _scheduler;

    /// <summary>Finds the cluster's workers, and goes on looking for new ones until it is disposed of.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/connect/*"/>
    /// <exception cref="IOException">No worker is in reach, or one is of another version.</exception>
    public static async Task<ClusterRunner> ConnectAsync(
        ClusterSettings settings,
        Action<string>? log = null,
        CancellationToken cancellationToken = default
    )
    {
        MutualTls.Check(Interop.NotNull(settings), isWorker: false);
        var runner = new ClusterRunner(settings);
        var roster = new Roster(runner._scheduler, log, runner._host.Stopping);
        await runner._host.JoinAsync(roster.StartAsync, cancellationToken).ConfigureAwait(false);
        return runner;
    }

    /// <summary>Disconnects. A job that is still running fails, and its tasks are stopped.</summary>
    public ValueTask DisposeAsync() => new(_host.LeaveAsync(TimeSpan.FromSeconds(1)));

    private static IClientBuilder OnlyOnLoopback(IClientBuilder client) =>
        client.Configure<ClientConnectionOptions>(options => options.ConfigureConnection(steps => steps.Use(Guard)));

    internal static Task Guard(ConnectionContext connection, Func<Task> next) =>
        connection.RemoteEndPoint is IPEndPoint remote && IPAddress.IsLoopback(remote.Address)
            ? next()
            : throw new IOException(
                $"{connection.RemoteEndPoint} is not on loopback, so it needs a certificate in the settings"
            );
}
