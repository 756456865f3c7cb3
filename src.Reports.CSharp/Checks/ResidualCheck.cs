using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static VineFunctional.Reports.Drawing;

namespace VineFunctional.Reports;

/// <summary>The Rosenblatt transform's normal scores, which are independent and standard if a vine is right.</summary>
internal static class ResidualCheck
{
    private const string Label = "Residuals";
    private const int LeastRows = 20;
    private const int MostPlots = 24;

    public static Check Of(Vine vine, bool isMember, CheckedRows rows, (int First, int Second)[] pairs, int threads)
    {
        if (rows.Complete(LeastRows) is not { } data)
        {
            return new(Label, $"Not checked: they need {LeastRows} rows without a gap.");
        }

        CopulaData levels = vine.RandomisedRosenblatt(data, 0, new() { Threads = threads });
        double[][] scores =
        [
            .. rows.Names.Select((_, own) => levels.Column(own).Select(u => Normal.InvCDF(0, 1, Inside(u))).ToArray()),
        ];
        Residual[] all =
        [
            .. rows
                .Names.Zip(scores, (name, own) =>
                    new Residual(name, own, own.Mean(), own.PopulationStandardDeviation())
                )
                .OrderByDescending(own => Math.Abs(own.Deviation - 1)),
        ];
        var links = pairs
            .Select(pair =>
                (
                    Pair: pair,
                    Value: MathNet.Numerics.Statistics.Correlation.Pearson(scores[pair.First], scores[pair.Second])
                )
            )
            .Where(link => double.IsFinite(link.Value))
            .OrderByDescending(link => Math.Abs(link.Value))
            .ToArray();

        // The largest of so many independent correlations stays below this in 99 samples of 100.
        double chance =
            Normal.InvCDF(0, 1, 1 - (0.005 / Math.Max(1, links.Length))) / Math.Sqrt(data.Rows * rows.RowWorth);
        string left = links is [var top, ..]
            ? $" The largest correlation left in the pairs checked is {Fixed(top.Value, 2)} "
                + $"({rows.Names[top.Pair.First]}, {rows.Names[top.Pair.Second]}), "
                + $"{(Math.Abs(top.Value) > chance ? "beyond" : "within")} the {Fixed(chance, 2)} that chance explains."
            : "";
        string scope =
            (isMember ? " They are those of the heaviest vine alone, because a mixture has no such transform." : "")
            + (
                data.Rows < rows.Count
                    ? $" Only the {Short(100.0 * data.Rows / rows.Count, 2)}% of rows without a gap are used."
                    : ""
            );
        return new(
            Label,
            $"Their standard deviations, which should be 1, run from {Fixed(all.Min(own => own.Deviation), 2)} to "
                + $"{Fixed(all.Max(own => own.Deviation), 2)}.{left}{scope}"
        )
        {
            Plots =
            [
                new(
                    "Residuals",
                    "The Rosenblatt transform of the rows, as normal scores. If the model is right they are standard "
                        + $"normal, and follow the line.{rows.Remark}",
                    [
                        Quantiles("All variables", scores.SelectMany(own => own)),
                        .. all.Take(MostPlots).Select(own => Quantiles(own.Name, own.Scores)),
                    ]
                ),
            ],
            Numbers =
            [
                new Heading("Residuals"),
                new Grid(
                    "<>>>>",
                    [
                        ["variable", "mean", "standard deviation", "lowest", "highest"],
                        .. all.Select(Row),
                    ]
                ),
            ],
        };
    }

    private static string[] Row(Residual own) =>
        [own.Name, Fixed(own.Mean, 3), Fixed(own.Deviation, 3), Fixed(own.Scores.Min(), 2), Fixed(own.Scores.Max(), 2)];

    private static View Quantiles(string label, IEnumerable<double> scores)
    {
        double[] sorted = [.. scores];
        Array.Sort(sorted);
        (double, double) Point(int place) =>
            (Math.Round(Normal.InvCDF(0, 1, Agreement.Level(place, sorted.Length)), 3), Math.Round(sorted[place], 3));
        return Agreement.Of(label, ("normal quantile", "residual"), [.. Agreement.Places(sorted.Length).Select(Point)]);
    }

    private sealed record Residual(string Name, double[] Scores, double Mean, double Deviation);
}
