using static VineFunctional.Interop;
using static VineFunctional.Reports.Drawing;

namespace VineFunctional.Reports;

public sealed partial class Report
{
    /// <summary>What a vine says about its variables, with the data behind its pairs if that is given.</summary>
    public static Report ForVine(Vine vine, CopulaData? data = null, params IEnumerable<Plot> morePlots)
    {
        VineEdge[] strongest = Strongest(NotNull(vine));
        if (strongest is not [VineEdge top, ..])
        {
            return new("Vine copula", $"The model treats its {vine.Dimension} variables as independent.", morePlots);
        }

        VineEdge[] first = [.. strongest.Where(edge => edge.Edge.Tree == top.Edge.Tree)];
        int Tailed(Func<TailDependence, double> side) => first.Count(edge => side(edge.Copula.TailDependence) > 0.05);
        string finding = $"Of {vine.Dimension} variables, {NameOf(vine, top.Edge, " and ")} move {(top.Copula.Tau < 0 ? "against each other" : "together")} most (tau {Short(top.Copula.Tau, 2)}). "
            + $"Of the {first.Length} dependent {(first.Length == 1 ? "pair" : "pairs")} in tree {top.Edge.Tree}, {Tailed(tails => tails.Lower)} can be extremely low together "
            + $"and {Tailed(tails => tails.Upper)} extremely high{(Tailed(tails => Math.Max(tails.Lower, tails.Upper)) > 0 ? ", which a Gaussian copula would miss" : "")}.";
        return new(
            "Vine copula",
            finding,
            [Plots.Trees(vine), Plots.PairContours(vine, data), .. data is null ? [] : new[] { Plots.PairsOverview(vine, data) }, Plots.ConditionalTau(vine), .. morePlots]);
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
}
