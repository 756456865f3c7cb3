namespace VineFunctional.Cluster;

/// <summary>Deals tasks to workers. A worker gets its next when it returns one, so a faster one does more.</summary>
internal sealed class Scheduler(int patienceSeconds, CancellationToken disposed) : Core.IRunTasks
{
    private const int MostLosses = 5;

    private readonly Lock _gate = new();
    private readonly Queue<(Job Job, int Place, int Losses)> _waiting = [];

    public bool IsWide => true;

    public Link[] Links { get; private set; } = [];

    public void Add(Link link) => DealAfter(() => Links = [.. Links, link]);

    public void Start(byte[] fingerprint) =>
        ObjectDisposedException.ThrowIf(disposed.IsCancellationRequested, typeof(ClusterRunner));

    public void Run(Core.Batch batch, int[] places, Action<int, byte[]> finished, CancellationToken cancellation)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation, disposed);
        var job = new Job(Guid.NewGuid(), batch, ended.Token);
        DealAfter(() => Array.ForEach(places, place => _waiting.Enqueue((job, place, 0))));
        try
        {
            for (int left = places.Length, secondsAlone = 0; left > 0; )
            {
                if (job.Outcomes.TryTake(out var next, 1000, cancellation))
                {
                    finished(next.Place, next.Result ?? throw next.Failure!);
                    left--;
                }
                else if (disposed.IsCancellationRequested)
                {
                    throw new IOException("the cluster runner was disposed of while a job was running");
                }

                secondsAlone = next.Result is null && Links.Length == 0 ? secondsAlone + 1 : 0;
                if (secondsAlone > patienceSeconds)
                {
                    throw new IOException($"every worker is lost, and none has joined for {patienceSeconds} seconds");
                }
            }
        }
        finally
        {
            ended.Cancel();
            Task.WaitAny([Task.WhenAll(Links.Select(link => link.CloseAsync(job.Id)))], 1000, CancellationToken.None);
        }
    }

    public void Lose(params Link[] links) => DealAfter(() => Array.ForEach(links, link => link.Lost.CancelAsync()));

    // While tasks are plenty, a worker has a second one for each thread, so that no thread waits for the network.
    private void DealAfter(Action change)
    {
        using Lock.Scope held = _gate.EnterScope();
        change();
        Links = Array.FindAll(Links, link => !link.Lost.IsCancellationRequested);
        int threads = Links.Sum(link => link.Threads);
        while (
            Links.MinBy(link => (double)link.Tasks / link.Threads) is { } idlest
            && idlest.Tasks < (_waiting.Count > 4 * threads ? 2 : 1) * idlest.Threads
            && _waiting.TryDequeue(out var next)
        )
        {
            if (!next.Job.Ended.IsCancellationRequested)
            {
                idlest.Tasks++;
                _ = Task.Run(() => SendAsync(idlest, next.Job, next.Place, next.Losses), CancellationToken.None);
            }
        }
    }

    // A task is in one place at a time: waiting, or with one call whose outcome comes here once. So it counts once.
    private async Task SendAsync(Link link, Job job, int place, int losses)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Ended, link.Lost.Token);
        try
        {
            Task<byte[]> call = link.RunAsync(job.Id, job.Batch.Shared, job.Batch.Inputs[place], stop.Token);
            job.Outcomes.Add((place, await call.WaitAsync(stop.Token), null));
        }
        catch (Exception error) when (error is InvalidDataException || losses + 1 >= MostLosses)
        {
            string lost = $"it was lost {MostLosses} times, and may need more memory than the workers have";
            string cause = $"could not run a task: {(error is InvalidDataException ? error.Message : lost)}";
            job.Outcomes.Add((place, null, new($"the worker at {link.Address} {cause}", error)));
        }
        catch (Exception) when (!job.Ended.IsCancellationRequested)
        {
            Lose(link);
            DealAfter(() => _waiting.Enqueue((job, place, losses + 1)));
        }
        finally
        {
            DealAfter(() => link.Tasks--);
        }
    }

    private sealed record Job(Guid Id, Core.Batch Batch, CancellationToken Ended)
    {
        public BlockingCollection<(int Place, byte[]? Result, IOException? Failure)> Outcomes { get; } = [];
    }
}
