using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Numbers such as -999 that probably mark a missing value. They are read as they stand.</summary>
internal static partial class Sentinels
{
    public static IEnumerable<string> Warnings((string Name, double[] Values)[] columns) =>
        from column in columns
        from found in Find(column.Values)
        group (column.Name, Count: found.Value) by found.Key into cells
        let count = cells.Sum(cell => cell.Count)
        where count > 1 || cells.Key <= -99
        select $"{Spell(cells.Key)} stands apart from the other values in {count} {(count == 1 ? "cell" : "cells")} of "
            + $"{ColumnChoice.List(cells.Select(cell => Cell.Show(cell.Name)))}, and is read as a number; if it marks "
            + $"a missing value, give --missing {Spell(cells.Key)}";

    /// <summary>Those that lie far from a column's others, or alone below 0, each with its count.</summary>
    private static IEnumerable<KeyValuePair<double, int>> Find(double[] values)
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

    // Runs of nines, the codes of surveys beside them, and the least integers.
    [GeneratedRegex(@"^(-?9{2,}(\.9+)?|-9(\.99+)?|-?9+[78]|-(7{2,}|8{2,})|7{4,}|8{4,}|-3276[78]|-214748364[78])$")]
    private static partial Regex Sentinel();
}
