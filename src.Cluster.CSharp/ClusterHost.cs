using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Clustering.Redis;
using Orleans.Serialization;

namespace VineFunctional.Cluster;

/// <summary>The Orleans host of a client or a worker. It leaves signals alone and never ends the process.</summary>
internal sealed class ClusterHost : IHostLifetime, IFatalErrorHandler
{
    public static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(15);

    private const string Rule =
        "machines must reach each other's ports, and all use TLS with one authority, or be of one user";

    private static readonly TimeSpan s_longestJoin = TimeSpan.FromSeconds(60);
    private readonly IHost _host;
    private readonly string _name;
    private readonly Listeners _listeners = new();
    private Task? _leaving;
    private object? _gate;

    public ClusterHost(ClusterSettings settings, Action<IHostBuilder> addOrleans)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(settings.Name);
        var redis = new RedisConnection(settings, Fail);
        _name = $"the cluster '{settings.Name}' at {redis.Address}";
        var builder = new HostBuilder();
        addOrleans(builder);
        builder.ConfigureServices(services =>
            services
                .AddSingleton<IHostLifetime>(this)
                .AddSingleton<IFatalErrorHandler>(this)
                .AddSingleton(settings.LoggerFactory ?? NullLoggerFactory.Instance)
                .AddSerializer(serializer => serializer.AddAssembly(typeof(ClusterHost).Assembly))
                .Configure<ClusterOptions>(ids => (ids.ServiceId, ids.ClusterId) = ("vinefunctional", settings.Name))
                .Configure<RedisClusteringOptions>(redis.Configure)
        );
        _host = builder.ConfigureServices(_listeners.Watch).Build();
        Stopping = _host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
    }

    /// <summary>Ends when the host is stopped, or with the cause of its failure.</summary>
    public TaskCompletionSource Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Why a certificate was turned down. Orleans reports only a closed connection.</summary>
    public string? Distrust { get; set; }

    public CancellationToken Stopping { get; }

    public IServiceProvider Services => _host.Services;

    public async Task JoinAsync(Func<IServiceProvider, Task> ready, CancellationToken cancellation)
    {
        Task UnlessEnded(Task step) => Task.WhenAny(Ended.Task, step).Unwrap().WaitAsync(s_longestJoin, cancellation);
        try
        {
            await UnlessEnded(_host.StartAsync(cancellation)).ConfigureAwait(false);
            await UnlessEnded(ready(_host.Services)).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            await LeaveAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            string cause = error switch
            {
                _ when Ended.Task.Exception?.InnerException is { } known => known.Message,
                SiloUnavailableException => "no worker is listed; start one with 'vine worker'",
                TimeoutException => $"no worker of this version answers; {Rule}",
                OrleansException => $"no worker takes a connection ({error.GetBaseException().Message}); {Rule}",
                _ => error.Message,
            };
            throw new IOException($"cannot join {_name}: {Distrust ?? cause}", error);
        }
    }

    /// <summary>Stops in good order if that is quick. The other side copes with one that just goes.</summary>
    public Task LeaveAsync(TimeSpan patience) =>
        LazyInitializer.EnsureInitialized(ref _leaving, ref _gate, () => StopOnceAsync(patience));

    private async Task StopOnceAsync(TimeSpan patience)
    {
        Ended.TrySetResult();
        await Task.WhenAny(Task.Run(() => _host.StopAsync(patience)), Task.Delay(patience)).ConfigureAwait(false);
        await _listeners.CloseAsync().ConfigureAwait(false);
        await Task.WhenAny(Task.Run(_host.Dispose), Task.Delay(patience)).ConfigureAwait(false);
    }

    private void Fail(string cause) => Ended.TrySetException(new IOException(cause));

    Task IHostLifetime.WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    Task IHostLifetime.StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    bool IFatalErrorHandler.IsUnexpected(Exception exception) => true;

    void IFatalErrorHandler.OnFatalException(object? sender, string? context, Exception? exception) =>
        Fail($"{exception?.Message ?? "the cluster has dropped this worker, which was long silent"}; start it again");
}
