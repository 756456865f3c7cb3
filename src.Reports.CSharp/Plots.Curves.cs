namespace VineFunctional.Reports;

public static partial class Plots
{
    /// <summary>The curves of <see cref="TestResult.TauCurves"/> for this vine, each over its band.</summary>
    internal static Plot TauBands(Vine vine, IEnumerable<TauCurve> curves)
    {
        View ViewOf(TauCurve curve) =>
            new(
                $"{NameOf(vine, curve.Edge)}, along {vine.Names[curve.Along]}",
                [
                    Trace.Between(curve.Levels.Zip(curve.Lower), curve.Levels.Zip(curve.Upper), "95% band"),
                    Trace.Curve("simplified", curve.Levels, curve.Levels.Select(_ => curve.Constant), Blue, "dash"),
                    Trace.Curve("non-simplified", curve.Levels, curve.Taus, Red),
                ],
                Axes($"quantile of {vine.Names[curve.Along]}", "tau", legend: true)
            );
        return new(
            "Dependence that changes",
            $"Up to {MostPairs} curves of a conditional pair's tau, with its other conditioning variables at their "
                + "medians. At each point, the band holds 95% of the curves fitted to samples of the simplified vine.",
            curves.Take(MostPairs).Select(ViewOf)
        );
    }

    /// <summary>The same measure from an exchangeable Gaussian copula to independence, by correlation.</summary>
    internal static Plot Calibration(Distance distance)
    {
        double reached = distance.EquivalentCorrelation;
        double[] correlations = Steps(0, Math.Clamp(2 * reached, 0.9, 0.999), 91);
        return new(
            "What the distance amounts to",
            "The distance from independence of a Gaussian copula with as many variables and one correlation between "
                + "all of them.",
            new View(
                "",
                [
                    .. distance.ValueInterval is var (lower, upper)
                        ?
                        [
                            Trace.Between(
                                [(0, lower), (correlations[^1], lower)],
                                [(0, upper), (correlations[^1], upper)]
                            ),
                        ]
                        : Array.Empty<Trace>(),
                    Trace.Curve("one correlation", correlations, correlations.Select(distance.Exchangeable), Blue),
                    Trace.Curve(
                        "these models",
                        [0, reached, reached],
                        [distance.Value, distance.Value, 0],
                        Red,
                        "dash"
                    ),
                ],
                Axes("correlation", "distance", legend: true)
            )
        );
    }

    /// <summary>Sparse fits with ever larger clusters, beside the Gaussian graphs that they were built on.</summary>
    public static Plot VinesAndGraphs(IEnumerable<ClusterFit> fits)
    {
        ClusterFit[] all = [.. NotNull(fits).OrderBy(fit => NotNull(fit).Graph.Edges.Count)];
        string[] colors = [Blue, Red, "#1d2733"];
        View ViewOf(string name, Func<FitSummary, double> ofVine, Func<GaussianGraph, double> ofGraph)
        {
            Trace Vines(IGrouping<int, ClusterFit> own, int index) =>
                Trace.Curve(
                    $"vine, fill {own.Key}",
                    own.Select(fit => fit.Vine.ParameterCount),
                    own.Select(fit => ofVine(fit.Vine.FitSummary!)),
                    colors[index % colors.Length]
                );
            Trace graphs = Trace.Curve(
                "Gaussian graph",
                all.Select(fit => (double)fit.Graph.Edges.Count),
                all.Select(fit => ofGraph(fit.Graph)),
                Grey,
                "dash"
            );
            IEnumerable<Trace> lines = all.GroupBy(fit => fit.Fill).Select(Vines).Append(graphs);
            return new(
                name,
                lines.Select(line => line with { Mode = "lines+markers" }),
                Axes("parameters", name, legend: true)
            );
        }

        return new(
            "Vines and Gaussian graphs along the path",
            "Each point is one graph of the lasso's path. A higher log-likelihood is better, and a lower GIC.",
            ViewOf("log-likelihood", vine => vine.LogLikelihood, graph => graph.LogLikelihood),
            ViewOf("GIC", vine => vine.Gic, graph => graph.Gic)
        );
    }
}
