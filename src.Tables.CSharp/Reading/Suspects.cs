using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Numbers that may be no measurements.</summary>
internal static partial class Suspects
{
    /// <summary>A number such as -999 that lies far from the others and is not known, with its first row.</summary>
    public static (int Row, string Mark)? Sentinel(double[] values, string[] known)
    {
        (_, _, _, _, double least, double most) = default(Run).With(values);
        double[] marks = Array.FindAll([least, most], own => IsSentinel(own) && !known.Contains(Spell(own)));
        double[] others = marks is [] ? [] : [.. values.Distinct().Where(own => !IsSentinel(own)).Except([double.NaN])];
        bool IsFar(double mark)
        {
            // One 99 may well be the largest of some whole numbers.
            bool isTypical = Math.Abs(mark) > 990 || mark % 1 != 0 || values.Count(mark) > 1;
            double reach = (others.Max() - others.Min()) * (Math.Abs(mark) >= 1e20 ? 1e3 : (isTypical ? 0.5 : 3));
            bool isFar = mark > others.Max() + reach || mark < others.Min() - reach;
            return (mark < 0 && others.Min() >= 0) || (isFar && (isTypical || values.Length >= 10));
        }

        int row = others is [] ? -1 : values.IndexOfAny(Array.FindAll(marks, IsFar));
        return row < 0 ? null : (row, Spell(values[row]));
    }

    /// <summary>A sentinel as an option takes it.</summary>
    public static string Spell(double value) =>
        Cell.Spell(value % 1 != 0 && value == (float)value ? (object)(float)value : value);

    /// <summary>The number of a station or the like, the same in every row.</summary>
    public static bool IsOneIdentifier(Column own) =>
        (own.IsPadded || NamesRows(own)) && own.Numbers is [var first, _, _, ..] && own.Numbers.All(first.Equals);

    public static bool NamesRows(Column column) =>
        IdentifierName().IsMatch(column.Name) && column.Numbers.Length > 2 && column.Numbers.All(double.IsInteger);

    /// <summary>Whether it numbers subjects or sites, of which there are at most 1000 with several rows each.</summary>
    public static bool NamesSubjects(Column column) =>
        NamesRows(column)
        && column.Numbers.Distinct().Count() is > 1 and <= 1000 and int own
        && 2 * own <= column.Numbers.Length;

    /// <summary>
    /// A number for each row's subject, if the column was asked for, or is named as subjects are and repeats. A mere
    /// identifier needs 20 or more values with a few rows each.
    /// </summary>
    public static int[]? Subjects(Column column, bool isAsked)
    {
        bool isNamed = isAsked || SubjectName().IsMatch(column.Name);
        Refuse.If(isAsked && column.HasLostTexts, $"column {column} has too many different texts to name subjects");
        if (column.HasLostTexts || !(isNamed || IdentifierName().IsMatch(column.Name)))
        {
            return null;
        }

        Dictionary<string, int> first = [];
        int NumberOf(int row) =>
            column.TextAt(row) is var text && (text == "" || first.TryAdd(text, row)) ? row : first[text];
        int[] numbers = [.. column.Rows.Select(NumberOf)];
        int count = numbers.Distinct().Count();

        // Two values, such as yes and no under "patient", are a property of the row.
        bool repeats = count < 0.95 * numbers.Length && (isNamed ? count > 2 : count >= 20);
        return isAsked || (repeats && (isNamed || numbers.Length <= 100 * count)) ? numbers : null;
    }

    /// <summary>Whether its name or e-mail addresses show that it identifies someone, even with repeats.</summary>
    public static bool Identifies(Column column, string[]? levels) =>
        (IdentifierName().IsMatch(column.Name) || PersonalName().IsMatch(column.Name))
            ? levels?.Length > 2
                || (levels is null && Present(column) is [_, _, _, ..] own && own.All(double.IsInteger))
            : levels?.Any(Email().IsMatch) == true;

    /// <summary>Whether no two of its numbers are the same.</summary>
    public static bool IsUnique(Column column) => Present(column) is [_, ..] own && own.All(new HashSet<double>().Add);

    /// <summary>The columns that number or identify the rows.</summary>
    public static Column[] Counters(Column[] columns)
    {
        static bool AreKeys(double[] values) => values.All(double.IsInteger) && values.All(new HashSet<double>().Add);
        Column[] whole = Array.FindAll(columns, column => AreKeys(column.Numbers));
        static double Spread(double[] values) => (values.Max() - values.Min() + 1) / values.Length;
        static bool IsEven(double[] own) =>
            own.Zip(own.Skip(1), (from, to) => (to - from) / (own[1] - own[0])).All(step => Math.Abs(step - 1) < 1e-3);

        // In order with some rows left out, or a whole run in any order. Several shuffled runs are ranks.
        bool areRanks = whole.Count(own => Spread(own.Numbers) == 1 && !NumberDates.IsSorted(own.Numbers)) > 1;
        bool Counts(double[] values) =>
            NumberDates.IsSorted(values) ? Spread(values) <= 3 : !areRanks && Spread(values) == 1;
        bool IsCounter(Column own) => IsEven(own.Numbers) || (whole.Contains(own) && Counts(own.Numbers));
        return [.. columns.Where(own => own.Numbers.Length >= 10 && IsCounter(own)).Union(whole.Where(NamesRows))];
    }

    private static double[] Present(Column column) => Array.FindAll(column.Numbers, double.IsFinite);

    private static bool IsSentinel(double value) =>
        Math.Abs(value) is >= 1e30 and < double.MaxValue || Shape().IsMatch(Spell(value));

    // Runs of nines, the codes of surveys beside them, the ends of integer types, and the fill values of instruments.
    [GeneratedRegex(
        @"^(-?9{2,}(\.9+|\.25)?|-9(\.99+)?|-?9+[78]|-77+|-88+|-666+|7777+|8888+|-?3276[78]|65535|-?214748364[78]|"
            + @"-1000+|10{10,}|-?1E\+\d\d)$"
    )]
    private static partial Regex Shape();

    [GeneratedRegex(@"(?i:^(index|idx|row|obs|nr|no|#)\.?$|(^|[\W_])id($|[\W_])|[\W_](no|nr|key)\.?$)|\p{Ll}I[dD]$")]
    private static partial Regex IdentifierName();

    [GeneratedRegex(
        @"(?i)^((first|last|full|given|family|sur|user|customer|client|patient|employee|contact)?[\W_]?name|"
            + @"(tele)?phone([\W_]?number)?|ssn|iban)$"
    )]
    private static partial Regex PersonalName();

    [GeneratedRegex(@"(?i)^(u?subj(ect)?|patient|participant|person|individual|respondent|household|animal)(s|id)?$")]
    private static partial Regex SubjectName();

    [GeneratedRegex(@"\w@[\w-]+\.\p{L}")]
    private static partial Regex Email();
}
