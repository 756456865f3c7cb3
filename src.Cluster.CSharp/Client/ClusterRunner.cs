using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using StackExchange.Redis;

namespace VineFunctional.Cluster;

/// <summary>
/// Runs the tasks of long jobs on a cluster's workers: set it as <see cref="RunOptions.Runner"/>. Several jobs may
/// share it. A job that loses all its workers, or whose task is refused, ends with an <see cref="IOException"/>.
/// </summary>
public sealed class ClusterRunner : TaskRunner, IAsyncDisposable
{
    private static readonly TimeSpan s_longestStop = TimeSpan.FromSeconds(1);

    private readonly ConnectionMultiplexer _redis;
    private readonly Scheduler _scheduler;
    private readonly Roster _roster;
    private readonly IHost _host;
    private int _disposed;

    private ClusterRunner(ClusterSettings settings, Action<string>? log, ConnectionMultiplexer redis)
    {
        var gateways = new Gateways();
        (_redis, _scheduler) = (redis, new(Hosts.Describe(settings)));
        _host = Hosts
            .Create(settings)
            .UseOrleansClient(client =>
            {
                client
                    .UseRedisClustering(Hosts.Membership(settings, redis))
                    .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                    .Configure<ClientMessagingOptions>(Hosts.Limit)
                    .Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = gateways.MaxStaleness)
                    .Services.AddSingleton<IGatewayListProvider>(gateways);
                if (settings.Certificate is not null)
                {
                    client.UseTls(tls =>
                        MutualTls.Configure(tls, settings, cause => gateways.Distrust = $"a worker's {cause}")
                    );
                }
            })
            .Build();
        _roster = new(settings, _host, gateways, _scheduler, log);
    }

    /// <summary>The workers that are in reach now.</summary>
    public int Workers => _scheduler.Workers;

    internal override Core.IRunTasks Tasks => _scheduler;

    /// <summary>Finds the cluster's workers, and goes on looking for new ones until it is disposed of.</summary>
    /// <param name="settings">The cluster.</param>
    /// <param name="log">Told in a line of text when a worker is lost, joins or is left out, from any thread.</param>
    /// <param name="cancellationToken">Stops the attempt.</param>
    /// <exception cref="IOException">No worker is in reach, or one is of another version.</exception>
    public static async Task<ClusterRunner> ConnectAsync(
        ClusterSettings settings,
        Action<string>? log = null,
        CancellationToken cancellationToken = default
    )
    {
        MutualTls.Check(Interop.NotNull(settings), isWorker: false);
        var runner = new ClusterRunner(
            settings,
            log,
            await Hosts.ConnectAsync(settings, cancellationToken).ConfigureAwait(false)
        );
        try
        {
            await runner._roster.StartAsync(cancellationToken).ConfigureAwait(false);
            return runner;
        }
        catch
        {
            await runner.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Disconnects. A job that is still running fails, and its tasks are stopped.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            await _scheduler.StopAsync().ConfigureAwait(false);
            _roster.Dispose();
            await Hosts.StopAsync(_host, _redis, s_longestStop).ConfigureAwait(false);
        }
    }
}
