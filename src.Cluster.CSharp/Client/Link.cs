using System.Net;

namespace VineFunctional.Cluster;

/// <summary>A session with one worker. Once it is lost nothing more is taken from it, though the worker may join again in a new one.</summary>
internal sealed class Link(IPEndPoint address, IWorkerService service, Guid session, int threads)
{
    private readonly TaskCompletionSource _lost = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public IPEndPoint Address => address;

    public IWorkerService Service => service;

    public Guid Session => session;

    public int Threads => threads;

    public Task Lost => _lost.Task;

    public void Lose() => _lost.TrySetResult();
}
