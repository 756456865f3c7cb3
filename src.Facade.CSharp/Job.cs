using Microsoft.FSharp.Core;

namespace VineFunctional;

/// <summary>A long call of the core, ready to be run at once or in the background.</summary>
internal sealed class Job<T>(RunOptions? options, Func<Core.Execution, T> work)
{
    public T Run() => Run(null, CancellationToken.None);

    // It gets a thread of its own, because it waits for helpers that need the pool's.
    public Task<T> RunAsync(IProgress<double>? progress, CancellationToken cancellationToken) =>
        Task.Factory.StartNew(
            () => Run(progress, cancellationToken),
            cancellationToken,
            TaskCreationOptions.LongRunning | TaskCreationOptions.DenyChildAttach,
            TaskScheduler.Default
        );

    private T Run(IProgress<double>? progress, CancellationToken cancellationToken)
    {
        void Report(double share)
        {
            if (share < 1)
            {
                progress?.Report(share);
            }
        }

        Core.Runner? runner = options?.Runner is { } given ? new(given.Tasks) : null;
        T result = work(
            new(options?.Threads ?? 0, cancellationToken, FuncConvert.FromAction<double>(Report), runner.OrNone())
        );
        progress?.Report(1);
        return result;
    }
}
