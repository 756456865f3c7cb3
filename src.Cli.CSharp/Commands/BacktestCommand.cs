namespace VineFunctional.Cli;

internal sealed class BacktestCommand(Command command)
    : VineCommand(command, "Forecast each day's risk from the days before it, and test the forecasts.")
{
    private static readonly BacktestOptions s_defaults = new();

    private readonly ModelFitArguments _model = new(command, isRolling: true);
    private readonly PositionArguments _positions = new(command, "equal weights that sum to 1", "32768");
    private readonly Option<int?> _window = command.Integer(
        "--window",
        "N",
        $"The returns that each fit sees. Default: {s_defaults.Window}.",
        least: 30
    );
    private readonly Option<int?> _refit = command.Integer(
        "--refit",
        "N",
        $"The days between fits. Default: {s_defaults.RefitEvery}."
    );
    private readonly RunnerArguments _runner = new(command);
    private readonly Option<string?> _out = command.Text(
        "--out",
        "FILE",
        "Write each day's loss and forecasts to this file."
    );

    public override void Run(Session session)
    {
        var output = new TableOutput(session, session.Get(_out));
        (string path, Table table, ModelOptions fit, _) = _model.Read(session);
        var options = new BacktestOptions
        {
            Fit = fit,
            Risk = _positions.Read(session, table.Names) with { Seed = session.Get(_model.Seed) ?? 0 },
            Threads = session.Threads,
            Window = session.Get(_window) ?? s_defaults.Window,
            RefitEvery = session.Get(_refit) ?? s_defaults.RefitEvery,
            Runner = _runner.Open(session),
        };
        Backtest found = session.Compute("Backtesting", (progress, token) =>
            table.BacktestAsync(options, progress, token)
        );
        session.Tell(path, [], found.Warnings);
        SaveDays(found, output);
        session.Report(
            () => Report.ForBacktest(found),
            () =>
                new()
                {
                    ["days"] = found.Days,
                    ["horizon"] = options.Risk.Horizon,
                    ["lossIsNegatedSum"] = found.LossIsNegatedSum,
                    ["levels"] = found.Levels.Select(ToFields),
                    ["warnings"] = session.Warnings,
                },
            text => Write(text, found, options.Risk.Horizon, session.Time)
        );
    }

    private static Fields ToFields(ForecastScore score) =>
        new() { ["exceedances"] = score.Exceedances, ["quantileLoss"] = score.QuantileLoss };

    private static Fields ToFields(BacktestLevel level) =>
        new()
        {
            ["level"] = level.Level,
            ["exceedances"] = level.Model.Exceedances,
            ["expected"] = level.ExpectedExceedances,
            ["kupiecPValue"] = level.KupiecPValue,
            ["christoffersenPValue"] = level.ChristoffersenPValue,
            ["independencePValue"] = level.IndependencePValue,
            ["shortfallPValue"] = level.ShortfallPValue,
            ["trafficLight"] = level.TrafficLight,
            ["quantileLoss"] = level.Model.QuantileLoss,
            ["realisedShortfall"] = level.RealisedShortfall,
            ["historical"] = ToFields(level.Historical),
            ["gaussian"] = ToFields(level.Gaussian),
        };

    private static void SaveDays(Backtest found, TableOutput output)
    {
        (string Name, double[] Values)[] columns =
        [
            found.Dates is null
                ? ("row", [.. found.Rows.Select(row => row + 1.0)])
                : ("date", [.. Enumerable.Range(0, found.Days).Select(day => (double)day)]),
            ("loss", [.. found.Losses]),
            .. found.Levels.SelectMany(level =>
                new (string, double[])[]
                {
                    ($"valueAtRisk {Short(level.Level, 10)}", [.. level.ValueAtRisk]),
                    ($"expectedShortfall {Short(level.Level, 10)}", [.. level.ExpectedShortfall]),
                }
            ),
            .. found.Weights.Select(own => ($"weight {own.Name}", own.Values.ToArray())),
        ];
        output.Save(
            [.. columns.Select(column => column.Name)],
            [.. columns.Select(column => column.Values)],
            [found.Dates]
        );
    }

    private static void Write(TextWriter text, Backtest found, int horizon, (string, string?) time)
    {
        string[] Line(string name, Func<BacktestLevel, string> cell) => [name, .. found.Levels.Select(cell)];
        text.WriteTable(
            "<" + new string('>', found.Levels.Count),
            [
                Line("level", level => Short(level.Level, 10)),
                Line("exceedances expected", level => Fixed(level.ExpectedExceedances, 1)),
                Line("exceedances", level => $"{level.Model.Exceedances}"),
                Line("  historical simulation", level => $"{level.Historical.Exceedances}"),
                Line("  Gaussian copula", level => $"{level.Gaussian.Exceedances}"),
                Line("quantile loss", level => Short(level.Model.QuantileLoss)),
                Line("  historical simulation", level => Short(level.Historical.QuantileLoss)),
                Line("  Gaussian copula", level => Short(level.Gaussian.QuantileLoss)),
                Line("p-value, Kupiec", level => Short(level.KupiecPValue, 2)),
                Line("p-value, Christoffersen", level => Short(level.ChristoffersenPValue, 2)),
                Line("p-value, expected shortfall", level => Short(level.ShortfallPValue, 2)),
                Line("Basel zone", level => level.TrafficLight),
                Line("realised shortfall", level => EstimateOutput.Value(new(level.RealisedShortfall, 0))),
            ]
        );
        text.WriteLine();
        text.WriteFacts((horizon == 1 ? "days" : $"periods of {horizon} days", $"{found.Days}"), time);
    }
}
