namespace VineFunctional.Cli;

internal sealed class RiskCommand(Command command)
    : VineCommand(command, "Give the mean, value at risk and expected shortfall of a loss, or choose a portfolio.")
{
    private const int MostShown = 12;

    private readonly ModelArguments _model = new(command);
    private readonly PositionArguments _positions = new(command, "1 for all", "262144, or more for the precision");
    private readonly Option<string?> _loss = command.Text(
        "--loss",
        "EXPRESSION",
        "In place of --sum, any loss, such as 'min(max(claim - 5e5, 0), 5e5)'."
    );
    private readonly Option<double?> _precision = command.Share(
        "--precision",
        "SHARE",
        "Draw until each numerical error is at most this share of its figure. Default: 0.0025, unless --draws is given."
    );
    private readonly KnownArguments _known = new(
        command,
        "A stress: hold these variables at these values in the first period.",
        "A stress: in the first period these variables are"
    );
    private readonly Option<long?> _seed = command.Seed();

    public override void Run(Session session)
    {
        session.Refuse("does not go with --loss", session.Has(_loss) ? _positions.Held : []);
        JointModel model = _model.Load(session);
        PortfolioOptions options = _positions.Read(session, model.Copula.Names) with
        {
            Loss = session.Get(_loss) is { } formula ? new Expression(_loss.Name, formula, model).ToLoss() : null,
            Precision = session.Get(_precision),
            Given = _known.All(session, model),
            Seed = session.Get(_seed) ?? 0,
        };
        PortfolioRisk measured = session.Compute("Simulating", (progress, token) =>
            model.PortfolioRiskAsync(options, progress, token)
        );
        session.Warn(measured.Warnings);
        (IReadOnlyList<Risk> found, bool isGain) = (measured.Levels, measured.LossIsNegatedSum);
        bool isInfinite = double.IsInfinity(found[^1].ExpectedShortfall.Value);
        string Show(Approximation figure) => EstimateOutput.Both(figure, measured.Mean.Value);
        string[] Row(Risk risk) => [Short(risk.Level, 10), Show(risk.ValueAtRisk), Show(risk.ExpectedShortfall)];
        double error = found.Max(risk => Math.Max(risk.ValueAtRisk.Error, risk.ExpectedShortfall.Error));
        error = double.IsFinite(measured.Mean.Error) ? Math.Max(error, measured.Mean.Error) : error;
        var uncertainty = session.Uncertainty(found[0].ValueAtRisk.Interval is not null, model);
        session.Report(
            () =>
                new(
                    "Risk",
                    $"The loss exceeds {Show(found[^1].ValueAtRisk)} in "
                        + $"{Short(100 * (1 - found[^1].Level))}% of cases, and then "
                        + (isInfinite ? "its mean is infinite." : $"averages {Show(found[^1].ExpectedShortfall)}."),
                    Plots.RiskLevels(measured)
                ),
            () =>
                new()
                {
                    ["lossIsNegatedSum"] = isGain,
                    ["horizon"] = options.Horizon,
                    ["mean"] = measured.Mean.Value,
                    ["meanError"] = measured.Mean.Error,
                    ["meanInterval"] = measured.Mean.Interval,
                    ["weights"] = options.Minimise ? Weights(measured) : null,
                    ["draws"] = measured.Draws,
                    ["warnings"] = session.Warnings,
                    ["levels"] = found.Zip(measured.Contributions, ToFields),
                },
            text =>
            {
                text.WriteRows(">>>", ["level", "value at risk", "expected shortfall"], found.Select(Row));
                text.WriteLine();
                WriteContributions(text, found[^1].Level, measured.Contributions[^1]);
                WriteWeights(text, found.Max(risk => risk.Level), measured.Weights);
                text.WriteFacts(
                    ("mean", EstimateOutput.Both(measured.Mean, found[^1].ValueAtRisk.Value)),
                    ("numerical error", $"at most {EstimateOutput.Error(error)}"),
                    uncertainty,
                    ("horizon", options.Horizon > 1 ? $"{options.Horizon} periods" : null),
                    (
                        "loss",
                        options.Loss is not null ? session.Get(_loss)
                        : options.Holdings is not null ? "the fall in the holdings' value"
                        : isGain ? "minus the weighted sum"
                        : "the weighted sum"
                    ),
                    session.Time
                );
            }
        );
    }

    private static Fields ToFields(Risk risk, IReadOnlyList<Contribution> parts) =>
        new()
        {
            ["level"] = risk.Level,
            ["valueAtRisk"] = risk.ValueAtRisk.Value,
            ["valueAtRiskError"] = risk.ValueAtRisk.Error,
            ["valueAtRiskInterval"] = risk.ValueAtRisk.Interval,
            ["expectedShortfall"] = risk.ExpectedShortfall.Value,
            ["expectedShortfallError"] = risk.ExpectedShortfall.Error,
            ["expectedShortfallInterval"] = risk.ExpectedShortfall.Interval,
            ["expectedShortfallIsInfinite"] = double.IsInfinity(risk.ExpectedShortfall.Value),
            ["contributions"] = parts.Select(own => new Fields
            {
                ["variable"] = own.Position,
                ["valueAtRisk"] = own.ValueAtRisk,
                ["expectedShortfall"] = own.ExpectedShortfall,
            }),
        };

    private static Fields Weights(PortfolioRisk measured)
    {
        Fields weights = [];
        measured.Weights.ToList().ForEach(own => weights.Add(own.Key, own.Value));
        return weights;
    }

    private static void WriteWeights(TextWriter text, double level, IReadOnlyDictionary<string, double> weights)
    {
        if (weights.Count > 0)
        {
            var held = weights.Where(own => own.Value != 0).OrderByDescending(own => own.Value);
            text.WriteRows(
                "<>",
                [$"least shortfall at {Short(level, 10)}", "weight"],
                held.Select(own => new[] { own.Key, Fixed(own.Value, 4) }),
                30
            );
            text.WriteLine();
        }
    }

    private static void WriteContributions(TextWriter text, double level, IReadOnlyList<Contribution> parts)
    {
        if (parts.Count < 2)
        {
            return;
        }

        text.WriteRows(
            "<>>",
            [$"contribution at {Short(level, 10)}", "value at risk", "expected shortfall"],
            parts
                .OrderByDescending(own => Math.Abs(own.ExpectedShortfall))
                .Select(own =>
                    new[]
                    {
                        own.Position,
                        EstimateOutput.Value(new(own.ValueAtRisk, 0)),
                        EstimateOutput.Value(new(own.ExpectedShortfall, 0)),
                    }
                ),
            MostShown
        );

        text.WriteLine();
    }
}
