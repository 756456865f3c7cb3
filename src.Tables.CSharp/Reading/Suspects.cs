using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Numbers that may be no measurements.</summary>
internal static partial class Suspects
{
    /// <summary>The first row of a number such as -999 that lies far from the others and is not known as a value, or -1.</summary>
    public static int Sentinel(double[] values, double[] known)
    {
        (double least, double most) = Range(values, []);
        double[] marks = [.. ((double[])[least, most]).Where(value => IsSentinel(value) && !known.Contains(value) && !known.Any(own => (float)own == value))];
        if (marks.Length == 0)
        {
            return -1;
        }

        (least, most) = Range(values, [.. values.Distinct().Where(IsSentinel)]);
        bool IsFar(double mark)
        {
            // One 99 may well be the largest of some whole numbers.
            bool isTypical = Math.Abs(mark) > 990 || values.Count(mark) > 1;
            double reach = (most - least) * (Math.Abs(mark) >= 1e20 ? 1e3 : (isTypical ? 0.5 : 3));
            return (mark < 0 && least >= 0) || ((isTypical || values.Length >= 10) && (mark > most + reach || mark < least - reach));
        }

        return least <= most ? values.IndexOfAny(Array.FindAll(marks, IsFar)) : -1;
    }

    /// <summary>A sentinel as an option takes it.</summary>
    public static string Spell(double value) => !double.IsInteger(value) && value == (float)value ? Cell.Spell((float)value) : Cell.Spell(value);

    /// <summary>The number of a station or the like, the same in every row.</summary>
    public static bool IsOneIdentifier(Column column) =>
        column.Numbers.Length > 2 && !column.Numbers.ContainsAnyExcept(column.Numbers[0]) && (column.IsPadded || IdentifierName().IsMatch(column.Name));

    public static string CounterWarning(string name) =>
        $"column {Cell.Show(name)} looks like a counter or an identifier, not a measurement; --exclude leaves it out";

    public static bool NamesGroups(Column column) =>
        column.Numbers.Length >= 5 && IdentifierName().IsMatch(column.Name) && column.Numbers.All(double.IsInteger);

    /// <summary>The columns that number or identify the rows.</summary>
    public static Column[] Counters(Column[] columns)
    {
        Column[] whole = Array.FindAll(columns, column => column.Numbers.All(double.IsInteger) && column.Numbers.All(new HashSet<double>().Add));
        static double Span(double[] values) => values.Max() - values.Min() + 1;
        static bool IsShuffledRun(Column column) => Span(column.Numbers) == column.Numbers.Length && !NumberDates.IsSorted(column.Numbers);

        // In order with some rows left out, or a whole run in any order. Several shuffled runs are ranks.
        bool areRanks = whole.Count(IsShuffledRun) > 1;
        bool Counts(Column column) => NumberDates.IsSorted(column.Numbers) ? Span(column.Numbers) <= 3 * column.Numbers.Length : !areRanks && IsShuffledRun(column);
        return Array.FindAll(columns, column => (whole.Contains(column) && NamesGroups(column)) || (column.Numbers.Length >= 10 && (HasEvenSteps(column.Numbers) || (whole.Contains(column) && Counts(column)))));
    }

    private static bool HasEvenSteps(double[] values) =>
        values[1] - values[0] is not 0 and var first
        && values.Zip(values.Skip(1)).All(step => Math.Abs(step.Second - step.First - first) < 1e-3 * Math.Abs(first));

    private static (double Least, double Most) Range(double[] values, HashSet<double> without)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            if ((value < least || value > most) && !without.Contains(value))
            {
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
            }
        }

        return (least, most);
    }

    private static bool IsSentinel(double value) =>
        double.IsFinite(value) && (Math.Abs(value) >= 1e30 || SentinelShape().IsMatch(Spell(value)));

    // Runs of nines, the codes of surveys beside them, the least integers, and the fill value of climate data.
    [GeneratedRegex(@"^(-?9{2,}(\.9+)?|-9(\.99+)?|-?9+[78]|-(7{2,}|8{2,})|7{4,}|8{4,}|-3276[78]|-214748364[78]|-?1E\+20)$")]
    private static partial Regex SentinelShape();

    [GeneratedRegex(@"(?i:^(index|idx|row|obs|nr|no|#)\.?$|(^|[\W_])id($|[\W_])|[\W_](no|nr|key)\.?$)|\p{Ll}I[dD]$")]
    private static partial Regex IdentifierName();
}
