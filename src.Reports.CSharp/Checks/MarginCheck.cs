namespace VineFunctional.Reports;

/// <summary>Each variable's fitted distribution against its data.</summary>
internal static class MarginCheck
{
    private const int MostPlots = 24;
    private const string Empirical = "empirical";

    public static Check Of(ModelFit fit, FitChecks checks, string rows)
    {
        Dictionary<string, SeriesFit>? filters = fit.Filters?.Series.ToDictionary(series => series.Name);
        Margin Describe(FitCheck check, int variable) =>
            new(
                Check.NameOf(check),
                filters?[Check.NameOf(check)] switch
                {
                    null => fit.Model.Margins[variable].Kind,
                    { HasOwnResiduals: true } => "own residuals",
                    var series => $"{FilterOptions.NameOf(series.Innovations)} innovations",
                },
                check,
                fit.Model.Levels[variable]
            );
        Margin[] margins =
        [
            .. checks.Margins.Select(Describe).OrderByDescending(own => own.Gap.Observed / own.Gap.Upper),
        ];
        int far = checks.Margins.Count(check => check.IsFar);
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
                    + $"{Fixed(fitted[0].Gap.Observed, 3)}.";
        if (checks.Unreached is [_, ..] beyond)
        {
            finding +=
                $" Some values of {string.Join(", ", beyond.Take(MostPlots))} are all but impossible under their "
                + "margin, and may lie further out than they are drawn.";
        }

        return new("Margins", finding)
        {
            Failure =
                far == 0 ? null : $"the distribution of {margins[0].Name}{(far > 1 ? $" and {far - 1} more" : "")}",
            Plots =
            [
                Plot.OfData(points =>
                    new(
                        "Margins against the data",
                        $"The quantiles of each {(filters is null ? "variable" : "filter's standardised residuals")}, "
                            + $"for up to {MostPlots} variables, the worst first. A good margin follows the line."
                            + (filters is null ? rows : "")
                            + (points ? "" : Agreement.Binned),
                        margins
                            .Take(MostPlots)
                            .Select(own =>
                                own.Gap.SharesOf is []
                                    ? Quantiles(own, filters is null ? own.Name : "residual", points)
                                    : Shares(own, points || fit.Data.Rows >= 5 * own.Gap.SharesOf.Length)
                            )
                    )
                ),
            ],
            Numbers = fitted.Length == 0 ? [] : Numbers(fitted),
        };
    }

    /// <summary>The other checks draw censored values from the model, and this one does not.</summary>
    public static Check[] OfCensored(FitChecks checks)
    {
        var all = checks.Censored.Select(own =>
            (own.Name, own.Share, own.Points, Gap: own.Points.Max(at => Math.Abs(at.Seen - at.Fitted)))
        );
        string[] said =
        [
            .. all.Take(MostPlots)
                .Select(own =>
                    $"Of {own.Name}, {Short(100 * own.Share, 2)}% is censored, and its margin is within "
                    + $"{Fixed(own.Gap, 3)} of "
                    + "an estimate that has no model."
                ),
        ];
        Plot plot = new(
            "Censored margins",
            "Each margin's probabilities against Turnbull's estimate, which is Kaplan and Meier's for "
                + "right-censored values. "
                + "It takes censoring as unrelated to the values. Beyond the last exact value it follows the margin.",
            all.Take(MostPlots)
                .Select(own => Agreement.Of(own.Name, ("fitted probability", "estimated probability"), own.Points))
        );
        return said is [] ? [] : [new("Censored values", string.Join(" ", said)) { Plots = [plot] }];
    }

    private static Block[] Numbers(Margin[] margins) =>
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
                        new[] { own.Name, own.Kind, Fixed(own.Gap.Observed, 3), Fixed(own.Gap.Upper, 3) }
                    ),
                ]
            ),
        ];

    private static View Quantiles(Margin margin, string axis, bool points) =>
        Agreement.OfQuantiles(
            $"{margin.Name}: {margin.Kind}",
            ($"fitted {axis}", $"observed {axis}"),
            margin.Gap.Points,
            points
        );

    // Numbers that seldom repeat are as telling as continuous ones, so their bars are only numbered.
    private static View Shares(Margin margin, bool showsValues)
    {
        double[] sorted = [.. margin.Gap.SharesOf.Order()];
        string Label(double value) => showsValues ? Short(value, 6) : $"value {Array.IndexOf(sorted, value) + 1}";
        string[] values = [.. margin.Gap.SharesOf.Select(value => Plain(margin.Levels?[(int)value] ?? Label(value)))];
        Trace[] bars =
        [
            Trace.Bars(values, margin.Gap.Points.Select(point => point.Seen), Grey, "observed"),
            Trace.Bars(values, margin.Gap.Points.Select(point => point.Fitted), Blue, "fitted"),
        ];
        object layout = Axes(new Axis(Titled(margin.Name), Type: "category"), new(Titled("share of rows")), true);
        return new($"{margin.Name}: {margin.Kind}", bars, layout) { Square = true };
    }

    private sealed record Margin(string Name, string Kind, FitCheck Gap, IReadOnlyList<string>? Levels);
}
