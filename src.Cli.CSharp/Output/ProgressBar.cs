using Spectre.Console;

namespace VineFunctional.Cli;

/// <summary>A bar that appears only when work takes a while, so that a quick command never loads its library.</summary>
internal sealed class ProgressBar : IProgress<double>
{
    private const int DelayMilliseconds = 500;
    private const int RefreshMilliseconds = 100;
    private double _share;

    public static T Run<T>(string label, TextWriter screen, Func<IProgress<double>, T> work)
    {
        var bar = new ProgressBar();
        Task<T> running = Task.Factory.StartNew(() => work(bar), TaskCreationOptions.LongRunning);
        if (!Ends(running, DelayMilliseconds))
        {
            bar.Show(label, screen, running);
        }

        return running.GetAwaiter().GetResult();
    }

    public void Report(double value) => Volatile.Write(ref _share, value);

    private static bool Ends(Task running, int milliseconds) => Task.WaitAny([running], milliseconds) >= 0;

    private void Show(string label, TextWriter screen, Task running)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(screen),
                Interactive = InteractionSupport.Yes,
                Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
            }
        );
        console
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .Start(context =>
            {
                // The bar hides the cursor, which would stay so if the process were killed.
                console.Cursor.Show();
                ProgressTask task = context.AddTask(label, maxValue: 1);
                do
                {
                    task.Value = Volatile.Read(ref _share);
                } while (!Ends(running, RefreshMilliseconds));
            });
    }
}
