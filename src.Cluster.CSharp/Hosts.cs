using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using Orleans.Serialization;
using StackExchange.Redis;

namespace VineFunctional.Cluster;

/// <summary>What the Orleans hosts of a client and a worker have in common.</summary>
internal static class Hosts
{
    private const int ConnectMilliseconds = 3000;

    /// <summary>A host that reads no configuration, logs nothing and leaves the process's signals alone.</summary>
    public static IHostBuilder Create(ClusterSettings settings) =>
        new HostBuilder().ConfigureServices(services =>
            services
                .AddSingleton<IHostLifetime, Unattended>()
                .AddSerializer(serializer => serializer.AddAssembly(typeof(Hosts).Assembly))
                .Configure<ClusterOptions>(options =>
                    (options.ServiceId, options.ClusterId) = ("vinefunctional", settings.Name)
                )
        );

    public static void Limit(MessagingOptions options)
    {
        options.MaxMessageBodySize = Protocol.MostBytes + (1 << 16);
        options.ResponseTimeout = Protocol.Silence;
    }

    public static Action<RedisClusteringOptions> Membership(ClusterSettings settings, IConnectionMultiplexer redis) =>
        options =>
        {
            options.ConfigurationOptions = Parse(settings);
            options.CreateMultiplexer = _ => Task.FromResult((redis, true));
        };

    /// <summary>The cluster's name and Redis address, without any password.</summary>
    public static string Describe(ClusterSettings settings) =>
        $"the cluster '{settings.Name}' at {AddressOf(settings)}";

    public static async Task<ConnectionMultiplexer> ConnectAsync(
        ClusterSettings settings,
        CancellationToken cancellation
    )
    {
        if (string.IsNullOrWhiteSpace(settings.Name))
        {
            throw new ArgumentException("the cluster's name is empty");
        }

        ConfigurationOptions options = Parse(settings);
        (options.AbortOnConnectFail, options.ConnectRetry) = (true, 1);
        if (!settings.Redis.Contains("connectTimeout", StringComparison.OrdinalIgnoreCase))
        {
            options.ConnectTimeout = ConnectMilliseconds;
        }

        try
        {
            return await ConnectionMultiplexer.ConnectAsync(options).WaitAsync(cancellation).ConfigureAwait(false);
        }
        catch (RedisException error)
        {
            bool isDenied =
                error is RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure }
                || error.Message.Contains("authentication", StringComparison.OrdinalIgnoreCase);
            throw new IOException(
                isDenied
                    ? $"Redis at {AddressOf(settings)} refused the password or certificate"
                    : $"no Redis server answers at {AddressOf(settings)}, so no worker can be found",
                error
            );
        }
    }

    /// <summary>Stops in good order if that is quick. The other side copes with one that just goes.</summary>
    public static async Task StopAsync(IHost host, ConnectionMultiplexer redis, TimeSpan patience)
    {
        using var deadline = new CancellationTokenSource(patience);
        await host.StopAsync(deadline.Token)
            .WaitAsync(deadline.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Run(host.Dispose).WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await redis.DisposeAsync().ConfigureAwait(false);
    }

    private static string AddressOf(ClusterSettings settings) =>
        string.Join(", ", settings.Redis.Split(',', StringSplitOptions.TrimEntries).Where(part => !part.Contains('=')));

    private static ConfigurationOptions Parse(ClusterSettings settings)
    {
        const string Form =
            "the Redis address must be host:port, with any options after commas, as in localhost:6379,password=...";
        try
        {
            return
                !string.IsNullOrWhiteSpace(settings.Redis)
                && !settings.Redis.Split(',')[0].Contains("://", StringComparison.Ordinal)
                && ConfigurationOptions.Parse(settings.Redis) is { EndPoints.Count: > 0 } options
                ? options
                : throw new FormatException(Form);
        }
        catch (ArgumentException error)
        {
            throw new FormatException(
                $"{Form}; {(error.ParamName == "port" ? "the port is out of range" : error.Message)}",
                error
            );
        }
    }

    private sealed class Unattended : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
