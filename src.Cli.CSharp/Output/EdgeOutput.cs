namespace VineFunctional.Cli;

/// <summary>The pairs of a vine that are not independent, as JSON or as a table.</summary>
internal static class EdgeOutput
{
    private const int MostShown = 15;
    private const int MostGivenShown = 3;
    private const int MostGivenOnPage = 6;

    public static IEnumerable<Fields> ToFields(Vine vine, IReadOnlyList<int> pairRows, double?[][]? errors = null) =>
        vine.DependentEdges.Zip(Places(vine), (edge, index) => new Fields
            {
                ["tree"] = edge.Edge.Tree,
                ["pair"] = new[] { vine.Names[edge.Edge.First], vine.Names[edge.Edge.Second] },
                ["given"] = edge.Edge.Given.Select(variable => vine.Names[variable]),
                ["family"] = edge.Copula.Family.Name(),
                ["rotation"] = (int)edge.Copula.Rotation,
                ["parameters"] = Shown(edge.Copula),
                ["standardErrors"] = errors?[index].Take(Shown(edge.Copula).Count),
                ["tau"] = edge.Copula.Tau,
                ["varying"] = vine.VaryingEdges.Contains(edge.Edge),
                ["rows"] = pairRows[index],
            });

    /// <summary>How many pairs each family has, commonest first.</summary>
    public static string? CountFamilies(Vine vine)
    {
        int independent = EdgesInTrees(vine, vine.Structure.TreeCount) - vine.DependentEdges.Count;
        IEnumerable<string> counts = vine
            .DependentEdges.CountBy(edge => edge.Copula.Family)
            .Append(new(Family.Independence, independent))
            .Where(family => family.Value > 0)
            .OrderByDescending(family => family.Value)
            .Select(family => $"{family.Value} {family.Key.Name()}");
        return vine.Structure.TreeCount == 0 ? null : string.Join(", ", counts);
    }

    /// <summary>The strongest pairs of the first trees, and then a blank line. A factor vine lists none.</summary>
    public static void WriteEdges(this TextWriter output, Vine vine, double?[][]? errors = null)
    {
        if (vine.FactorCount > 0)
        {
            return;
        }

        (VineEdge Item, int Place)[] edges =
        [
            .. vine
                .DependentEdges.Zip(Places(vine))
                .OrderBy(edge => edge.First.Edge.Tree)
                .ThenByDescending(edge => Math.Abs(edge.First.Copula.Tau)),
        ];
        if (edges.Length == 0)
        {
            return;
        }

        int mostGiven = output is PageWriter ? MostGivenOnPage : MostGivenShown;
        output.WriteRows(
            "><<<>",
            ["tree", "pair", "family", "parameters", "tau"],
            edges.Select(edge => Row(vine, edge.Item, errors?[edge.Place], mostGiven)),
            MostShown
        );

        output.WriteLine();
    }

    private static int EdgesInTrees(Vine vine, int trees) => (trees * vine.Dimension) - (trees * (trees + 1) / 2);

    /// <summary>
    /// Where each dependent edge stands among all edges, which are too many to list for a sparse vine.
    /// </summary>
    private static IEnumerable<int> Places(Vine vine)
    {
        Dictionary<int, int> columnOf = vine
            .Structure.Diagonal.Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        return vine.DependentEdges.Select(edge => EdgesInTrees(vine, edge.Edge.Tree - 1) + columnOf[edge.Edge.First]);
    }

    /// <summary>A tll pair's grid is only in the model file.</summary>
    private static IReadOnlyList<double> Shown(PairCopula copula) =>
        copula.Family == Family.Tll ? [copula.ParameterCount] : copula.Parameters;

    private static string[] Row(Vine vine, VineEdge item, double?[]? errors, int mostGiven)
    {
        (Edge edge, PairCopula copula) = item;
        string given = edge.Given.Count switch
        {
            0 => "",
            int count when count <= mostGiven => " | "
                + string.Join(", ", edge.Given.Select(variable => vine.Names[variable])),
            _ => $" | {edge.Given.Count} others",
        };
        string Shown(double parameter, int place) =>
            Short(parameter) + (errors?[place] is { } error ? $" +/- {Short(error, 2)}" : "");
        return
        [
            $"{edge.Tree}",
            $"{vine.Names[edge.First]}, {vine.Names[edge.Second]}{given}",
            copula.Family.Name()
                + (copula.Rotation == Rotation.None ? "" : $" {(int)copula.Rotation}")
                + (vine.VaryingEdges.Contains(edge) ? ", tau varies" : ""),
            copula.Family == Family.Tll
                ? $"{Fixed(copula.ParameterCount, 1)} effective"
                : string.Join(", ", copula.Parameters.Select(Shown)),
            Fixed(copula.Tau, 3),
        ];
    }
}
