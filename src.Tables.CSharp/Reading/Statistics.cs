namespace VineFunctional.Tables;

/// <summary>Whether a row holds one statistic of the rows above it, in each of its columns.</summary>
internal static class Statistics
{
    /// <summary>Their least or largest value, range, median, mean or spread, as it is rounded.</summary>
    public static bool AreIn(int row, double[][] columns, int rows)
    {
        bool[][] matches =
        [
            .. from own in columns
            let above = own.Take(rows).Where(double.IsFinite).Order().ToArray()
            where above.Length > 4 && double.IsFinite(own[row])
            select Array.ConvertAll(Of(above), target => Run.IsAny(own[row], [target])),
        ];
        return matches.Length > 1 && matches[0].Where((_, kind) => matches.All(own => own[kind])).Any();
    }

    private static double[] Of(double[] sorted)
    {
        (int count, double mean) = (sorted.Length, sorted.Average());
        double variance = sorted.Sum(value => (value - mean) * (value - mean)) / (count - 1);
        double median = (sorted[count / 2] + sorted[(count - 1) / 2]) / 2;
        double[] spreads = [variance, Math.Sqrt(variance), Math.Sqrt(variance * (count - 1) / count)];
        return [sorted[0], sorted[^1], sorted[^1] - sorted[0], median, mean, .. spreads];
    }
}
