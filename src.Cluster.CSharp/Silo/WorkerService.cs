using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Orleans.Runtime;

namespace VineFunctional.Cluster;

/// <summary>Passes a client's calls to the silo's <see cref="TaskPool"/>.</summary>
internal sealed class WorkerService : GrainService, IWorkerService
{
    private readonly ConcurrentDictionary<Call, bool> _held = [];
    private readonly TaskPool _pool;

    // Orleans offers an id that is a hash of the interface's name. Ours is one that a client can write down.
    public WorkerService(GrainId _, Silo silo, ILoggerFactory loggers, TaskPool pool)
        : base(Protocol.ServiceAt(silo.SiloAddress), silo, loggers) => _pool = pool;

    public Task<string> Version() => Task.FromResult(_pool.Version);

    public Task<Pulse> Renew(Guid session)
    {
        _pool.Renew(session);
        return Task.FromResult(
            new Pulse(_pool.Threads, [.. _held.Keys.Where(call => call.Session == session).Select(call => call.Number)])
        );
    }

    // Off the service's own turn, so that reading a large batch does not hold up renewals.
    public Task<Reply> Open(Call call, Guid batch, string hash, byte[]? shared) =>
        HoldAsync(call, Task.Run(() => _pool.Open(call.Session, batch, hash, shared)));

    public Task<Reply> Run(Call call, Guid batch, byte[] input) => HoldAsync(call, _pool.Run(batch, input));

    public Task Close(Guid batch)
    {
        _pool.Close(batch, "closed");
        return Task.CompletedTask;
    }

    private async Task<Reply> HoldAsync(Call call, Task<Reply> answer)
    {
        _held[call] = true;
        try
        {
            return await answer;
        }
        finally
        {
            _held.TryRemove(call, out _);
        }
    }
}
