namespace VineFunctional.Cli;

internal sealed class PredictCommand(Command command)
    : VineCommand(
        command,
        "Give one variable's mean and quantiles in each row, or a category's probabilities, given the rest of the row."
    )
{
    private const int MostShown = 20;

    private readonly ModelArguments _model = new(command);
    private readonly TableArguments _table = new(command);
    private readonly CensoringArguments _censoring = new(command);
    private readonly Option<string?> _response = command.Text(
        "--response",
        "NAME",
        "The variable to predict. Required. DATA need not have it."
    );
    private readonly Option<double[]?> _quantiles = command.Numbers(
        "--quantiles",
        "P1,P2,...",
        "The quantiles' levels. Default: 0.05,0.5,0.95."
    );
    private readonly Option<string?> _out = command.Text("--out", "FILE", "Write the predictions to this file.");

    public override void Run(Session session)
    {
        string asked = session.Need(_response, "name the variable to predict")!;
        double[] levels = session.Get(_quantiles) ?? [.. new PredictionOptions().Levels];
        var output = new TableOutput(session, session.Get(_out));
        JointModel model = _censoring.Apply(session, _model.Load(session));
        int response = Declare.PlaceOf("--response", asked, model.Copula.Names);
        string name = model.Copula.Names[response];
        bool byName = model.Copula.Dimension > 1;
        Table table = _table.Load(
            session,
            new()
            {
                Columns = byName ? [.. model.Copula.Names.Where(other => other != name)] : null,
                Model = model.Copula,
                Categories = byName && ModelArguments.HasText(model),
            }
        );
        _censoring.Check(session, table);
        TableArguments.TellPositions(session, _table.Path(session), table, model.Copula);
        if (model.FromPrices)
        {
            session.Note("the model was fitted to prices, so it takes and predicts log returns");
        }

        QuantilePrediction found = session.Compute("Predicting", (progress, token) =>
            table.PredictAsync(model, name, levels, session.Running, progress, token)
        );
        IReadOnlyList<string>? texts = model.Levels[response];
        session.Tell(_table.Path(session), [], found.Warnings);

        session.Refuse(
            $"does not go with '{name}', whose levels have no order",
            found.Quantiles is [] ? [_quantiles] : []
        );
        levels = found.Quantiles is [] ? [] : levels;
        Figure[] columns =
        [
            .. found.Means is { } means
                ? [new($"{name} mean", [.. means], found.MeanIntervals)]
                : Array.Empty<Figure>(),
            .. found.Probabilities.Select(
                (own, place) =>
                    new Figure($"{name} = {own.Level}", own.Rows, found.ProbabilityIntervals.ElementAtOrDefault(place))
            ),
            .. levels.Select(
                (level, place) =>
                    new Figure(
                        $"{name} {Percent(level)}",
                        found.Quantiles[place],
                        found.QuantileIntervals.ElementAtOrDefault(place),
                        texts
                    )
            ),
        ];
        IEnumerable<int> rows = Enumerable.Range(0, columns[0].Values.Length);
        Figure[] saved = [.. columns, .. columns.SelectMany(own => own.Ends())];
        output.Save(
            [.. saved.Select(own => own.Heading)],
            [.. saved.Select(own => own.Values)],
            [.. saved.Select(own => own.Texts)]
        );
        var uncertainty = session.Uncertainty(saved.Length > columns.Length, model);

        // Digits count from the response's spread, however far from 0 that lies.
        double spread = found.Probabilities is []
            ? columns.Max(own => own.Values.Max()) - columns.Min(own => own.Values.Min())
            : 0;
        string Cell(Figure own, int row) =>
            own.Texts?[(int)own.Values[row]]
            ?? EstimateOutput.Both(EstimateOutput.Of(own.Values[row], own.Intervals?[row]), own.Values[row] - spread);
        string[] Row(int row) => [$"{row + 1}", .. columns.Select(own => Cell(own, row))];
        session.Report(
            () =>
                levels is []
                    ? new("Predicted probabilities", $"Each level of {name} has a probability in each row.")
                    : new(
                        "Predicted quantiles",
                        Finding(name, levels, found),
                        Plots.PredictedQuantiles(found, levels, name)
                    ),
            () =>
                new()
                {
                    ["response"] = name,
                    ["levels"] = levels,
                    ["categories"] = found.Probabilities is [] ? null : found.Probabilities.Select(own => own.Level),
                    ["predictions"] = rows.Select(row => new Fields
                    {
                        ["row"] = row + 1,
                        ["quantiles"] = found.Quantiles.Select(own => own[row]).ToArray(),
                        ["mean"] = found.Means?[row],
                        ["probabilities"] = found.Probabilities is []
                            ? null
                            : found.Probabilities.Select(own => own.Rows[row]).ToArray(),
                        ["quantileIntervals"] = found.QuantileIntervals is []
                            ? null
                            : found.QuantileIntervals.Select(own => own[row]),
                        ["meanInterval"] = found.MeanIntervals?[row],
                        ["probabilityIntervals"] = found.ProbabilityIntervals is []
                            ? null
                            : found.ProbabilityIntervals.Select(own => own[row]),
                    }),
                },
            text =>
            {
                text.WriteRows(
                    new('>', columns.Length + 1),
                    ["row", .. columns.Select(own => own.Heading)],
                    rows.Select(Row),
                    MostShown,
                    "more; --out and --json give them all"
                );
                text.WriteLine();
                text.WriteFacts(uncertainty);
            }
        );
    }

    private static string Finding(string name, double[] levels, QuantilePrediction found)
    {
        double[] At(double level) => found.Quantiles[Array.IndexOf(levels, level)];
        (double low, double high) = (levels.Min(), levels.Max());
        double middle = levels.MinBy(level => Math.Abs(level - 0.5));
        double[] values = At(middle);
        string quantile = $"Given the other variables, the {Percent(middle)} quantile of {name}";
        return (
                values.Min() == values.Max()
                    ? $"{quantile} is {Short(values[0])}."
                    : $"{quantile} runs from {Short(values.Min())} to {Short(values.Max())} over the {values.Length} "
                        + $"rows."
            )
            + (
                low == high
                    ? ""
                    : $" The band from {Percent(low)} to {Percent(high)} is "
                        + $"{Short(At(high).Average() - At(low).Average())} wide on average."
            );
    }

    /// <summary>A column of the result.</summary>
    private sealed record Figure(
        string Heading,
        double[] Values,
        IReadOnlyList<(double Lower, double Upper)>? Intervals = null,
        IReadOnlyList<string>? Texts = null
    )
    {
        public Figure[] Ends() =>
            Intervals is null
                ? []
                :
                [
                    new($"{Heading} lower", [.. Intervals.Select(own => own.Lower)]),
                    new($"{Heading} upper", [.. Intervals.Select(own => own.Upper)]),
                ];
    }
}
