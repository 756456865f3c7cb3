using Orleans.Connections.Security;

namespace VineFunctional.Cluster;

/// <summary>Each side shows a chain to one of the settings' authorities. Host names are not compared.</summary>
internal sealed class MutualTls(ClusterSettings settings, Action<string> rejected)
{
    /// <summary>This machine's certificate, with the intermediate ones that the other side may lack.</summary>
    public SslStreamCertificateContext? Own { get; } =
        settings.Certificate is { } own
            ? SslStreamCertificateContext.Create(own, [.. settings.Chain, .. settings.Authorities], offline: true)
            : null;

    /// <summary>Between clients and workers, which without a certificate in the settings show this user's.</summary>
    public static MutualTls OfMembers(ClusterSettings settings, Action<string> rejected)
    {
        if (settings.Certificate is not null)
        {
            return new(settings, rejected);
        }

        X509Certificate2 own = OwnerCertificate.Load(settings.Files[0]);
        return new(
            new()
            {
                Redis = settings.Redis,
                Certificate = own,
                Authorities = [own],
            },
            _ => rejected($"certificate is not this user's, which is in {settings.Files[0]}")
        );
    }

    /// <summary>Finds now what would later be only a closed connection.</summary>
    public static void Check(ClusterSettings settings, bool isWorker)
    {
        X509Certificate2? own = settings.Certificate;
        var uses = own?.Extensions.OfType<X509EnhancedKeyUsageExtension>().FirstOrDefault()?.EnhancedKeyUsages;
        bool Lacks(string use) => uses is not null && uses[use] is null;
        string? fault =
            own is null ? (settings.Authorities.Count > 0 ? "is missing, though there are authorities" : null)
            : !own.HasPrivateKey ? "has no private key"
            : settings.Authorities.Count == 0 ? "comes with no authority to check the other side's against"
            : DateTime.Now > own.NotAfter ? $"expired on {own.NotAfter:yyyy-MM-dd}"
            : DateTime.Now < own.NotBefore ? $"is not valid before {own.NotBefore:yyyy-MM-dd HH:mm}"
            : Lacks("1.3.6.1.5.5.7.3.2") ? "is not for client authentication"
            : isWorker && Lacks("1.3.6.1.5.5.7.3.1") ? "is not for server authentication"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"the certificate of {own?.Subject ?? "this machine"} {fault}");
        }
    }

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = settings.Certificate;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (other, sent, _) => IsTrusted(other, sent);
        options.OnAuthenticateAsClient = (_, tls) =>
        {
            var ssl = (SslClientAuthenticationOptions)tls.SslClientAuthenticationOptions;
            (ssl.TargetHost, ssl.ClientCertificates, ssl.ClientCertificateContext) = ("vine-worker", null, Own);
        };
        options.OnAuthenticateAsServer = (_, tls) =>
        {
            var ssl = (SslServerAuthenticationOptions)tls.SslServerAuthenticationOptions;
            (ssl.ServerCertificateSelectionCallback, ssl.ServerCertificateContext) = (null, Own);
        };
    }

    public bool IsTrusted(X509Certificate2 other, X509Chain? sent)
    {
        using var chain = new X509Chain();
        X509ChainPolicy policy = chain.ChainPolicy;
        (policy.TrustMode, policy.RevocationMode) = (X509ChainTrustMode.CustomRootTrust, X509RevocationMode.NoCheck);
        policy.CustomTrustStore.AddRange(settings.Authorities.ToArray());
        policy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        policy.DisableCertificateDownloads = true;

        // An authority need not be a root, so a sound chain is enough if it passes through one.
        policy.VerificationFlags = X509VerificationFlags.AllowUnknownCertificateAuthority;
        bool isSound = chain.Build(other);
        bool IsAuthority(X509Certificate2 one) => settings.Authorities.Any(a => a.RawData.SequenceEqual(one.RawData));
        bool isOurs = chain.ChainElements.Any(element => IsAuthority(element.Certificate));
        if (!isOurs || !isSound)
        {
            string flaws = string.Join(", ", chain.ChainStatus.Select(status => status.Status));
            string fault = isOurs ? $"has a faulty chain: {flaws}" : "has no chain to the authority in the settings";
            rejected($"certificate, of {other.Subject} and issued by {other.Issuer}, {fault}");
        }

        return isOurs && isSound;
    }
}
