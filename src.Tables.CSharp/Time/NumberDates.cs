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
        if (!isLikely && !isRowNames && !IsDay(list.First) && !IsMonth(list.First))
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
        return values.All(IsMonth) ? isLikely || isRowNames || values.Distinct().Count() >= 12
            : isLikely ? Times(values).Any(times => times.Min() >= 1800 && IsSorted(times))
            : isRowNames && values.All(value => value is >= 1850 and <= 2100) && IsSorted(values);
    }

    public static bool IsLikelyName(string name) => TimeName().IsMatch(name) && Word().Count(name) <= 2;

    /// <summary>The place of a column such as "month" or "hour" among the parts of a date, or else -1.</summary>
    public static int PartNamed(string name) =>
        Array.FindIndex(s_parts, names => names.Contains($" {name} ", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a column of numbers is named for years, and has one in every row.</summary>
    public static bool AreYears(ColumnBuilder column) =>
        column.Kind == CellKind.Number && YearName().IsMatch(column.Name) && column.Numbers.All(IsYear);

    /// <summary>Each way to read a column's numbers as times. In 310124 any pair of digits may be the year.</summary>
    public static double[][] Times(ColumnBuilder column)
    {
        double[] values = column.Numbers;
        double[] known = Array.FindAll(values, double.IsFinite);

        // Five digits are a spreadsheet's day count, and six may also be a month or a time of day.
        if (
            !known.All(value => double.IsInteger(value) && value is > 0 and < 1e6)
            || !(column.IsPadded || known.Any(value => value >= 1e5))
            || known.All(IsMonth)
            || PartNamed(column.Name) >= PartNamed("time")
        )
        {
            return Times(values);
        }

        double[]?[] ways =
        [
            ShortDays(values, 1e4, 100, 1),
            ShortDays(values, 1, 1e4, 100),
            ShortDays(values, 1, 100, 1e4),
        ];
        double[][] valid = [.. ways.OfType<double[]>()];
        bool mayBeWeeks = known.All(value => IsYear(Math.Floor(value / 100)) && value % 100 is >= 1 and <= 53);
        return valid.Length == 0 || mayBeWeeks ? [values, .. valid] : valid;
    }

    private static double[][] Times(double[] values)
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

    // Six digits as eight, given each part's place value; null if they are no days in that order.
    private static double[]? ShortDays(double[] values, double year, double month, double day)
    {
        static double Part(double value, double unit) => Math.Floor(value / unit) % 100;

        // The years start after the longest stretch without any, so 99 comes before 00 in any order of the rows.
        double[] years = [.. values.Where(double.IsFinite).Select(value => Part(value, year)).Distinct().Order()];
        double first = years.Zip([years[^1] - 100, .. years]).MaxBy(pair => pair.First - pair.Second).First;
        double[] days = Array.ConvertAll(values, value =>
            ((Part(value, year) + (Part(value, year) < first ? 2000 : 1900)) * 1e4)
            + (Part(value, month) * 100)
            + Part(value, day)
        );
        return days.Where(double.IsFinite).All(IsDay) ? days : null;
    }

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
