using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

internal sealed class FitCommand : VineCommand
{
    /// <summary>Pair evaluations that take about a second.</summary>
    private const double QuickWork = 3e7;

    private readonly FitArguments _fit;
    private readonly MarginArguments _margins;
    private readonly SelectionArguments _selection;
    private readonly MethodArguments _method;
    private readonly ClusterArguments _cluster;
    private readonly Option<bool> _filtered;
    private readonly FilterArguments _filter;
    private readonly Option<string?> _out;
    private readonly RunnerArguments _runner;

    public FitCommand()
        : base("fit", "Fit a vine copula to a table.", isAnalysis: true)
    {
        _fit = new(this, takesWeights: true);
        _margins = new(this);
        _selection = new(this);
        _method = new(this);
        _cluster = new(this);
        _filtered = this.Flag(
            "--filter",
            "Fit the residuals of an ARMA-GARCH filter for each series, and save the filters with the vine."
        );
        _filter = new(this, "--filter-criterion");
        _runner = new(this);
        _out = this.Text("--out", "MODEL", "Save the fitted model to this file.");
    }

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        (string path, Table table, ModelOptions options) = Read(session);
        string[]? sectors = _cluster.ReadSectors(session, table.Names);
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
            () => Report.ForFit(fit),
            () => output.ToFields(session.Warnings),
            text => output.Write(text, session.Seconds, session.Get(_out))
        );
    }

    private void RefuseConflicts(Session session, Method method)
    {
        bool filtered = session.Get(_filtered);
        string named = _method.AsGiven(session);
        session.Refuse(
            filtered ? "does not go with --filter, whose filters are the margins" : "needs --filter",
            filtered ? _margins.All : _filter.All
        );
        session.Refuse("does not go with --filter", filtered ? [_fit.Data.Weights!] : []);
        session.Refuse($"does not go with {named}", method == Method.Dissmann ? [] : _selection.All);
        session.Refuse(
            $"does not go with {named}, which makes that choice on held-out rows; it takes --families and --truncate",
            method is Method.Search or Method.Ensemble ? _fit.SearchedOptions : []
        );
        session.Refuse(
            "does not go with --response, whose vine has only some of the variables",
            _selection.IsRegression(session) ? [_method.Validate] : []
        );
    }

    private (string Path, Table Table, ModelOptions Options) Read(Session session)
    {
        Method method = _method.Read(session);
        ClusterSelectOptions? division = _cluster.Read(session, method, _method.AsGiven(session), _fit);
        RefuseConflicts(session, method);
        (FitOptions vine, Vine? template) = _fit.ReadWithStructure(session);
        (string path, Table table, string? weights) = _fit.Data.ReadTable(
            session,
            template is null ? null : Mixture.FromVine(template),
            _margins.TakesText(session),
            own => _margins.NotesOf(session, own)
        );
        string[] names = [.. _margins.Seen(session, table).Names.Where(name => name != weights)];
        Scale scale = _fit.Data.GivenScale(session) ?? Scale.Raw;
        ModelOptions options = _margins.Apply(
            session,
            names,
            new()
            {
                Threads = session.Threads,
                Scale = scale switch
                {
                    Scale.Copula => InputScale.Copula,
                    Scale.Prices => InputScale.Prices,
                    _ => InputScale.Raw,
                },
                WeightColumn = weights,
                Filters = session.Get(_filtered) ? _filter.Read(session, path, table, scale) : null,
                StructureOf = template,
                Validation = _method.Validation(session),
            }
        );
        SearchOptions search = _method.Search(session, vine, _fit.HasFamilies(session));
        options = method switch
        {
            Method.Search => options with { Method = FitMethod.Search(search) },
            Method.Ensemble => options with { Method = FitMethod.Ensemble(search) },
            Method.Sparse => options with { Method = FitMethod.Sparse(division), VineOptions = vine },
            _ => _selection.Apply(session, names, options with { VineOptions = vine }, _fit),
        };
        TaskRunner? runner =
            options.Filters is not null || method != Method.Dissmann
                ? _runner.Open(session)
                : _runner.Skip(
                    session,
                    "only --filter and --method search, ensemble or sparse divide a fit into tasks"
                );
        return (path, table, options with { Runner = runner });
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
