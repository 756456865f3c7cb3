using Microsoft.Extensions.Logging;
using Orleans.Runtime;

namespace VineFunctional.Cluster;

/// <summary>Passes a client's calls to the silo's <see cref="TaskPool"/>.</summary>
internal sealed class WorkerService : GrainService, IWorkerService
{
    private readonly TaskPool _pool;

    // Orleans offers an id that is a hash of the interface's name. Ours is one that a client can write down.
    public WorkerService(GrainId _, Silo silo, ILoggerFactory loggers, TaskPool pool)
        : base(Protocol.ServiceAt(silo.SiloAddress), silo, loggers) => _pool = pool;

    public Task<string> Version() => Task.FromResult(_pool.Version);

    public Task<int> Renew(Guid session)
    {
        _pool.Renew(session);
        return Task.FromResult(_pool.Threads);
    }

    // Off the service's own turn, so that reading a large batch does not hold up renewals.
    public Task<Reply> Open(Guid session, Guid batch, string hash, byte[]? shared) => Task.Run(() => _pool.Open(session, batch, hash, shared));

    public Task<Reply> Run(Guid batch, byte[] input) => _pool.Run(batch, input);

    public Task Close(Guid batch)
    {
        _pool.Close(batch, "closed");
        return Task.CompletedTask;
    }
}
