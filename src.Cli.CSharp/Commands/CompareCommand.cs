namespace VineFunctional.Cli;

internal sealed class CompareCommand(Command command)
    : VineCommand(command, "Test whether one of two models fits a table better, by Vuong's and Clarke's tests.")
{
    public const string WholeDensities =
        "the models' margins differ, so their whole densities count, and not only their copulas";

    private readonly Argument<string> _model = command.Model();
    private readonly Argument<string> _other = command.Positional("OTHER", "Another model file.");
    private readonly DataArguments _data = new(command, takesWeights: true);
    private readonly Option<Correction?> _correction = command.Choice<Correction>(
        "--correction",
        "What each parameter costs. Default: none."
    );

    public override void Run(Session session)
    {
        JointModel model = session.LoadModel(session.Get(_model));
        JointModel other = session.LoadModel(session.Get(_other));
        ModelRows data = _data.ReadForModel(session, Leader([model, other]));
        Correction correction = session.Get(_correction) ?? Correction.None;
        var (vuong, clarke, withMargins, warnings) = session.Compute("Comparing", (progress, token) =>
            data.Table.CompareAsync(model, other, correction, data.Options, progress, token)
        );
        data.Tell(withMargins ? [WholeDensities] : [], warnings);
        string? Better(Significance test) =>
            test.PValue > 0.05 ? null : session.Get(test.Statistic > 0 ? _model : _other);
        string[] Row(string name, Significance test) =>
            [name, Short(test.Statistic), Short(test.PValue, 3), Better(test) ?? "neither"];
        session.Report(
            () =>
                new(
                    "Comparison of two models",
                    Better(vuong) is { } path ? $"{path} fits better." : "Neither model fits clearly better."
                ),
            () =>
                new()
                {
                    ["vuong"] = ToFields(vuong),
                    ["clarke"] = ToFields(clarke),
                    ["withMargins"] = withMargins,
                },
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

    /// <summary>The model that says most about a table, and so decides which of its columns are read.</summary>
    public static JointModel Leader(JointModel[] models) =>
        models.MaxBy(model => (ModelArguments.HasText(model), model.HasMargins, model.Copula.HasNames))!;

    public static Fields ToFields(Significance test) =>
        new() { ["statistic"] = test.Statistic, ["pValue"] = test.PValue };
}
