using System.Net.Sockets;

namespace VineFunctional.Cluster;

/// <summary>An Orleans silo that runs the tasks of a cluster's clients.</summary>
public sealed class Worker : IAsyncDisposable
{
    private static readonly TimeSpan s_beat = TimeSpan.FromSeconds(5);

    private readonly BlockingCollection<Task> _queue = [];
    private readonly ClusterHost _host;

    private Worker(ClusterSettings settings, WorkerOptions options)
    {
        EndpointOptions ends = EndpointsFor(options);
        (Options, Endpoint) = (options, new(ends.AdvertisedIPAddress, ends.GatewayPort));
        Threads = options.Threads > 0 ? options.Threads : Environment.ProcessorCount;
        var tls = MutualTls.OfMembers(settings, cause => options.Log?.Invoke($"refused a connection whose {cause}"));
        _host = new(settings, host => host.UseOrleans(Configure));
        void Configure(ISiloBuilder silo) =>
            silo.UseTls(tls.Configure)
                .AddIncomingGrainCallFilter(Admit)
                .UseRedisClustering(_ => { })
                .Configure<SiloMessagingOptions>(calls => calls.ResponseTimeout = ClusterHost.ResponseTimeout)
                // By default a dead worker stays listed for over a minute, in which no other can join.
                .Configure<ClusterMembershipOptions>(list =>
                    list.MaxProbeTimeout = list.IAmAliveTablePublishTimeout = list.TableRefreshTimeout = s_beat
                )
                .Configure<GrainCollectionOptions>(idle =>
                    idle.CollectionQuantum = (idle.CollectionAge = options.LongestSilence) / 4
                )
                .Services.AddSingleton(Microsoft.Extensions.Options.Options.Create(ends))
                .AddSingleton(this);
    }

    /// <summary>Where clients reach it.</summary>
    public IPEndPoint Endpoint { get; }

    /// <summary>The tasks that it runs at once.</summary>
    public int Threads { get; }

    /// <summary>Ends once its ports are free, with an <see cref="IOException"/> if the cluster dropped it.</summary>
    public Task Completion { get; private set; } = Task.CompletedTask;

    internal WorkerOptions Options { get; }

    /// <summary>Joins the cluster, and takes tasks until it is disposed of.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or needs a certificate.</exception>
    /// <exception cref="IOException">Redis or the other workers cannot be reached, or the port is taken.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/startWorker/*"/>
    public static async Task<Worker> StartAsync(
        ClusterSettings settings,
        WorkerOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        Check(Interop.NotNull(settings), options ??= new());
        var worker = new Worker(settings, options);
        await worker._host.JoinAsync(_ => Task.CompletedTask, cancellationToken).ConfigureAwait(false);
        for (int thread = 0; thread < worker.Threads; thread++)
        {
            _ = Task.Factory.StartNew(worker.RunTasks, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }

        worker.Completion = worker.EndAsync();
        return worker;
    }

    /// <summary>Leaves the cluster. Its clients run the unfinished tasks elsewhere.</summary>
    public ValueTask DisposeAsync() => new(_host.LeaveAsync(s_beat));

    internal async Task<byte[]> RunAsync(Func<CancellationToken, byte[]> work, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _host.Stopping);
        CancellationToken token = stop.Token;
        var task = new Task<byte[]>(() => token.IsCancellationRequested ? [] : work(token));
        _queue.Add(task, token);
        await Task.WhenAny(task).WaitAsync(token);
        token.ThrowIfCancellationRequested();
        Exception? error = task.Exception?.InnerException;
        string? fault = error is OutOfMemoryException ? "it has not enough memory" : error?.Message;
        return fault is null ? await task : throw new InvalidDataException(fault);
    }

    // Orleans would let a client call its management grain and its system targets. A client needs only the list of
    // grain types from those. A silo's own calls from outside a grain come from its "hosted" client.
    private static Task Admit(IIncomingGrainCallContext call) =>
        call.SourceId is not { } source
        || !source.IsClient()
        || source.Key.ToString().StartsWith("hosted-", StringComparison.Ordinal)
        || call.TargetContext.GrainInstance is SessionGrain or RosterGrain
        || call.InterfaceMethod.DeclaringType?.Name == "IClusterManifestSystemTarget"
            ? call.Invoke()
            : throw new UnauthorizedAccessException($"a client may not call {call.InterfaceName}");

    private async Task EndAsync()
    {
        try
        {
            await _host.Ended.Task.ConfigureAwait(false);
        }
        finally
        {
            await DisposeAsync().ConfigureAwait(false);
        }
    }

    // Tasks have threads of their own, because Orleans needs the thread pool.
    private void RunTasks()
    {
        foreach (Task task in _queue.GetConsumingEnumerable(_host.Stopping))
        {
            task.RunSynchronously();
        }
    }

    private static void Check(ClusterSettings settings, WorkerOptions options)
    {
        MutualTls.Check(settings, isWorker: true);
        IPAddress advertised = options.Advertise ?? options.Listen;
        IPAddress? exposed = Array.Find([options.Listen, advertised], address => !IPAddress.IsLoopback(address));
        string? fault =
            options.Threads is < 0 or > 4096 ? $"a worker takes from 0 to 4096 threads, not {options.Threads}"
            : options.Port is < 0 or > 65534 ? $"the port must be from 0 to 65534, not {options.Port}"
            : exposed is not null && settings.Certificate is null
                ? $"{exposed} is not a loopback address, so it needs mutual TLS: give the settings a certificate"
            : advertised.Equals(IPAddress.Any) || advertised.Equals(IPAddress.IPv6Any)
                ? $"others cannot reach a worker at {advertised}; give the address to advertise too"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }

    private static EndpointOptions EndpointsFor(WorkerOptions options)
    {
        try
        {
            using TcpListener clients = new(options.Listen, options.Port),
                workers = new(options.Listen, options.Port == 0 ? 0 : options.Port + 1);
            clients.Start();
            workers.Start();
            (var forClients, var forWorkers) = ((IPEndPoint)clients.LocalEndpoint, (IPEndPoint)workers.LocalEndpoint);
            var ends = new EndpointOptions { AdvertisedIPAddress = options.Advertise ?? options.Listen };
            (ends.GatewayListeningEndpoint, ends.GatewayPort) = (forClients, forClients.Port);
            (ends.SiloListeningEndpoint, ends.SiloPort) = (forWorkers, forWorkers.Port);
            return ends;
        }
        catch (SocketException error)
        {
            string ports = options.Port == 0 ? "" : $", ports {options.Port} and {options.Port + 1}";
            throw new IOException($"cannot listen on {options.Listen}{ports}: {error.Message}", error);
        }
    }
}
