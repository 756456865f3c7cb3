using static VineFunctional.Interop;
using static VineFunctional.Reports.Drawing;

namespace VineFunctional.Reports;

public sealed partial class Report
{
    /// <summary>What a vine says about its variables, with the data behind its pairs if that is given.</summary>
    public static Report ForVine(Vine vine, CopulaData? data = null, params IEnumerable<Plot> morePlots)
    {
        VineEdge[] strongest = Strongest(NotNull(vine));
        Plot[] overview = data is null || vine.Dimension < 2 ? [] : [Plots.PairsOverview(vine, data)];
        if (strongest is not [VineEdge top, ..])
        {
            return new("Vine copula", $"The model treats its {vine.Dimension} variables as independent.", [.. overview, .. morePlots]);
        }

        VineEdge[] first = [.. strongest.Where(edge => edge.Edge.Tree == top.Edge.Tree)];
        string finding = $"In this model of {vine.Dimension} variables, the strongest pair of tree {top.Edge.Tree} is {NameOf(vine, top.Edge, " and ")}, "
            + $"which move {(top.Copula.Tau < 0 ? "against each other" : "together")} (tau {Short(top.Copula.Tau, 2)}).{Tails(first)}";
        return new("Vine copula", finding, [Plots.Trees(vine), Plots.PairContours(vine, data), .. overview, Plots.ConditionalTau(vine), .. morePlots]);
    }

    /// <summary>How far apart two models are, and where. The distance is from <paramref name="vine"/>.</summary>
    public static Report ForDistance(Vine vine, Distance distance) => new(
        "Distance between two vines",
        $"The models are {Short(NotNull(distance).Value)} apart: as far as a correlation of {Short(distance.EquivalentCorrelation, 2)} between all variables is from independence.",
        Plots.Difference(vine, distance));

    /// <summary>Whether a simpler model, such as "the Gaussian copula", is enough.</summary>
    public static Report ForTest(TestResult test, string simpler = "the simpler model") => new(
        "Test of a simpler model",
        (NotNull(test).Rejected ? $"The data needs more than {simpler}" : $"The data gives no reason to go beyond {simpler}")
            + $" (p = {Short(test.PValue, 2)}).{(test.Decided ? "" : " The decision is close, and more replicates could change it.")}",
        Plots.Bootstrap(test),
        Plots.ConditionalTau(test.Richer));

    /// <summary>How many trees the data needs.</summary>
    public static Report ForTruncation(TruncationResult result) => new(
        "Truncation level",
        $"The data needs {NotNull(result).Level} of the {result.Vine.Dimension - 1} possible trees.",
        Plots.Truncation(result),
        Plots.Trees(result.Vine));

    /// <summary>A sentence on one tree's tail dependence, if it has any. Pairs without it can still be extreme together, so none is no finding.</summary>
    private static string Tails(VineEdge[] tree)
    {
        TailDependence[] tails = [.. tree.Select(edge => edge.Copula.TailDependence)];
        (int lower, int upper) = (tails.Count(tail => tail.Lower > 0.05), tails.Count(tail => tail.Upper > 0.05));
        return lower + upper == 0
            ? ""
            : $" Extreme lows tend to come together in {lower} of the {tree.Length} dependent {(tree.Length == 1 ? "pair" : "pairs")} of that tree and extreme highs in {upper} "
                + "(tail dependence above 0.05), which a Gaussian copula would miss.";
    }
}
