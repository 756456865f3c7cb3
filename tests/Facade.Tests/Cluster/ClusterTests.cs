using System.Collections.Concurrent;
using VineFunctional.Cluster;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Tests that start workers. They run alone, so that no worker is starved into looking dead.</summary>
[CollectionDefinition(nameof(WithWorkers), DisableParallelization = true)]
public sealed class WithWorkers : ICollectionFixture<RedisServer>;

/// <summary>Real worker processes and a real Redis. Each test has a cluster of its own name.</summary>
[Collection(nameof(WithWorkers))]
public sealed class ClusterTests(RedisServer redis) : InFolder
{
    private static readonly CopulaData s_data = Table.Load(Files.Sample).ToCopulaData();
    private static readonly FitOptions s_fit = new() { Families = Families.OneParameter };
    private static readonly TestOptions s_test = new() { Replicates = 400, MaxReplicates = 400 };
    private static readonly Lazy<TestResult> s_local = new(() => ModelTest.Gaussian(s_data, s_fit, s_test));

    private readonly ConcurrentQueue<string> _log = [];

    private string Settings =>
        field ??= Write("cluster.json", $$"""{ "redis": "{{redis.Address}}", "name": "{{Guid.NewGuid()}}" }""");

    [Fact]
    public async Task EveryLongCommandGivesTheLocalBits()
    {
        using WorkerProcess first = new(Settings),
            second = new(Settings);
        await using (ClusterRunner cluster = await ConnectAsync())
        {
            Assert.Equal(2, cluster.Workers);
            Assert.Equal(
                s_local.Value.Replicates,
                ModelTest.Gaussian(s_data, s_fit, s_test with { Runner = cluster }).Replicates
            );

            // The same data again is not sent again.
            ModelTest.Gaussian(s_data, s_fit, s_test with { Runner = cluster, Replicates = 20, MaxReplicates = 20 });
        }

        WorkerProcess.Await(() => first.Batches.Length + second.Batches.Length == 4);
        Assert.Equal(400, first.Batches[0].Done + second.Batches[0].Done);
        Assert.All([first, second], worker =>
            Assert.Equal([true, false], worker.Batches.Select(batch => batch.SharedBytes > 0))
        );

        string[][] commands =
        [
            ["test", "fit", Files.Model, Files.Sample, "--replicates", "20"],
            ["truncate", Files.Sample, "--families", "gaussian,clayton", "--max-replicates", "19", "--all-levels"],
            ["fit", Files.Sample, "--filter", "--max-arma", "0", "--method", "cluster", "--max-cluster", "3"],
        ];
        foreach (string[] command in commands)
        {
            int before = first.Batches.Length + second.Batches.Length;
            Assert.Equal(Jobs.Result(command), Jobs.Result([.. command, "--cluster", Settings]));
            WorkerProcess.Await(() => first.Batches.Length + second.Batches.Length > before);
        }

        Assert.Equal(0, first.Stop());
    }

    [Fact]
    public async Task TheTasksOfAKilledWorkerRunElsewhere()
    {
        using WorkerProcess first = new(Settings),
            second = new(Settings);
        await using ClusterRunner cluster = await ConnectAsync();
        var killing = new OnProgress(share =>
        {
            if (share > 0.1)
            {
                first.Kill();
            }
        });
        TestResult result = await ModelTest.GaussianAsync(s_data, s_fit, s_test with { Runner = cluster }, killing);
        Assert.Equal(s_local.Value.Replicates, result.Replicates);
        Assert.Contains(_log, line => line.Contains("is lost"));
        WorkerProcess.Await(() => second.Batches.Length == 1);
        Assert.InRange(second.Batches[0].Done, 200, 399);
    }

    [Fact]
    public async Task AWorkerThatJoinsFinishesTheJobOfOneThatLeft()
    {
        using WorkerProcess first = new(Settings);
        await using ClusterRunner cluster = await ConnectAsync();
        var underWay = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task<TestResult> job = ModelTest.GaussianAsync(
            s_data,
            s_fit,
            s_test with
            {
                Runner = cluster,
            },
            new OnProgress(share => _ = share > 0.05 && underWay.TrySetResult())
        );
        await Task.WhenAny(underWay.Task, job);
        first.Stop();

        using WorkerProcess second = new(Settings);
        Assert.Equal(s_local.Value.Replicates, (await job).Replicates);
        Assert.Contains(_log, line => line.Contains("has joined"));
    }

    [Fact]
    public void AKilledClientResumesWithoutRepeatingATask()
    {
        using WorkerProcess worker = new(Settings);
        string[] command = [.. Jobs.Bootstrap(200), "--cluster", Settings, "--checkpoint", PathOf("job"), "--json"];
        Jobs.KillUnderWay(PathOf("job"), command);

        Outcome resumed = Tool.Succeeds(command);
        Assert.Equal(Jobs.Result(Jobs.Bootstrap(200)), Jobs.ResultOf(resumed));
        Assert.InRange(Jobs.ResumedIn(resumed), 10, 199);
        WorkerProcess.Await(() => worker.Batches.Length == 2);
        Assert.Equal(200 - Jobs.ResumedIn(resumed), worker.Batches.Single(batch => batch.End == "closed").Done);
        Assert.Contains(worker.Batches, batch => batch.End == "abandoned by its client");
    }

    [Fact]
    public async Task CancellingStopsATaskThatIsRunning()
    {
        using WorkerProcess worker = new(Settings);
        await using ClusterRunner cluster = await ConnectAsync();
        using var stop = new CancellationTokenSource();

        // With one pair both fits to this data agree, so only the replicates pay for a distance that would take hours.
        CopulaData pair = Vine.FromStructure(VineStructure.DVine([0, 1]), _ => new PairCopula(Family.Gaussian, 0.5))
            .Simulate(30);
        ModelClass Only(params Family[] families) => ModelClass.Vines(new() { Families = families });
        Family best = Vine.Fit(pair, new() { Families = [Family.Gaussian, Family.Frank] }).Edges[0].Copula.Family;
        var endless = new TestOptions
        {
            Runner = cluster,
            Distance = new() { Measure = Measure.MonteCarlo, Draws = 2_000_000_000 },
        };
        Task<TestResult> job = ModelTest.NestedAsync(
            pair,
            Only(best),
            Only(Family.Gaussian, Family.Frank),
            endless,
            null,
            stop.Token
        );
        stop.CancelAfter(TimeSpan.FromSeconds(2));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job);

        WorkerProcess.Await(() => worker.Batches.Length == 1);
        Assert.True(worker.Batches[0].Stopped > 0);

        // Its one thread is free again.
        TestResult next = await ModelTest
            .GaussianAsync(
                pair,
                s_fit,
                new()
                {
                    Runner = cluster,
                    Replicates = 19,
                    MaxReplicates = 19,
                }
            )
            .WaitAsync(TimeSpan.FromSeconds(30));
        Assert.Equal(19, next.Replicates.Count);
    }

    [Fact]
    public async Task AFrozenWorkerIsLeftOutUntilItWakes()
    {
        using WorkerProcess first = new(Settings),
            second = new(Settings);
        first.Signal("STOP");
        await using ClusterRunner cluster = await ConnectAsync();
        Assert.Equal(1, cluster.Workers);
        Assert.EndsWith("does not answer, so it is left out", Assert.Single(_log));
        first.Signal("CONT");
        WorkerProcess.Await(() => cluster.Workers == 2);
    }

    [Fact]
    public void WithNoWorkerInReachTheErrorSaysWhy()
    {
        Tool.Fails(
            1,
            "no Redis server answers at 127.0.0.1:",
            [.. Jobs.Bootstrap(20), "--cluster", $"127.0.0.1:{RedisServer.FreePort()}"]
        );
        Tool.Fails(2, "or a Redis server as host:port", [.. Jobs.Bootstrap(20), "--cluster", "5"]);
        Tool.Fails(1, "none is listed; start one with 'vine worker'", [.. Jobs.Bootstrap(20), "--cluster", Settings]);
        new WorkerProcess(Settings).Dispose();
        Tool.Fails(1, "does not answer", [.. Jobs.Bootstrap(20), "--cluster", Settings]);
    }

    [Fact]
    public async Task AWorkerOfAnotherVersionIsAnError()
    {
        await using Worker worker = await Worker.StartAsync(
            ClusterSettings.Load(Settings),
            new() { Version = "0.0.1" }
        );
        Tool.Fails(
            1,
            $"the worker at {worker.Endpoint} is of version 0.0.1, and this is version",
            [.. Jobs.Bootstrap(20), "--cluster", Settings]
        );
    }

    private Task<ClusterRunner> ConnectAsync() =>
        ClusterRunner.ConnectAsync(ClusterSettings.Load(Settings), _log.Enqueue);
}
