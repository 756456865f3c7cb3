namespace VineFunctional.Reports;

public static partial class Plots
{
    /// <summary>The weight of each of a model's groups.</summary>
    internal static Plot Groups(JointModel model)
    {
        (string Title, double Weight)[] groups = [.. model.Groups.OrderByDescending(own => own.Weight)];
        Trace bars = Trace.Bars(groups.Select((_, place) => $"{place + 1}"), groups.Select(own => own.Weight)) with
        {
            Hovertext = groups.Select(own => Plain(own.Title)),
        };
        return new(
            "Groups of rows",
            "Each group has margins and a vine of its own. "
                + string.Join(" ", groups.Select((own, place) => $"Group {place + 1}: {own.Title}.")),
            groups is []
                ? []
                : [new View("", [bars], Axes(new Axis(Titled("group"), Type: "category"), new(Titled("weight"))))]
        );
    }

    /// <summary>What each factor explains, and the variables' loadings on the two that explain most.</summary>
    internal static Plot Factors(Vine vine)
    {
        double ShareOf(int factor) => vine.Loadings.Average(own => own[factor] * own[factor]);
        int[] factors = [.. Enumerable.Range(0, vine.FactorCount).OrderByDescending(ShareOf)];
        int[] shown = Spread(vine.Dimension, MostRows);
        IEnumerable<double> On(int place) =>
            shown.Select(variable => Math.Round(vine.Loadings[variable][factors[place]], 3));
        Trace dots = new(
            "markers",
            On(0),
            factors.Length > 1 ? On(1) : shown.Select(variable => variable + 1.0),
            Marker: new(Blue, 5),
            Hovertext: shown.Select(variable => Plain(vine.Names[variable]))
        );
        Trace bars = Trace.Bars(factors.Select((_, place) => place + 1), factors.Select(ShareOf));
        return new(
            "Hidden factors",
            $"The mean share of a variable's variance that each factor explains, and the loadings of up to {MostRows} "
                + "variables. Variables that lie close together move together; point at one for its name.",
            new View(
                "Variance explained",
                [bars],
                Axes(new Axis(Titled("factor"), Type: "category"), new(Titled("share")))
            ),
            new View("Loadings", [dots], Axes("factor 1", factors.Length > 1 ? "factor 2" : "variable"))
        );
    }

    /// <summary>Each column's distribution in the real and in the synthetic rows.</summary>
    internal static Plot RealAndSynthetic(Tables.Synthesis synthesis)
    {
        const int Fewest = 5;
        View ViewOf((string Name, double[] Real, double[] Made, IReadOnlyList<string>? Levels) own)
        {
            double[] sorted = [.. own.Made.Where(double.IsFinite).Order().DefaultIfEmpty()];
            Bins bins = Bins.Over([sorted[sorted.Length / 100], sorted[^(1 + (sorted.Length / 100))]], 25);
            bool isFew = own.Levels is not null || sorted.Distinct().Count() <= 20;
            Dictionary<double, int> Counts(double[] values) =>
                new(values.Where(double.IsFinite).CountBy(x => isFew ? x : bins.Middle(x)));
            (Dictionary<double, int> real, Dictionary<double, int> made) = (Counts(own.Real), Counts(own.Made));
            double[] shown =
            [
                .. real.Where(bin => bin.Value >= Fewest)
                    .OrderByDescending(bin => bin.Value)
                    .Take(MostLabels)
                    .Select(bin => bin.Key)
                    .Order(),
            ];
            object[] labels = [.. shown.Select(object (x) => own.Levels is null ? x : Plain(own.Levels[(int)x]))];
            Trace Bars(Dictionary<double, int> counts, int rows, string color, string name) =>
                Trace.Bars(
                    labels,
                    shown.Select(x => Math.Round((double)counts.GetValueOrDefault(x) / rows, 4)),
                    color,
                    name
                );
            return new(
                own.Name,
                [Bars(real, own.Real.Length, Grey, "real"), Bars(made, own.Made.Length, Blue, "synthetic")],
                Axes(
                    new Axis(Titled(own.Name), Type: own.Levels is null ? null : "category"),
                    new(Titled("share of rows")),
                    true
                )
            );
        }

        Dictionary<string, double> distances = synthesis.ColumnDistances.ToDictionary();
        return new(
            "Real and synthetic rows",
            $"Up to {MostLabels} columns, the least alike first. Keys, dates, and bins of under {Fewest} real "
                + "rows are left out.",
            synthesis.Compared.OrderByDescending(own => distances[own.Name]).Take(MostLabels).Select(ViewOf)
        );
    }
}
