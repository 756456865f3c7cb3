using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

internal sealed class FitCommand : VineCommand
{
    /// <summary>Pair evaluations that take about a second.</summary>
    private const double QuickWork = 3e7;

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
        (string path, Table table, ModelOptions options) = _model.Read(session);
        options = options with
        {
            Runner =
                options.Filters is not null || options.Method.HasTasks
                    ? _runner.Open(session)
                    : _runner.Skip(
                        session,
                        "only --filter and --method search, ensemble or sparse divide a fit into tasks"
                    ),
        };
        string[]? sectors = _model.ReadSectors(session, table);
        ModelFit fit = session.Compute("Fitting", (progress, token) => table.FitAsync(options, progress, token));
        foreach (string note in fit.Notes)
        {
            session.Note($"{path}: {note}");
        }

        foreach (string warning in fit.Warnings)
        {
            session.Warn($"{path}: {warning}");
        }

        file?.Writer.Write(fit.ToJson());
        file?.Commit(session.Cancellation);
        var output = new FitOutput(
            fit,
            options,
            sectors,
            fit.Ensemble is null ? QuickDistanceToGaussian(session, fit.Vine) : null
        );
        session.Report(
            () => Report.ForFit(fit, sectors, session.Threads, session.Cancellation),
            () => output.ToFields(session.Warnings),
            text => output.Write(text, session.Seconds, session.Get(_out))
        );
    }

    private static double? QuickDistanceToGaussian(Session session, Vine vine)
    {
        var options = new DistanceOptions { Measure = Measure.SingleDiagonal, Threads = session.Threads };
        Vine gaussian = vine.ToMatchedGaussian();
        return vine.EstimateDistanceWork(gaussian, options) <= QuickWork
            ? vine.DistanceToAsync(gaussian, options, null, session.Cancellation).GetAwaiter().GetResult().Value
            : null;
    }
}
