namespace VineFunctional.Cluster;

/// <summary>A session with one worker. Once it is lost it stays so, though the worker may join in a new one.</summary>
internal sealed class Link(MembershipEntry silo, ISessionGrain grain, SemaphoreSlim uplink)
{
    private readonly ConcurrentDictionary<Guid, Lazy<Task>> _opened = [];

    public SiloAddress Silo => silo.SiloAddress;

    public IPEndPoint Address { get; } = new(silo.SiloAddress.Endpoint.Address, silo.ProxyPort);

    public CancellationTokenSource Lost { get; } = new();

    public int Threads { get; set; }

    /// <summary>The tasks that it has been dealt. Only for the scheduler, under its lock.</summary>
    public int Tasks { get; set; }

    /// <summary>The grain, for a call that asks Orleans to place it on the worker's silo.</summary>
    public ISessionGrain Placed()
    {
        RequestContext.Set(Orleans.Runtime.Placement.IPlacementDirector.PlacementHintKey, silo.SiloAddress);
        return grain;
    }

    public async Task<byte[]> RunAsync(Guid batch, byte[] shared, byte[] input, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        async Task OpenAsync() => await Placed().Open(batch, await SendAsync(shared, stop));
        await _opened.GetOrAdd(batch, new Lazy<Task>(OpenAsync)).Value;
        Chunk last = await SendAsync(input, stop);
        IAsyncEnumerable<byte[]> result = Placed().Run(batch, last, stop).WithBatchSize(2);
        return (await result.AggregateAsync(new MemoryStream(), Chunk.Add, stop)).ToArray();
    }

    /// <summary>Keeps Orleans from collecting a session whose open batch waits for other workers.</summary>
    public void KeepAlive()
    {
        if (!_opened.IsEmpty)
        {
            Placed().Greet().Ignore();
        }
    }

    public async Task CloseAsync(Guid batch)
    {
        if (_opened.TryRemove(batch, out Lazy<Task>? opening))
        {
            await opening.Value.ConfigureAwait(false);
            await Placed().Close(batch).ConfigureAwait(false);
        }
    }

    /// <summary>Sends all but a short rest, which it returns.</summary>
    private async Task<Chunk> SendAsync(byte[] bytes, CancellationToken stop)
    {
        (Guid payload, int sent) = (Guid.NewGuid(), 0);
        while (bytes.Length - sent > 1024)
        {
            var chunk = new Chunk(payload, sent, bytes[sent..Math.Min(bytes.Length, sent + Chunk.Size)]);
            await uplink.WaitAsync(stop);
            Task sending = await Task.WhenAny(Placed().Append(chunk).WaitAsync(stop));
            uplink.Release();
            await sending;
            sent += chunk.Bytes.Length;
        }

        return new(payload, sent, bytes[sent..]);
    }
}
