using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>
/// Dates saved as plain numbers: 20240131, 202401, a year, a spreadsheet's day count or Unix time. The less a column's
/// name says, the more its values must.
/// </summary>
internal static partial class NumberDates
{
    private static readonly string[] s_parts =
    [
        " quarter qtr q ",
        " month mon mo mm monat mois mes mese 月 월 ",
        " week wk ",
        " day dy dd doy tag jour dia día giorno 日 일 ",
        " time <time> hour hr hh uhrzeit zeit heure hora ora 时间 時間 時刻 ",
        " minute min mn ",
        " second sec ",
    ];

    public static bool AreDates(string name, bool isRowNames, NumberList list)
    {
        if (DateName().IsMatch(name))
        {
            return true;
        }

        bool isLikely = IsLikelyName(name);
        if (!isLikely && !isRowNames && !IsDay(list.First))
        {
            return false;
        }

        double[] values = [.. list.Join().Where(double.IsFinite)];
        if (values.Distinct().Take(2).Count() < 2)
        {
            return false;
        }

        if (values.All(IsDay))
        {
            return isLikely || isRowNames || values.Length >= 5;
        }

        // Rows that pandas has numbered may pass for months or years, but hardly for all of their length.
        return values.All(IsMonth) ? isLikely || isRowNames
            : isLikely ? Times(values).Any(times => times.Min() >= 1800 && IsSorted(times))
            : isRowNames && values.All(value => value is >= 1850 and <= 2100) && IsSorted(values);
    }

    public static bool IsLikelyName(string name) => TimeName().IsMatch(name) && Word().Count(name) <= 2;

    /// <summary>The place of a column such as "month" or "hour" among the parts of a date, or else -1.</summary>
    public static int PartNamed(string name) =>
        Array.FindIndex(s_parts, names => names.Contains($" {name} ", StringComparison.OrdinalIgnoreCase));

    /// <summary>Each way to read the numbers as times.</summary>
    public static double[][] Times(double[] values)
    {
        double[] known = Array.FindAll(values, double.IsFinite);
        double[] YearFirst(Func<double, double> time) => Array.ConvertAll(values, value => time(value));

        // 3.2024 and 31012024 end in the year.
        if (known.All(value => value is > 1 and < 13 && IsYear(Math.Round(value % 1 * 1e4, 6))))
        {
            return [YearFirst(value => (100 * Math.Round(value % 1 * 1e4)) + Math.Floor(value))];
        }

        if (known.All(IsDay) || !known.All(value => value is > 1e6 and < 32e6 && IsYear(value % 1e4)))
        {
            return [values];
        }

        double[] monthFirst = YearFirst(value => (value % 1e4 * 1e4) + Math.Floor(value / 1e4));
        double[] dayFirst = YearFirst(value =>
            (value % 1e4 * 1e4) + (Math.Floor(value / 1e4) % 100 * 100) + Math.Floor(value / 1e6)
        );
        double[][] valid = Array.FindAll([monthFirst, dayFirst], times => times.Where(double.IsFinite).All(IsDay));
        return valid.Length > 0 ? valid : [values];
    }

    public static bool IsSorted(IEnumerable<double> values) =>
        values.Zip(values.Skip(1), (first, next) => next.CompareTo(first)).Where(step => step != 0).Distinct().Count()
        < 2;

    private static bool IsYear(double value) => double.IsInteger(value) && value is >= 1800 and < 2200;

    private static bool IsMonth(double value) =>
        double.IsInteger(value) && IsYear(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 12;

    // With the hour, the minute and the second, or without.
    private static bool IsDay(double value) =>
        double.IsInteger(value)
        && (
            value is >= 1e9 and < 1e14
                ? value % 100 < 60 && IsDay(Math.Floor(value / 100))
                : IsMonth(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 31
        );

    [GeneratedRegex(
        @"(?i)^\W*(dates?|datum|date[ _]?time|time[ _]?stamp|fecha|дата|tarih|日期|日付|年月日|날짜|일자)\W*$"
    )]
    private static partial Regex DateName();

    [GeneratedRegex(
        @"(?i)(date|time|day|month|year|period|stamp|datum|yymm(dd)?|dt)s?(\P{L}|$)|"
            + @"(^|\P{L})(date|week|wk|quarter|qtr|yr|fy|ym|ymd|t|ts|ds|unix|epoch|obs|tag|zeit|monat|jahr|jour|"
            + @"mois|ann[ée]e|p[ée]riod[eo]|fecha|d[ií]a|mes|a[ñn]o|data|giorno|mese|anno|dag|dato|jaar|maand|rok|"
            + @"дата|день|месяц|год)(\P{L}|$)|^date|^index$|日期|日付|年月|时间|時間|^年[份度]?$|月份|交易日|날짜|일자|연도"
    )]
    private static partial Regex TimeName();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();
}
