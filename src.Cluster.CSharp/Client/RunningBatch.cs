using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace VineFunctional.Cluster;

/// <summary>
/// A batch while its tasks are out: those that wait, the workers that have its shared data, and the results that have
/// come.
/// </summary>
internal sealed class RunningBatch : IDisposable
{
    private static readonly TimeSpan s_longestClose = TimeSpan.FromSeconds(1);

    private readonly Core.Batch _batch;
    private readonly string _hash;
    private readonly Lock _gate = new();
    private readonly Dictionary<Link, (Guid Id, Task<Reply> Opening)> _opened = [];
    private readonly Dictionary<int, int> _losses = [];
    private readonly BlockingCollection<(int Place, byte[]? Result, Exception? Failure)> _outcomes = [];
    private Task? _closing;

    public RunningBatch(Core.Batch batch, int[] places)
    {
        Protocol.CheckSize(batch.Shared, "the job's shared data");
        Array.ForEach(places, place => Protocol.CheckSize(batch.Inputs[place], $"task {place + 1}"));
        (_batch, _hash, Waiting) = (batch, Convert.ToHexString(SHA256.HashData(batch.Shared)), new(places));
    }

    /// <summary>Only for the scheduler, under its lock.</summary>
    public Queue<int> Waiting { get; }

    /// <summary>Makes a lost task wait again, and gives how often it has been lost.</summary>
    public int PutBack(int place)
    {
        Waiting.Enqueue(place);
        return _losses[place] = _losses.GetValueOrDefault(place) + 1;
    }

    public void Finish(int place, byte[] result) => _outcomes.Add((place, result, null));

    public void Fail(Exception failure) => _outcomes.Add((0, null, failure));

    /// <summary>The next result, or null if none comes in time.</summary>
    public (int Place, byte[] Result)? Take(TimeSpan patience, CancellationToken cancellation) =>
        _outcomes.TryTake(
            out (int Place, byte[]? Result, Exception? Failure) next,
            (int)patience.TotalMilliseconds,
            cancellation
        )
            ? (next.Place, next.Result ?? throw next.Failure!)
            : null;

    public async Task<Reply> RunAsync(Link link, int place)
    {
        (Guid Id, Task<Reply> Opening) opened;
        lock (_gate)
        {
            if (_closing is not null)
            {
                return new(Status.Unknown);
            }

            if (!_opened.TryGetValue(link, out opened))
            {
                var id = Guid.NewGuid();
                _opened[link] = opened = (id, OpenAsync(link, id));
            }
        }

        Reply reply = await opened.Opening.ConfigureAwait(false);
        return reply.Status == Status.Done
            ? await link.CallAsync(call => link.Service.Run(call, opened.Id, _batch.Inputs[place]))
                .ConfigureAwait(false)
            : reply;
    }

    /// <summary>
    /// Tells the workers to stop. It waits only briefly: one that misses the call is told by the session's end.
    /// </summary>
    public Task CloseAsync()
    {
        lock (_gate)
        {
            return _closing ??= Task.WhenAny(
                Task.WhenAll(
                    _opened
                        .Where(entry => !entry.Key.Lost.IsCompleted)
                        .Select(entry => CloseAsync(entry.Key, entry.Value.Id, entry.Value.Opening))
                ),
                Task.Delay(s_longestClose)
            );
        }
    }

    public void Dispose() => _outcomes.Dispose();

    private static async Task CloseAsync(Link link, Guid id, Task opening)
    {
        await opening.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await link.Service.Close(id).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<Reply> OpenAsync(Link link, Guid id)
    {
        Task<Reply> Open(byte[]? shared) => link.CallAsync(call => link.Service.Open(call, id, _hash, shared));
        Reply reply = await Open(null).ConfigureAwait(false);
        return reply.Status == Status.Unknown ? await Open(_batch.Shared).ConfigureAwait(false) : reply;
    }
}
