using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Numbers that may be no measurements.</summary>
internal static partial class Suspects
{
    /// <summary>The first row of a number such as -999 that lies far from the others and is not known, or -1.</summary>
    public static int Sentinel(double[] values, string[] known)
    {
        double[] ends = [values.Min(own => double.IsNaN(own) ? double.MaxValue : own), values.Max()];
        double[] marks = [.. ends.Where(own => IsSentinel(own) && !known.Contains(Spell(own)))];
        double[] others =
            marks.Length == 0 ? [] : [.. values.Distinct().Where(own => !double.IsNaN(own) && !IsSentinel(own))];
        bool IsFar(double mark)
        {
            // One 99 may well be the largest of some whole numbers.
            bool isTypical = Math.Abs(mark) > 990 || mark % 1 != 0 || values.Count(mark) > 1;
            double reach = (others.Max() - others.Min()) * (Math.Abs(mark) >= 1e20 ? 1e3 : (isTypical ? 0.5 : 3));
            bool isFar = mark > others.Max() + reach || mark < others.Min() - reach;
            return (mark < 0 && others.Min() >= 0) || (isFar && (isTypical || values.Length >= 10));
        }

        return others.Length > 0 ? values.IndexOfAny(Array.FindAll(marks, IsFar)) : -1;
    }

    /// <summary>A sentinel as an option takes it.</summary>
    public static string Spell(double value) =>
        Cell.Spell(value % 1 != 0 && value == (float)value ? (object)(float)value : value);

    /// <summary>The number of a station or the like, the same in every row.</summary>
    public static bool IsOneIdentifier(Column column) =>
        column.Numbers is [var first, _, _, ..]
        && !column.Numbers.ContainsAnyExcept(first)
        && (column.IsPadded || NamesRows(column));

    public static bool NamesRows(Column column) =>
        IdentifierName().IsMatch(column.Name) && column.Numbers.All(double.IsInteger);

    /// <summary>The columns that number or identify the rows.</summary>
    public static Column[] Counters(Column[] columns)
    {
        Column[] whole =
        [
            .. columns.Where(own => own.Numbers.All(double.IsInteger) && own.Numbers.All(new HashSet<double>().Add)),
        ];
        static double Spread(double[] values) => (values.Max() - values.Min() + 1) / values.Length;
        static bool IsEven(double[] values) =>
            values[1] - values[0] is var step
            && values.Zip(values.Skip(1)).All(own => Math.Abs(((own.Second - own.First) / step) - 1) < 1e-3);

        // In order with some rows left out, or a whole run in any order. Several shuffled runs are ranks.
        bool areRanks = whole.Count(own => Spread(own.Numbers) == 1 && !NumberDates.IsSorted(own.Numbers)) > 1;
        bool Counts(double[] values) =>
            NumberDates.IsSorted(values) ? Spread(values) <= 3 : !areRanks && Spread(values) == 1;
        Column[] counters =
        [
            .. whole.Where(own =>
                own.Numbers.Length >= (NamesRows(own) ? 5 : 10) && (NamesRows(own) || Counts(own.Numbers))
            ),
        ];
        return [.. columns.Where(own => counters.Contains(own) || (own.Numbers.Length >= 10 && IsEven(own.Numbers)))];
    }

    private static bool IsSentinel(double value) =>
        Math.Abs(value) is >= 1e30 and < double.MaxValue || Shape().IsMatch(Spell(value));

    // Runs of nines, the codes of surveys beside them, the least integers, and the fill value of climate data.
    [GeneratedRegex(@"^(-?9{2,}(\.9+)?|-9(\.99+)?|-?9+[78]|-77+|-88+|7777+|8888+|-3276[78]|-214748364[78]|-?1E\+20)$")]
    private static partial Regex Shape();

    [GeneratedRegex(@"(?i:^(index|idx|row|obs|nr|no|#)\.?$|(^|[\W_])id($|[\W_])|[\W_](no|nr|key)\.?$)|\p{Ll}I[dD]$")]
    private static partial Regex IdentifierName();
}
