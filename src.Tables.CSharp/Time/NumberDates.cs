using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>
/// Dates saved as plain numbers: 20240131, 202401, a year, a spreadsheet's day count or Unix time. The less a column's
/// name says, the more its values must.
/// </summary>
internal static partial class NumberDates
{
    public static bool AreDates(Column column)
    {
        bool isNamed = IsTimeName(column.Name);
        bool isLikely = isNamed || column.Name.Length == 0 || column.Aside == Column.RowNames;
        double first = column.Numbers.FirstOrDefault(double.IsFinite);
        if (!isLikely && !IsDay(first) && !IsMonth(first))
        {
            return DateName().IsMatch(column.Name);
        }

        double[] values = Array.FindAll(column.Numbers, double.IsFinite);
        int different = values.Distinct().Take(12).Count();
        return DateName().IsMatch(column.Name)
            || (different > 1 && (
                values.All(IsDay) ? isLikely || values.Length >= 5
                : values.All(IsMonth) ? isLikely || different == 12
                : values.All(value => value is >= 1850 and <= 2100) ? isLikely && IsSorted(values)
                : isNamed && values.Min() > 1 && RunLikeCalendar(values)));
    }

    public static bool IsTimeName(string name) => TimeName().IsMatch(name) && Word().Count(name) <= 2;

    /// <summary>Whether a column of numbers is named for years, and has one in every row.</summary>
    public static bool AreYears(Column column) => column.Kind == CellKind.Number && YearName().IsMatch(column.Name) && column.Numbers.All(IsYear);

    public static bool IsSorted<T>(IEnumerable<T> values) =>
        values.Zip(values.Skip(1), Comparer<T>.Default.Compare).Where(step => step != 0).Distinct().Take(2).Count() < 2;

    /// <summary>How to write these numbers as dates.</summary>
    public static Func<double, string> Writer(double[] values)
    {
        Func<double, string> As(string pattern, double factor = 1) => value => (value * factor).ToString(pattern, CultureInfo.InvariantCulture);
        bool All(Func<double, bool> holds) => values.All(value => double.IsNaN(value) || holds(value));
        double most = values.Where(double.IsFinite).DefaultIfEmpty().Max();
        return All(IsDay) ? (most < 1e8 ? As("0000-00-00") : As("0000-00-00 00:00:00", Math.Pow(10, 13 - Math.Floor(Math.Log10(most)))))
            : All(IsMonth) ? As("0000-00")
            : All(value => IsYear(Math.Floor(value))) ? value => Cell.Spell(new DateTime((int)value, 1, 1).AddDays(value % 1 * 365))
            : All(value => value is > 1 and < 13 && IsYear(Math.Round(value % 1 * 1e4, 6))) ? As("00-0000", 1e4)
            : All(value => IsYear(Math.Floor(value / 10)) && value % 10 is 1 or 2 or 3 or 4) ? As("0000Q0")
            : All(value => IsYear(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 53) && values.Any(value => value % 100 > 31) ? As("0000W00")
            : All(value => value is > 1e6 and < 32e6 && IsYear(value % 1e4)) ? As("00-00-0000")
            : most is >= 1e5 and < 1e6 ? As("00-00-00")
            : most < 1e5 ? value => value < 0 ? "" : Cell.Spell(DateTime.FromOADate(value))
            : value => value < 0 ? "" : Cell.Spell(DateTime.UnixEpoch.AddSeconds(value / Math.Pow(1000, Math.Max(0, Math.Ceiling((Math.Log10(most) - 10) / 3)))));
    }

    // Sorted durations, such as a race's times, are neither in the range of Unix time nor in regular steps.
    private static bool RunLikeCalendar(double[] values)
    {
        Func<double, string> write = Writer(values);
        return Timeline.ReadingsOf([.. values.Distinct().Take(200).Select(write)])
            .Any(reading =>
            {
                DateTime[] times = [.. reading.OfType<DateTime>()];
                double[] steps = [.. times.Zip(times.Skip(1), (first, next) => Math.Abs((next - first).TotalDays)).Order()];
                return IsSorted(times) && times.Length > 1 && times.Min().Year > 1910
                    && (values[0] > 6e8 || 2 * steps.Count(step => Math.Abs(step / steps[(steps.Length - 1) / 2] - 1) < 0.11) >= steps.Length);
            });
    }

    private static bool IsYear(double value) => double.IsInteger(value) && value is >= 1800 and < 2200;

    private static bool IsMonth(double value) => double.IsInteger(value) && IsYear(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 12;

    // With the hour, the minute and the second, or without.
    private static bool IsDay(double value) =>
        double.IsInteger(value)
        && (value is >= 1e9 and < 1e14 ? value % 100 < 60 && IsDay(Math.Floor(value / 100)) : IsMonth(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 31);

    [GeneratedRegex(@"(?i)^\W*(dates?|datum|date[ _]?time|time[ _]?stamp|fecha|дата|tarih|日期|日付|年月日|날짜|일자)\W*$")]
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

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();
}
