namespace VineFunctional.Reports;

public static partial class Plots
{
    /// <summary>The distances under the simpler model, beside the observed one.</summary>
    internal static Plot Bootstrap(TestResult test)
    {
        double[] replicates = [.. test.Replicates.Where(double.IsFinite).DefaultIfEmpty()];
        bool isLog = replicates.Min() > 0 && test.Distance > 5 * replicates.Max();
        double Place(double distance) => isLog ? Math.Log10(distance) : distance;
        double[] all =
        [
            .. replicates.Append(test.Distance).Append(test.CriticalValue).Where(double.IsFinite).Select(Place),
        ];
        double span = all.Max() > all.Min() ? all.Max() - all.Min() : 1;
        int bins = (int)Math.Clamp(Math.Sqrt(2 * replicates.Length), 5, 40);
        double start = Place(replicates.Min());
        double width = Math.Max((Place(replicates.Max()) - start) / bins, span / 200);
        int[] counts = new int[bins];
        Array.ForEach(replicates, own => counts[Math.Min(bins - 1, (int)((Place(own) - start) / width))]++);
        double[] edges =
        [
            .. Steps(start, start + (bins * width), bins + 1).Select(at => isLog ? Math.Pow(10, at) : at),
        ];
        double top = 1.1 * counts.Max();
        IEnumerable<int> heights = counts.SelectMany(count => new[] { count, count }).Prepend(0).Append(0);
        Trace histogram = new(
            "none",
            edges.SelectMany(edge => new[] { edge, edge }),
            heights,
            "replicates",
            Fill: "toself",
            Fillcolor: Grey
        );
        double[] range = [all.Min() - (0.08 * span), all.Max() + (0.08 * span)];
        Axis distances = isLog
            ? LogAxis("distance", range, span)
            : new(Titled("distance"), range, "linear", Exponentformat: "e");
        return new(
            "Bootstrap distribution",
            "The distances that arise when the simpler model is true. It is rejected when the observed one lies beyond "
                + "the critical value.",
            new View(
                "",
                [
                    histogram,
                    Trace.Curve("critical value", [test.CriticalValue, test.CriticalValue], [0, top], Blue, "dash"),
                    Trace.Curve("observed", [test.Distance, test.Distance], [0, top], Red),
                ],
                Axes(distances with { Zeroline = false }, new(Titled("replicates")), true)
            )
        );
    }

    /// <summary>The distance at each truncation level, with its bound.</summary>
    internal static Plot Truncation(TruncationResult result)
    {
        TruncationStep[] steps = [.. result.Steps.OrderBy(step => step.Level)];
        int[] levels = [.. steps.Select(step => step.Level), result.Level];
        double[] shown =
        [
            .. steps
                .SelectMany(step => new[] { step.Distance, step.Bound })
                .Where(value => value > 0 && double.IsFinite(value))
                .DefaultIfEmpty(1),
        ];
        string measure = steps is [{ Test: null }, ..] ? "gain a row" : "distance";
        double floor = shown.Min() / 3;

        // The axis has no place for 0, so such a value gets a marker of its own below the rest.
        Trace Line(string name, Func<TruncationStep, double> value, string color, string dash) =>
            new(
                "lines+markers",
                steps.Select(step => step.Level),
                steps.Select(step => value(step) > 0 ? value(step) : floor),
                name,
                new(color, Dash: dash),
                new(null, 9, steps.Select(step => value(step) > 0 ? "circle" : "triangle-down-open")),
                steps.Select(step => $"{name} {Short(value(step))}"),
                Hoverinfo: "text"
            );
        double[] ends = [floor / 1.5, shown.Max() * 2];
        (int least, int most) = (levels.Min(), levels.Max());
        Axis trees = new(
            Titled("trees kept"),
            [least - 0.5, most + 0.5],
            Dtick: 1 + ((most - least) / 12),
            Zeroline: false,
            Tick0: 0
        );
        return new(
            "Distance against truncation level",
            $"A level has too few trees while its {measure} lies above the bound."
                + (
                    steps.Any(step => Math.Min(step.Distance, step.Bound) <= 0)
                        ? " A triangle stands for 0 or less."
                        : ""
                ),
            new View(
                "",
                [
                    Trace.Curve(
                        $"chosen: {Count(result.Level, "tree")}",
                        [result.Level, result.Level],
                        ends,
                        Grey,
                        "dot"
                    ),
                    Line(measure, step => step.Distance, Red, "solid"),
                    Line("bound", step => step.Bound, Blue, "dash"),
                ],
                Axes(trees, LogAxis(measure, ends.Select(end => Math.Log10(end)), Math.Log10(ends[1] / ends[0])), true)
            )
        );
    }

    // Over few powers of ten, "D2" adds ticks at 2 and 5.
    private static Axis LogAxis(string title, IEnumerable<double> range, double decades) =>
        new(
            Titled($"{title} (logarithmic)"),
            range,
            "log",
            decades < 2 ? "D2" : Math.Ceiling(decades / 8),
            Exponentformat: "e"
        );
}
