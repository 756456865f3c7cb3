using System.Net;
using VineFunctional.Cluster;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>The scheduler against workers in this process, whose answers a test can hold back.</summary>
public sealed class SchedulerTests : IDisposable
{
    private static readonly CopulaData s_data = Table.Load(Files.Sample).ToCopulaData();
    private static readonly Vine s_vine = Vine.Load(Files.Model);
    private static readonly GoodnessOfFitOptions s_options = new() { Replicates = 50, Refit = false };

    private readonly Scheduler _scheduler = new("the cluster") { Patience = TimeSpan.Zero };
    private readonly TaskPool _pool = new(new() { Threads = 1 });

    public void Dispose() => _pool.Dispose();

    [Fact]
    public async Task ASlowWorkerGetsFewTasksAndItsLateAnswersDoNotCount()
    {
        var held = new TaskCompletionSource();
        (Service slow, Service fast) = (new(_pool, async run =>
            {
                await held.Task;
                return await run();
            }), new(_pool, run => run()));
        Link slowLink = Add(slow);
        Add(fast);
        Task<Significance> job = RunAsync();
        WorkerProcess.Await(() => slow.Calls + fast.Calls == 50);
        Assert.Equal(2, slow.Calls);

        slowLink.Lose();
        WorkerProcess.Await(() => fast.Calls > 48);
        held.SetResult();
        Assert.Equal(s_vine.GoodnessOfFit(s_data, s_options), await job);
        Assert.Equal(50, fast.Calls);
    }

    [Fact]
    public async Task ACallThatTheWorkerDoesNotHoldIsRunAgain()
    {
        (Service mute, Service sound) = (
            new(_pool, _ => new TaskCompletionSource<Reply>().Task),
            new(_pool, run => run())
        );
        Link link = Add(mute);
        Add(sound);
        Task<Significance> job = RunAsync();
        WorkerProcess.Await(() => mute.Calls + sound.Calls == 50);
        for (int renewal = 0; renewal < 5; renewal++)
        {
            link.Compare(new(1, [1, 2, 3, 4]));
        }

        Assert.False(link.Lost.IsCompleted);
        for (int renewal = 0; renewal < 3; renewal++)
        {
            link.Compare(new(1, []));
        }

        Assert.Equal(s_vine.GoodnessOfFit(s_data, s_options), await job.WaitAsync(TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public async Task AJobThatHasLostEveryWorkerEnds()
    {
        Add(new(_pool, _ => throw new TimeoutException()));
        Assert.Contains(
            "every worker of the cluster is lost",
            (await Assert.ThrowsAsync<IOException>(RunAsync)).Message
        );
    }

    [Fact]
    public async Task ATaskThatEndsEachWorkerIsGivenUp()
    {
        for (int worker = 0; worker < 6; worker++)
        {
            Add(new(_pool, _ => throw new TimeoutException()));
        }

        Task<Significance> job = s_vine.GoodnessOfFitAsync(
            s_data,
            s_options with
            {
                Replicates = 1,
                Runner = new Wrapper(_scheduler),
            }
        );
        Assert.Contains("one task was lost with 5 workers", (await Assert.ThrowsAsync<IOException>(() => job)).Message);
    }

    [Fact]
    public async Task ARefusalEndsTheJobWithItsCause()
    {
        Add(new(_pool, _ => Task.FromResult(new Reply(Status.Refused, Cause: "it has not enough memory"))));
        Assert.EndsWith(
            "could not run a task: it has not enough memory",
            (await Assert.ThrowsAsync<IOException>(RunAsync)).Message
        );
    }

    [Fact]
    public async Task AWorkerRefusesWhatIsTooLargeOrNoTask()
    {
        Assert.Contains(
            "limit is 67108864",
            _pool.Open(Guid.NewGuid(), Guid.NewGuid(), "", new byte[Protocol.MostBytes + 1]).Cause
        );
        Assert.Equal(
            new(Status.Refused, Cause: "there is no such kind of task"),
            _pool.Open(Guid.NewGuid(), Guid.NewGuid(), "", [1, 65])
        );
        Assert.Equal(new(Status.Unknown), await _pool.Run(Guid.NewGuid(), [0]));
    }

    private Task<Significance> RunAsync() =>
        s_vine.GoodnessOfFitAsync(s_data, s_options with { Runner = new Wrapper(_scheduler) });

    private Link Add(Service service)
    {
        var link = new Link(new(IPAddress.Loopback, 0), service, Guid.NewGuid(), threads: 1);
        _scheduler.Add(link);
        return link;
    }

    private sealed class Wrapper(Scheduler scheduler) : TaskRunner
    {
        internal override Core.IRunTasks Tasks => scheduler;
    }

    private sealed class Service(TaskPool pool, Func<Func<Task<Reply>>, Task<Reply>> around) : IWorkerService
    {
        private int _calls;

        public int Calls => Volatile.Read(ref _calls);

        public Task<string> Version() => Task.FromResult(pool.Version);

        public Task<Pulse> Renew(Guid session) => throw new NotSupportedException();

        public Task<Reply> Open(Call call, Guid batch, string hash, byte[]? shared) =>
            Task.FromResult(pool.Open(call.Session, batch, hash, shared));

        public Task<Reply> Run(Call call, Guid batch, byte[] input)
        {
            Interlocked.Increment(ref _calls);
            pool.Renew(call.Session);
            return around(() => pool.Run(batch, input));
        }

        public Task Close(Guid batch) => Task.CompletedTask;
    }
}
