using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>One method of fitting with its options, for all rows or for those of a fold.</summary>
internal delegate Task<Fitted> Fitter(CopulaData rows, IProgress<double>? progress, CancellationToken token);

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
        _filtered = this.Flag("--filter", "Fit the residuals of an ARMA-GARCH filter for each series, and save the filters with the vine.");
        _filter = new(this, "--filter-criterion");
        _runner = new(this);
        _out = this.Text("--out", "MODEL", "Save the fitted model to this file.");
    }

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        bool filtered = session.Get(_filtered);
        session.Refuse(filtered ? "does not go with --filter, whose filters are the margins" : "needs --filter", filtered ? _margins.All : _filter.All);
        Method method = _method.Read(session);
        ClusterSelectOptions? division = _cluster.Read(session, method, _fit);
        string named = $"--method {method.ToString().ToLowerInvariant()}";
        session.Refuse($"does not go with {named}", method == Method.Dissmann ? [] : _selection.All);
        session.Refuse(
            $"does not go with {named}, which makes that choice on held-out rows; it takes --families and --truncate",
            method is Method.Search or Method.Ensemble ? _fit.SearchedOptions : []);
        session.Refuse(
            "does not go with --response, whose vine has only some of the variables",
            _selection.IsRegression(session) ? [_method.Validate] : []);
        var runner = new Lazy<TaskRunner?>(() => filtered || method != Method.Dissmann
            ? _runner.Open(session)
            : _runner.Skip(session, "only --filter and --method search, ensemble or cluster divide a fit into tasks"));
        FilterFit? filters = null;
        MarginFit? margins = null;
        CopulaData? Convert(string path, Table table, Scale scale) =>
            !filtered ? (margins = _margins.Fit(session, table, scale))?.Data
            : table.WeightsOfRows(inTimeOrder: false) is null ? (filters = _filter.Run(session, path, table, scale, runner.Value)).Data
            : throw new UsageException("--weights does not go with --filter");
        (Dataset data, FitOptions options) = _fit.Read(session, Convert);
        string[]? sectors = _cluster.ReadSectors(session, data.Values.Names);
        options = options with { Runner = runner.Value };
        bool inTimeOrder = filtered || data.Scale == Scale.Prices;
        SearchOptions search = _method.Search(session, options, _fit.HasFamilies(session), inTimeOrder);
        Fitter fit = method == Method.Dissmann
            ? _selection.Read(session, data, options, _fit)
            : (rows, progress, token) => FitAsync(method, rows, options, search, division, progress, token);
        Fitted fitted = data.Use(values => session.Compute("Fitting", (progress, token) => fit(values, progress, token)));
        foreach (string warning in fitted.Warnings)
        {
            session.Warn($"{data.Path}: {warning}");
        }

        Vine? vine = method == Method.Ensemble ? null : fitted.Copula.Members[0].Vine;
        HashSet<string> names = [.. fitted.Copula.Names];
        var output = new FitOutput(fitted, data.Values)
        {
            Margins = margins?.Summaries.Zip(data.Values.Names).Where(own => names.Contains(own.Second)).ToArray(),
            Filters = filters,
            Clusters = fitted.Sparse is null ? null : new(fitted.Sparse, sectors),
            Errors = vine is null ? null : _selection.StandardErrors(session, data, vine),
            Validation = Validate(session, data, fit, _method.Validation(session, inTimeOrder)),
            DistanceToGaussian = vine is null ? null : QuickDistanceToGaussian(session, vine),
        };
        var model = JointModel.FromMixture(fitted.Copula);
        file?.Writer.Write(filters is not null ? model.WithFilters(filters).ToJson()
            : margins is not null ? model.WithMargins(margins).ToJson()
            : fitted.Copula.ToJson());
        file?.Commit(session.Cancellation);
        session.Report(
            () => output.ToPage(_selection.IsRegression(session)),
            () => output.ToFields(session.Warnings),
            text => output.Write(text, options.Criterion == Criterion.Mbicv, session.Seconds, session.Get(_out)));
    }

    private static async Task<Fitted> FitAsync(
        Method method, CopulaData rows, FitOptions options, SearchOptions search, ClusterSelectOptions? division,
        IProgress<double>? progress, CancellationToken token)
    {
        switch (method)
        {
            case Method.Search:
                SearchFit found = await Vine.SearchAsync(rows, search, progress, token);
                return Fitted.Of(found.Vine) with { Search = found };
            case Method.Ensemble:
                EnsembleFit mixed = await Mixture.FitAsync(rows, search, progress, token);
                return new(mixed.Mixture, mixed.Warnings) { Ensemble = mixed };
            default:
                ClusterFit sparse = await Vine.FitClustersAsync(rows, division, options, progress, token);
                return Fitted.Of(sparse.Vine) with { Sparse = sparse };
        }
    }

    private static Validation? Validate(Session session, Dataset data, Fitter fit, ValidationOptions? options) =>
        options is null ? null : data.Use(values => session.Compute("Validating", (progress, token) =>
            CrossValidation.RunAsync(
                values, async (rows, part, stop) => (await fit(rows, part, stop)).Copula, options, progress, token)));

    private static double? QuickDistanceToGaussian(Session session, Vine vine)
    {
        var options = new DistanceOptions { Measure = Measure.SingleDiagonal, Threads = session.Threads };
        Vine gaussian = vine.ToMatchedGaussian();
        return vine.EstimateDistanceWork(gaussian, options) <= QuickWork
            ? vine.DistanceToAsync(gaussian, options, null, session.Cancellation).GetAwaiter().GetResult().Value
            : null;
    }
}
