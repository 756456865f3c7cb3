namespace VineFunctional.Cli;

internal sealed class RepeatedPredictCommand(Command command)
    : VineCommand(
        command,
        "Predict subjects' visits from their earlier ones. A row with no response is a visit to predict."
    )
{
    private const int MostShown = 40;

    private readonly Argument<string> _model = command.Positional("MODEL", "A model saved by 'vine repeated fit'.");
    private readonly VisitArguments _data = new(command);
    private readonly Option<double[]?> _quantiles = command.Numbers(
        "--quantiles",
        "P1,P2,...",
        "The quantiles' levels. Default: 0.05,0.5,0.95."
    );
    private readonly Option<PredictionTargets?> _targets = command.Choice(
        "--predict",
        "The visits after each subject's last response, or all. Default: future, if the data has such rows.",
        ("future", PredictionTargets.Future),
        ("all", PredictionTargets.All)
    );
    private readonly Option<int?> _draws = command.Integer(
        "--draws",
        "N",
        "Simulate N paths of the future visits instead."
    );
    private readonly Option<long?> _seed = command.Seed();
    private readonly Option<string?> _out = command.Text("--out", "FILE", "Write every predicted visit to this file.");

    public override void Run(Session session)
    {
        RepeatedModel model = RepeatedModel.Load(session.Input(session.Get(_model)));
        var output = new TableOutput(session, session.Get(_out));
        int? draws = session.Get(_draws);
        session.Refuse(
            "simulates the future visits, and goes with neither --quantiles nor --predict all",
            session.Has(_quantiles) || session.Get(_targets) == PredictionTargets.All ? [_draws] : []
        );

        session.Refuse("needs --draws", draws is null ? [_seed] : []);
        var options = new PredictionOptions
        {
            Threads = session.Threads,
            Targets = session.Get(_targets) ?? PredictionTargets.Automatic,
            Levels = session.Get(_quantiles) ?? new PredictionOptions().Levels,
        };
        (Table table, RepeatedData data) = _data.Read(
            session,
            _data.Columns(session, VisitColumns.FromNotes(model.Notes)),
            [.. model.Covariates.Select(covariate => (covariate.Name, (bool?)(covariate.Levels is not null)))],
            model.Covariates.Select(covariate => new[] { covariate.Name })
        );
        IReadOnlyList<VisitPrediction> found = session.Compute("Predicting", table, (progress, token) =>
            draws is { } count
                ? model.SimulateAsync(data, count, session.Get(_seed) ?? 0, options, progress, token)
                : model.PredictAsync(data, options, progress, token)
        );
        session.Warn(model.Warnings(data));
        session.Warn(found.SelectMany(own => own.Warnings).Take(1));

        string[] headings = draws is { } paths
            ? [.. Enumerable.Range(1, paths).Select(draw => $"draw {draw}")]
            : [.. options.Levels.Select(Percent)];
        Save(output, found, headings);

        session.Report(
            () =>
                new(
                    "Predicted visits",
                    $"{found.Count} visits are predicted from their subjects' earlier responses.",
                    draws is null ? [Plots.PredictionBands(found, options.Levels)] : []
                ),
            () =>
                new()
                {
                    ["warnings"] = session.Warnings,
                    ["levels"] = draws is null ? options.Levels : null,
                    ["predictions"] = found.Select(own => new Fields
                    {
                        ["subject"] = own.Subject,
                        ["visit"] = own.Visit,
                        ["time"] = own.Time,
                        ["observed"] = own.Observed,
                        [draws is null ? "quantiles" : "draws"] = own.Values,
                        ["effectiveDraws"] = own.EffectiveDraws,
                    }),
                },
            text => Write(text, found, draws is null ? headings : [.. headings.Take(text.Limit(5))])
        );
    }

    private static void Save(TableOutput output, IReadOnlyList<VisitPrediction> found, string[] headings) =>
        output.Save(
            ["subject", "visit", "time", "observed", .. headings],
            [
                [.. found.Select((_, row) => (double)row)],
                [.. found.Select(own => (double)own.Visit)],
                [.. found.Select(own => own.Time ?? double.NaN)],
                [.. found.Select(own => own.Observed ?? double.NaN)],
                .. headings.Select((_, place) => found.Select(own => own.Values[place]).ToArray()),
            ],
            [
                [.. found.Select(own => own.Subject)],
            ]
        );

    private static void Write(TextWriter text, IReadOnlyList<VisitPrediction> found, string[] headings)
    {
        string?[] Row(VisitPrediction own) =>
            [
                own.Subject,
                $"{own.Visit}",
                Short(own.Time),
                Short(own.Observed),
                .. own.Values.Take(headings.Length).Select(value => Short(value)),
            ];
        string[] all = ["subject", "visit", "time", "observed", .. headings];
        text.WriteRows("<" + new string('>', all.Length - 1), all, found.Take(text.Limit(MostShown)).Select(Row));
        if (found.Count > text.Limit(MostShown) || found[0].Values.Count > headings.Length)
        {
            text.WriteLine($"--json and --out list all {found.Count} visits in full");
        }
    }
}
