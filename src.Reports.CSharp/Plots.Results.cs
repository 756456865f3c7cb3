namespace VineFunctional.Reports;

public static partial class Plots
{
    /// <summary>The parts of a distance from this vine, by tree and by variable.</summary>
    public static Plot Difference(Vine vine, Distance distance)
    {
        View Bars(string label, IEnumerable<(string Name, double Part)> parts)
        {
            (string Name, double Part)[] shown = [.. parts.Take(MostLabels)];
            object bars = new
            {
                type = "bar",
                x = shown.Select(part => Plain(part.Name)),
                y = shown.Select(part => part.Part),
                marker = new { color = Blue },
            };
            return new(
                label,
                [bars],
                new { xaxis = new { type = "category" }, yaxis = new { title = new { text = "part of the distance" } } }
            );
        }

        List<View> views = [];
        if (NotNull(distance).ByTree.Count > 0)
        {
            views.Add(Bars("By tree", distance.ByTree.Select((part, tree) => ($"tree {tree + 1}", part))));
        }

        if (distance.ByColumn.Count > 0)
        {
            views.Add(
                Bars("By variable", NotNull(vine).Names.Zip(distance.ByColumn).OrderByDescending(part => part.Second))
            );
        }

        return new(
            "Where the models differ",
            $"Up to {MostLabels} parts. A variable's part is that of its distribution given those after it on the "
                + $"diagonal.",
            views
        );
    }

    /// <summary>The clusters of a fit's graph, and how they grow along the lasso's path.</summary>
    public static Plot Clusters(ClusterFit fit)
    {
        IReadOnlyList<int>[] clusters = [.. NotNull(fit).Graph.Components.Take(MostLabels)];
        object bars = new
        {
            type = "bar",
            x = Enumerable.Range(1, clusters.Length),
            y = clusters.Select(cluster => cluster.Count),
            hovertext = clusters.Select(cluster =>
                Plain(string.Join(", ", cluster.Take(8).Select(variable => fit.Vine.Names[variable])))
            ),
            marker = new { color = Blue },
        };
        object Line(string name, IEnumerable<int> y, string color) =>
            new
            {
                name,
                mode = "lines+markers",
                x = fit.Path.Select(step => step.Penalty),
                y,
                line = new { color },
            };
        object chosen = new
        {
            name = "chosen",
            mode = "lines",
            x = new[] { fit.Graph.Penalty, fit.Graph.Penalty },
            y = new[] { 0, fit.Vine.Dimension },
            line = new { color = Grey, dash = "dash" },
        };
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
            IEnumerable<object> bands = NotNull(levels)
                .Index()
                .OrderBy(level => level.Item)
                .Select(
                    (level, place) =>
                        new
                        {
                            name = Percent(level.Item),
                            mode = "lines+markers",
                            x = numbers,
                            y = visits.Select(visit => visit.Values[level.Index]),
                            fill = place == 0 ? "none" : "tonexty",
                            fillcolor = Band,
                            line = new { color = Blue, width = 1 },
                        }
                );
            object observed = new
            {
                name = "observed",
                mode = "markers",
                x = numbers,
                y = visits.Select(visit => visit.Observed),
                marker = new { color = Red, size = 9 },
            };
            return new(
                $"Subject {visits.Key}",
                [.. bands, observed],
                new { xaxis = new { title = new { text = "visit" }, dtick = 1 }, showlegend = true }
            );
        }

        return new(
            "Prediction bands",
            "Up to 200 subjects. Each visit's quantiles are given the subject's earlier responses.",
            NotNull(predictions).GroupBy(visit => visit.Subject).Take(200).Select(ViewOf)
        );
    }
}
