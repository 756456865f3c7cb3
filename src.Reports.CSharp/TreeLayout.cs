namespace VineFunctional.Reports;

/// <summary>
/// Places a tree on rings around its centre, each branch in an angle that follows its number of leaves.
/// </summary>
internal static class TreeLayout
{
    public static (double X, double Y)[] Of((int First, int Second)[] links)
    {
        ILookup<int, int> neighbours = links
            .SelectMany(link => new[] { link, (First: link.Second, Second: link.First) })
            .ToLookup(link => link.First, link => link.Second);
        int count = links.Length + 1;
        int[] parents = new int[count];
        int[] depths = new int[count];
        List<int> Outwards(int root)
        {
            (parents[root], depths[root]) = (-1, 0);
            List<int> order = [root];
            for (int next = 0; next < order.Count; next++)
            {
                int node = order[next];
                foreach (int child in neighbours[node].Where(other => other != parents[node]))
                {
                    (parents[child], depths[child]) = (node, depths[node] + 1);
                    order.Add(child);
                }
            }

            return order;
        }

        int centre = Outwards(Outwards(0)[^1])[^1];
        for (int steps = depths[centre] / 2; steps > 0; steps--)
        {
            centre = parents[centre];
        }

        List<int> nodes = Outwards(centre);
        double[] leaves = new double[count];
        foreach (int node in Enumerable.Reverse(nodes).SkipLast(1))
        {
            leaves[node] = Math.Max(1, leaves[node]);
            leaves[parents[node]] += leaves[node];
        }

        var places = new (double, double)[count];
        double[] nextFree = new double[count];
        foreach (int node in nodes.Skip(1))
        {
            nextFree[node] = nextFree[parents[node]];
            nextFree[parents[node]] += leaves[node];
            (double sine, double cosine) = Math.SinCos(
                Math.Tau * (nextFree[node] + (leaves[node] / 2)) / leaves[centre]
            );
            places[node] = (Math.Round(depths[node] * sine, 3), Math.Round(depths[node] * cosine, 3));
        }

        return places;
    }

    /// <summary>
    /// The nodes depth first from the centre, leaves before branches, each with the link to its parent. The
    /// centre's link is -1.
    /// </summary>
    public static (int Node, int Depth, int Link)[] Outline((int First, int Second)[] links)
    {
        ILookup<int, (int Node, int Link)> neighbours = links
            .SelectMany((link, place) => new[] { (link.First, link.Second, place), (link.Second, link.First, place) })
            .ToLookup(own => own.Item1, own => (own.Item2, own.Item3));
        List<(int Node, int Depth, int Link)> rows = [];
        Stack<(int Node, int Depth, int Link)> waiting = new([(Array.IndexOf(Of(links), (0.0, 0.0)), 0, -1)]);
        while (waiting.TryPop(out var row))
        {
            rows.Add(row);
            foreach (
                (int node, int link) in neighbours[row.Node]
                    .Where(other => other.Link != row.Link)
                    .OrderByDescending(other => neighbours[other.Node].Count())
            )
            {
                waiting.Push((node, row.Depth + 1, link));
            }
        }

        return [.. rows];
    }
}
