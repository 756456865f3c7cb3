using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

/// <summary>The pairs of a vine that are not independent, as JSON or as a table.</summary>
internal static class EdgeOutput
{
    private const int MostShown = 15;
    private const int MostGivenShown = 3;

    public static IEnumerable<Fields> ToFields(Vine vine, IReadOnlyList<int> pairRows) => vine.Edges.Select((edge, index) => edge.Copula.Family == Family.Independence ? null : new Fields
    {
        ["tree"] = edge.Edge.Tree,
        ["pair"] = new[] { vine.Names[edge.Edge.First], vine.Names[edge.Edge.Second] },
        ["given"] = edge.Edge.Given.Select(variable => vine.Names[variable]),
        ["family"] = edge.Copula.Family.Name(),
        ["rotation"] = (int)edge.Copula.Rotation,
        ["parameters"] = edge.Copula.Parameters,
        ["tau"] = edge.Copula.Tau,
        ["varying"] = vine.VaryingEdges.Contains(edge.Edge),
        ["rows"] = pairRows[index],
    }).OfType<Fields>();

    /// <summary>How many pairs each family has, commonest first.</summary>
    public static string? CountFamilies(Vine vine) => vine.Edges.Count == 0 ? null : string.Join(
        ", ", vine.Edges.CountBy(edge => edge.Copula.Family.Name()).OrderByDescending(family => family.Value).Select(family => $"{family.Value} {family.Key}"));

    /// <summary>The strongest pairs of the first trees, and then a blank line.</summary>
    public static void WriteEdges(this TextWriter output, Vine vine)
    {
        VineEdge[] edges = [.. Dependent(vine).OrderBy(edge => edge.Edge.Tree).ThenByDescending(edge => Math.Abs(edge.Copula.Tau))];
        if (edges.Length == 0)
        {
            return;
        }

        output.WriteTable("><<<>", edges.Take(MostShown).Select(edge => Row(vine, edge)).Prepend(["tree", "pair", "family", "parameters", "tau"]));
        if (edges.Length > MostShown)
        {
            output.WriteLine($"      and {edges.Length - MostShown} more; --json lists them all");
        }

        output.WriteLine();
    }

    private static IEnumerable<VineEdge> Dependent(Vine vine) => vine.Edges.Where(edge => edge.Copula.Family != Family.Independence);

    private static string[] Row(Vine vine, VineEdge item)
    {
        (Edge edge, PairCopula copula) = item;
        string given = edge.Given.Count switch
        {
            0 => "",
            <= MostGivenShown => " | " + string.Join(", ", edge.Given.Select(variable => vine.Names[variable])),
            _ => $" | {edge.Given.Count} others",
        };
        return
        [
            $"{edge.Tree}",
            $"{vine.Names[edge.First]}, {vine.Names[edge.Second]}{given}",
            copula.Family.Name() + (copula.Rotation == Rotation.None ? "" : $" {(int)copula.Rotation}") + (vine.VaryingEdges.Contains(edge) ? ", tau varies" : ""),
            string.Join(", ", copula.Parameters.Select(parameter => Short(parameter))),
            Fixed(copula.Tau, 3),
        ];
    }
}
