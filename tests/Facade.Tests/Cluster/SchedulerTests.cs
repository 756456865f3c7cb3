using System.Collections.Concurrent;
using System.Net;
using System.Runtime.CompilerServices;
using Orleans;
using Orleans.Runtime;
using VineFunctional.Cluster;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>The scheduler against stand-ins for workers, whose answers a test can hold back.</summary>
public sealed class SchedulerTests
{
    private static readonly CopulaData s_data = Table.Load(Files.Sample).ToCopulaData();
    private static readonly Vine s_vine = Vine.Load(Files.Model);
    private static readonly GoodnessOfFitOptions s_options = new() { Replicates = 50, Refit = false };

    private readonly Scheduler _scheduler = new(patienceSeconds: 0, CancellationToken.None);

    [Fact]
    public async Task ASlowWorkerGetsFewTasksAndItsLateAnswersDoNotCount()
    {
        var held = new TaskCompletionSource();
        (StandIn slow, StandIn fast) = (new(held.Task), new(Task.CompletedTask));
        Link slowLink = Add(slow);
        Add(fast);
        Task<Significance> job = RunAsync();
        WorkerProcess.Await(() => slow.Calls + fast.Calls == 50);
        Assert.Equal(2, slow.Calls);

        _scheduler.Lose(slowLink);
        WorkerProcess.Await(() => fast.Calls > 48);
        held.SetResult();
        Assert.Equal(s_vine.GoodnessOfFit(s_data, s_options), await job);
        Assert.Equal(50, fast.Calls);
    }

    [Fact]
    public async Task AJobThatHasLostEveryWorkerEnds()
    {
        Add(new(Task.FromException(new TimeoutException())));
        Assert.Contains("every worker is lost", await FailureAsync());
    }

    [Fact]
    public async Task ATaskThatEndsEachWorkerIsGivenUp()
    {
        StandIn[] workers =
        [
            .. Enumerable.Range(0, 6).Select(_ => new StandIn(Task.FromException(new TimeoutException()))),
        ];
        Array.ForEach(workers, worker => Add(worker));
        Assert.Contains("it was lost 5 times", await FailureAsync(replicates: 1));
        Assert.Equal(5, workers.Sum(worker => worker.Calls));
    }

    [Fact]
    public async Task ARefusalEndsTheJobWithItsCause()
    {
        Add(new(Task.FromException(new InvalidDataException("it is no task"))));
        Assert.EndsWith("could not run a task: it is no task", await FailureAsync());
    }

    [Fact]
    public void APayloadHasALimit()
    {
        using MemoryStream most = Chunk.Add(new(), new byte[64 << 20]);
        Assert.Contains("over 64 MB", Assert.Throws<InvalidDataException>(() => Chunk.Add(most, [0])).Message);
    }

    private Task<Significance> RunAsync(int replicates = 50) =>
        s_vine.GoodnessOfFitAsync(s_data, s_options with { Replicates = replicates, Runner = new Wrapper(_scheduler) });

    private async Task<string> FailureAsync(int replicates = 50) =>
        (await Assert.ThrowsAsync<IOException>(() => RunAsync(replicates))).Message;

    private Link Add(StandIn worker)
    {
        var silo = new MembershipEntry { SiloAddress = SiloAddress.New(IPAddress.Loopback, 0, 0) };
        var link = new Link(silo, worker, new(1)) { Threads = 1 };
        _scheduler.Add(link);
        return link;
    }

    private sealed class Wrapper(Scheduler scheduler) : TaskRunner
    {
        internal override Core.IRunTasks Tasks => scheduler;
    }

    /// <summary>Runs each task after <paramref name="turn"/> has ended, even one that has been cancelled.</summary>
    private sealed class StandIn(Task turn) : ISessionGrain
    {
        private readonly ConcurrentDictionary<Guid, byte[]> _arriving = [];
        private Func<byte[], CancellationToken, byte[]>? _work;
        private int _calls;

        public int Calls => Volatile.Read(ref _calls);

        public Task<(string Version, int Threads)> Greet() => throw new NotSupportedException();

        public async Task Append(Chunk chunk) => _arriving[chunk.Payload] = Whole(chunk);

        public async Task Open(Guid batch, Chunk last) => _work = Core.TaskReader.read(Whole(last));

        public async IAsyncEnumerable<byte[]> Run(
            Guid batch,
            Chunk last,
            [EnumeratorCancellation] CancellationToken end
        )
        {
            Interlocked.Increment(ref _calls);
            await turn;
            yield return _work!(Whole(last), CancellationToken.None);
        }

        public Task Close(Guid batch) => Task.CompletedTask;

        private byte[] Whole(Chunk last) => [.. _arriving.GetValueOrDefault(last.Payload, []), .. last.Bytes];
    }
}
