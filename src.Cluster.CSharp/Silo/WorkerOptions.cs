namespace VineFunctional.Cluster;

/// <summary>Where a worker listens, and how much it takes on.</summary>
public sealed record WorkerOptions
{
    /// <summary>The tasks that it runs at once. The default, 0, is one for each core.</summary>
    public int Threads { get; init; }

    /// <summary>The address to listen on. The default is loopback, and any other needs a certificate.</summary>
    public IPAddress Listen
    {
        get;
        init => field = Interop.NotNull(value);
    } = IPAddress.Loopback;

    /// <summary>The address by which others reach it, if that is not <see cref="Listen"/>.</summary>
    public IPAddress? Advertise { get; init; }

    /// <summary>The port for clients. Workers use the next among themselves. The default, 0, takes free ones.</summary>
    public int Port { get; init; }

    /// <summary>Told in a line of text what the worker does, from any thread.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>After this long without a call, a session's client is taken for dead.</summary>
    internal TimeSpan LongestSilence { get; init; } = TimeSpan.FromSeconds(20);

    internal string Version { get; init; } = TaskRunner.Version;
}
