using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Numbers that are read as they stand, but are probably no measurements.</summary>
internal static partial class Suspects
{
    public static string[] TotalWarnings((string Name, double[] Values)[] columns, int lastLine) =>
        columns.Length > 0 && columns.All(column => column.Values.Length > 4 && EndsInTotal(column.Values, 0))
            ?
            [
                $"line {lastLine} holds the sums of the lines above it, and is read as data; remove it if it is a "
                    + $"line of totals",
            ]
            : [];

    /// <summary>One for each counter, and for each column that numbers groups of rows.</summary>
    public static string[] CounterWarnings((string Name, double[] Values)[] columns, string[] counters) =>
        [.. counters.Union(columns.Where(NamesGroups).Select(column => column.Name)).Select(CounterWarning)];

    /// <summary>The number of a station or the like, the same in every row.</summary>
    public static bool IsOneIdentifier(ColumnBuilder column) =>
        (column.IsPadded || IdentifierName().IsMatch(column.Name)) && column.Numbers.Length > 2 && column.IsConstant;

    public static string CounterWarning(string name) =>
        $"column {Cell.Show(name)} looks like a counter or an identifier, not a measurement; --exclude leaves it out";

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
                .Concat(columns.Where(column => IsClock(column.Values)))
                .Select(column => column.Name)
                .Distinct(),
        ];
    }

    /// <summary>Whether the last value is about the sum of <paramref name="earlier"/> and the others.</summary>
    public static bool EndsInTotal(double[] column, double earlier) =>
        Math.Abs(earlier + Sum(column.AsSpan(..^1)) - column[^1]) < 0.005 * Math.Abs(column[^1]);

    /// <summary>The sum of the values that are not missing.</summary>
    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += double.IsFinite(value) ? value : 0;
        }

        return sum;
    }

    private static bool NamesGroups((string Name, double[] Values) column) =>
        column.Values.Length >= 5 && IdentifierName().IsMatch(column.Name) && column.Values.All(double.IsInteger);

    // Seconds or fractions of a day, in even steps.
    private static bool IsClock(double[] values) =>
        values.Length >= 10
        && values[1] - values[0] is not 0 and var first
        && Steps(values).All(step => Math.Abs(step - first) < 1e-3 * Math.Abs(first));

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
