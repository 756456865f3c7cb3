using System.Collections.Concurrent;
using System.Globalization;
using VineFunctional.Cluster;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Jobs on real workers while something goes wrong. The cases mostly wait, so they run together.</summary>
[Collection(nameof(WithWorkers))]
public sealed class DisturbanceTests(RedisServer redis)
{
    private static readonly Dictionary<string, Action<Trial>> s_cases = new()
    {
        ["a worker is killed"] = trial => trial.KillAWorker(),
        ["a worker is frozen"] = trial => trial.FreezeAWorker(),
        ["a worker leaves and another joins"] = trial => trial.ReplaceTheWorker(),
        ["the client is killed and resumed"] = trial => trial.KillTheClient(),
        ["the network is slow"] = trial => trial.SlowTheNetwork(),
        ["a task outlasts every time-out"] = trial => trial.HoldUpATask(),
        ["a client is long idle"] = trial => trial.LeaveTheClientIdle(),
        ["Redis goes down"] = trial => trial.StopRedis(),
        ["Redis loses its data"] = _ => Trial.EmptyRedis(),
        ["an embedded worker dies"] = _ => Trial.LoseAnEmbeddedWorkerAsync().Wait(),
    };

    private static Dictionary<string, Task>? s_running;

    public static TheoryData<string> Cases => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public Task TheClusterCopesWhen(string disturbance)
    {
        string address = redis.Address;
        s_running ??= s_cases.ToDictionary(
            entry => entry.Key,
            entry =>
                Task.Factory.StartNew(
                    () =>
                    {
                        using var trial = new Trial(address);
                        entry.Value(trial);
                    },
                    TaskCreationOptions.LongRunning
                )
        );
        return s_running[disturbance].WaitAsync(TimeSpan.FromMinutes(5));
    }

    /// <summary>One case, with a folder and a cluster name of its own.</summary>
    private sealed class Trial(string redis) : InFolder
    {
        private const int Replicates = 120;

        private static readonly CopulaData s_data = Table.Load(Files.Sample).ToCopulaData();
        private static readonly FitOptions s_fit = new() { Families = Families.OneParameter };
        private static readonly TestOptions s_test = new() { Replicates = Replicates, MaxReplicates = Replicates };
        private static readonly Lazy<TestResult> s_local = new(() => ModelTest.Gaussian(s_data, s_fit, s_test));

        // Longer than a call may take, than a stream may be idle and than a grain is kept.
        private static readonly TimeSpan s_long = TimeSpan.FromSeconds(35);
        private static readonly TestOptions s_few = new() { Replicates = 19, MaxReplicates = 19 };

        private readonly ConcurrentQueue<string> _log = [];

        private string Settings =>
            field ??= Write("cluster.json", $$"""{ "redis": "{{redis}}", "name": "{{Guid.NewGuid()}}" }""");

        public void KillAWorker()
        {
            using WorkerProcess first = new(Settings),
                second = new(Settings);
            GivesTheLocalBits(ClusterSettings.Load(Settings), workers: 2, first.Kill);
            Assert.Contains(_log, line => line.Contains("is lost"));
        }

        public void FreezeAWorker()
        {
            using WorkerProcess first = new(Settings),
                second = new(Settings);
            GivesTheLocalBits(ClusterSettings.Load(Settings), workers: 2, () => first.Signal("STOP"));
            Assert.Contains(_log, line => line.Contains("is lost"));

            AwaitADeadWorker();
            first.Signal("CONT");
            Assert.Equal(1, first.AwaitExit());
            Assert.Contains("the cluster has dropped this worker", first.Said);
        }

        public void ReplaceTheWorker()
        {
            using WorkerProcess first = new(Settings);
            WorkerProcess? second = null;
            try
            {
                GivesTheLocalBits(ClusterSettings.Load(Settings), workers: 1, () =>
                {
                    Assert.Equal(0, first.Stop());
                    second = new(Settings);
                });
                Assert.Contains(_log, line => line.Contains("has joined"));
                WorkerProcess.Await(() => second!.Batches.Any(batch => batch.Done > 0));
            }
            finally
            {
                second?.Dispose();
            }
        }

        public void KillTheClient()
        {
            using WorkerProcess worker = new(Settings);
            string[] job = Jobs.Bootstrap(Replicates);
            string[] command = [.. job, "--workers", Settings, "--checkpoint", PathOf("job"), "--json"];
            Jobs.KillUnderWay(PathOf("job"), command);

            Outcome resumed = Tool.Succeeds(command);
            Assert.Equal(Jobs.Result(job), Jobs.ResultOf(resumed));
            Assert.InRange(Jobs.ResumedIn(resumed), 10, Replicates - 1);
            WorkerProcess.Await(() => worker.Batches.Length == 2);
            Assert.Equal(Replicates - Jobs.ResumedIn(resumed), worker.Batches.Single(it => it.End == "closed").Done);
            Assert.Contains(worker.Batches, batch => batch.End == "abandoned");
        }

        // The one task has 2 MB, which takes longer to send than any call may.
        public void SlowTheNetwork()
        {
            Assert.SkipUnless(OperatingSystem.IsLinux(), "needs a second loopback address");
            var random = new Random(1);
            string Draw(int _) =>
                (random.NextDouble() + random.NextDouble() - 1).ToString("F6", CultureInfo.InvariantCulture);
            string series = Write("long.csv", $"x\n{string.Join('\n', Enumerable.Range(0, 250_000).Select(Draw))}");
            string[] job = ["filter", series, "--max-arma", "0", "--innovations", "normal"];
            int port = RedisServer.FreePortPair();
            using var proxy = new SlowProxy(port);
            using WorkerProcess worker = new(Settings, "--port", $"{port}", "--advertise", SlowProxy.Address);

            Outcome slow = Tool.Succeeds([.. job, "--workers", Settings, "--json"]);
            Assert.Equal(Jobs.Result(job), Jobs.ResultOf(slow));
            Assert.DoesNotContain("is lost", slow.Error);
            Assert.True(proxy.Bytes > 2_000_000);
        }

        public void HoldUpATask() =>
            LosesNoWorkerAsync(workers: 1, async worker =>
                    _ = worker.RunAsync(stop => stop.WaitHandle.WaitOne(s_long) ? [] : [0], CancellationToken.None)
                )
                .Wait();

        public void LeaveTheClientIdle() => LosesNoWorkerAsync(workers: 2, _ => Task.Delay(s_long)).Wait();

        public void StopRedis()
        {
            using var own = new RedisServer();
            using WorkerProcess worker = new(own.Address);
            GivesTheLocalBits(new() { Redis = own.Address }, workers: 1, own.Kill);
        }

        public static void EmptyRedis()
        {
            using var own = new RedisServer();
            using WorkerProcess worker = new(own.Address);
            own.Execute("FLUSHALL");
            Assert.Equal(1, worker.AwaitExit());
            Assert.Contains("has lost its list of workers", worker.Said);
        }

        public static async Task LoseAnEmbeddedWorkerAsync()
        {
            using var own = new RedisServer();
            int port = RedisServer.FreePortPair();
            Worker worker = await Worker.StartAsync(new() { Redis = own.Address }, new() { Threads = 1, Port = port });
            own.Execute("FLUSHALL");
            await Assert.ThrowsAsync<IOException>(() => worker.Completion);
            foreach (int freed in new[] { port, port + 1 })
            {
                using var client = new System.Net.Sockets.TcpClient();
                await Assert.ThrowsAsync<System.Net.Sockets.SocketException>(() =>
                    client.ConnectAsync("127.0.0.1", freed)
                );
            }
        }

        private void AwaitADeadWorker()
        {
            using var server = StackExchange.Redis.ConnectionMultiplexer.Connect(redis);
            string list = $"vinefunctional/members/{ClusterSettings.Load(Settings).Name}";
            string dead = $"\"Status\":{(int)Orleans.Runtime.SiloStatus.Dead}";
            WorkerProcess.Await(() =>
                server.GetDatabase().HashValues(list).Any(entry => entry.ToString().Contains(dead))
            );
        }

        private async Task LosesNoWorkerAsync(int workers, Func<Worker, Task> before)
        {
            var settings = ClusterSettings.Load(Settings);
            await using Worker first = await Worker.StartAsync(settings, new() { Threads = 1 });
            await using Worker? second = workers > 1 ? await Worker.StartAsync(settings, new() { Threads = 1 }) : null;
            await using ClusterRunner cluster = await ClusterRunner.ConnectAsync(settings, _log.Enqueue);
            await before(first);
            TestResult result = await ModelTest.GaussianAsync(s_data, s_fit, s_few with { Runner = cluster });
            Assert.Equal(s_local.Value.Replicates.Take(19), result.Replicates);
            Assert.DoesNotContain(_log, line => line.Contains("is lost"));
        }

        private void GivesTheLocalBits(ClusterSettings settings, int workers, Action disturb)
        {
            ClusterRunner cluster = ClusterRunner.ConnectAsync(settings, _log.Enqueue).GetAwaiter().GetResult();
            try
            {
                WorkerProcess.Await(() => cluster.Workers == workers);
                var once = new Lazy<bool>(() =>
                {
                    disturb();
                    return true;
                });
                var progress = new OnProgress(share => _ = share > 0.1 && once.Value);
                Task<TestResult> job = ModelTest.GaussianAsync(
                    s_data,
                    s_fit,
                    s_test with
                    {
                        Runner = cluster,
                    },
                    progress
                );
                Assert.Equal(s_local.Value.Replicates, job.GetAwaiter().GetResult().Replicates);
            }
            finally
            {
                cluster.DisposeAsync().AsTask().Wait();
            }
        }
    }
}
