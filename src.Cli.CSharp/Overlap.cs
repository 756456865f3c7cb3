namespace VineFunctional.Cli;

/// <summary>
/// Runs one step at a time in the background, so that reading or writing a piece overlaps the computing of the next.
/// Where --threads leaves no core for that, a step runs at once.
/// </summary>
internal sealed class Overlap(Session session) : IDisposable
{
    private Task _running = Task.CompletedTask;

    /// <summary>Waits for the step before it.</summary>
    public void Start(Action step)
    {
        Wait();
        if (session.Threads > 0 && session.Threads < Environment.ProcessorCount)
        {
            step();
        }
        else
        {
            _running = Task.Factory.StartNew(step, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    /// <summary>Passes on the step's failure.</summary>
    public void Wait() => _running.GetAwaiter().GetResult();

    // After a failure elsewhere, the step must not go on with a file that is being closed.
    public void Dispose() => _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
