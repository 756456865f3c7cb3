using System.Collections.Concurrent;
using System.Security.Cryptography.X509Certificates;
using VineFunctional.Cluster;

namespace VineFunctional.Tests;

/// <summary>Whom a worker without a certificate admits, to what, and for how long.</summary>
[Collection(nameof(WithWorkers))]
public sealed class OwnerTests(RedisServer redis) : InFolder
{
    private readonly string _name = Guid.NewGuid().ToString();
    private readonly ConcurrentQueue<string> _said = [];

    [Fact]
    public async Task OnlyTheOwnerIsAdmittedAndOnlyToOurGrains()
    {
        await using Worker worker = await Worker.StartAsync(As("owner"), new() { Log = _said.Enqueue });
        IOException wary = await Assert.ThrowsAsync<IOException>(() => ClusterRunner.ConnectAsync(As("other")));
        Assert.Contains("a worker's certificate is not this user's", wary.Message);

        // This one trusts the worker, so it is the worker that refuses.
        ClusterSettings trusting = new()
        {
            Redis = redis.Address,
            Name = _name,
            Certificate = OwnerCertificate.Load(PathOf("other")),
            Authorities = [OwnerCertificate.Load(PathOf("owner"))],
        };
        await Assert.ThrowsAsync<IOException>(() => ClusterRunner.ConnectAsync(trusting));
        WorkerProcess.Await(() => Said("refused a connection whose certificate is not this user's") > 0);

        await using ClusterRunner owner = await ClusterRunner.ConnectAsync(As("owner"));
        Assert.Equal(1, owner.Workers);
        var management = owner.Grains.GetGrain<Orleans.Runtime.IManagementGrain>(0);
        await Assert.ThrowsAsync<UnauthorizedAccessException>(() => management.GetHosts());
    }

    [Fact]
    public void TheKeyIsMadeOnceAndKeptFromOthers()
    {
        string path = PathOf("new/owner.pem");
        X509Certificate2[] all = [.. Enumerable.Repeat(path, 4).AsParallel().Select(OwnerCertificate.Load)];
        Assert.Single(all.DistinctBy(own => own.Thumbprint));
        File.WriteAllText(path, "half");
        Assert.Contains("damaged", Assert.Throws<IOException>(() => OwnerCertificate.Load(path)).Message);
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
            File.SetUnixFileMode(path, File.GetUnixFileMode(path) | UnixFileMode.OtherRead);
            Assert.Contains("other users", Assert.Throws<IOException>(() => OwnerCertificate.Load(path)).Message);
        }
    }

    // The second client's batch falls idle later than the first's, so its end shows that the limit has passed for both.
    [Fact]
    public async Task AnIdleBatchLastsAsLongAsItsClient()
    {
        await using Worker worker = await Worker.StartAsync(
            As("owner"),
            new() { Log = _said.Enqueue, LongestSilence = TimeSpan.FromSeconds(3) }
        );
        await using ClusterRunner staying = await ClusterRunner.ConnectAsync(As("owner"));
        await using ClusterRunner leaving = await ClusterRunner.ConnectAsync(As("owner"));
        var recorder = new Recorder();
        Vine vine = Vine.Load(Files.Model);
        GoodnessOfFitOptions options = new()
        {
            Replicates = 19,
            Refit = false,
            Runner = recorder,
        };
        Assert.Throws<IOException>(() => vine.GoodnessOfFit(vine.Simulate(50), options));
        Link LinkOf(ClusterRunner runner) => ((Scheduler)runner.Tasks).Links.Single();
        (Guid batch, Link kept) = (Guid.NewGuid(), LinkOf(staying));
        Task<byte[]> RunOn(Link link) =>
            link.RunAsync(batch, recorder.Batch!.Shared, recorder.Batch.Inputs[0], default);

        byte[] result = await RunOn(kept);
        await RunOn(LinkOf(leaving));
        await leaving.DisposeAsync();
        WorkerProcess.Await(() => Said("batch abandoned") > 0);
        Assert.Equal(result, await RunOn(kept));
        Assert.Equal(1, Said("batch abandoned"));
    }

    private ClusterSettings As(string user) =>
        new()
        {
            Redis = redis.Address,
            Name = _name,
            Files = [PathOf(user)],
        };

    private int Said(string start) => _said.Count(line => line.StartsWith(start, StringComparison.Ordinal));

    /// <summary>Keeps a job's first batch, and ends the job.</summary>
    private sealed class Recorder : TaskRunner, Core.IRunTasks
    {
        public Core.Batch? Batch { get; private set; }

        public bool IsWide => true;

        internal override Core.IRunTasks Tasks => this;

        public void Start(byte[] fingerprint) { }

        public void Run(Core.Batch batch, int[] places, Action<int, byte[]> finished, CancellationToken cancellation)
        {
            Batch = batch;
            throw new IOException("recorded");
        }
    }
}
