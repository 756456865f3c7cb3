using System.Collections.Concurrent;
using System.Security.Cryptography;
using Work = System.Func<byte[], System.Threading.CancellationToken, byte[]>;

namespace VineFunctional.Cluster;

/// <summary>
/// A worker's open batches, and the threads that run their tasks. They are not the pool's, which Orleans needs.
/// </summary>
internal sealed class TaskPool : IDisposable
{
    private const int MostBatches = 4096;
    private const int MostKept = 256;
    private const long MostKeptBytes = 4L * Protocol.MostBytes;

    private readonly Lock _gate = new();
    private readonly Dictionary<Guid, long> _renewed = [];
    private readonly Dictionary<Guid, OpenBatch> _batches = [];
    private readonly List<(string Hash, int Bytes, Work Work)> _kept = [];
    private readonly BlockingCollection<Action> _queue = [];
    private readonly Action<string>? _log;
    private readonly Timer _expiry;

    public TaskPool(WorkerOptions options)
    {
        (Threads, Version, _log) = (
            options.Threads > 0 ? options.Threads : Environment.ProcessorCount,
            options.Version,
            options.Log
        );
        _expiry = new(_ => Expire(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
        for (int thread = 0; thread < Threads; thread++)
        {
            new Thread(Serve, 8 << 20) { IsBackground = true, Name = "vine task" }.Start();
        }
    }

    public int Threads { get; }

    public string Version { get; }

    public void Renew(Guid session)
    {
        lock (_gate)
        {
            _renewed[session] = Environment.TickCount64;
        }
    }

    public Reply Open(Guid session, Guid batch, string hash, byte[]? shared)
    {
        Renew(session);
        Work? work;
        try
        {
            work = shared is null ? Recall(hash) : Keep(shared);
        }
        catch (Exception error)
        {
            return Refusal(error);
        }

        lock (_gate)
        {
            return work is null || _queue.IsAddingCompleted ? new(Status.Unknown)
                : _batches.Count < MostBatches && _batches.TryAdd(batch, new(session, work, shared?.Length ?? 0))
                    ? new(Status.Done)
                : new(Status.Refused, Cause: "it has too many open batches");
        }
    }

    public Task<Reply> Run(Guid batch, byte[] input)
    {
        var reply = new TaskCompletionSource<Reply>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            if (_batches.TryGetValue(batch, out OpenBatch? open))
            {
                open.Received++;
                _queue.Add(() => reply.SetResult(Compute(open, input)));
            }
            else
            {
                reply.SetResult(new(Status.Unknown));
            }
        }

        return reply.Task;
    }

    public void Close(Guid batch, string how)
    {
        OpenBatch? open;
        lock (_gate)
        {
            _batches.Remove(batch, out open);
        }

        if (open is not null)
        {
            open.Stop.Cancel();
            int done = Volatile.Read(ref open.Done);
            _log?.Invoke(
                $"batch {how}: {done} tasks done, {open.Received - done} stopped, {open.SharedBytes} bytes of shared "
                    + $"data received"
            );
        }
    }

    public void Dispose()
    {
        _expiry.Dispose();
        lock (_gate)
        {
            _queue.CompleteAdding();
            foreach (Guid batch in _batches.Keys.ToArray())
            {
                Close(batch, "given up");
            }
        }
    }

    private static Reply Refusal(Exception error) =>
        new(Status.Refused, Cause: error is OutOfMemoryException ? "it has not enough memory" : error.Message);

    private static Reply Compute(OpenBatch batch, byte[] input)
    {
        try
        {
            batch.Stop.Token.ThrowIfCancellationRequested();
            Protocol.CheckSize(input, "a task");
            byte[] result = batch.Work(input, batch.Stop.Token);
            Protocol.CheckSize(result, "a task's result");
            Interlocked.Increment(ref batch.Done);
            return new(Status.Done, result);
        }
        catch (Exception error)
        {
            return batch.Stop.IsCancellationRequested ? new(Status.Unknown) : Refusal(error);
        }
    }

    private void Serve()
    {
        foreach (Action task in _queue.GetConsumingEnumerable())
        {
            task();
        }
    }

    private Work? Recall(string hash)
    {
        lock (_gate)
        {
            return _kept.Find(entry => entry.Hash == hash).Work;
        }
    }

    // Kept beyond its batch, since a test that doubles its replicates comes back with the same data.
    private Work Keep(byte[] shared)
    {
        Protocol.CheckSize(shared, "a job's shared data");
        (string hash, Work work) = (Convert.ToHexString(SHA256.HashData(shared)), Core.TaskReader.read(shared));
        lock (_gate)
        {
            _kept.Add((hash, shared.Length, work));
            while (_kept.Count > MostKept || _kept.Sum(entry => (long)entry.Bytes) > MostKeptBytes)
            {
                _kept.RemoveAt(0);
            }
        }

        return work;
    }

    // A killed client cannot close its batches.
    private void Expire()
    {
        lock (_gate)
        {
            long oldest = Environment.TickCount64 - (long)Protocol.Silence.TotalMilliseconds;
            foreach (Guid session in _renewed.Where(entry => entry.Value < oldest).Select(entry => entry.Key).ToArray())
            {
                _renewed.Remove(session);
            }

            foreach (
                Guid batch in _batches
                    .Where(entry => !_renewed.ContainsKey(entry.Value.Session))
                    .Select(entry => entry.Key)
                    .ToArray()
            )
            {
                Close(batch, "abandoned by its client");
            }

            if (_renewed.Count == 0)
            {
                _kept.Clear();
            }
        }
    }

    private sealed record OpenBatch(Guid Session, Work Work, int SharedBytes)
    {
        public int Done;

        public int Received { get; set; }

        public CancellationTokenSource Stop { get; } = new();
    }
}
