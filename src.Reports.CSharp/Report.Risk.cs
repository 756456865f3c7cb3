namespace VineFunctional.Reports;

public sealed partial class Report
{
    /// <summary>A backtest's losses against its forecasts, at each level.</summary>
    /// <param name="backtest">The backtest.</param>
    /// <returns>The page, with the backtest's warnings.</returns>
    /// <exception cref="ArgumentNullException">The backtest is null.</exception>
    public static Report ForBacktest(Backtest backtest)
    {
        BacktestLevel top = NotNull(backtest).Levels.MaxBy(level => level.Level)!;
        object[] days = backtest.Dates is { } dates
            ? [.. dates.Select(Plain)]
            : [.. backtest.Rows.Select(object (row) => row + 1)];
        View At(BacktestLevel level)
        {
            int[] over =
            [
                .. Enumerable.Range(0, backtest.Days).Where(day => backtest.Losses[day] > level.ValueAtRisk[day]),
            ];
            Trace Line(string name, IEnumerable<double> y, string color, string dash) =>
                new("lines", days, y, name, new(color, 1.5, dash));
            Trace Dots(string name, IEnumerable<int> shown, string color, int size) =>
                new(
                    "markers",
                    shown.Select(day => days[day]),
                    shown.Select(day => backtest.Losses[day]),
                    name,
                    Marker: new(color, size)
                );
            return new(
                FormattableString.Invariant($"Level {level.Level}"),
                [
                    Dots("loss", Enumerable.Range(0, backtest.Days), Grey, 4),
                    Line("value at risk", level.ValueAtRisk, Blue, "solid"),
                    Line("expected shortfall", level.ExpectedShortfall, Blue, "dot"),
                    Dots("exceedance", over, Red, 8),
                ],
                Axes(backtest.Dates is null ? "row" : "date", "loss", legend: true)
            );
        }

        string finding = string.Create(
            System.Globalization.CultureInfo.InvariantCulture,
            $"The loss exceeded the value at risk at level {top.Level} on {top.Model.Exceedances} of {backtest.Days} "
                + $"days, where {top.ExpectedExceedances:F1} are expected. Kupiec's p-value is {top.KupiecPValue:G2}, "
                + $"and the Basel zone is {top.TrafficLight}."
        );
        return new Report(
            "Backtest",
            finding + string.Concat(backtest.Levels.Select(Rejections)),
            new Plot(
                "Losses and forecasts",
                "Each day's loss, and the forecasts that were made the day before.",
                [.. backtest.Levels.OrderByDescending(level => level.Level).Select(At)]
            )
        ).WithWarnings(backtest.Warnings);
    }

    // The lead sentence has one test at one level, and must not hide the others.
    private static string Rejections(BacktestLevel level)
    {
        (string Name, double PValue)[] tests =
        [
            ("Kupiec's test", level.KupiecPValue),
            ("Christoffersen's test", level.ChristoffersenPValue),
            ("the shortfall test", level.ShortfallPValue),
        ];
        string[] failed =
        [
            .. tests
                .Where(test => test.PValue < 0.05)
                .Select(test => FormattableString.Invariant($"{test.Name} (p = {test.PValue:G2})")),
        ];
        return failed.Length == 0
            ? ""
            : FormattableString.Invariant($" At level {level.Level}, the model fails {string.Join(" and ", failed)}.");
    }

    /// <summary>The joint levels of one return period, with the likeliest marked, and any intervals.</summary>
    public static Report ForCurve(
        string finding,
        IReadOnlyList<string> names,
        double[][] values,
        int likeliest,
        IReadOnlyList<IReadOnlyList<(double Lower, double Upper)>>? intervals = null
    )
    {
        View Of(int first, int second)
        {
            (double[] x, double[] y, Range one) = (values[first], values[second], likeliest..(likeliest + 1));
            Trace[] traces =
            [
                .. intervals?.All(own => own.Count == 2) == true
                    ?
                    [
                        Trace.Between(
                            intervals.Select(own => (own[0].Lower, own[1].Lower)),
                            intervals.Select(own => (own[0].Upper, own[1].Upper))
                        ),
                    ]
                    : Array.Empty<Trace>(),
                new(values.Length == 2 ? "lines" : "markers", x, y, "same return period", Marker: new(Blue)),
                new("markers", x[one], y[one], "most likely", Marker: new(Red, 10)),
            ];
            return new($"{names[first]}, {names[second]}", traces, Axes(names[first], names[second])) { Square = true };
        }

        return new(
            "Joint return levels",
            finding,
            new Plot(
                "Joint levels",
                "Every point has the same return period, and the red one is the most likely."
                    + (intervals?.All(own => own.Count == 2) == true ? " The band is the 95% interval." : ""),
                values.Length == 2 ? [Of(0, 1)] : [Of(0, 1), Of(0, 2), Of(1, 2)]
            )
        );
    }
}
