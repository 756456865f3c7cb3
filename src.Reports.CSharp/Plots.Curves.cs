namespace VineFunctional.Reports;

public static partial class Plots
{
    /// <summary>The curves of <see cref="TestResult.TauCurves"/> for this vine, each over its band.</summary>
    public static Plot TauBands(Vine vine, IEnumerable<TauCurve> curves)
    {
        View ViewOf(TauCurve curve) =>
            new(
                $"{NameOf(NotNull(vine), curve.Edge)}, along {vine.Names[curve.Along]}",
                [
                    new
                    {
                        name = "95% band",
                        mode = "none",
                        fill = "toself",
                        fillcolor = Band,
                        x = curve.Levels.Concat(curve.Levels.Reverse()),
                        y = curve.Lower.Concat(curve.Upper.Reverse()),
                    },
                    Curve("simplified", curve.Levels, curve.Levels.Select(_ => curve.Constant), Blue, "dash"),
                    Curve("non-simplified", curve.Levels, curve.Taus, Red),
                ],
                Axes($"quantile of {vine.Names[curve.Along]}", "tau", legend: true)
            );
        return new(
            "Dependence that changes",
            $"Up to {MostPairs} curves of a conditional pair's tau, with its other conditioning variables at their "
                + "medians. At each point, the band holds 95% of the curves fitted to samples of the simplified vine.",
            NotNull(curves).Take(MostPairs).Select(ViewOf)
        );
    }

    /// <summary>The same measure from an exchangeable Gaussian copula to independence, by correlation.</summary>
    public static Plot Calibration(Distance distance)
    {
        double reached = NotNull(distance).EquivalentCorrelation;
        double[] correlations = Steps(0, Math.Clamp(2 * reached, 0.9, 0.999), 91);
        return new(
            "What the distance amounts to",
            "The distance from independence of a Gaussian copula with as many variables and one correlation between "
                + "all of them.",
            new View(
                "",
                [
                    Curve("one correlation", correlations, correlations.Select(distance.Exchangeable), Blue),
                    Curve("these models", [0, reached, reached], [distance.Value, distance.Value, 0], Red, "dash"),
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
        View ViewOf(string name, Func<FitSummary, double> ofVine, Func<GaussianGraph, double> ofGraph) =>
            new(
                name,
                [
                    .. all.GroupBy(fit => fit.Fill)
                        .Select(
                            (own, index) =>
                                Curve(
                                    $"vine, fill {own.Key}",
                                    own.Select(fit => fit.Vine.ParameterCount),
                                    own.Select(fit => ofVine(fit.Vine.FitSummary!)),
                                    colors[index % colors.Length],
                                    mode: "lines+markers"
                                )
                        ),
                    Curve(
                        "Gaussian graph",
                        all.Select(fit => (double)fit.Graph.Edges.Count),
                        all.Select(fit => ofGraph(fit.Graph)),
                        Grey,
                        "dash",
                        "lines+markers"
                    ),
                ],
                Axes("parameters", name, legend: true)
            );
        return new(
            "Vines and Gaussian graphs along the path",
            "Each point is one graph of the lasso's path. A higher log-likelihood is better, and a lower GIC.",
            ViewOf("log-likelihood", vine => vine.LogLikelihood, graph => graph.LogLikelihood),
            ViewOf("GIC", vine => vine.Gic, graph => graph.Gic)
        );
    }

    private static object Curve(
        string name,
        IEnumerable<double> x,
        IEnumerable<double> y,
        string color,
        string dash = "solid",
        string mode = "lines"
    ) =>
        new
        {
            name,
            mode,
            x,
            y,
            line = new { color, dash },
        };
}
