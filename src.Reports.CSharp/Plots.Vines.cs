using MathNet.Numerics.Distributions;
using static VineFunctional.Interop;
using static VineFunctional.Reports.Drawing;

namespace VineFunctional.Reports;

/// <summary>The plots. Each shows a bounded number of things, the strongest first, and its caption says so.</summary>
public static partial class Plots
{
    private const int MostTrees = 5;
    private const int MostLabels = 40;
    private const int MostPairs = 24;

    /// <summary>The first trees, with a line for each pair.</summary>
    public static Plot Trees(Vine vine)
    {
        Vine shown = NotNull(vine).Truncate(MostTrees);
        ILookup<int, VineEdge> edges = shown.Edges.ToLookup(edge => edge.Edge.Tree);
        View TreeOf((int First, int Second)[] links, int index)
        {
            (double X, double Y)[] at = TreeLayout.Of(links);
            IEnumerable<string> nodes = index == 0 ? vine.Names : edges[index].Select(edge => NameOf(vine, edge.Edge));
            var pairs = links
                .Zip(edges[index + 1], (link, edge) =>
                    (From: at[link.First], To: at[link.Second], edge.Edge, edge.Copula)
                )
                .ToArray();
            bool labelled = at.Length <= MostLabels;
            IEnumerable<object> lines = pairs
                .GroupBy(pair => (int)Math.Round(pair.Copula.Tau * 10))
                .Select(group => new
                {
                    mode = "lines",
                    hoverinfo = "skip",
                    opacity = 0.45,
                    x = group.SelectMany(pair => new double?[] { pair.From.X, pair.To.X, null }),
                    y = group.SelectMany(pair => new double?[] { pair.From.Y, pair.To.Y, null }),
                    line = new
                    {
                        width = (0.7 + Math.Abs(group.Key)) / (labelled ? 1 : 4),
                        color = group.Key == 0 ? Grey
                        : group.Key > 0 ? Blue
                        : Red,
                    },
                });
            object middles = new
            {
                mode = "markers",
                hoverinfo = "text",
                x = pairs.Select(pair => (pair.From.X + pair.To.X) / 2),
                y = pairs.Select(pair => (pair.From.Y + pair.To.Y) / 2),
                text = pairs.Select(pair => Plain($"{NameOf(vine, pair.Edge)}: {Describe(pair.Copula)}")),
                marker = new { opacity = 0 },
            };
            object points = new
            {
                mode = labelled ? "markers+text" : "markers",
                hoverinfo = "text",
                textposition = "top right",
                cliponaxis = false,
                textfont = new { size = at.Length <= 12 ? 15 : 11, color = "#1d2733" },
                x = at.Select(place => place.X),
                y = at.Select(place => place.Y),
                text = nodes.Select(Plain),
                marker = new { size = labelled ? 14 : 3, color = "#1d2733" },
            };
            return new(
                $"Tree {index + 1}",
                [.. lines, middles, points],
                new
                {
                    xaxis = new { visible = false },
                    yaxis = new { visible = false },
                    margin = new
                    {
                        t = 30,
                        r = 120,
                        b = 20,
                    },
                }
            );
        }

        return new(
            "Trees",
            $"Up to {MostTrees} trees. Thick lines are strong pairs: blue move together, red against each other. Point "
                + $"at a line for its family.",
            shown.Structure.ToTrees().Select(TreeOf)
        );
    }

    /// <summary>The strongest pairs' densities with normal margins, those of the first tree over the data.</summary>
    public static Plot PairContours(Vine vine, CopulaData? data = null)
    {
        double[] axis = Steps(-3.5, 3.5, 57);
        double[] levels = [.. axis.Select(z => Normal.CDF(0, 1, z))];
        View ViewOf(VineEdge item)
        {
            (Edge edge, PairCopula pair) = item;
            object contours = new
            {
                type = "contour",
                x = axis,
                y = axis,
                z = axis.Select(
                    (y, row) =>
                        pair.LogDensity(levels, [.. axis.Select(_ => levels[row])])
                            .Select(
                                (logDensity, column) =>
                                    Math.Round(
                                        Math.Sqrt(
                                            Math.Exp(logDensity) * Normal.PDF(0, 1, axis[column]) * Normal.PDF(0, 1, y)
                                        ),
                                        4
                                    )
                            )
                ),
                contours = new { coloring = "none" },
                ncontours = 9,
                line = new { color = Blue, width = 1.5 },
                hoverinfo = "skip",
            };
            object[] points =
                data is null || edge.Tree > 1
                    ? []
                    :
                    [
                        new
                        {
                            mode = "markers",
                            x = Scores(vine, data, edge.First, 2000),
                            y = Scores(vine, data, edge.Second, 2000),
                            marker = new { size = 3, color = Grey },
                        },
                    ];
            return new(
                $"{NameOf(vine, edge)}: {Describe(pair)}",
                [contours, .. points],
                new
                {
                    xaxis = new { title = new { text = Plain(vine.Names[edge.First]) }, constrain = "domain" },
                    yaxis = new { title = new { text = Plain(vine.Names[edge.Second]) }, scaleanchor = "x" },
                }
            );
        }

        return new(
            "Pairs on the normal scale",
            $"Up to {MostPairs} pairs, those of tree 1 over up to 2000 rows of any data. A Gaussian pair has ellipses; "
                + $"a pointed corner means joint extremes.",
            Strongest(NotNull(vine)).Take(MostPairs).Select(ViewOf)
        );
    }

    /// <summary>Every pair of the variables that depend on others most, as normal scores.</summary>
    public static Plot PairsOverview(Vine vine, CopulaData data)
    {
        int[] chosen =
        [
            .. Strongest(NotNull(vine))
                .SelectMany(edge => new[] { edge.Edge.First, edge.Edge.Second })
                .Union(Enumerable.Range(0, vine.Dimension))
                .Take(6),
        ];
        double?[][] scores = [.. chosen.Select(variable => Scores(vine, NotNull(data), variable, 500))];
        var layout = new Dictionary<string, object>
        {
            ["grid"] = new
            {
                rows = Math.Max(1, chosen.Length - 1),
                columns = Math.Max(1, chosen.Length - 1),
                pattern = "coupled",
            },
        };
        string Suffix(int place) => place == 1 ? "" : $"{place}";
        object Axis(int place) =>
            new
            {
                title = new { text = Plain(vine.Names[chosen[place]]), font = new { size = 11 } },
                showticklabels = false,
                showgrid = false,
                zeroline = false,
            };
        for (int place = 1; place < chosen.Length; place++)
        {
            (layout["xaxis" + Suffix(place)], layout["yaxis" + Suffix(place)]) = (Axis(place - 1), Axis(place));
        }

        IEnumerable<object> panels =
            from row in Enumerable.Range(0, chosen.Length)
            from column in Enumerable.Range(0, row)
            select new
            {
                mode = "markers",
                x = scores[column],
                y = scores[row],
                xaxis = "x" + Suffix(column + 1),
                yaxis = "y" + Suffix(row),
                hoverinfo = "skip",
                marker = new { size = 2, color = Blue },
            };
        return new(
            "Overview of the data",
            "Up to 6 variables from the strongest pairs, as normal scores in up to 500 rows.",
            new View("", panels, layout)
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
            object line = new
            {
                mode = "lines",
                x = levels,
                y = vine.ConditionalTaus(edge.First, edge.Second, rows),
                line = new { color = Blue },
            };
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
