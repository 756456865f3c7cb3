namespace VineFunctional.Cluster;

/// <summary>A part of a batch's shared data or of a task. The last one travels with the call that uses them.</summary>
[GenerateSerializer, Immutable, Alias("vine.chunk")]
internal sealed record Chunk(Guid Payload, int Offset, byte[] Bytes)
{
    /// <summary>A quarter of a second at 1 Mbit/s, so that no message holds up the others for long.</summary>
    public const int Size = 32 << 10;

    private const int MostBytes = 64 << 20;

    public static MemoryStream Add(MemoryStream whole, byte[] bytes)
    {
        whole.Write(bytes);
        return whole.Length <= MostBytes ? whole : throw new InvalidDataException("its data or result is over 64 MB");
    }
}

/// <summary>The silos that Orleans takes for alive. Every version must keep it as it is.</summary>
[Alias("vine.roster")]
internal interface IRosterGrain : IGrainWithStringKey
{
    [Alias("active")]
    Task<MembershipEntry[]> Active();
}

/// <summary>What one worker does for one client. The key is a random id and the worker's silo.</summary>
[Alias("vine.session")]
internal interface ISessionGrain : IGrainWithStringKey
{
    /// <summary>The call of a session that every version must keep as it is.</summary>
    [Alias("greet")]
    Task<(string Version, int Threads)> Greet();

    Task Append(Chunk chunk);

    Task Open(Guid batch, Chunk last);

    /// <summary>Gives a task's result in chunks. Orleans keeps a stream alive however long the task takes.</summary>
    /// <exception cref="InvalidDataException">The task itself has failed, so it is not to be tried again.</exception>
    IAsyncEnumerable<byte[]> Run(Guid batch, Chunk last, CancellationToken end);

    Task Close(Guid batch);
}
