namespace VineFunctional.Cli;

internal sealed class RiskCommand(Command command)
    : VineCommand(command, "Give the value at risk and expected shortfall of a weighted sum of the variables.")
{
    private const int MostShown = 12;

    private readonly ModelArguments _model = new(command);
    private readonly PositionArguments _positions = new(command, "1 for all", 262144);
    private readonly Option<int?> _horizon = command.Integer(
        "--horizon",
        "N",
        "The periods over which the loss builds up. Default: 1.",
        most: 1000
    );
    private readonly KnownArguments _known = new(
        command,
        "A stress: hold these variables at these values in the first period.",
        "A stress: in the first period these variables are"
    );
    private readonly Option<long?> _seed = command.Seed();

    public override void Run(Session session)
    {
        JointModel model = _model.Load(session);
        PortfolioOptions options = _positions.Read(session, model.Copula.Names) with
        {
            Horizon = session.Get(_horizon) ?? new PortfolioOptions().Horizon,
            Given = _known.All(session, model),
            Seed = session.Get(_seed) ?? 0,
        };
        PortfolioRisk measured = session.Compute("Simulating", (progress, token) =>
            model.PortfolioRiskAsync(options, progress, token)
        );
        session.Warn(measured.Warnings);
        (IReadOnlyList<Risk> found, bool isGain) = (measured.Levels, measured.LossIsNegatedSum);
        static string Show(Approximation measure) => $"{Amount(measure.Value, 5)} +/- {Amount(measure.Error, 2)}";
        static string[] Row(Risk risk) => [Short(risk.Level, 10), Show(risk.ValueAtRisk), Show(risk.ExpectedShortfall)];
        session.Report(
            () =>
                new(
                    "Risk",
                    $"The loss exceeds {Amount(found[^1].ValueAtRisk.Value, 4)} in "
                        + $"{Short(100 * (1 - found[^1].Level))}% of cases, and then averages "
                        + $"{Amount(found[^1].ExpectedShortfall.Value, 4)}."
                ),
            () =>
                new()
                {
                    ["lossIsNegatedSum"] = isGain,
                    ["horizon"] = options.Horizon,
                    ["levels"] = found.Zip(measured.Contributions, ToFields),
                },
            text =>
            {
                text.WriteRows(">>>", ["level", "value at risk", "expected shortfall"], found.Select(Row));
                text.WriteLine();
                WriteContributions(text, found[^1].Level, measured.Contributions[^1]);
                text.WriteFacts(
                    ("horizon", options.Horizon > 1 ? $"{options.Horizon} periods" : null),
                    (
                        "loss",
                        options.Holdings is not null ? "the fall in the holdings' value"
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
            ["expectedShortfall"] = risk.ExpectedShortfall.Value,
            ["expectedShortfallError"] = risk.ExpectedShortfall.Error,
            ["contributions"] = parts.Select(own => new Fields
            {
                ["variable"] = own.Position,
                ["valueAtRisk"] = own.ValueAtRisk,
                ["expectedShortfall"] = own.ExpectedShortfall,
            }),
        };

    // Money reads better without an exponent.
    private static string Amount(double value, int digits) =>
        Math.Abs(value) >= Math.Pow(10, digits) && Math.Abs(value) < 1e15 ? Fixed(value, 0) : Short(value, digits);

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
                .Select(own => new[] { own.Position, Amount(own.ValueAtRisk, 4), Amount(own.ExpectedShortfall, 4) }),
            MostShown
        );

        text.WriteLine();
    }
}
