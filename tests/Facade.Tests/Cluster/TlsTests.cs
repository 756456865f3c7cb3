using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using VineFunctional.Cluster;

namespace VineFunctional.Tests;

[Collection(nameof(WithWorkers))]
public sealed class TlsTests(RedisServer redis) : InFolder
{
    private readonly string _name = Guid.NewGuid().ToString();

    [Fact]
    public void OnlyAClientWithTheAuthoritysCertificateIsServed()
    {
        using X509Certificate2 ours = Authority("ours"),
            theirs = Authority("theirs");
        using WorkerProcess first = new(Settings("first", ours, "ours")),
            second = new(Settings("second", ours, "ours"));

        // The first two trust the workers, so it is the workers that refuse.
        Tool.Fails(1, "refuse", [.. Jobs.Bootstrap(20), "--cluster", Settings("stranger", theirs, "ours")]);
        using (X509Certificate2 namesake = Authority("ours", file: "namesake"))
        {
            Tool.Fails(1, "refuse", [.. Jobs.Bootstrap(20), "--cluster", Settings("pretender", namesake, "ours")]);
        }

        Tool.Fails(
            1,
            "refuse a client without a certificate",
            [
                .. Jobs.Bootstrap(20),
                "--cluster",
                Write("plain.json", $$"""{ "redis": "{{redis.Address}}", "name": "{{_name}}" }"""),
            ]
        );
        Tool.Fails(
            1,
            "a worker's certificate, of CN=",
            [.. Jobs.Bootstrap(20), "--cluster", Settings("wary", ours, "theirs")]
        );
        Assert.Empty(first.Batches.Concat(second.Batches));

        Assert.Equal(
            Jobs.Result(Jobs.Bootstrap(20)),
            Jobs.Result([.. Jobs.Bootstrap(20), "--cluster", Settings("client", ours, "ours")])
        );
        WorkerProcess.Await(() => first.Batches.Concat(second.Batches).Sum(batch => batch.Done) == 20);
    }

    [Theory]
    [InlineData("--listen", "0.0.0.0")]
    [InlineData("--listen", "::")]
    [InlineData("--advertise", "192.0.2.1")]
    public void OnlyLoopbackGoesWithoutTls(string option, string address) =>
        Tool.Fails(
            1,
            $"{address} is not a loopback address, so it needs mutual TLS",
            "worker",
            "--cluster",
            redis.Address,
            option,
            address
        );

    [Fact]
    public void AnExpiredCertificateIsNamed()
    {
        using X509Certificate2 ours = Authority("ours");
        Tool.Fails(
            1,
            "the certificate of CN=old expired on",
            "worker",
            "--cluster",
            Settings("old", ours, "ours", days: -1)
        );
    }

    [Theory]
    [InlineData("", "the JSON breaks at line 1")]
    [InlineData("[]", "must be a JSON object")]
    [InlineData("{}", "the field 'redis' is missing")]
    [InlineData("""{ "redis": 6379 }""", "the field 'redis' must be text")]
    [InlineData("""{ "redis": "a:1", "Redis": "b:1" }""", "is there twice")]
    [InlineData("""{ "redis": "a:1", "certifcate": "c.pem" }""", "the field 'certifcate' is not among")]
    [InlineData("""{ "redis": "a:1", "certificate": "c.pem", "key": "k.pem" }""", "'authority' is missing")]
    [InlineData(
        """{ "redis": "a:1", "certificate": "s.json", "key": "s.json", "authority": "s.json" }""",
        "must be a PEM certificate"
    )]
    public void BadSettingsAreNamed(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<FormatException>(() => ClusterSettings.Load(Write("s.json", text))).Message
        );

    private X509Certificate2 Authority(string name, string? file = null)
    {
        var request = new CertificateRequest(
            $"CN={name}",
            ECDsa.Create(ECCurve.NamedCurves.nistP256),
            HashAlgorithmName.SHA256
        );
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        X509Certificate2 authority = request.CreateSelfSigned(
            DateTimeOffset.Now.AddDays(-9),
            DateTimeOffset.Now.AddDays(9)
        );
        Write($"{file ?? name}.pem", authority.ExportCertificatePem());
        return authority;
    }

    private string Settings(string name, X509Certificate2 signer, string trusted, int days = 1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256).Create(
            signer,
            DateTimeOffset.Now.AddDays(-2),
            DateTimeOffset.Now.AddDays(days),
            Guid.NewGuid().ToByteArray()
        );
        Write($"{name}.pem", certificate.ExportCertificatePem());
        Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return Write(
            $"{name}.json",
            $$"""
            { "redis": "{{redis.Address}}", "name": "{{_name}}",
              "certificate": "{{name}}.pem", "key": "{{name}}.key", "authority": "{{trusted}}.pem" }
            """
        );
    }
}
