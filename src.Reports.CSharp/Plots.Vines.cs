using MathNet.Numerics.Distributions;

namespace VineFunctional.Reports;

/// <summary>The plots. Each shows a bounded number of things, the strongest first, and its caption says so.</summary>
public static partial class Plots
{
    internal const int MostTrees = 5;
    private const int MostLabels = 40;
    private const int MostPairs = 24;
    private const int MostCounted = 50_000;
    private const string Cells = "counted in cells, which are darker where they hold more";

    /// <summary>The first trees, with each pair's family and Kendall's tau.</summary>
    /// <param name="vine">The vine.</param>
    /// <returns>A view of each of up to five trees. Large trees are coloured by the first tree's branches.</returns>
    /// <exception cref="ArgumentNullException">The vine is null.</exception>
    public static Plot Trees(Vine vine) => Trees(NotNull(vine), null);

    /// <summary>The same, coloured by a group for each variable.</summary>
    internal static Plot Trees(Vine vine, string?[]? groups)
    {
        const string Later = " In later trees a node has the colour of its first variable.";
        Vine shown = vine.Truncate(MostTrees);
        ILookup<int, VineEdge> edges = shown.Edges.ToLookup(edge => edge.Edge.Tree);
        (string Name, string Color)[] colors = TreeGroups.Colored(groups ?? TreeGroups.OfBranches(vine));
        IEnumerable<View> TreeOf((int First, int Second)[] links, int index) =>
            new TreeDrawing(
                index + 1,
                links,
                [.. edges[index + 1]],
                [.. index == 0 ? vine.Names : edges[index].Select(edge => NameOf(vine, edge.Edge))],
                index == 0 ? colors : [.. edges[index].Select(edge => colors[edge.Edge.First])]
            ).Views();
        return new(
            "Trees",
            $"Up to {MostTrees} trees. Thick lines are strong pairs: blue move together, red against each other. In an "
                + "outline, a row has the family and Kendall's τ of the pair that joins it to its parent."
                + (
                    vine.Dimension <= TreeDrawing.MostInDiagram ? ""
                    : groups is null ? $" The colours mark clusters, which are branches of tree 1.{Later}"
                    : Later
                ),
            shown.Structure.ToTrees().SelectMany(TreeOf)
        );
    }

    /// <summary>The strongest pairs' densities with normal margins, those of the first tree over the data.</summary>
    public static Plot PairContours(Vine vine, CopulaData? data = null) => PairContours(vine, data, _ => true);

    internal static Plot PairContours(Vine vine, CopulaData? data, Func<Edge, bool> isShown) =>
        Plot.OfData(points => PairContours(vine, data, isShown, points));

    private static Plot PairContours(Vine vine, CopulaData? data, Func<Edge, bool> isShown, bool points)
    {
        double[] axis = Steps(-3.5, 3.5, 57);
        double[] levels = [.. axis.Select(z => Normal.CDF(0, 1, z))];
        View ViewOf(VineEdge item)
        {
            (Edge edge, PairCopula pair) = item;
            IEnumerable<double> Heights(double y, int row) =>
                pair.LogDensity(levels, [.. axis.Select(_ => levels[row])])
                    .Zip(axis, (logDensity, x) => Math.Exp(logDensity) * Normal.PDF(0, 1, x) * Normal.PDF(0, 1, y))
                    .Select(density => Math.Round(Math.Sqrt(density), 4));
            object contours = new
            {
                type = "contour",
                x = axis,
                y = axis,
                z = axis.Select(Heights),
                contours = new { coloring = "none" },
                ncontours = 9,
                line = new { color = Blue, width = 1.5 },
                hoverinfo = "skip",
            };
            double[] Along(int variable) => Scores(vine, data!, variable, points ? MostRows : MostCounted);
            Trace[] rows =
                data is null || edge.Tree > 1
                    ? []
                    : [Cloud(Along(edge.First), Along(edge.Second), points, new(Grey, 3))];
            object layout = new
            {
                xaxis = new { title = Titled(vine.Names[edge.First]), constrain = "domain" },
                yaxis = new { title = Titled(vine.Names[edge.Second]), scaleanchor = "x" },
            };
            return new($"{NameOf(vine, edge)}: {Describe(pair)}", [.. rows, contours], layout) { Square = true };
        }

        return new(
            "Pairs on the normal scale",
            $"The fitted density of up to {MostPairs} pairs, as contours"
                + (
                    data is null ? ""
                    : points ? $", those of tree 1 over up to {MostRows} rows"
                    : $", those of tree 1 over up to {MostCounted} rows {Cells}"
                )
                + ". A Gaussian pair has ellipses, and a pointed corner means joint extremes.",
            Strongest(NotNull(vine)).Where(own => isShown(own.Edge)).Take(MostPairs).Select(ViewOf)
        );
    }

    /// <summary>Every pair of the variables that depend on others most, as normal scores.</summary>
    public static Plot PairsOverview(Vine vine, CopulaData data) =>
        Plot.OfData(points => PairsOverview(vine, data, points));

    private static Plot PairsOverview(Vine vine, CopulaData data, bool points)
    {
        int[] chosen =
        [
            .. Strongest(NotNull(vine))
                .SelectMany(edge => new[] { edge.Edge.First, edge.Edge.Second })
                .Union(Enumerable.Range(0, vine.Dimension))
                .Take(6),
        ];
        int most = points ? 500 : MostCounted;
        double[][] scores = [.. chosen.Select(variable => Scores(vine, NotNull(data), variable, most))];
        var layout = new Dictionary<string, object>
        {
            ["grid"] = new
            {
                rows = Math.Max(1, chosen.Length - 1),
                columns = Math.Max(1, chosen.Length - 1),
                pattern = "coupled",
            },
        };
        double reach =
            0.3 + Bins.OfScores.Middle(scores.SelectMany(own => own).Max(z => double.IsNaN(z) ? 0 : Math.Abs(z)));
        string Suffix(int place) => place == 1 ? "" : $"{place}";
        object Axis(int place) =>
            new
            {
                title = new { text = Plain(vine.Names[chosen[place]]), font = new { size = 11 } },
                showticklabels = false,
                ticks = "",
                showgrid = false,
                range = new[] { -reach, reach },
                zeroline = false,
            };
        for (int place = 1; place < chosen.Length; place++)
        {
            (layout["xaxis" + Suffix(place)], layout["yaxis" + Suffix(place)]) = (Axis(place - 1), Axis(place));
        }

        IEnumerable<object> panels =
            from row in Enumerable.Range(0, chosen.Length)
            from column in Enumerable.Range(0, row)
            select Cloud(scores[column], scores[row], points, new(Blue, 2)) with
            {
                Xaxis = "x" + Suffix(column + 1),
                Yaxis = "y" + Suffix(row),
                Hoverinfo = "skip",
            };
        return new(
            "Overview of the data",
            $"Up to 6 variables from the strongest pairs, as normal scores in up to {most} rows"
                + (points ? "." : $" {Cells}."),
            new View("", panels, layout) { Square = true }
        );
    }

    /// <summary>
    /// The tau of each varying pair against each conditioning variable. A simplified vine has none, and a report leaves
    /// it out.
    /// </summary>
    public static Plot ConditionalTau(Vine vine)
    {
        double[] levels = Steps(0.01, 0.99, 50);
        View ViewOf(Edge edge, int given)
        {
            CopulaData rows = CopulaData.FromUniform(
                Enumerable
                    .Range(0, vine.Dimension)
                    .Select(variable => variable == given ? levels : [.. levels.Select(_ => 0.5)])
            );
            Trace line = new("lines", levels, vine.ConditionalTaus(edge.First, edge.Second, rows), Line: new(Blue));
            return new(
                $"{NameOf(vine, edge)}, along {vine.Names[given]}",
                [line],
                Axes($"quantile of {vine.Names[given]}", "tau")
            );
        }

        return new(
            "Dependence that changes",
            $"Up to {MostPairs} curves of a conditional pair's tau, with its other conditioning variables at their "
                + $"medians.",
            NotNull(vine).VaryingEdges.SelectMany(edge => edge.Given, ViewOf).Take(MostPairs)
        );
    }
}
