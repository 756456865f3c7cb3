using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Numbers that are read as they stand, but are probably no measurements.</summary>
internal static partial class Suspects
{
    public static void WarnAbout(
        (string Name, double[] Values)[] columns,
        string[] counters,
        int[] lines,
        Remarks remarks
    )
    {
        if (columns.Length > 0 && columns.All(column => EndsInTotal(column.Values)))
        {
            remarks.Warn(
                $"line {lines[^1]} holds the sums of the lines above it, and is read as data; remove it if it is a "
                    + $"line of totals"
            );
        }

        foreach (string name in counters)
        {
            remarks.Warn(CounterWarning(name));
        }

        var sentinels = columns.SelectMany(
            column => Sentinels(column.Values),
            (column, found) => (column.Name, found.Key, Count: found.Value)
        );
        foreach (var cells in sentinels.GroupBy(found => found.Key))
        {
            (int count, string text) = (cells.Sum(found => found.Count), Spell(cells.Key));
            if (count > 1 || cells.Key <= -99)
            {
                remarks.Warn(
                    $"{text} stands apart from the other values in {count} {(count == 1 ? "cell" : "cells")} of "
                        + $"{ColumnChoice.List(cells.Select(found => Cell.Show(found.Name)))}, and is read as a "
                        + $"number; "
                        + $"if it marks a missing value, give --missing {text}"
                );
            }
        }
    }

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

    // Totals are often rounded.
    private static bool EndsInTotal(double[] column) =>
        column.Length > 4
        && Math.Abs(column.SkipLast(1).Where(double.IsFinite).Sum() - column[^1]) < 0.005 * Math.Abs(column[^1]);

    /// <summary>
    /// Values such as -999 that lie far from a column's others, or alone below 0, each with its count.
    /// </summary>
    private static IEnumerable<KeyValuePair<double, int>> Sentinels(double[] values)
    {
        (double least, double most) = Range(values);
        if (!IsSentinel(least) && !IsSentinel(most))
        {
            return [];
        }

        Dictionary<double, bool> seen = [];
        bool IsMark(double value) => seen.TryGetValue(value, out bool known) ? known : seen[value] = IsSentinel(value);
        (least, most) = Range([.. values.Where(value => !IsMark(value))]);
        double reach = (most - least) / 2;
        return values
            .Where(value =>
                least <= most
                && IsMark(value)
                && (value > most + reach || value < least - reach || (value < 0 && least >= 0))
            )
            .CountBy(value => value);
    }

    private static (double Least, double Most) Range(double[] values)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            (least, most) = (value < least ? value : least, value > most ? value : most);
        }

        return (least, most);
    }

    private static bool IsSentinel(double value) =>
        double.IsFinite(value) && (Math.Abs(value) >= 1e20 || Sentinel().IsMatch(Spell(value)));

    private static string Spell(double value) =>
        !double.IsInteger(value) && value == (float)value
            ? ((float)value).ToString(CultureInfo.InvariantCulture)
            : value.ToString(CultureInfo.InvariantCulture);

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

    // Runs of nines, the codes of surveys beside them, and the least integers.
    [GeneratedRegex(@"^(-?9{2,}(\.9+)?|-9(\.99+)?|-?9{2,}[78]|-(7{2,}|8{2,})|7{4,}|8{4,}|-3276[78]|-214748364[78])$")]
    private static partial Regex Sentinel();

    [GeneratedRegex(@"(?i:^(index|idx|row|obs|nr|no|#)\.?$|(^|[\W_])id($|[\W_])|[\W_](no|nr|key)\.?$)|\p{Ll}I[dD]$")]
    private static partial Regex IdentifierName();
}
