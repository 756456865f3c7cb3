using System.Reflection;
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

/// <summary>What a worker does for a client. Each silo has one, which is reached by the silo's own address.</summary>
[Alias("vine.worker")]
internal interface IWorkerService : IGrainService
{
    /// <summary>The one call that every version must keep as it is.</summary>
    [Alias("version")]
    Task<string> Version();

    /// <summary>Keeps a session's batches alive, and gives the number of threads.</summary>
    [Alias("renew")]
    Task<int> Renew(Guid session);

    /// <summary>Starts a batch. What its tasks share is sent only if the worker does not know its hash.</summary>
    [Alias("open"), ResponseTimeout(Protocol.NoTimeout)]
    Task<Reply> Open(Guid session, Guid batch, string hash, [Immutable] byte[]? shared);

    [Alias("run"), ResponseTimeout(Protocol.NoTimeout)]
    Task<Reply> Run(Guid batch, [Immutable] byte[] input);

    /// <summary>Ends a batch, and stops its tasks.</summary>
    [Alias("close")]
    Task Close(Guid batch);
}

internal static class Protocol
{
    /// <summary>A task may take any time. A lost worker is noticed by its missed renewals instead.</summary>
    public const string NoTimeout = "365.00:00:00";

    /// <summary>The most bytes of a batch's shared data, of one input and of one result.</summary>
    public const int MostBytes = 64 << 20;

    /// <summary>A side that has not been heard from for this long is taken for gone.</summary>
    public static TimeSpan Silence { get; } = TimeSpan.FromSeconds(10);

    /// <summary>The core's version, with the commit that it was built from.</summary>
    public static string Version { get; } = typeof(Core.Vine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static GrainId ServiceAt(SiloAddress address) => SystemTargetGrainId.Create(SystemTargetGrainId.CreateGrainType("vine.worker"), address).GrainId;

    public static void CheckSize(byte[] bytes, string what)
    {
        if (bytes.Length > MostBytes)
        {
            throw new InvalidDataException($"{what} has {bytes.Length} bytes, and a cluster's limit is {MostBytes}");
        }
    }
}
