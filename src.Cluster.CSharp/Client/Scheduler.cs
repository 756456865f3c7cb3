using System.Diagnostics;

namespace VineFunctional.Cluster;

/// <summary>
/// Deals tasks to workers. A worker gets its next one when it returns one, so each does a share that follows its speed.
/// </summary>
internal sealed class Scheduler(string cluster) : Core.IRunTasks
{
    /// <summary>A task that is lost this often is likely what ends its workers.</summary>
    private const int MostLosses = 5;

    private readonly Lock _gate = new();
    private readonly Dictionary<Link, int> _busy = [];
    private readonly List<RunningBatch> _batches = [];
    private bool _stopped;

    /// <summary>How long a job that has lost every worker waits for one to join.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(60);

    public bool IsWide => true;

    public int Workers
    {
        get
        {
            lock (_gate)
            {
                return _busy.Keys.Count(link => !link.Lost.IsCompleted);
            }
        }
    }

    public void Add(Link link)
    {
        lock (_gate)
        {
            _busy[link] = 0;
            Deal();
        }
    }

    public void Start(byte[] fingerprint) => ObjectDisposedException.ThrowIf(_stopped, typeof(ClusterRunner));

    public void Run(Core.Batch batch, int[] places, Action<int, byte[]> finished, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var running = new RunningBatch(batch, places);
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_stopped, typeof(ClusterRunner));
            _batches.Add(running);
            Deal();
        }

        try
        {
            Collect(running, places.Length, finished, cancellation);
        }
        finally
        {
            lock (_gate)
            {
                _batches.Remove(running);
            }

            running.CloseAsync().Wait(CancellationToken.None);
        }
    }

    public Task StopAsync()
    {
        lock (_gate)
        {
            _stopped = true;
            _batches.ForEach(batch =>
                batch.Fail(new IOException("the cluster runner was disposed of while a job was running"))
            );
            return Task.WhenAll(_batches.Select(batch => batch.CloseAsync()));
        }
    }

    private void Collect(RunningBatch batch, int count, Action<int, byte[]> finished, CancellationToken cancellation)
    {
        var withoutWorkers = Stopwatch.StartNew();
        while (count > 0)
        {
            if (batch.Take(TimeSpan.FromSeconds(1), cancellation) is (int place, byte[] result))
            {
                finished(place, result);
                count--;
                withoutWorkers.Restart();
            }
            else if (Workers > 0)
            {
                withoutWorkers.Restart();
            }
            else if (withoutWorkers.Elapsed > Patience)
            {
                throw new IOException(
                    $"every worker of {cluster} is lost, and none has joined for {Patience.TotalSeconds} seconds"
                );
            }
        }
    }

    // While there is plenty, a worker has a second task waiting for each thread, so that no thread waits for the
    // network.
    private void Deal()
    {
        foreach (Link lost in _busy.Keys.Where(link => link.Lost.IsCompleted).ToArray())
        {
            _busy.Remove(lost);
        }

        int threads = _busy.Keys.Sum(link => link.Threads);
        while (!_stopped && _busy.Count > 0 && _batches.Find(batch => batch.Waiting.Count > 0) is { } next)
        {
            int depth = _batches.Sum(batch => batch.Waiting.Count) > 4 * threads ? 2 : 1;
            (Link link, int busy) = _busy.MinBy(entry => (double)entry.Value / entry.Key.Threads);
            if (busy >= depth * link.Threads)
            {
                return;
            }

            _busy[link]++;
            int place = next.Waiting.Dequeue();
            _ = Task.Run(() => SendAsync(link, next, place));
        }
    }

    private async Task SendAsync(Link link, RunningBatch batch, int place)
    {
        Task<Reply> call = batch.RunAsync(link, place);
        await Task.WhenAny(call, link.Lost).ConfigureAwait(false);
        Reply reply =
            call.Exception is null && call.IsCompletedSuccessfully
                ? await call.ConfigureAwait(false)
                : new(Status.Unknown);
        lock (_gate)
        {
            if (_batches.Contains(batch))
            {
                Settle(link, batch, place, reply);
            }

            if (_busy.TryGetValue(link, out int busy))
            {
                _busy[link] = busy - 1;
            }

            Deal();
        }
    }

    // A task is in one place at a time: waiting, or with one call whose outcome comes here once. So it counts once.
    private static void Settle(Link link, RunningBatch batch, int place, Reply reply)
    {
        if (reply is { Status: Status.Done, Result: { } result })
        {
            batch.Finish(place, result);
        }
        else if (reply.Status == Status.Refused)
        {
            batch.Fail(new IOException($"the worker at {link.Address} could not run a task: {reply.Cause}"));
        }
        else
        {
            link.Lose();
            if (batch.PutBack(place) >= MostLosses)
            {
                batch.Fail(
                    new IOException(
                        $"one task was lost with {MostLosses} workers, the last at {link.Address}; it may need more "
                            + $"memory than they have"
                    )
                );
            }
        }
    }
}
