namespace VineFunctional;

/// <summary>
/// How long work runs. Nothing here changes a result. Where options hold other options, set it on the outermost record.
/// </summary>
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

    /// <summary>These settings, which the records inside them may repeat but not change.</summary>
    internal RunOptions Around(params RunOptions?[] inner) =>
        inner.FirstOrDefault(own =>
            own is not null && ((own.Threads != 0 && own.Threads != Threads) || (own.Runner ?? Runner) != Runner)
        )
            is { } other
            ? throw new ArgumentException(
                $"set Threads and Runner on the {GetType().Name}, and not on the {other.GetType().Name} inside it"
            )
            : this;

    /// <summary>For a call with several records of options: each setting comes from the first that has it.</summary>
    internal static RunOptions FirstOf(params RunOptions?[] given) =>
        new()
        {
            Threads = given.Select(options => options?.Threads ?? 0).FirstOrDefault(threads => threads > 0),
            Runner = given.Select(options => options?.Runner).FirstOrDefault(runner => runner is not null),
        };
}
