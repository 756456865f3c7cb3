namespace VineFunctional.Cli;

internal sealed class FitCommand(Command command) : VineCommand(command, "Fit a vine copula to a table.")
{
    private readonly ModelFitArguments _model = new(command, isRolling: false);
    private readonly RunnerArguments _runner = new(command);
    private readonly Option<string?> _out = command.Text("--out", "MODEL", "Save the fitted model to this file.");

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
                    "only --resamples, --filter and --method search, ensemble or sparse divide a fit into tasks"
                ),
        };
        string[]? sectors = _model.Cluster.ReadSectors(session, table.Names);
        ModelFit fit = session.Compute("Fitting", (progress, token) => table.FitAsync(options, progress, token));
        session.Tell(path, fit.Notes, fit.Warnings);
        session.Save(file, fit.Model.ToJson);
        var output = new FitOutput(
            fit,
            options,
            fit.Sparse is null ? null : new(fit.Sparse, sectors, _model.Cluster.LeftOpen(session))
        );
        FitChecks Checks() =>
            FitChecks.FromFitAsync(fit, session.Running, null, session.Cancellation).GetAwaiter().GetResult();
        session.Report(
            () => Report.ForFit(fit, Checks(), sectors),
            () => output.ToFields(session.Warnings),
            text => output.Write(text, session.Time, session.Get(_out))
        );
    }
}
