using System.Collections.Concurrent;
using System.Net;
using Orleans.Messaging;
using Orleans.Runtime;

namespace VineFunctional.Cluster;

/// <summary>
/// The workers that Orleans may talk to. The <see cref="Roster"/> takes them from Redis, but leaves out those that are
/// dead and still listed, and those that it must not reach without TLS.
/// </summary>
internal sealed class Gateways : IGatewayListProvider
{
    private readonly ConcurrentDictionary<IPEndPoint, Uri> _open = [];

    public TimeSpan MaxStaleness => TimeSpan.FromMilliseconds(200);

    public bool IsUpdatable => true;

    /// <summary>Why this side last turned down a certificate. Orleans reports only a closed connection.</summary>
    public string? Distrust { get; set; }

    public void Add(IPEndPoint worker) => _open[worker] = worker.ToGatewayUri();

    public void Remove(IPEndPoint worker) => _open.TryRemove(worker, out _);

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public Task<IList<Uri>> GetGateways() => Task.FromResult<IList<Uri>>([.. _open.Values]);
}
