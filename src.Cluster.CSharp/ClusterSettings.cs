namespace VineFunctional.Cluster;

/// <summary>How clients and workers find and trust each other.</summary>
public sealed class ClusterSettings
{
    /// <summary>The Redis server that lists the workers: <c>host:port</c>, then any options after commas.</summary>
    public required string Redis { get; init; }

    /// <summary>Tells apart clusters that share a Redis server. The default is <c>vine</c>.</summary>
    public string Name { get; init; } = "vine";

    /// <summary>
    /// This machine's certificate, with its private key. Without one, only this user is admitted, on loopback.
    /// </summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>The only authorities whose certificates are accepted. They go with <see cref="Certificate"/>.</summary>
    public IReadOnlyList<X509Certificate2> Authorities
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<X509Certificate2>([]);

    /// <summary>Takes the detailed logs of Orleans and the Redis client. By default there are none.</summary>
    public Microsoft.Extensions.Logging.ILoggerFactory? LoggerFactory { get; set; }

    /// <summary>The PEM files that <see cref="Load"/> read, or without a certificate that of this user's key.</summary>
    public IReadOnlyList<string> Files
    {
        get => field ?? new ValueList<string>(Certificate is null ? [OwnerCertificate.DefaultPath] : []);
        internal init;
    }

    /// <summary>The certificates that came in one file with this machine's.</summary>
    internal X509Certificate2[] Chain { get; init; } = [];

    /// <summary>
    /// Reads a JSON file with <c>redis</c> and optionally <c>name</c>, and the PEM files <c>certificate</c>, <c>key</c>
    /// and <c>authority</c>.
    /// </summary>
    /// <include file="../api/SharedDocs.xml" path="*/clusterFile/*"/>
    public static ClusterSettings Load(string path) =>
        InputFile.ReadText(path, text => SettingsFile.Parse(text, Path.GetDirectoryName(path) ?? ""));
}
