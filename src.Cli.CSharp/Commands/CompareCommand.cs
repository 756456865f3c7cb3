using System.CommandLine;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class CompareCommand : VineCommand
{
    private readonly Argument<string> _model;
    private readonly Argument<string> _other;
    private readonly DataArguments _data;
    private readonly Option<Correction?> _correction;

    public CompareCommand()
        : base(
            "compare",
            "Test whether one of two vines fits a table better, by Vuong's and Clarke's tests.",
            isAnalysis: true
        )
    {
        _model = this.Model();
        _other = this.Positional("OTHER", "Another model file.");
        _data = new(this, takesWeights: true);
        _correction = this.Choice(
            "--correction",
            "What each parameter costs. Default: none.",
            ("none", Correction.None),
            ("aic", Correction.Aic),
            ("bic", Correction.Bic)
        );
    }

    public override void Run(Session session)
    {
        (Vine vine, JointModel? joint) = session.LoadWithMargins(session.Get(_model));
        Vine other = session.LoadModel(session.Get(_other));
        Correction correction = session.Get(_correction) ?? Correction.None;
        var options = new RunOptions { Threads = session.Threads };
        (Significance vuong, Significance clarke) = _data
            .ReadForModel(session, vine, joint)
            .Use(values =>
                (
                    session.Compute("Vuong", (progress, token) =>
                        vine.VuongTestAsync(other, values, correction, options, progress, token)
                    ),
                    session.Compute("Clarke", (progress, token) =>
                        vine.ClarkeTestAsync(other, values, correction, options, progress, token)
                    )
                )
            );
        string[] Row(string name, Significance test) =>
            [
                name,
                Short(test.Statistic),
                Short(test.PValue, 3),
                test.PValue > 0.05 ? "neither" : session.Get(test.Statistic > 0 ? _model : _other),
            ];
        session.Report(
            () =>
                new(
                    "Comparison of two vines",
                    vuong.PValue > 0.05
                        ? "Neither model fits clearly better."
                        : $"{session.Get(vuong.Statistic > 0 ? _model : _other)} fits better."
                ),
            () => new() { ["vuong"] = ToFields(vuong), ["clarke"] = ToFields(clarke) },
            text =>
                text.WriteTable(
                    "<>><",
                    [
                        ["test", "statistic", "p-value", "better at 5%"],
                        Row("Vuong", vuong),
                        Row("Clarke", clarke),
                    ]
                )
        );
    }

    public static Fields ToFields(Significance test) =>
        new() { ["statistic"] = test.Statistic, ["pValue"] = test.PValue };
}
