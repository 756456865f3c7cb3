using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Dates saved as plain numbers. The less a column's name says, the more its values must.</summary>
internal static partial class NumberDates
{
    public static bool AreDates(Column column)
    {
        (bool isNamed, double first) = (IsTimeName(column.Name), column.Numbers.FirstOrDefault(double.IsFinite));
        bool isLikely = isNamed || column.Name == "" || column.Aside == Column.RowNames;
        double[] values =
            isLikely || IsDay(first) || IsMonth(first) ? Array.FindAll(column.Numbers, double.IsFinite) : [];
        int different = values.Distinct().Take(12).Count();
        return DateName().IsMatch(column.Name) ? true
            : different < 2 ? false
            : values.All(IsDay) ? isLikely || values.Length >= 5
            : values.All(IsMonth) ? isLikely || different == 12
            : values.All(value => value is >= 1850 and <= 2100) ? isLikely && IsSorted(values)
            : isNamed
                && DateText.ReadingsOf(Texts([.. values.Distinct().Take(200)])).Any(own => IsCalendar(own, first));
    }

    public static bool IsTimeName(string name) => TimeName().IsMatch(name) && name.Split(' ', '_').Length <= 2;

    public static bool AreYears(Column column) => YearName().IsMatch(column.Name) && column.Numbers.All(IsYear);

    public static bool IsSorted<T>(IEnumerable<T> values) =>
        values.Zip(values.Skip(1), Comparer<T>.Default.Compare).Where(step => step != 0).Distinct().Take(2).Count() < 2;

    /// <summary>The numbers as written dates: by their digits, or else as a spreadsheet's days or Unix time.</summary>
    public static IEnumerable<string> Texts(double[] values, bool isPadded = false)
    {
        bool All(Func<double, bool> holds) => values.All(value => double.IsNaN(value) || holds(value));
        bool HaveYear(int unit, int most) =>
            All(own => IsYear(Math.Floor(own / unit)) && own % unit >= 1 && own % unit <= most);
        double digits = Math.Floor(Math.Log10(values.Max())) + 1;
        (string pattern, double factor) =
            All(IsDay) ? ("0000-00-00 00:00:00", Math.Pow(10, 14 - digits))
            : All(IsMonth) ? ("0000-00", 1)
            : All(value => value is > 1 and < 13 && IsYear(Math.Round(value % 1 * 1e4, 6))) ? ("00-0000", 1e4)
            : HaveYear(10, 4) ? ("0000Q0", 1)
            : HaveYear(100, 53) && values.Any(value => value % 100 > 31) ? ("0000W00", 1)
            : All(value => value is > 1e6 and < 32e6 && IsYear(value % 1e4)) ? ("00-00-0000", 1)
            : (digits == 6 || isPadded ? "00-00-00" : "", 1);
        bool areYears = All(value => IsYear(Math.Floor(value)));
        object? Date(double value) =>
            !(value >= 0) ? null
            : pattern != "" ? (value * factor).ToString(pattern, System.Globalization.CultureInfo.InvariantCulture)
            : areYears ? new DateTime((int)value, 1, 1).AddDays(value % 1 * 365)
            : digits < 6 ? DateTime.FromOADate(value)
            : DateTime.UnixEpoch.AddSeconds(value / Math.Pow(1000, Math.Max(0, Math.Ceiling((digits - 10) / 3))));
        return values.Select(value => Cell.Spell(Date(value)));
    }

    // Sorted durations, such as a race's times, are neither as large as Unix time nor in regular steps.
    private static bool IsCalendar(DateTime?[] times, double first)
    {
        double[] steps = [.. times.Zip(times.Skip(1), (from, to) => Math.Abs((to - from)?.TotalDays ?? 0)).Order()];
        bool isRegular =
            2 * steps.Count(step => Math.Abs((step / steps[(steps.Length - 1) / 2]) - 1) < 0.11) >= steps.Length;
        return IsSorted(times) && times.Min()?.Year > 1926 && (first > 6e8 || isRegular);
    }

    private static bool IsYear(double value) => double.IsInteger(value) && value is >= 1800 and < 2200;

    private static bool IsMonth(double value) =>
        value % 1 == 0 && IsYear(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 12;

    // With the hour, the minute and the second, or without.
    private static bool IsDay(double value) =>
        value is >= 1e9 and < 1e14
            ? value % 1 == 0 && value % 100 < 60 && IsDay(Math.Floor(value / 100))
            : value % 1 == 0 && IsMonth(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 31;

    [GeneratedRegex(@"(?i)^\W*(dates?|datum|date[ _]?time|time[ _]?stamp|fecha|дата|tarih|日期|日付|날짜|일자)\W*$")]
    private static partial Regex DateName();

    [GeneratedRegex(
        @"(?i)(date|time|day|month|year|period|stamp|datum|yymm(dd)?|dt)s?(\P{L}|$)|"
            + @"(^|\P{L})(date|week|wk|quarter|qtr|yr|fy|yq|ym|ymd|t|ts|ds|unix|epoch|obs|tag|zeit|monat|jahr|jour|"
            + @"mois|ann[ée]e|p[ée]riod[eo]|fecha|d[ií]a|mes|a[ñn]o|data|giorno|mese|anno|dag|dato|jaar|maand|rok|"
            + @"дата|день|месяц|год)(\P{L}|$)|^date|^index$|日期|日付|年月|时间|時間|^年[份度]?$|月份|交易日|날짜|일자|연도"
    )]
    private static partial Regex TimeName();

    [GeneratedRegex(@"(?i)^\W*(year|yr|yyyy|jahr|ann[ée]e|a[ñn]o|anno|jaar|rok|год|年[份度]?|연도)\W*$")]
    private static partial Regex YearName();
}
