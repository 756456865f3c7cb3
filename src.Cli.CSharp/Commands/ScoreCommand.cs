using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class ScoreCommand : VineCommand
{
    private readonly Argument<string> _model;
    private readonly DataArguments _data;
    private readonly Option<bool> _perRow;
    private readonly Option<bool> _withMargins;
    private readonly Option<string?> _out;

    public ScoreCommand()
        : base("score", "Give the log-likelihood of a table under a model.", isAnalysis: true)
    {
        _model = this.Model();
        _data = new(this, takesWeights: true);
        _perRow = this.Flag("--per-row", "Give each row's log density too.");
        _withMargins = this.Flag(
            "--with-margins",
            "The density on the data's own scale, and not the copula's. Each row is scored by itself."
        );
        _out = this.Text(
            "--out",
            "FILE",
            "Write each row's log density, and with margins each variable's share in it."
        );
    }

    public override void Run(Session session)
    {
        var output = new TableOutput(session, session.Get(_out));
        (Mixture copula, JointModel? joint) = session.LoadAnyModel(session.Get(_model));
        (bool withMargins, bool perRow) = (session.Get(_withMargins), session.Get(_perRow));
        var totals = new ScoreTotals(output, perRow);
        CopulaData? data = null;
        if (
            session.HasPage
            || !output.CanRestart
            || !new PieceScorer(session, _data, joint ?? JointModel.FromMixture(copula), withMargins).TryScore(totals)
        )
        {
            if (withMargins || HasTooFewToRank(session, joint))
            {
                ByRow(session, joint, withMargins, totals);
            }
            else
            {
                data = OfCopula(session, copula, joint, totals);
            }
        }

        output.Commit();
        (List<double> densities, double total) = (totals.Densities, totals.LogLikelihood);
        session.Report(
            () =>
                new(
                    "Score of a vine",
                    $"The {(withMargins ? "model" : "copula")}'s log-likelihood on these {totals.Rows} rows is "
                        + $"{Fixed(total, 1)}.",
                    data is null ? [] : Figures(copula, data)
                ),
            () =>
            {
                var fields = new Fields { ["rows"] = totals.Rows, ["logLikelihood"] = total };
                if (perRow)
                {
                    fields["logDensities"] = densities.ToArray();
                }

                return fields;
            },
            text =>
            {
                if (perRow)
                {
                    text.WriteTable(
                        ">>",
                        densities
                            .Select((density, row) => new[] { $"{row + 1}", Fixed(density, 6) })
                            .Prepend(["row", "log density"])
                    );
                    text.WriteLine();
                }

                text.WriteFacts(
                    ("rows", $"{totals.Rows}"),
                    ("log-likelihood", Fixed(total, 3)),
                    ("seconds", Fixed(session.Seconds, 3))
                );
            }
        );
    }

    private CopulaData OfCopula(Session session, Mixture copula, JointModel? joint, ScoreTotals totals)
    {
        var options = new RunOptions { Threads = session.Threads };
        Dataset data = _data.ReadForModel(session, copula, joint);
        if (joint is not null && data.Scale != Scale.Copula)
        {
            foreach (string warning in data.Table.ScaleWarnings(joint, data.Scale == Scale.Prices))
            {
                session.Warn($"{data.Path}: {warning}");
            }
        }

        double[] densities = data.Use(values =>
            session.Compute("Scoring", (progress, token) => copula.LogDensitiesAsync(values, options, progress, token))
        );
        totals.Add(densities, data.Values.Weights);
        return data.Values;
    }

    // A filter's residuals are ranked, and that takes two returns.
    private bool HasTooFewToRank(Session session, JointModel? joint) =>
        joint is { HasFilters: true }
        && (_data.GivenScale(session) ?? (joint.FromPrices ? Scale.Prices : Scale.Raw))
            is not Scale.Copula
                and var scale
        && _data.PeekRows(session, joint) < (scale == Scale.Prices ? 3 : 2);

    private void ByRow(Session session, JointModel? joint, bool withMargins, ScoreTotals totals)
    {
        Scale? scale = _data.GivenScale(session);
        session.Refuse(
            "does not go with --scale copula, whose data has no margins",
            scale == Scale.Copula ? [_withMargins] : []
        );
        JointModel model = joint
            ?? throw new FormatException(
                $"{session.Get(_model)}: the model has no margins, so it takes no --with-margins"
            );
        (string path, Table whole, string? column) = _data.ReadTable(
            session,
            model.Copula,
            ModelArguments.HasText(model)
        );
        Table table = column is null ? whole : whole.WeightedBy(column);
        bool fromPrices = scale is null ? model.FromPrices : scale == Scale.Prices;
        if (fromPrices)
        {
            TableArguments.TellOrder(session, path, table);
        }

        var options = new RunOptions { Threads = session.Threads };
        session.Refuse(
            "does not go with a model that has filters, whose days each count once",
            model.HasFilters && column is not null ? [_data.Weights!] : []
        );
        RowScores found = session.Compute("Scoring", (progress, token) =>
            (
                withMargins
                    ? RowScores.Job(model, table.ToCore(), fromPrices, options)
                    : RowScores.OfNewDays(model, table.ToCore(), fromPrices, options)
            ).RunAsync(progress, token)
        );
        foreach (string warning in found.Warnings)
        {
            session.Warn($"{path}: {warning}");
        }

        totals.Add([.. found.LogDensities], table.CountsOfRows(fromPrices), withMargins ? found : null);
    }

    // Plots of one member would not show what was scored.
    private static IReadOnlyList<Plot> Figures(Mixture copula, CopulaData data) =>
        copula.Members is [MixtureMember only] ? Report.ForVine(only.Vine, data).Figures : [];
}
