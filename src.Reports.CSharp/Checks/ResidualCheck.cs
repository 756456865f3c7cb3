using static VineFunctional.Reports.Check;

namespace VineFunctional.Reports;

/// <summary>The Rosenblatt transform's normal scores, which are independent and standard if a vine is right.</summary>
internal static class ResidualCheck
{
    private const string Label = "Residuals";
    private const int MostPlots = 24;

    public static Check Of(FitChecks checks, bool isMember, string rows)
    {
        if (checks.NoResiduals is { } cause)
        {
            return new(Label, $"Not checked: {cause}.");
        }

        (FitCheck Mean, FitCheck Deviation)[] all =
        [
            .. checks.ResidualMeans.Zip(checks.ResidualDeviations).OrderByDescending(own => GapOf(own.Second)),
        ];
        (int used, int complete, _, _) = checks.Counts;
        string left = checks.ResidualCorrelations.MaxBy(GapOf) is { } top
            ? $" The largest correlation left in the pairs checked is {Fixed(top.Observed, 2)} ({NameOf(top)}), "
                + $"{(top.IsFar ? "beyond" : "within")} the {Fixed(top.Upper, 2)} that chance explains."
            : "";
        string scope =
            (isMember ? " They are those of the heaviest vine alone, because a mixture has no such transform." : "")
            + (complete < used ? $" In {used - complete} rows, unknown values were drawn from the model." : "");
        return new(
            Label,
            "Their standard deviations, which should be 1, run from "
                + $"{Fixed(all.Min(own => own.Deviation.Observed), 2)} to "
                + $"{Fixed(all.Max(own => own.Deviation.Observed), 2)}.{left}{scope}"
        )
        {
            Plots =
            [
                Plot.OfData(points =>
                    new(
                        "Residuals",
                        "The Rosenblatt transform of the rows, as normal scores. If the model is right they are "
                            + $"standard normal, and follow the line.{rows}{(points ? "" : Agreement.Binned)}",
                        [
                            Quantiles("All variables", checks.PooledResiduals, points),
                            .. all.Take(MostPlots)
                                .Select(own => Quantiles(NameOf(own.Mean), own.Deviation.Points, points)),
                        ]
                    )
                ),
            ],
            Numbers =
            [
                new Heading("Residuals"),
                new Grid(
                    "<>>",
                    [
                        ["variable", "mean", "standard deviation"],
                        .. all.Select(own => Row(own.Mean, own.Deviation)),
                    ]
                ),
            ],
        };
    }

    private static string[] Row(FitCheck mean, FitCheck deviation) =>
        [NameOf(mean), Fixed(mean.Observed, 3), Fixed(deviation.Observed, 3)];

    private static View Quantiles(string label, (double Fitted, double Seen)[] all, bool points) =>
        Agreement.OfQuantiles(
            label,
            ("normal quantile", "residual"),
            [.. all.Select(point => (Math.Round(point.Fitted, 3), Math.Round(point.Seen, 3)))],
            points
        );
}
