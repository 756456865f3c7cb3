using MathNet.Numerics.Statistics;

namespace VineFunctional.Reports;

public sealed partial class Report
{
    /// <summary>What a vine says about its variables, with the data behind its pairs if that is given.</summary>
    /// <param name="vine">The vine.</param>
    /// <param name="data">Rows on the copula scale to draw the pairs over, or null.</param>
    /// <param name="morePlots">Plots to add at the end.</param>
    /// <returns>The page, with the warnings of the vine's fit if it has them.</returns>
    /// <exception cref="ArgumentNullException">The vine or a plot is null.</exception>
    public static Report ForVine(Vine vine, CopulaData? data = null, params IEnumerable<Plot> morePlots) =>
        OfVine(JointModel.FromVine(NotNull(vine)), vine, data, null, morePlots).WithWarnings(vine.FitSummary?.Warnings);

    private static Report OfVine(
        JointModel model,
        Vine vine,
        CopulaData? data,
        string?[]? groups,
        IEnumerable<Plot> morePlots
    )
    {
        if (vine.FactorCount > 0 && vine.Structure.TreeCount > 1)
        {
            int shown = Math.Min(Plots.MostTrees, vine.Structure.TreeCount - 1);
            return new(
                "Factor vine",
                $"The model joins its {vine.Dimension} variables through {Count(vine.FactorCount, "hidden factor")}. "
                    + "The trees and pairs shown are the first of the C-vine that has the same distribution.",
                [Plots.Factors(vine), .. OfVine(model, vine.Truncate(shown), data, groups, morePlots).Figures]
            );
        }

        VineEdge[] strongest = Strongest(vine);
        Plot[] overview = data is null || vine.Dimension < 2 ? [] : [Plots.PairsOverview(vine, data)];
        if (strongest is not [VineEdge top, ..])
        {
            return new(
                "Vine copula",
                $"The model treats its {vine.Dimension} variables as independent.",
                [.. overview, .. morePlots]
            );
        }

        VineEdge[] first = [.. strongest.Where(edge => edge.Edge.Tree == top.Edge.Tree)];
        var categories = new Categories(model, data);
        string clause =
            top.Edge.Tree == 1 && categories.Has(top.Edge)
                ? categories.Describe(vine, top)
                : $"which move {Direction(top.Copula)}";
        string finding =
            $"In this model of {vine.Dimension} variables, the strongest pair of tree {top.Edge.Tree} is "
            + $"{NameOf(vine, top.Edge, " and ")}, "
            + $"{clause}.{Tails([.. first.Where(own => !categories.Has(own.Edge))])}";
        return new(
            "Vine copula",
            finding,
            [
                Plots.Trees(vine, groups),
                .. strongest.Any(own => own.Edge.Tree == 1 && categories.Has(own.Edge))
                    ? [categories.PlotOf(vine)]
                    : (Plot[])[],
                Plots.PairContours(vine, data, edge => !categories.Has(edge)),
                .. overview,
                Plots.ConditionalTau(vine),
                .. morePlots,
            ]
        );
    }

    /// <summary>The same for a mixture of vines, of which it shows the heaviest.</summary>
    public static Report ForMixture(Mixture mixture, CopulaData? data = null) =>
        OfModel(JointModel.FromMixture(mixture), data);

    private static Report OfModel(JointModel model, CopulaData? data)
    {
        Mixture mixture = model.Copula;
        MixtureMember heaviest = mixture.Members.MaxBy(member => member.Weight)!;
        Report page = OfVine(model, heaviest.Vine, data, null, []).WithWarnings(heaviest.Vine.FitSummary?.Warnings);
        if (model.Groups is [_, ..] groups)
        {
            (string title, double weight) = groups.MaxBy(own => own.Weight);
            return new(
                "Groups of rows",
                $"The rows form {groups.Count} groups, each with margins and a vine of its own. The largest, with "
                    + $"{Short(100 * weight, 2)}% of them, is: {title}. The trees and pairs shown are those of all "
                    + "rows together.",
                [Plots.Groups(model), .. page.Figures]
            );
        }

        return mixture.Members.Count == 1
            ? page
            : new(
                "Mixture of vines",
                $"The model mixes {mixture.Members.Count} vines of {mixture.Dimension} variables. The trees and "
                    + "pairs shown are those of the heaviest, which has "
                    + $"{Short(100 * heaviest.Weight, 2)}% of the weight.",
                page.Figures
            );
    }

    /// <summary>Which covariates explain the response, which is the vine's first variable.</summary>
    internal static Report ForRegression(Vine vine, CopulaData data)
    {
        const int MostNamed = 6;
        (string response, int covariates) = (vine.Names[0], vine.Dimension - 1);
        string named =
            string.Join(", ", vine.Names.Skip(1).Take(MostNamed))
            + (covariates > MostNamed ? $" and {covariates - MostNamed} more" : "");
        string first = Strongest(vine)
            .Where(own => own.Edge is { Tree: 1, First: 0 } or { Tree: 1, Second: 0 })
            .ToArray()
            is [VineEdge top, ..]
            ? $" {NameOf(vine, top.Edge, " and ")} move {Direction(top.Copula)}."
            : "";
        return new Report(
            "Vine regression",
            covariates == 0
                ? $"This is a quantile regression of {response} without covariates: none was chosen."
                : $"This is a quantile regression of {response} on "
                    + $"{(covariates == 1 ? named : $"{covariates} covariates, in the order chosen: {named}")}.{first}",
            ForVine(vine, data).Figures
        ).WithWarnings(vine.FitSummary?.Warnings);
    }

    /// <summary>What the filters found in their series.</summary>
    /// <param name="filters">The fitted filters.</param>
    /// <returns>The page, with the filters' warnings.</returns>
    /// <exception cref="ArgumentNullException">The filters are null.</exception>
    public static Report ForFilters(FilterFit filters)
    {
        IReadOnlyList<SeriesFit> all = NotNull(filters).Series;
        double[] lasting = [.. all.Where(series => series.Alpha > 0.02).Select(series => series.Alpha + series.Beta)];
        string Some(Func<SeriesFit, bool> holds, string words) =>
            all.Count(holds) is > 0 and int count ? $" {words} in {count}." : "";
        return new Report(
            "ARMA-GARCH filters",
            $"Volatility comes in spells in {lasting.Length} of the {all.Count} series (alpha above 0.02)"
                + (
                    lasting.Length == 0
                        ? "."
                        : $", where a median {Short(100 * lasting.Median())}% of a rise in variance lasts to the next "
                            + $"period."
                )
                + Some(series => series.Innovations != Innovations.Normal, "The filter has t or skewed t innovations")
                + Some(series => !series.Converged, "The best filter did not converge")
                + Some(series => series.Splits.Count > 0, "A jump looks like an unadjusted split"),
            Plot.OfData(points => Plots.Filters(filters, points))
        ).WithWarnings(filters.Warnings);
    }

    /// <summary>How far apart two models are, and where. The distance is from <paramref name="vine"/>.</summary>
    /// <param name="vine">The model that the distance was measured from.</param>
    /// <param name="distance">The distance.</param>
    /// <returns>The page, with a warning if the distance fell short of its precision.</returns>
    /// <exception cref="ArgumentNullException">An argument is null.</exception>
    public static Report ForDistance(Vine vine, Distance distance) =>
        new Report(
            "Distance between two vines",
            $"The models are {Short(NotNull(distance).Value, 3)} apart: as far as a correlation of "
                + $"{Short(distance.EquivalentCorrelation, 2)} between all variables is from independence."
                + (
                    distance.ValueInterval is var (lower, upper)
                        ? $" The distance's 95% interval is {Short(lower, 2)} to {Short(upper, 2)}."
                        : ""
                ),
            Plots.Difference(vine, distance),
            Plots.Calibration(distance)
        ).WithWarnings(distance.Warnings);

    private static string Direction(PairCopula pair) =>
        $"{(pair.Tau < 0 ? "against each other" : "together")} (tau {Short(pair.Tau, 2)})";

    /// <summary>
    /// A sentence on one tree's tail dependence, if it has any. Pairs without it can still be extreme together, so none
    /// is no finding.
    /// </summary>
    private static string Tails(VineEdge[] tree)
    {
        TailDependence[] tails = [.. tree.Select(edge => edge.Copula.TailDependence)];
        (int lower, int upper) = (tails.Count(tail => tail.Lower > 0.05), tails.Count(tail => tail.Upper > 0.05));
        return lower + upper == 0
            ? ""
            : (
                tree.Length == 1
                    ? $" Extreme {(lower == 0 ? "highs" : upper == 0 ? "lows" : "lows and highs")} tend to come "
                        + "together in that tree's one continuous pair "
                    : $" Extreme lows tend to come together in {lower} of the {tree.Length} continuous pairs of that "
                        + $"tree and extreme highs in {upper} "
            ) + "(tail dependence above 0.05), which a Gaussian copula would miss.";
    }
}
