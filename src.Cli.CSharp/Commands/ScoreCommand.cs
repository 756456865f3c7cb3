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
        _out = this.Text("--out", "CSV", "Write each row's log density, and with margins each variable's share in it.");
    }

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        (Mixture copula, JointModel? joint) = session.LoadAnyModel(session.Get(_model));
        bool withMargins = session.Get(_withMargins);
        (double[] densities, (string Name, double[] Values)[] shares, IEnumerable<double>? weights, CopulaData? data) =
            withMargins ? OnOwnScale(session, joint) : OfCopula(session, copula, joint);
        double total = (
            weights?.Zip(densities, (weight, density) => weight == 0 ? 0 : weight * density) ?? densities
        ).Sum();
        if (file is not null)
        {
            CsvWriter.Write(
                ["logDensity", .. shares.Select(share => share.Name)],
                CsvOutput.RowsOf([densities, .. shares.Select(share => share.Values)]),
                file.Writer,
                cancellationToken: session.Cancellation
            );
            file.Commit(session.Cancellation);
        }

        bool perRow = session.Get(_perRow);
        session.Report(
            () =>
                new(
                    "Score of a vine",
                    $"The {(withMargins ? "model" : "copula")}'s log-likelihood on these {densities.Length} rows is "
                        + $"{Fixed(total, 1)}.",
                    data is null ? [] : Figures(copula, data)
                ),
            () =>
            {
                var fields = new Fields { ["rows"] = densities.Length, ["logLikelihood"] = total };
                if (perRow)
                {
                    fields["logDensities"] = densities;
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
                    ("rows", $"{densities.Length}"),
                    ("log-likelihood", Fixed(total, 3)),
                    ("seconds", Fixed(session.Seconds, 3))
                );
            }
        );
    }

    private Scores OfCopula(Session session, Mixture copula, JointModel? joint)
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
        return new(densities, [], data.Values.Weights, data.Values);
    }

    private Scores OnOwnScale(Session session, JointModel? joint)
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

        RowScores found = session.Compute("Scoring", (progress, token) =>
            RowScores
                .Job(model, table.ToCore(), fromPrices, new() { Threads = session.Threads })
                .RunAsync(progress, token)
        );
        foreach (string warning in found.Warnings)
        {
            session.Warn($"{path}: {warning}");
        }

        return new(
            [.. found.LogDensities],
            [.. found.Names.Select(name => (name, found.Share(name)))],
            table.CountsOfRows(fromPrices),
            null
        );
    }

    // Plots of one member would not show what was scored.
    private static IReadOnlyList<Plot> Figures(Mixture copula, CopulaData data) =>
        copula.Members is [MixtureMember only] ? Report.ForVine(only.Vine, data).Figures : [];

    private sealed record Scores(
        double[] Densities,
        (string Name, double[] Values)[] Shares,
        IEnumerable<double>? Weights,
        CopulaData? Data
    );
}
