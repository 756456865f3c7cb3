using System.Collections.Concurrent;
using System.Net;

namespace VineFunctional.Cluster;

/// <summary>
/// A session with one worker. Once it is lost nothing more is taken from it, though the worker may join again in a new
/// one.
/// </summary>
internal sealed class Link(IPEndPoint address, IWorkerService service, Guid session, int threads)
{
    private const int MostMisses = 3;

    private readonly TaskCompletionSource _lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentDictionary<long, int> _missesByCall = [];
    private long _calls;

    public IPEndPoint Address => address;

    public IWorkerService Service => service;

    public Guid Session => session;

    public int Threads => threads;

    public Task Lost => _lost.Task;

    public void Lose() => _lost.TrySetResult();

    /// <summary>Makes a call that may take any time.</summary>
    public async Task<Reply> CallAsync(Func<Call, Task<Reply>> send)
    {
        long number = Interlocked.Increment(ref _calls);
        _missesByCall[number] = 0;
        try
        {
            return await send(new(session, number)).ConfigureAwait(false);
        }
        finally
        {
            _missesByCall.TryRemove(number, out _);
        }
    }

    /// <summary>
    /// Orleans mends a broken connection in silence, and drops what was on it. So a call that the worker does not hold,
    /// and whose answer does not come either, loses the link.
    /// </summary>
    public void Compare(Pulse pulse)
    {
        HashSet<long> held = [.. pulse.Held];
        foreach ((long number, int misses) in _missesByCall.Where(call => !held.Contains(call.Key)))
        {
            if (_missesByCall.TryUpdate(number, misses + 1, misses) && misses + 1 >= MostMisses)
            {
                Lose();
            }
        }
    }
}
