using System.CommandLine;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class RiskCommand : VineCommand
{
    private readonly ModelArguments _model;
    private readonly Option<(string Name, double Value)[]?> _weights;
    private readonly Option<bool> _gains;
    private readonly Option<double[]?> _levels;
    private readonly Option<int?> _draws;
    private readonly Option<long?> _seed;

    public RiskCommand()
        : base(
            "risk",
            "Give the value at risk and expected shortfall of a weighted sum of the variables.",
            isAnalysis: true
        )
    {
        _model = new(this);
        _weights = this.Assignments(
                "--sum",
                "The weight of each variable in the sum; those not named get 0. Default: 1 for all."
            )
            .Or("--weights");
        _gains = this.Flag(
            "--gains",
            "The sum is a gain, such as a return, so the loss is its negative. A model of prices implies it."
        );
        _levels = this.Numbers("--levels", "P1,P2,...", "Default: 0.95,0.99.");
        _draws = this.Integer("--draws", "N", "Simulated rows. Default: 262144.", least: 1);
        _seed = this.Seed();
    }

    public override void Run(Session session)
    {
        JointModel model = _model.Load(session);
        bool isGain = session.Get(_gains) || model.FromPrices;
        double[] weights =
        [
            .. session
                .ByVariable(_weights, model.Copula, session.Get(_weights) is null ? 1 : 0)
                .Select(weight => isGain ? -weight : weight),
        ];
        var options = new RiskOptions { Threads = session.Threads, Seed = session.Get(_seed) ?? 0 };
        options = options with
        {
            Levels = session.Get(_levels) ?? options.Levels,
            Draws = session.Get(_draws) ?? options.Draws,
        };
        IReadOnlyList<Risk> found = session.Compute("Simulating", (progress, token) =>
            model.RiskAsync(weights, options, progress, token)
        );
        static string Show(Approximation measure) => $"{Short(measure.Value, 5)} +/- {Short(measure.Error, 2)}";
        session.Report(
            () =>
                new(
                    "Risk",
                    $"The loss exceeds {Short(found[^1].ValueAtRisk.Value)} in {Short(100 * (1 - found[^1].Level))}% "
                        + $"of cases, and then averages {Short(found[^1].ExpectedShortfall.Value)}."
                ),
            () =>
                new()
                {
                    ["lossIsNegatedSum"] = isGain,
                    ["levels"] = found.Select(risk => new Fields
                    {
                        ["level"] = risk.Level,
                        ["valueAtRisk"] = risk.ValueAtRisk.Value,
                        ["valueAtRiskError"] = risk.ValueAtRisk.Error,
                        ["expectedShortfall"] = risk.ExpectedShortfall.Value,
                        ["expectedShortfallError"] = risk.ExpectedShortfall.Error,
                    }),
                },
            text =>
            {
                text.WriteTable(
                    ">>>",
                    found
                        .Select(risk =>
                            new[] { Short(risk.Level, 10), Show(risk.ValueAtRisk), Show(risk.ExpectedShortfall) }
                        )
                        .Prepend(["level", "value at risk", "expected shortfall"])
                );
                text.WriteLine();
                text.WriteFacts(
                    ("loss", isGain ? "minus the weighted sum" : "the weighted sum"),
                    ("seconds", Fixed(session.Seconds, 3))
                );
            }
        );
    }
}
