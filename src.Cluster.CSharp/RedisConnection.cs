using System.Text.RegularExpressions;
using StackExchange.Redis;

namespace VineFunctional.Cluster;

/// <summary>Connects Orleans to Redis, so that the cluster's authority is trusted and a failure has a cause.</summary>
internal sealed class RedisConnection(ClusterSettings settings, Action<string> fail)
{
    private const string Form = "the Redis address must be host:port, with any options after commas";

    private readonly ConfigurationOptions _options = Parse(settings.Redis ?? "");

    public string Address => string.Join(", ", _options.EndPoints.Select(EndPointCollection.ToString));

    public void Configure(Orleans.Clustering.Redis.RedisClusteringOptions table) =>
        (table.ConfigurationOptions, table.CreateMultiplexer) = (_options, async _ => (await ConnectAsync(), false));

    private async Task<IConnectionMultiplexer> ConnectAsync()
    {
        (_options.AbortOnConnectFail, _options.LoggerFactory) = (true, settings.LoggerFactory);
        var tls = new MutualTls(settings, cause => fail($"Redis is not trusted: its {cause}"));
        bool isReached = false;
        _options.SslClientAuthenticationOptions = host =>
            new()
            {
                TargetHost = host,
                EnabledSslProtocols = _options.SslProtocols ?? default,
                CertificateRevocationCheckMode = _options.CheckCertificateRevocation ? X509RevocationMode.Online : 0,
                ClientCertificateContext = tls.Own,
                RemoteCertificateValidationCallback = (_, shown, sent, errors) =>
                    isReached = errors == default || (shown is X509Certificate2 own && tls.IsTrusted(own, sent)),
            };
        try
        {
            ConnectionMultiplexer redis = await ConnectionMultiplexer.ConnectAsync(_options);
            redis.ErrorMessage += OnError;
            return redis;
        }
        catch (RedisException error)
        {
            bool isDenied = isReached || error.Message.Contains("authentication", StringComparison.OrdinalIgnoreCase);
            fail(isDenied ? "Redis refused the password, certificate or TLS" : $"no Redis server answers at {Address}");
            throw;
        }
    }

    // Orleans would retry its scripts and hash commands without end. Other errors pass, or concern extras.
    private void OnError(object? sender, RedisErrorEventArgs error)
    {
        if (Regex.IsMatch(error.Message, @"^(ERR|NOPERM) .*(script\b|'eval|'h(get|set|del))", RegexOptions.IgnoreCase))
        {
            fail($"Redis does not permit a command, or has lost its list of workers: {error.Message}");
        }
    }

    private static ConfigurationOptions Parse(string text)
    {
        try
        {
            var options = ConfigurationOptions.Parse(text.Split(',')[0].Contains("://") ? "" : text);
            return options.EndPoints.Count > 0 ? options : throw new FormatException(Form);
        }
        catch (ArgumentException error)
        {
            throw new FormatException($"{Form}; {error.Message.Split('\n')[0]}", error);
        }
    }
}
