using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class FitCommand : VineCommand
{
    /// <summary>Pair evaluations that take about a second.</summary>
    private const double QuickWork = 3e7;

    private readonly FitArguments _fit;
    private readonly MarginArguments _margins;
    private readonly SelectionArguments _selection;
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
        ClusterSelectOptions? division = _cluster.Read(session, _fit);
        session.Refuse("does not go with --method cluster", division is null ? [] : _selection.All);
        var runner = new Lazy<TaskRunner?>(() => filtered || division is not null
            ? _runner.Open(session)
            : _runner.Skip(session, "only --filter and --method cluster divide a fit into tasks"));
        FilterFit? filters = null;
        MarginFit? margins = null;
        CopulaData? Convert(string path, Table table, Scale scale) =>
            !filtered ? (margins = _margins.Fit(session, table, scale))?.Data
            : table.WeightsOfRows(inTimeOrder: false) is null ? (filters = _filter.Run(session, path, table, scale, runner.Value)).Data
            : throw new UsageException("--weights does not go with --filter");
        (Dataset data, FitOptions options) = _fit.Read(session, Convert);
        string[]? sectors = _cluster.ReadSectors(session, data.Values.Names);
        options = options with { Runner = runner.Value };
        ClusterFit? sparse = division is null
            ? null
            : data.Use(values => session.Compute("Fitting", (progress, token) => Vine.FitClustersAsync(values, division, options, progress, token)));
        ClusterOutput? clusters = sparse is null ? null : new(sparse, sectors);
        (Vine vine, FitSummary selection) = sparse is null ? _selection.Fit(session, data, options, _fit) : (sparse.Vine, sparse.Vine.FitSummary!);
        FitSummary fit = vine.FitSummary!;

        // A joint fit keeps the selection's pairs, and with them their prior's penalty.
        double mbicv = selection.Mbicv + (fit.Bic - selection.Bic);
        foreach (string warning in selection.Warnings)
        {
            session.Warn($"{data.Path}: {warning}");
        }

        double?[][]? errors = _selection.StandardErrors(session, data, vine);
        JointModel? joint = filters is not null ? JointModel.FromFilters(filters, vine) : margins is not null ? JointModel.FromMargins(margins, vine) : null;
        file?.Writer.Write(joint?.ToJson() ?? vine.ToJson());
        file?.Commit(session.Cancellation);
        HashSet<string> names = [.. vine.Names];
        (MarginSummary Summary, string Name)[]? kept = margins?.Summaries.Zip(data.Values.Names).Where(margin => names.Contains(margin.Second)).ToArray();
        double? gap = QuickDistanceToGaussian(session, vine);
        session.Report(
            () => _selection.IsRegression(session) ? Report.ForRegression(vine, data.Values) : Report.ForVine(vine, data.Values, sparse is null ? [] : [Plots.Clusters(sparse)]),
            () => new()
            {
                ["rows"] = fit.Rows,
                ["variables"] = vine.Names,
                ["logLikelihood"] = fit.LogLikelihood,
                ["parameters"] = fit.ParameterCount,
                ["aic"] = fit.Aic,
                ["bic"] = fit.Bic,
                ["gic"] = fit.Gic,
                ["mbicv"] = mbicv,
                ["sampleSize"] = fit.SampleSize,
                ["chosenThreshold"] = selection.ChosenThreshold,
                ["trees"] = vine.Structure.TreeCount,
                ["margins"] = kept?.Select(margin => ToFields(margin.Summary, margin.Name)),
                ["sdklToGaussian"] = gap,
                ["series"] = filters?.Series.Select(FilterCommand.ToFields),
                ["graph"] = clusters?.ToFields(),
                ["edges"] = EdgeOutput.ToFields(vine, fit.PairRows, errors),
            },
            text =>
            {
                text.WriteEdges(vine, errors);
                clusters?.Write(text);
                text.WriteFacts(
                    ("rows", $"{fit.Rows}"),
                    ("weighted rows", data.Values.Weights is null ? null : Short(fit.SampleSize, 6)),
                    ("margins", kept is null ? null : string.Join(", ", kept.CountBy(margin => margin.Summary.Kind).Select(kind => $"{kind.Value} {kind.Key}"))),
                    ("threshold", selection.ChosenThreshold is { } chosen ? Short(chosen) : null),
                    ("variables", $"{vine.Dimension}"),
                    ("trees", $"{vine.Structure.TreeCount}"),
                    ("pairs", EdgeOutput.CountFamilies(vine)),
                    ("parameters", Short(Math.Round(fit.ParameterCount, 1), 10)),
                    ("log-likelihood", Fixed(fit.LogLikelihood, 3)),
                    ("AIC", Fixed(fit.Aic, 3)),
                    ("BIC", Fixed(fit.Bic, 3)),
                    ("GIC", Fixed(fit.Gic, 3)),
                    ("mBICv", options.Criterion == Criterion.Mbicv ? Fixed(mbicv, 3) : null),
                    ("seconds", Fixed(session.Seconds, 3)),
                    ("saved to", session.Get(_out)),
                    ("sdKL to Gaussian", gap is { } value ? Short(value) : null));
            });
    }

    private static Fields ToFields(MarginSummary margin, string name) => new()
    {
        ["variable"] = name,
        ["type"] = margin.Kind,
        ["parameters"] = margin.Parameters.Select(parameter => new Fields { ["name"] = parameter.Name, ["value"] = parameter.Value }),
    };

    private static double? QuickDistanceToGaussian(Session session, Vine vine)
    {
        var options = new DistanceOptions { Measure = Measure.SingleDiagonal, Threads = session.Threads };
        Vine gaussian = vine.ToMatchedGaussian();
        return vine.EstimateDistanceWork(gaussian, options) <= QuickWork
            ? vine.DistanceToAsync(gaussian, options, null, session.Cancellation).GetAwaiter().GetResult().Value
            : null;
    }
}
