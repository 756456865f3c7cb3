namespace VineFunctional.Reports;

/// <summary>A group for each variable, by which a large tree is coloured. Null is no group.</summary>
internal static class TreeGroups
{
    private const int MostBranches = 8;

    private static readonly string[] s_colors =
    [
        "#0072b2",
        "#e69f00",
        "#009e73",
        "#cc79a7",
        "#56b4e9",
        "#d55e00",
        "#6a3d9a",
        "#8c6d31",
        "#b2b200",
        "#1d2733",
        "#e7298a",
    ];

    public static string?[] OfClusters(ClusterFit fit)
    {
        string?[] groups = new string?[fit.Vine.Dimension];
        foreach ((int place, IReadOnlyList<int> cluster) in fit.Graph.Components.Where(own => own.Count > 1).Index())
        {
            cluster.ToList().ForEach(variable => groups[variable] = $"cluster {place + 1}");
        }

        return groups;
    }

    /// <summary>
    /// Joins the first tree's pairs from the strongest on, but never two branches that are both large. Each branch is
    /// named after the variable with the most neighbours.
    /// </summary>
    public static string?[] OfBranches(Vine vine)
    {
        Edge[] links = [.. Drawing.Strongest(vine.Truncate(1)).Select(own => own.Edge)];
        List<int>[] branches = [.. vine.Names.Select((_, variable) => new List<int> { variable })];
        int[] neighbours = new int[vine.Dimension];
        int large = Math.Max(3, vine.Dimension / (2 * MostBranches));
        foreach (Edge link in links)
        {
            neighbours[link.First]++;
            neighbours[link.Second]++;
            (List<int> first, List<int> second) = (branches[link.First], branches[link.Second]);
            if (Math.Min(first.Count, second.Count) < large)
            {
                (List<int> kept, List<int> joined) = first.Count < second.Count ? (second, first) : (first, second);
                kept.AddRange(joined);
                joined.ForEach(variable => branches[variable] = kept);
            }
        }

        Dictionary<List<int>, string?> names = branches
            .Distinct()
            .ToDictionary(
                own => own,
                own => own.Count > 1 ? $"around {vine.Names[own.MaxBy(v => neighbours[v])]}" : null
            );
        return [.. branches.Select(branch => names[branch])];
    }

    /// <summary>Each variable's entry in the legend. The largest groups get a colour, and the rest are grey.</summary>
    public static (string Name, string Color)[] Colored(string?[] groups)
    {
        Dictionary<string, string> colors = groups
            .OfType<string>()
            .CountBy(group => group)
            .OrderByDescending(group => group.Value)
            .Zip(s_colors)
            .ToDictionary(own => own.First.Key, own => own.Second);
        return
        [
            .. groups.Select(group =>
                group is not null && colors.TryGetValue(group, out string? color)
                    ? (group, color)
                    : ("others", "#b8c1cb")
            ),
        ];
    }
}
