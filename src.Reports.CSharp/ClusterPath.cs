using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace VineFunctional.Reports;

/// <summary>
/// The sizes of the graphical lasso's components along its path, without solving it: two variables are connected when a
/// chain of |correlations| above the penalty joins them, and the heaviest spanning tree holds every such chain.
/// </summary>
internal static class ClusterPath
{
    private const int Length = 30;

    public static (double Penalty, int Clusters, int Largest)[] Of(CopulaData data)
    {
        Vector<double>[] scores = [.. Enumerable.Range(0, data.Dimension).Select(variable => UnitScores(data.Column(variable)))];
        List<(int Node, int Parent, double Weight)> tree = HeaviestTree(scores);
        double largest = tree.Select(link => link.Weight).DefaultIfEmpty().Max();
        (double, int, int) At(double penalty)
        {
            int[] labels = new int[scores.Length];
            foreach ((int node, int parent, double weight) in tree)
            {
                labels[node] = weight > penalty ? labels[parent] : node;
            }

            int[] sizes = [.. labels.CountBy(label => label).Select(cluster => cluster.Value)];
            return (penalty, sizes.Length, sizes.Max());
        }

        return [.. Drawing.Steps(0, 1, Length).Select(share => At(largest * Math.Pow(0.1, share)))];
    }

    private static Vector<double> UnitScores(double[] column)
    {
        double[] scores = [.. column.Select(u => Normal.InvCDF(0, 1, Math.Clamp(u, double.Epsilon, Math.BitDecrement(1.0))))];
        return (CreateVector.Dense(scores) - scores.Average()).Normalize(2);
    }

    /// <summary>Prim's method from variable 0, so that a parent comes before its children.</summary>
    private static List<(int Node, int Parent, double Weight)> HeaviestTree(Vector<double>[] scores)
    {
        List<(int, int, double)> tree = [];
        List<int> outside = [.. Enumerable.Range(1, scores.Length - 1)];
        var best = new (int Parent, double Weight)[scores.Length];
        int last = 0;
        while (outside.Count > 0)
        {
            foreach (int node in outside)
            {
                double weight = Math.Abs(scores[last].DotProduct(scores[node]));
                best[node] = weight > best[node].Weight ? (last, weight) : best[node];
            }

            last = outside.MaxBy(node => best[node].Weight);
            outside.Remove(last);
            tree.Add((last, best[last].Parent, best[last].Weight));
        }

        return tree;
    }
}
