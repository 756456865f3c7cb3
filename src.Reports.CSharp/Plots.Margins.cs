namespace VineFunctional.Reports;

public static partial class Plots
{
    private const int MostRows = 2000;

    /// <summary>
    /// The response's predicted quantiles at these levels, in rows ordered by the level nearest to a half.
    /// </summary>
    /// <exception cref="ArgumentException">The prediction has another number of levels.</exception>
    public static Plot PredictedQuantiles(QuantilePrediction prediction, IReadOnlyList<double> levels, string response)
    {
        IReadOnlyList<double[]> quantiles = NotNull(prediction).Quantiles;
        if (NotNull(levels).Count != quantiles.Count || levels.Count == 0)
        {
            throw new ArgumentException($"there are {levels.Count} levels for a prediction of {quantiles.Count}");
        }

        (int middle, double middleLevel) = levels.Index().MinBy(level => Math.Abs(level.Item - 0.5));
        int[] ordered = [.. Enumerable.Range(0, quantiles[middle].Length).OrderBy(row => quantiles[middle][row])];
        int[] places = Spread(ordered.Length, MostRows);
        Trace Line(int level) =>
            new(
                places.Length <= MostLabels ? "lines+markers" : "lines",
                places.Select(shown => shown + 1),
                places.Select(shown => quantiles[level][ordered[shown]]),
                Line: new(level == middle ? Red : Blue, 1),
                Hovertext: places.Select(shown => $"row {ordered[shown] + 1}")
            );
        Trace Interval(IReadOnlyList<(double Lower, double Upper)> ends) =>
            Trace.Between(
                places.Select(shown => (shown + 1.0, ends[ordered[shown]].Lower)),
                places.Select(shown => (shown + 1.0, ends[ordered[shown]].Upper))
            );
        IEnumerable<Trace> lines = Trace.Bands(levels, Line);
        IEnumerable<Trace> traces = prediction.QuantileIntervals is []
            ? lines
            : prediction
                .QuantileIntervals.Select((ends, level) => Interval(ends) with { Showlegend = level == 0 })
                .Concat(lines.Select(line => line with { Fill = null }));
        return new(
            "Predicted quantiles",
            $"Up to {MostRows} rows, in the order of their {Percent(middleLevel)} quantile. Point at a line for the "
                + $"row's number.",
            new View("", traces, Axes("rows, in that order", NotNull(response), legend: true))
        );
    }

    /// <summary>How far the distribution of each synthetic column lies from the real one.</summary>
    internal static Plot ColumnDistances(Tables.Synthesis synthesis)
    {
        (string Name, double Distance)[] worst = [.. synthesis.ColumnDistances.OrderBy(own => -own.Distance).Take(40)];
        object bars = new
        {
            type = "bar",
            x = worst.Select(own => Plain(own.Name)),
            y = worst.Select(own => own.Distance),
            marker = new { color = Blue },
        };
        return new(
            "Columns",
            "The largest difference between the real and the synthetic distribution function, for up to 40 columns. "
                + "For a category it is the share of the rows that would have to change their level.",
            new View("", [bars], new { xaxis = new { type = "category", automargin = true }, showlegend = false })
        );
    }

    /// <summary>Each series' GARCH coefficients, and the residuals of those with the largest.</summary>
    internal static Plot Filters(FilterFit filters, bool points)
    {
        IReadOnlyList<SeriesFit> all = filters.Series;
        double Span(Func<SeriesFit, double> value) => all.Max(value) - all.Min(value);
        (double wide, double high) = (Span(series => series.Alpha) / 6, Span(series => series.Beta) / 25);

        // A name is written only where no other point is near enough for the two to collide.
        bool HasRoom(SeriesFit own) =>
            all.Count(other => Math.Abs(other.Alpha - own.Alpha) <= wide && Math.Abs(other.Beta - own.Beta) <= high)
            == 1;
        object coefficients = new
        {
            mode = "markers+text",
            textposition = "top center",
            cliponaxis = false,
            x = all.Select(series => series.Alpha),
            y = all.Select(series => series.Beta),
            text = all.Select(series => HasRoom(series) ? Plain(series.Name) : ""),
            hovertext = all.Select(series => Plain(series.Name)),
            marker = new { color = Blue },
        };
        View Residuals(SeriesFit series)
        {
            (int Index, double Item)[] shown =
            [
                .. series.Residuals().Index().Where(z => !double.IsNaN(z.Item)).TakeLast(MostRows),
            ];
            Trace line = new(
                "lines",
                shown.Select(z => z.Index + 1),
                shown.Select(z => Math.Round(z.Item, 3)),
                Line: new(Blue, 1)
            );
            return new(
                $"{series.Name}: {series.Kind}",
                [points ? line : Bins.Counts(shown.Select(z => (z.Index + 0.5, z.Item)))],
                Axes("return", "standardised residual")
            );
        }

        return new(
            "Filters and their residuals",
            $"A large alpha makes volatility jump after a shock, and a large beta makes it last. The other views have "
                + $"the last {MostRows} residuals of up to {MostPairs} series, the one with the largest residual "
                + $"first{(points ? "" : $", {Cells}")}; a good filter leaves no calm and wild spells.",
            [
                new View("All series", [coefficients], Axes("alpha", "beta")) { Square = true },
                .. all.OrderByDescending(series => series.Residuals().Max(Math.Abs)).Take(MostPairs).Select(Residuals),
            ]
        );
    }
}
