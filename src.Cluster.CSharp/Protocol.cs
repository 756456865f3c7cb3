using Orleans.Concurrency;
using Orleans.Runtime;
using Orleans.Services;

namespace VineFunctional.Cluster;

internal enum Status
{
    Done,

    /// <summary>The worker does not hold that data or batch, or is stopping.</summary>
    Unknown,

    Refused,
}

[GenerateSerializer, Immutable, Alias("vine.reply")]
internal sealed record Reply(Status Status, byte[]? Result = null, string? Cause = null);

/// <summary>A call, by its session and its number there.</summary>
[GenerateSerializer, Immutable, Alias("vine.call")]
internal sealed record Call(Guid Session, long Number);

/// <summary>A worker's threads, and the session's calls that it has received and not yet answered.</summary>
[GenerateSerializer, Immutable, Alias("vine.pulse")]
internal sealed record Pulse(int Threads, long[] Held);

/// <summary>What a worker does for a client. Each silo has one, which is reached by the silo's own address.</summary>
[Alias("vine.worker")]
internal interface IWorkerService : IGrainService
{
    /// <summary>The one call that every version must keep as it is.</summary>
    [Alias("version")]
    Task<string> Version();

    /// <summary>Keeps a session's batches alive.</summary>
    [Alias("renew")]
    Task<Pulse> Renew(Guid session);

    /// <summary>Starts a batch. What its tasks share is sent only if the worker does not know its hash.</summary>
    [Alias("open"), ResponseTimeout(Protocol.NoTimeout)]
    Task<Reply> Open(Call call, Guid batch, string hash, [Immutable] byte[]? shared);

    [Alias("run"), ResponseTimeout(Protocol.NoTimeout)]
    Task<Reply> Run(Call call, Guid batch, [Immutable] byte[] input);

    /// <summary>Ends a batch, and stops its tasks.</summary>
    [Alias("close")]
    Task Close(Guid batch);
}

internal static class Protocol
{
    /// <summary>A task may take any time. Renewals show when a worker or a call is lost.</summary>
    public const string NoTimeout = "365.00:00:00";

    /// <summary>The most bytes of a batch's shared data, of one input and of one result.</summary>
    public const int MostBytes = 64 << 20;

    /// <summary>A side that has not been heard from for this long is taken for gone.</summary>
    public static TimeSpan Silence { get; } = TimeSpan.FromSeconds(10);

    public static GrainId ServiceAt(SiloAddress address) =>
        SystemTargetGrainId.Create(SystemTargetGrainId.CreateGrainType("vine.worker"), address).GrainId;

    public static void CheckSize(byte[] bytes, string what)
    {
        if (bytes.Length > MostBytes)
        {
            throw new InvalidDataException($"{what} has {bytes.Length} bytes, and a cluster's limit is {MostBytes}");
        }
    }
}
