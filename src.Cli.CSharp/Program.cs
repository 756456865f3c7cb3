using System.Globalization;
using System.Runtime.InteropServices;
using VineFunctional;
using VineFunctional.Cli;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
WarmUp.StartFor(args);
using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel);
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
