using System.Globalization;

namespace VineFunctional.Tables;

/// <summary>Dates as whole numbers of the steps that they all keep: months, working days, days or seconds.</summary>
internal sealed record DateScale(double[] Numbers, Func<double, DateTime> TimeOf, string Form)
{
    public const string WithTime = "yyyy-MM-dd HH:mm:ss";

    private static readonly double s_lastDay = DateTime.MaxValue.Date.Ticks / TimeSpan.TicksPerDay;

    /// <summary>Which days it has, if not all.</summary>
    private Func<DateTime, bool>? Keeps { get; init; }

    /// <summary>The scale of a column of dates. It is null if they are numbers that are no whole dates.</summary>
    /// <remarks>Beside dates with times, days count in seconds too, so that an order between the two shows.</remarks>
    public static DateScale? Of(Column column, bool besideTimes = false)
    {
        string Text(int row) =>
            column[row].Kind == CellKind.Missing && !column.HasNumber(row) ? ""
            : column.TextAt(row) is { Length: 8 } own && own.All(char.IsAsciiDigit) ? own.Insert(6, "-").Insert(4, "-")
            : column.TextAt(row);
        DateTime?[][] readings = DateText.ReadingsOf(column.Rows.Select(Text));
        if (readings is [] && column.Rows.Any(column.HasNumber))
        {
            return null;
        }

        string cause = readings is [] ? "cannot all be read" : "may have the day or the month first";
        Refuse.If(readings is not [_], $"the dates in column {column} {cause}; write them as 2024-01-31");
        DateTime[] times = [.. readings[0].OfType<DateTime>()];
        DateScale With(Func<DateTime, double> number, Func<double, DateTime> time, string form = "yyyy-MM-dd") =>
            new([.. readings[0].Select(own => own is { } known ? number(known) : double.NaN)], time, form);
        bool isClock = times.All(own => own.Year == 1);

        return times.Any(own => own != own.Date) || isClock
                ? With(
                    own => own.Ticks / TimeSpan.TicksPerSecond,
                    seconds => DateTime.MinValue.AddSeconds(Math.Max(0, seconds)),
                    isClock ? "HH:mm:ss" : WithTime
                )
            : times.All(StartsMonth)
                ? With(own => (12 * own.Year) + own.Month - 13, month => DateTime.MinValue.AddMonths((int)month)) with
                {
                    Keeps = StartsMonth,
                }
            : times.Distinct().Count() >= 40 && times.All(IsWorkingDay)
                ? With(
                    own => (Day(own) / 7 * 5) + (Day(own) % 7),
                    day => OnDay((Math.Floor(day / 5) * 7) + (day % 5))
                ) with
                {
                    Keeps = IsWorkingDay,
                }
            : besideTimes ? With(own => Day(own) * 86400, seconds => OnDay(Math.Round(seconds / 86400)))
            : With(own => Day(own), OnDay);
    }

    /// <summary>
    /// A column of months or working days in days or seconds, if it keeps an order with a column in other steps. Its
    /// dates then move to their own steps in the direction that keeps that order.
    /// </summary>
    public DateScale Beside(IReadOnlyList<DateScale> all)
    {
        static DateTime?[] Times(DateScale own) =>
            [.. own.Numbers.Select(number => double.IsNaN(number) ? (DateTime?)null : own.TimeOf(number))];
        DateTime?[] times = Times(this);
        DateScale[] others = [.. all.Where(own => own.Keeps != Keeps)];
        bool isFirst = others.Any(own => !times.Zip(Times(own)).Any(row => row.First > row.Second));
        bool isLast = others.Any(own => !times.Zip(Times(own)).Any(row => row.First < row.Second));
        if (Keeps is not { } keeps || !(isFirst || isLast))
        {
            return this;
        }

        double unit = all.Any(own => own.Form == WithTime) ? 86400 : 1;
        DateTime Moved(DateTime day) => keeps(day) || isFirst == isLast ? day : Moved(day.AddDays(isFirst ? -1 : 1));
        return new(
            [.. times.Select(own => own is { } time ? Day(time) * unit : double.NaN)],
            number => Moved(OnDay(Math.Round(number / unit))),
            Form
        );
    }

    public string Spell(double number) => TimeOf(Math.Round(number)).ToString(Form, CultureInfo.InvariantCulture);

    private static long Day(DateTime time) => time.Ticks / TimeSpan.TicksPerDay;

    private static DateTime OnDay(double day) => DateTime.MinValue.AddDays(Math.Clamp(day, 0, s_lastDay));

    private static bool StartsMonth(DateTime time) => time.Day == 1;

    // The calendar's first day is a Monday.
    private static bool IsWorkingDay(DateTime time) => Day(time) % 7 < 5;
}
