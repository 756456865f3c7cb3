using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Runtime;
using Orleans.Runtime.MembershipService;
using StackExchange.Redis;

namespace VineFunctional.Cluster;

/// <summary>An Orleans silo that runs the tasks of a cluster's clients.</summary>
public sealed class Worker : IAsyncDisposable
{
    private static readonly TimeSpan s_longestJoin = TimeSpan.FromSeconds(40);
    private static readonly TimeSpan s_longestStop = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _stopping = new();
    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConnectionMultiplexer _redis;
    private readonly TaskPool _pool;
    private readonly IHost _host;

    private Worker(
        ClusterSettings settings,
        WorkerOptions options,
        (int Clients, int Workers) ports,
        ConnectionMultiplexer redis
    )
    {
        Endpoint = new(options.Advertise ?? options.Listen, ports.Clients);
        (_redis, _pool) = (redis, new(options));
        _host = Hosts
            .Create(settings)
            .UseOrleans(silo =>
            {
                silo.UseRedisClustering(Hosts.Membership(settings, redis))
                    .AddGrainService<WorkerService>()
                    .Configure<SiloMessagingOptions>(Hosts.Limit)
                    .Configure<ClusterMembershipOptions>(NoticeLossesSoon)
                    .Configure<EndpointOptions>(endpoints =>
                    {
                        (endpoints.AdvertisedIPAddress, endpoints.GatewayPort, endpoints.SiloPort) = (
                            Endpoint.Address,
                            ports.Clients,
                            ports.Workers
                        );
                        endpoints.GatewayListeningEndpoint = new(options.Listen, ports.Clients);
                        endpoints.SiloListeningEndpoint = new(options.Listen, ports.Workers);
                    })
                    .Services.AddSingleton(_pool)
                    .AddSingleton<IFatalErrorHandler>(new Expulsion(_completion));
                if (settings.Certificate is not null)
                {
                    silo.UseTls(tls =>
                        MutualTls.Configure(tls, settings, cause =>
                            options.Log?.Invoke($"refused a connection whose {cause}")
                        )
                    );
                }
            })
            .Build();
    }

    /// <summary>Where clients reach it.</summary>
    public IPEndPoint Endpoint { get; }

    /// <summary>The tasks that it runs at once.</summary>
    public int Threads => _pool.Threads;

    /// <summary>
    /// Ends when the worker is disposed of, or with an <see cref="IOException"/> if the cluster drops it.
    /// </summary>
    public Task Completion => _completion.Task;

    /// <summary>Joins the cluster, and takes tasks until it is disposed of.</summary>
    /// <exception cref="ArgumentException">
    /// The address is not loopback and there is no certificate, or an option is out of range.
    /// </exception>
    /// <exception cref="IOException">Redis or the other workers cannot be reached, or the port is taken.</exception>
    public static async Task<Worker> StartAsync(
        ClusterSettings settings,
        WorkerOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        Check(Interop.NotNull(settings), options);
        (int, int) ports = PortsFor(options);
        var worker = new Worker(
            settings,
            options,
            ports,
            await Hosts.ConnectAsync(settings, cancellationToken).ConfigureAwait(false)
        );
        try
        {
            await worker
                ._host.StartAsync(cancellationToken)
                .WaitAsync(s_longestJoin, cancellationToken)
                .ConfigureAwait(false);
            _ = worker.WatchListingAsync(worker._stopping.Token);
            return worker;
        }
        catch (Exception error)
        {
            await worker.DisposeAsync().ConfigureAwait(false);
            cancellationToken.ThrowIfCancellationRequested();
            string cause = error is TimeoutException or OrleansClusterConnectivityCheckFailedException
                ? "its workers do not answer; all must reach each other's ports, and all use TLS with one authority, "
                    + "or none"
                : error.Message;
            throw new IOException($"cannot join {Hosts.Describe(settings)}: {cause}", error);
        }
    }

    /// <summary>Leaves the cluster. Its clients run the unfinished tasks elsewhere.</summary>
    public async ValueTask DisposeAsync()
    {
        if (_stopping.IsCancellationRequested)
        {
            return;
        }

        await _stopping.CancelAsync().ConfigureAwait(false);
        _completion.TrySetResult();
        _pool.Dispose();
        await Hosts.StopAsync(_host, _redis, s_longestStop).ConfigureAwait(false);
    }

    private static void Check(ClusterSettings settings, WorkerOptions options)
    {
        MutualTls.Check(settings, isWorker: true);
        IPAddress advertised = options.Advertise ?? options.Listen;
        IPAddress? exposed = Array.Find([options.Listen, advertised], address => !IPAddress.IsLoopback(address));
        string? fault =
            options.Threads is < 0 or > 4096 ? $"a worker takes from 0 to 4096 threads, not {options.Threads}"
            : options.Port is < 0 or >= IPEndPoint.MaxPort
                ? $"the port must be from 0 to {IPEndPoint.MaxPort - 1}, not {options.Port}"
            : exposed is not null && settings.Certificate is null
                ? $"{exposed} is not a loopback address, so it needs mutual TLS: give the settings a certificate, its "
                    + $"key and the authority"
            : advertised.Equals(IPAddress.Any) || advertised.Equals(IPAddress.IPv6Any)
                ? $"others cannot reach a worker at {advertised}; give the address to advertise too"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }

    private static (int Clients, int Workers) PortsFor(WorkerOptions options)
    {
        try
        {
            using TcpListener clients = new(options.Listen, options.Port),
                workers = new(options.Listen, options.Port == 0 ? 0 : options.Port + 1);
            clients.Start();
            workers.Start();
            return (((IPEndPoint)clients.LocalEndpoint).Port, ((IPEndPoint)workers.LocalEndpoint).Port);
        }
        catch (SocketException error)
        {
            string ports = options.Port == 0 ? "" : $", ports {options.Port} and {options.Port + 1}";
            throw new IOException($"cannot listen on {options.Listen}{ports}: {error.Message}", error);
        }
    }

    // A new worker cannot join until every listed one has answered it or is known to be dead, which by default takes
    // minutes.
    private static void NoticeLossesSoon(ClusterMembershipOptions options)
    {
        options.ProbeTimeout = TimeSpan.FromSeconds(3);
        options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(3);
        options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
    }

    // A Redis server that restarts without its data would leave the worker running where no client can find it.
    private async Task WatchListingAsync(CancellationToken stopping)
    {
        IMembershipTable table = _host.Services.GetRequiredService<IMembershipTable>();
        SiloAddress own = _host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        using var timer = new PeriodicTimer(Protocol.Silence);
        while (
            !stopping.IsCancellationRequested
            && await timer.WaitForNextTickAsync(CancellationToken.None).ConfigureAwait(false)
        )
        {
            try
            {
                await table
                    .InitializeMembershipTableAsync(tryInitTableVersion: true, CancellationToken.None)
                    .ConfigureAwait(false);
                if ((await table.ReadRowAsync(own, CancellationToken.None).ConfigureAwait(false)).Members.Count == 0)
                {
                    _completion.TrySetException(new IOException("Redis no longer lists this worker; start it again"));
                }
            }
            catch (Exception error) when (error is RedisException or TimeoutException or ObjectDisposedException)
            {
                // Clients that know the worker go on without Redis.
            }
        }
    }

    /// <summary>In the place of Orleans' handler, which would end the whole process.</summary>
    private sealed class Expulsion(TaskCompletionSource completion) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => true;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            completion.TrySetException(
                new IOException(
                    $"the cluster has dropped this worker, as it does one that was long silent; start it "
                        + $"again{(exception is null ? "" : $" ({exception.Message})")}",
                    exception
                )
            );
    }
}
