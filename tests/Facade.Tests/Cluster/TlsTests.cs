using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using VineFunctional.Cluster;

namespace VineFunctional.Tests;

[Collection(nameof(WithWorkers))]
public sealed class TlsTests(RedisServer redis) : InFolder
{
    private readonly string _name = Guid.NewGuid().ToString();

    [Fact]
    public void OnlyAClientWithAChainToTheAuthorityIsServed()
    {
        using X509Certificate2 ours = Authority("ours"),
            issuing = Authority("issuing", ours),
            theirs = Authority("theirs"),
            namesake = Authority("ours", file: "namesake"),
            falseIssuing = Authority("issuing", namesake, file: "false-issuing");
        using WorkerProcess first = new(Settings("first", issuing, "ours")),
            second = new(Settings("second", ours, "ours"));
        string[] On(string settings) => [.. Jobs.Bootstrap(20), "--workers", settings];

        // These trust the workers, so it is the workers that refuse.
        string plain = Write("plain.json", $$"""{ "redis": "{{redis.Address}}", "name": "{{_name}}" }""");
        string[] refused = [Settings("stranger", theirs, "ours"), Settings("pretender", falseIssuing, "ours")];
        Assert.All(refused, settings => Tool.Fails(1, "all use TLS with one authority", On(settings)));
        WorkerProcess.Await(() => first.Said.Contains("CN=stranger and issued by CN=theirs, has no chain"));
        Tool.Fails(1, "a worker's certificate is not this user's", On(plain));
        Tool.Fails(1, "a worker's certificate, of CN=", On(Settings("wary", ours, "theirs")));
        Assert.Empty(first.Batches.Concat(second.Batches));

        Assert.Equal(Jobs.Result(Jobs.Bootstrap(20)), Jobs.Result(On(Settings("client", issuing, "ours"))));
        WorkerProcess.Await(() => first.Batches.Concat(second.Batches).Sum(batch => batch.Done) == 20);
    }

    [Fact]
    public void NoOutputReplacesAFileThatTheSettingsName()
    {
        using X509Certificate2 ours = Authority("ours");
        string[] job = [.. Jobs.Bootstrap(20), "--workers", Settings("own", ours, "ours"), "--report"];
        Assert.All(["own.key", "own.pem", "ours.pem"], file => Tool.Fails(1, "is an input", [.. job, PathOf(file)]));
    }

    [Fact]
    public void AnIntermediateAuthorityAloneAdmitsOnlyItsOwn()
    {
        using X509Certificate2 root = Authority("root"),
            team = Authority("team", root),
            otherTeam = Authority("other-team", root),
            namesake = Authority("team", root, file: "namesake");
        var tls = new MutualTls(ClusterSettings.Load(Settings("own", team, "team")), _ => { });
        bool Admits(X509Certificate2 signer, int days = 1)
        {
            var other = ClusterSettings.Load(Settings("other", signer, "root", days));
            using var sent = new X509Chain();
            sent.ChainPolicy.ExtraStore.AddRange(other.Chain.Concat([team, root]).ToArray());
            return tls.IsTrusted(other.Certificate!, sent);
        }

        Assert.True(Admits(team));
        Assert.False(Admits(team, days: -1));
        Assert.All([root, otherTeam, namesake], signer => Assert.False(Admits(signer)));

        // A machine's certificate cannot issue others.
        Assert.False(Admits(ClusterSettings.Load(PathOf("own.json")).Certificate!));
    }

    [Fact]
    public async Task RedisMayHaveACertificateOfTheClustersAuthority()
    {
        using X509Certificate2 ours = Authority("ours"),
            issuing = Authority("issuing", ours),
            theirs = Authority("theirs");
        Settings("redis", issuing, "ours");
        string[] files = ["--tls-cert-file", PathOf("redis.pem"), "--tls-key-file", PathOf("redis.key")];
        using var secure = new RedisServer(port =>
            ["--port", "0", "--tls-port", port, "--tls-ca-cert-file", PathOf("ours.pem"), .. files]
        );
        string address = $"{secure.Address},ssl=true";
        string[] On(string settings) => [.. Jobs.Bootstrap(20), "--workers", settings];

        string machine = Settings("machine", issuing, "ours", server: address);
        await using Worker worker = await Worker.StartAsync(ClusterSettings.Load(machine));
        Assert.Equal(Jobs.Result(Jobs.Bootstrap(20)), Jobs.Result(On(machine)));
        Tool.Fails(
            1,
            "Redis is not trusted: its certificate, of CN=redis",
            On(Settings("wary", ours, "theirs", server: address))
        );
        Tool.Fails(1, "Redis refused", On(Settings("stranger", theirs, "ours", server: address)));
    }

    [Fact]
    public async Task AClientWithoutACertificateDropsAConnectionThatIsNotOnLoopback()
    {
        await using var connection = new DefaultConnectionContext { RemoteEndPoint = new IPEndPoint(IPAddress.Any, 1) };
        await Assert.ThrowsAsync<IOException>(() => ClusterRunner.Guard(connection, () => Task.CompletedTask));
    }

    [Theory]
    [InlineData("--listen", "0.0.0.0")]
    [InlineData("--listen", "::")]
    [InlineData("--advertise", "0.0.0.0")]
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
        "must be PEM certificates"
    )]
    public void BadSettingsAreNamed(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<FormatException>(() => ClusterSettings.Load(Write("s.json", text))).Message
        );

    // The signer is given as a name and a key, so that it need not be an authority.
    private static X509Certificate2 Sign(CertificateRequest request, X509Certificate2 signer, int days) =>
        request.Create(
            signer.SubjectName,
            X509SignatureGenerator.CreateForECDsa(signer.GetECDsaPrivateKey()!),
            DateTimeOffset.Now.AddDays(-2),
            DateTimeOffset.Now.AddDays(days),
            Guid.NewGuid().ToByteArray()
        );

    private X509Certificate2 Authority(string name, X509Certificate2? parent = null, string? file = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        X509Certificate2 authority = parent is null
            ? request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-9), DateTimeOffset.Now.AddDays(9))
            : Sign(request, parent, days: 5).CopyWithPrivateKey(key);
        Write($"{file ?? name}.pem", authority.ExportCertificatePem());
        return authority;
    }

    /// <summary>Writes a machine's files. Its certificate is followed by the signer's, unless that is a root.</summary>
    private string Settings(string name, X509Certificate2 signer, string trusted, int days = 1, string? server = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = Sign(new($"CN={name}", key, HashAlgorithmName.SHA256), signer, days);
        string rest = signer.Subject == signer.Issuer ? "" : signer.ExportCertificatePem();
        Write($"{name}.pem", $"{certificate.ExportCertificatePem()}\n{rest}\n");
        Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return Write(
            $"{name}.json",
            $$"""
            { "redis": "{{server ?? redis.Address}}", "name": "{{_name}}",
              "certificate": "{{name}}.pem", "key": "{{name}}.key", "authority": "{{trusted}}.pem" }
            """
        );
    }
}
