using System.CommandLine;
using VineFunctional.Reports;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class ScoreCommand : VineCommand
{
    private readonly Argument<string> _model;
    private readonly DataArguments _data;
    private readonly Option<bool> _perRow;

    public ScoreCommand()
        : base("score", "Give the log-likelihood of a table under a model.", isAnalysis: true)
    {
        _model = this.Model();
        _data = new(this, takesWeights: true);
        _perRow = this.Flag("--per-row", "Give each row's log density too.");
    }

    public override void Run(Session session)
    {
        (Mixture copula, JointModel? joint) = session.LoadAnyModel(session.Get(_model));
        var options = new RunOptions { Threads = session.Threads };
        Dataset data = _data.ReadForModel(session, copula, joint);
        double[] densities = data.Use(values =>
            session.Compute("Scoring", (progress, token) => copula.LogDensitiesAsync(values, options, progress, token))
        );
        double total = (data.Values.Weights?.Zip(densities, (weight, density) => weight * density) ?? densities).Sum();
        bool perRow = session.Get(_perRow);
        session.Report(
            () =>
                new(
                    "Score of a vine",
                    $"The copula's log-likelihood on these {densities.Length} rows is {Fixed(total, 1)}.",
                    Figures(copula, data.Values)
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

    // Plots of one member would not show what was scored.
    private static IReadOnlyList<Plot> Figures(Mixture copula, CopulaData data) =>
        copula.Members is [MixtureMember only] ? Report.ForVine(only.Vine, data).Figures : [];
}
