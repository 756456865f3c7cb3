namespace VineFunctional.Reports;

public static partial class Plots
{
    /// <summary>The parts of a distance from this vine, by tree and by variable.</summary>
    internal static Plot Difference(Vine vine, Distance distance)
    {
        View Bars(string label, IEnumerable<(string Name, double Part)> parts)
        {
            (string Name, double Part)[] shown = [.. parts.Take(MostLabels)];
            Trace bars = Trace.Bars(shown.Select(part => Plain(part.Name)), shown.Select(part => part.Part));
            return new(label, [bars], Axes(new Axis(Type: "category"), new(Titled("part of the distance"))));
        }

        View[] byTree =
            distance.ByTree.Count == 0
                ? []
                : [Bars("By tree", distance.ByTree.Select((part, tree) => ($"tree {tree + 1}", part)))];
        View[] byVariable =
            distance.ByColumn.Count == 0
                ? []
                :
                [
                    Bars(
                        "By variable",
                        NotNull(vine).Names.Zip(distance.ByColumn).OrderByDescending(part => part.Second)
                    ),
                ];

        return new(
            "Where the models differ",
            $"Up to {MostLabels} parts. A variable's part is that of its distribution given those after it on the "
                + $"diagonal.",
            [.. byTree, .. byVariable]
        );
    }

    /// <summary>The value at risk and the expected shortfall at each level, with any intervals.</summary>
    public static Plot RiskLevels(PortfolioRisk risk)
    {
        Risk[] levels = [.. NotNull(risk).Levels.OrderBy(own => own.Level)];
        IEnumerable<Trace> Of(string name, Func<Risk, Approximation> pick, string color)
        {
            Risk[] finite = [.. levels.Where(own => double.IsFinite(pick(own).Value))];
            string[] labels = [.. finite.Select(own => $"{Percent(own.Level)} {name}")];
            yield return new("markers", finite.Select(own => pick(own).Value), labels, name, Marker: new(color, 10));
            foreach ((Risk own, string label) in finite.Zip(labels))
            {
                if (pick(own).Interval is var (lower, upper) && double.IsFinite(upper - lower))
                {
                    yield return new(
                        "lines",
                        new[] { lower, upper },
                        new[] { label, label },
                        Line: new(color, 12),
                        Opacity: 0.25
                    );
                }
            }
        }

        return new(
            "Losses at each level",
            risk.Mean.Interval is null ? "The model is taken as exact." : "Each band is a 95% interval.",
            new View(
                "",
                [.. Of("VaR", own => own.ValueAtRisk, Blue), .. Of("shortfall", own => own.ExpectedShortfall, Red)],
                Axes(new Axis(Titled("loss")), new(Type: "category"))
            )
        );
    }

    /// <summary>The clusters of a fit's graph, and how they grow along the lasso's path.</summary>
    internal static Plot Clusters(ClusterFit fit)
    {
        IReadOnlyList<int>[] clusters = [.. fit.Graph.Components.Take(MostLabels)];
        Trace bars = Trace.Bars(Enumerable.Range(1, clusters.Length), clusters.Select(cluster => cluster.Count)) with
        {
            Hovertext = clusters.Select(cluster =>
                Plain(string.Join(", ", cluster.Take(8).Select(variable => fit.Vine.Names[variable])))
            ),
        };
        Trace Line(string name, IEnumerable<int> y, string color) =>
            new("lines+markers", fit.Path.Select(step => step.Penalty), y, name, new(color));
        Trace chosen = Trace.Curve(
            "chosen",
            [fit.Graph.Penalty, fit.Graph.Penalty],
            [0, fit.Vine.Dimension],
            Grey,
            "dash"
        );
        return new(
            "Lasso path and clusters",
            $"A smaller penalty joins more variables; the path is before any splitting of large clusters. The second "
                + $"view has the sizes of up to {MostLabels} chosen clusters.",
            new View(
                "Path",
                [
                    Line("clusters", fit.Path.Select(step => step.Clusters), Blue),
                    Line("largest cluster", fit.Path.Select(step => step.Largest), Red),
                    chosen,
                ],
                Axes("penalty", "count", legend: true)
            ),
            new View("Clusters", [bars], Axes("cluster", "variables"))
        );
    }

    /// <summary>Each subject's predicted quantiles at these levels, with any observed responses.</summary>
    public static Plot PredictionBands(IReadOnlyList<VisitPrediction> predictions, IReadOnlyList<double> levels)
    {
        View ViewOf(IGrouping<string, VisitPrediction> visits)
        {
            int[] numbers = [.. visits.Select(visit => visit.Visit)];
            Trace Line(int level) =>
                new("lines+markers", numbers, visits.Select(visit => visit.Values[level]), Line: new(Blue, 1));
            Trace observed = new(
                "markers",
                numbers,
                visits.Select(visit => visit.Observed),
                "observed",
                Marker: new(Red, 9)
            );
            object layout = Axes(new Axis(Titled("visit"), Dtick: 1), new(), true);
            return new($"Subject {visits.Key}", [.. Trace.Bands(NotNull(levels), Line), observed], layout);
        }

        return new(
            "Prediction bands",
            "Up to 200 subjects. Each visit's quantiles are given the subject's earlier responses.",
            NotNull(predictions).GroupBy(visit => visit.Subject).Take(200).Select(ViewOf)
        );
    }
}
