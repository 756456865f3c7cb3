namespace VineFunctional;

/// <summary>How long work runs. Nothing here changes a result.</summary>
public record RunOptions
{
    /// <summary>The most threads to use. The default, 0, is every core.</summary>
    public int Threads
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(Threads));
            field = value;
        }
    }

    /// <summary>
    /// Takes the tasks of searches, ensembles, bootstrap tests, truncation, filters, backtests and cluster selection.
    /// Other work, and by default all of it, runs on this machine's threads.
    /// </summary>
    public TaskRunner? Runner { get; init; }

    /// <summary>For a call with several records of options: each setting comes from the first that has it.</summary>
    internal static RunOptions FirstOf(params RunOptions?[] given) =>
        new()
        {
            Threads = given.Select(options => options?.Threads ?? 0).FirstOrDefault(threads => threads > 0),
            Runner = given.Select(options => options?.Runner).FirstOrDefault(runner => runner is not null),
        };
}
