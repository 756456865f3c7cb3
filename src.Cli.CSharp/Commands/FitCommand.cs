using System.CommandLine;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class FitCommand : VineCommand
{
    /// <summary>Pair evaluations that take about a second.</summary>
    private const double QuickWork = 3e7;

    private readonly FitArguments _fit;
    private readonly ClusterArguments _cluster;
    private readonly Option<bool> _filtered;
    private readonly FilterArguments _filter;
    private readonly Option<string?> _out;

    public FitCommand()
        : base("fit", "Fit a vine copula to a table.")
    {
        _fit = new(this);
        _cluster = new(this);
        _filtered = this.Flag("--filter", "Fit the residuals of an ARMA-GARCH filter for each series, and save the filters with the vine.");
        _filter = new(this, "--filter-criterion");
        _out = this.Text("--out", "MODEL", "Save the fitted model to this file.");
    }

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        bool filtered = session.Get(_filtered);
        if (!filtered)
        {
            session.Refuse("needs --filter", _filter.All);
        }

        ClusterOptions? division = _cluster.Read(session, _fit);
        FilterFit? filters = null;
        (Dataset data, FitOptions options) = _fit.Read(
            session, filtered ? (path, table, scale) => (filters = _filter.Run(session, path, table, scale)).Data : null);
        string[]? sectors = _cluster.ReadSectors(session, data.Values.Names);
        ClusterFit? sparse = division is null
            ? null
            : data.Use(values => session.Compute("Fitting", (progress, token) => Vine.FitClustersAsync(values, division, options, progress, token)));
        ClusterOutput? clusters = sparse is null ? null : new(sparse, sectors);
        Vine vine = sparse?.Vine ?? data.Use(values => session.Compute("Fitting", (progress, token) => Vine.FitAsync(values, options, progress, token)));
        FitSummary fit = vine.FitSummary!;
        foreach (string warning in fit.Warnings)
        {
            session.Warn($"{data.Path}: {warning}");
        }

        file?.Writer.Write(filters is null ? vine.ToJson() : JointModel.FromFilters(filters, vine).ToJson());
        file?.Commit(session.Cancellation);
        double? gap = QuickDistanceToGaussian(session, vine);
        session.Report(
            () => new()
            {
                ["rows"] = fit.Rows,
                ["variables"] = vine.Names,
                ["logLikelihood"] = fit.LogLikelihood,
                ["parameters"] = fit.ParameterCount,
                ["aic"] = fit.Aic,
                ["bic"] = fit.Bic,
                ["gic"] = fit.Gic,
                ["mbicv"] = fit.Mbicv,
                ["sdklToGaussian"] = gap,
                ["series"] = filters?.Series.Select(FilterCommand.ToFields),
                ["graph"] = clusters?.ToFields(),
                ["edges"] = EdgeOutput.ToFields(vine, fit.PairRows),
            },
            text =>
            {
                text.WriteEdges(vine);
                clusters?.Write(text);
                text.WriteFacts(
                    ("rows", $"{fit.Rows}"),
                    ("variables", $"{vine.Dimension}"),
                    ("trees", $"{vine.Structure.TreeCount}"),
                    ("pairs", EdgeOutput.CountFamilies(vine)),
                    ("parameters", Short(Math.Round(fit.ParameterCount, 1), 10)),
                    ("log-likelihood", Fixed(fit.LogLikelihood, 3)),
                    ("AIC", Fixed(fit.Aic, 3)),
                    ("BIC", Fixed(fit.Bic, 3)),
                    ("GIC", Fixed(fit.Gic, 3)),
                    ("mBICv", options.Criterion == Criterion.Mbicv ? Fixed(fit.Mbicv, 3) : null),
                    ("seconds", Fixed(session.Seconds, 3)),
                    ("saved to", session.Get(_out)),
                    ("sdKL to Gaussian", gap is { } value ? Short(value) : null));
            });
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
