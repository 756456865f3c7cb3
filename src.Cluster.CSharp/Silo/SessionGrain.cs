using System.Runtime.CompilerServices;

namespace VineFunctional.Cluster;

/// <summary>Holds a client's open batches. If the client is killed, Orleans ends its streams and collects it.</summary>
[Orleans.Concurrency.Reentrant, GrainType(TypeName)]
internal sealed class SessionGrain(Worker worker, ILocalSiloDetails silo) : Grain, ISessionGrain
{
    public const string TypeName = "vine.session";

    private readonly Dictionary<Guid, MemoryStream> _arriving = [];
    private readonly Dictionary<Guid, OpenBatch> _batches = [];

    // Orleans places a grain elsewhere when the silo that was asked for is gone.
    public override Task OnActivateAsync(CancellationToken cancellationToken) =>
        this.GetPrimaryKeyString().EndsWith($"/{silo.SiloAddress}", StringComparison.Ordinal)
            ? Task.CompletedTask
            : throw new IOException("this session is of another worker");

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        _batches.Values.ToList().ForEach(open => worker.Options.Log?.Invoke($"batch abandoned: {open.Tally}"));

    public Task<(string Version, int Threads)> Greet() => Task.FromResult((worker.Options.Version, worker.Threads));

    public async Task Append(Chunk chunk) => _arriving[chunk.Payload] = Extend(chunk);

    public async Task Open(Guid batch, Chunk last)
    {
        byte[] shared = Extend(last).ToArray();
        _batches[batch] = new(await Task.Run(() => Core.TaskReader.read(shared)));
    }

    public async IAsyncEnumerable<byte[]> Run(Guid batch, Chunk last, [EnumeratorCancellation] CancellationToken end)
    {
        (OpenBatch open, byte[] input) = (_batches[batch], Extend(last).ToArray());
        open.Received++;
        byte[] result = await worker.RunAsync(token => open.Work(input, token), end);
        open.Done++;
        foreach (byte[] chunk in result.Chunk(Chunk.Size))
        {
            yield return chunk;
        }
    }

    public async Task Close(Guid batch)
    {
        if (_batches.Remove(batch, out OpenBatch? open))
        {
            worker.Options.Log?.Invoke($"batch closed: {open.Tally}");
        }
    }

    private MemoryStream Extend(Chunk chunk)
    {
        MemoryStream whole = _arriving.Remove(chunk.Payload, out MemoryStream? begun) ? begun : new();
        return whole.Length == chunk.Offset ? Chunk.Add(whole, chunk.Bytes) : throw new IOException("a chunk is lost");
    }

    private sealed record OpenBatch(Func<byte[], CancellationToken, byte[]> Work)
    {
        public int Received;
        public int Done;

        public string Tally => $"{Done} tasks done, {Received - Done} stopped";
    }
}
