using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

internal sealed class FitCommand : VineCommand
{
    private readonly ModelFitArguments _model;
    private readonly Option<string?> _out;
    private readonly RunnerArguments _runner;

    public FitCommand()
        : base("fit", "Fit a vine copula to a table.", isAnalysis: true)
    {
        _model = new(this, isRolling: false);
        _runner = new(this);
        _out = this.Text("--out", "MODEL", "Save the fitted model to this file.");
    }

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        (string path, Table table, ModelOptions options, bool hasTasks) = _model.Read(session);
        options = options with
        {
            Runner = hasTasks
                ? _runner.Open(session)
                : _runner.Skip(
                    session,
                    "only --filter and --method search, ensemble or sparse divide a fit into tasks"
                ),
        };
        string[]? sectors = _model.ReadSectors(session, table);
        ModelFit fit = session.Compute("Fitting", (progress, token) => table.FitAsync(options, progress, token));
        session.Tell(path, fit.Notes, fit.Warnings);
        file?.Writer.Write(fit.Model.ToJson());
        file?.Commit(session.Cancellation);
        var output = new FitOutput(
            fit,
            options,
            fit.Sparse is null ? null : new(fit.Sparse, sectors, _model.LeftOpen(session))
        );
        session.Report(
            () =>
                Report.ForFit(
                    fit,
                    FitChecks
                        .FromFitAsync(fit, new() { Threads = session.Threads }, null, session.Cancellation)
                        .GetAwaiter()
                        .GetResult(),
                    sectors
                ),
            () => output.ToFields(session.Warnings),
            text => output.Write(text, session.Seconds, session.Get(_out))
        );
    }
}
