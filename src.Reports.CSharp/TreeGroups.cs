namespace VineFunctional.Reports;

/// <summary>A group for each variable, by which a large tree is coloured. Null is no group.</summary>
internal static class TreeGroups
{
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
    /// Joins the first tree's pairs from the strongest on, up to a limit on a branch's size, and then adds the small
    /// branches to their neighbours. Each is named after the variable with the most neighbours.
    /// </summary>
    public static string?[] OfBranches(Vine vine)
    {
        Edge[] links = [.. Drawing.Strongest(vine.Truncate(1)).Select(own => own.Edge)];
        List<int>[] branches = [.. vine.Names.Select((_, variable) => new List<int> { variable })];
        ILookup<int, int> neighbours = links.SelectMany(link => new[] { link.First, link.Second }).ToLookup(own => own);
        void Join(Func<int, int, bool> allows)
        {
            foreach (Edge link in links)
            {
                (List<int> first, List<int> second) = (branches[link.First], branches[link.Second]);
                (List<int> small, List<int> large) = first.Count < second.Count ? (first, second) : (second, first);
                if (small != large && allows(small.Count, large.Count))
                {
                    large.AddRange(small);
                    small.ForEach(variable => branches[variable] = large);
                }
            }
        }

        Join((small, large) => small + large <= Math.Max(6, vine.Dimension / 8));
        Join((small, _) => small < Math.Max(3, vine.Dimension / 25));
        Dictionary<List<int>, string?> names = branches
            .Distinct()
            .ToDictionary(
                own => own,
                own => own.Count > 1 ? $"around {vine.Names[own.MaxBy(v => neighbours[v].Count())]}" : null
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
