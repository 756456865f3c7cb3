using VineFunctional.Cluster;

namespace VineFunctional.Tests;

/// <summary>Tests that start workers. They run alone, so that no worker is starved into looking dead.</summary>
[CollectionDefinition(nameof(WithWorkers), DisableParallelization = true)]
public sealed class WithWorkers : ICollectionFixture<RedisServer>;

/// <summary>Real worker processes and a real Redis. Each test has a cluster of its own name.</summary>
[Collection(nameof(WithWorkers))]
public sealed class ClusterTests(RedisServer redis) : InFolder
{
    private static readonly FitOptions s_fit = new() { Families = Families.OneParameter };

    private string Settings =>
        field ??= Write("cluster.json", $$"""{ "redis": "{{redis.Address}}", "name": "{{Guid.NewGuid()}}" }""");

    [Fact]
    public void EveryLongCommandGivesTheLocalBits()
    {
        using WorkerProcess first = new(Settings),
            second = new(Settings, "--verbose");
        int Done() => first.Batches.Concat(second.Batches).Sum(batch => batch.Done);
        Outcome verbose = Tool.Succeeds([.. Jobs.Bootstrap(100), "--workers", Settings, "--verbose", "--json"]);
        Assert.Equal(Jobs.Result(Jobs.Bootstrap(100)), Jobs.ResultOf(verbose));
        WorkerProcess.Await(() => Done() >= 100);
        Assert.Equal(100, Done());
        Assert.All([verbose.Error, second.Said], said => Assert.Matches("log: .* Information Orleans", said));
        Assert.DoesNotContain("log: ", first.Said);

        string[] quick = ["--families", "gaussian,clayton", "--truncate", "2"];
        string[][] commands =
        [
            ["test", "fit", Files.Model, Files.Sample, "--replicates", "20"],
            ["truncate", Files.Sample, "--families", "gaussian,clayton", "--max-replicates", "19", "--all-levels"],
            ["fit", Files.Sample, "--filter", "--max-arma", "0", "--method", "sparse", "--max-cluster", "3"],
            ["fit", Files.Sample, "--method", "search", "--effort", "2", .. quick],
            ["fit", Files.Sample, "--method", "ensemble", "--effort", "2", .. quick],
            [
                "backtest",
                Files.Sample,
                "--window",
                "250",
                "--refit",
                "250",
                "--max-arma",
                "0",
                "--draws",
                "16384",
                .. quick,
            ],
        ];
        foreach (string[] command in commands)
        {
            int before = Done();
            Assert.Equal(Jobs.Result(command), Jobs.Result([.. command, "--workers", Settings]));
            WorkerProcess.Await(() => Done() > before);
        }

        Assert.Equal(0, first.Stop());
    }

    [Fact]
    public async Task CancellingStopsATaskThatIsRunning()
    {
        using WorkerProcess worker = new(Settings);
        await using ClusterRunner cluster = await ClusterRunner.ConnectAsync(ClusterSettings.Load(Settings));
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
    public void WithNoWorkerInReachTheErrorSaysWhy()
    {
        Tool.Fails(
            1,
            "no Redis server answers at 127.0.0.1:",
            [.. Jobs.Bootstrap(20), "--workers", $"127.0.0.1:{RedisServer.FreePort()}"]
        );
        Tool.Fails(2, "or a Redis server as host:port", [.. Jobs.Bootstrap(20), "--workers", "5"]);
        Tool.Fails(
            1,
            "no worker is listed; start one with 'vine worker'",
            [.. Jobs.Bootstrap(20), "--workers", Settings]
        );
        new WorkerProcess(Settings).Dispose();
        Tool.Fails(1, "no worker takes a connection", [.. Jobs.Bootstrap(20), "--workers", Settings]);
        Tool.Fails(2, "--verbose needs --workers", [.. Jobs.Bootstrap(20), "--verbose"]);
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
            $"the worker at {worker.Endpoint} is of version 0.0.1, not {TaskRunner.Version}",
            [.. Jobs.Bootstrap(20), "--workers", Settings]
        );
    }

    // The permissions are those of docs/reference/cluster.md.
    [Fact]
    public void RedisNeedsFewPermissionsAndAMissingOneIsNamed()
    {
        const string Client = "on >secret ~vinefunctional/* +ping +echo +hsetnx +hgetall";
        const string Writes = "+hget +hexists +hset +hdel";
        using var own = new RedisServer();
        own.Execute($"ACL SETUSER client {Client}");
        own.Execute($"ACL SETUSER worker {Client} {Writes} +eval");
        own.Execute($"ACL SETUSER scriptless {Client} {Writes}");
        own.Execute("ACL SETUSER default off");
        string As(string user, string password = "secret") => $"{own.Address},user={user},password={password}";

        Tool.Fails(1, "no permissions to run the 'eval' command", "worker", "--cluster", As("scriptless"));
        Tool.Fails(1, "Redis refused the password", "worker", "--cluster", As("worker", "wrong"));
        using WorkerProcess worker = new(As("worker"));
        Assert.Equal(Jobs.Result(Jobs.Bootstrap(20)), Jobs.Result([.. Jobs.Bootstrap(20), "--workers", As("client")]));
        Assert.Equal(0, worker.Stop());
        Tool.Fails(1, "no worker is listed", [.. Jobs.Bootstrap(20), "--workers", As("client")]);
    }
}
