using static VineFunctional.Reports.Drawing;

namespace VineFunctional.Reports;

/// <summary>Each variable's fitted distribution against its data.</summary>
internal static class MarginCheck
{
    private const int MostPlots = 24;
    private const string Empirical = "empirical";

    /// <summary>A level this near to 0 or 1 may have been rounded, and then does not give its value back.</summary>
    private const double Least = 1e-15;

    public static Check Of(ModelFit fit, CheckedRows rows)
    {
        (JointModel model, IReadOnlyList<MarginSummary> kinds) = (fit.Model, fit.Model.Margins);
        Dictionary<string, SeriesFit>? filters = fit.Filters?.Series.ToDictionary(series => series.Name);
        Margin Read(string name, int variable) =>
            filters?[name] is { } series
                ? OfFilter(model, variable, series)
                : OfLevels(model, rows, variable, kinds[variable].Kind);
        Margin[] margins = [.. rows.Names.Select(Read).OrderByDescending(own => own.Gap * Math.Sqrt(own.Rows))];

        // Kolmogorov's limit for a gap times the root of the rows, at a level of 1% shared among the margins.
        double critical = Math.Sqrt(Math.Log(2 * margins.Length / 0.01) / 2);
        int far = margins.Count(own => own.Gap * Math.Sqrt(own.Rows) > critical);
        Margin[] fitted = [.. margins.Where(own => own.Kind != Empirical)];
        string finding =
            fitted.Length == 0
                ? "The margins are the data's own distributions, so they match it by construction, and give no value "
                    + "beyond its range."
                : (
                    far == 0
                        ? "No margin is further from its data than chance explains."
                        : $"{far} of the {margins.Length} margins {(far == 1 ? "is" : "are")} further from the data "
                            + "than chance explains."
                )
                    + $" The worst is that of {fitted[0].Name}, whose probabilities are off by up to "
                    + $"{Fixed(fitted[0].Gap, 3)}.";
        string[] beyond = [.. rows.Names.Where((_, own) => rows.Middles(own).Any(u => u <= Least || u >= 1 - Least))];
        if (beyond.Length > 0)
        {
            finding +=
                $" Some values of {string.Join(", ", beyond.Take(MostPlots))} are all but impossible under their "
                + "margin, and may lie further out than they are drawn.";
        }

        return new("Margins", finding)
        {
            Plots =
            [
                new(
                    "Margins against the data",
                    $"The quantiles of {(filters is null ? "each variable" : "each filter's standardised residuals")}, "
                        + $"for up to {MostPlots} variables, the worst first. A good margin follows the line."
                        + (filters is null ? rows.Remark : ""),
                    margins.Take(MostPlots).Select(own => own.View())
                ),
            ],
            Numbers = fitted.Length == 0 ? [] : Numbers(fitted, critical),
        };
    }

    private static Block[] Numbers(Margin[] margins, double critical) =>
        [
            new Heading("Margins"),
            new Paragraph(
                "The gap is the largest difference between the fitted and the observed distribution function. The "
                    + "limit is Kolmogorov's at 1% for all margins together, and is lenient to a margin that was "
                    + "fitted to these rows."
            ),
            new Grid(
                "<<>>",
                [
                    ["variable", "margin", "gap", "limit"],
                    .. margins.Select(own =>
                        new[] { own.Name, own.Kind, Fixed(own.Gap, 3), Fixed(critical / Math.Sqrt(own.Rows), 3) }
                    ),
                ]
            ),
        ];

    // The fit put each value x on the copula scale as F(x), so the margin's quantile gives it back.
    private static Margin OfLevels(JointModel model, CheckedRows rows, int variable, string kind)
    {
        string name = rows.Names[variable];
        double[] tops = rows.Tops[variable];
        (double Bottom, double Top)[] levels =
        [
            .. (rows.Bottoms[variable] ?? tops).Zip(tops).Where(own => !double.IsNaN(own.Second)).Order(),
        ];
        (double, double) Point(int place) =>
            (
                model.Quantile(name, Agreement.Level(place, levels.Length)),
                model.Quantile(name, Inside((levels[place].Bottom + levels[place].Top) / 2))
            );
        View Quantiles() => QuantilePlot(name, kind, name, levels.Length, Point);
        View Shares()
        {
            KeyValuePair<(double Bottom, double Top), int>[] atoms = [.. levels.CountBy(own => own)];
            string Value((double Bottom, double Top) atom) =>
                model.Quantile(name, (atom.Bottom + atom.Top) / 2) is var value && model.Levels[variable] is { } texts
                    ? texts[(int)value]
                    : Short(value, 6);
            object Bars(string title, string color, IEnumerable<double> y) =>
                new
                {
                    name = title,
                    type = "bar",
                    x = atoms.Select(atom => Plain(Value(atom.Key))).ToArray(),
                    y,
                    marker = new { color },
                };
            return new(
                $"{name}: {kind}",
                [
                    Bars("observed", Grey, atoms.Select(atom => (double)atom.Value / levels.Length)),
                    Bars("fitted", Blue, atoms.Select(atom => atom.Key.Top - atom.Key.Bottom)),
                ],
                new
                {
                    xaxis = new { type = "category", title = new { text = Plain(name) } },
                    yaxis = new { title = new { text = "share of rows" } },
                    showlegend = true,
                }
            )
            {
                Square = true,
            };
        }

        bool hasFewValues = levels.All(own => own.Bottom < own.Top) && levels.Distinct().Count() <= 30;

        // Tied ranks stand at the middle of their step, which is no fault of the margin.
        double gap = kind == Empirical ? 0 : Gap(levels);
        return new(name, kind, gap, levels.Length * rows.RowWorth, hasFewValues ? Shares : Quantiles);
    }

    // A filter's margin is that of the next period: its innovations, moved and scaled.
    private static Margin OfFilter(JointModel model, int variable, SeriesFit series)
    {
        double[] residuals = [.. series.Residuals().Where(double.IsFinite).Order()];
        (string name, double mean, double scale) = (series.Name, series.NextMean, series.NextDeviation);
        (double, double) Point(int place) =>
            ((model.Quantile(name, Agreement.Level(place, residuals.Length)) - mean) / scale, residuals[place]);
        double gap = Gap([.. model.Cdfs(variable, residuals.Select(z => mean + (scale * z))).Select(u => (u, u))]);
        string kind = series.HasOwnResiduals
            ? "own residuals"
            : $"{FilterOptions.NameOf(series.Innovations)} innovations";
        return new(name, kind, gap, residuals.Length, () =>
            QuantilePlot(name, kind, "residual", residuals.Length, Point)
        );
    }

    private static View QuantilePlot(
        string name,
        string kind,
        string axis,
        int count,
        Func<int, (double, double)> point
    ) =>
        Agreement.Of(
            $"{name}: {kind}",
            ($"fitted {axis}", $"observed {axis}"),
            [.. Agreement.Places(count).Select(point)]
        );

    /// <summary>Kolmogorov's distance from sorted levels to the uniform, at both ends of each interval.</summary>
    private static double Gap((double Bottom, double Top)[] levels)
    {
        (double gap, double before) = (0, 0);
        foreach (((double bottom, double top), int count) in levels.CountBy(own => own))
        {
            double after = before + ((double)count / levels.Length);
            (gap, before) = (Math.Max(gap, Math.Max(Math.Abs(bottom - before), Math.Abs(top - after))), after);
        }

        return gap;
    }

    private sealed record Margin(string Name, string Kind, double Gap, double Rows, Func<View> View);
}
