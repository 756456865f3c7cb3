using System.Globalization;
using System.Runtime.InteropServices;
using VineFunctional;
using VineFunctional.Cli;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
WarmUp.StartFor(args);
using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel);

// The runtime leaves an ignored signal ignored, so a command under nohup goes on.
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Cancel);

// The progress bar's own thread fails on a terminal that has hung up, perhaps just before the signal comes.
AppDomain.CurrentDomain.UnhandledException += (_, fault) =>
{
    OutputFile.AbandonAll();
    if (fault.ExceptionObject is IOException && cancellation.Token.WaitHandle.WaitOne(1000))
    {
        Environment.Exit(App.Cancelled);
    }
};
return App.Run(args, Terminal.OfProcess(), cancellation.Token);

// The first signal asks the work to stop. A second one, or work that has not stopped after a second, ends the process.
// A worker has longer, since it must tell the others that it leaves.
void Cancel(PosixSignalContext signal)
{
    signal.Cancel = true;
    int seconds = args is ["worker", ..] ? 15 : 1;
    TimeSpan patience = TimeSpan.FromSeconds(cancellation.IsCancellationRequested ? 0 : seconds);

    // A thread of its own, because the work may keep the pool's busy.
    new Thread(() =>
    {
        Thread.Sleep(patience);
        OutputFile.AbandonAll();
        Environment.Exit(App.Cancelled);
    })
    {
        IsBackground = true,
    }.Start();
    cancellation.Cancel();
}
