using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Numbers that are read as they stand, but are probably no measurements.</summary>
internal static partial class Suspects
{
    /// <summary>The columns that number or identify the rows.</summary>
    public static string[] Counters((string Name, double[] Values)[] columns)
    {
        var whole = Array.FindAll(columns, column => IsWholeAndDistinct(column.Values));

        // Several shuffled runs are ranks.
        bool areRanks =
            whole.Count(column => Span(column.Values) == column.Values.Length && !IsSorted(column.Values)) > 1;
        return
        [
            .. whole
                .Where(column =>
                    IdentifierName().IsMatch(column.Name)
                    || (column.Values.Length >= 10 && Counts(column.Values, mayBeShuffled: !areRanks))
                )
                .Select(column => column.Name),
        ];
    }

    // In even steps, or in order with some rows left out, or a whole run in any order.
    private static bool Counts(double[] values, bool mayBeShuffled) =>
        IsSorted(values)
            ? Span(values) <= 3 * values.Length || Steps(values).All(step => step == values[1] - values[0])
            : mayBeShuffled && Span(values) == values.Length;

    private static bool IsWholeAndDistinct(double[] values) =>
        values.Length >= 5 && values.All(double.IsInteger) && values.All(new HashSet<double>().Add);

    private static bool IsSorted(double[] values) => Steps(values).All(step => step > 0 == values[1] > values[0]);

    private static IEnumerable<double> Steps(double[] values) =>
        values.Zip(values.Skip(1), (first, next) => next - first);

    private static double Span(double[] values) => values.Max() - values.Min() + 1;

    [GeneratedRegex(@"(?i:^(index|idx|row|obs|nr|no|#)\.?$|(^|[\W_])id($|[\W_])|[\W_](no|nr|key)\.?$)|\p{Ll}I[dD]$")]
    private static partial Regex IdentifierName();
}
