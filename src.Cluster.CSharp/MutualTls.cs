using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace VineFunctional.Cluster;

/// <summary>
/// Each side shows a certificate that one of the settings' authorities signed. Workers go by address, so names are not
/// compared.
/// </summary>
internal static class MutualTls
{
    private const string ServerUse = "1.3.6.1.5.5.7.3.1";
    private const string ClientUse = "1.3.6.1.5.5.7.3.2";

    /// <summary>Finds now what would later be only a closed connection.</summary>
    public static void Check(ClusterSettings settings, bool isWorker)
    {
        if (settings.Certificate is not { } own)
        {
            if (settings.Authorities.Count > 0)
            {
                throw new ArgumentException("the settings have authorities, but no certificate to show");
            }

            return;
        }

        string[]? uses = own
            .Extensions.OfType<X509EnhancedKeyUsageExtension>()
            .FirstOrDefault()
            ?.EnhancedKeyUsages.Cast<Oid>()
            .Select(use => use.Value ?? "")
            .ToArray();
        string? fault =
            !own.HasPrivateKey ? "has no private key"
            : settings.Authorities.Count == 0 ? "comes with no authority to check the other side's against"
            : DateTime.Now > own.NotAfter ? $"expired on {own.NotAfter:yyyy-MM-dd}"
            : DateTime.Now < own.NotBefore ? $"is not valid before {own.NotBefore:yyyy-MM-dd HH:mm}"
            : uses?.Contains(ClientUse) == false ? "is not for client authentication"
            : isWorker && uses?.Contains(ServerUse) == false ? "is not for server authentication"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"the certificate of {own.Subject} {fault}");
        }
    }

    public static void Configure(TlsOptions options, ClusterSettings settings, Action<string>? rejected)
    {
        options.LocalCertificate = settings.Certificate;
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (certificate, _, _) => IsTrusted(certificate, settings, rejected);
        options.OnAuthenticateAsClient = (_, authentication) => authentication.TargetHost = "vine-worker";
    }

    private static bool IsTrusted(X509Certificate2 certificate, ClusterSettings settings, Action<string>? rejected)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(settings.Authorities.ToArray());
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        if (chain.Build(certificate))
        {
            return true;
        }

        bool isOnlyOutOfDate = chain.ChainStatus.All(status => status.Status == X509ChainStatusFlags.NotTimeValid);
        string fault = isOnlyOutOfDate
            ? "or its authority's is out of date"
            : "is not signed by the authority in the settings";
        rejected?.Invoke($"certificate, of {certificate.Subject}, {fault}");
        return false;
    }
}
