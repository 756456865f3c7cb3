using static VineFunctional.Tables.CellKind;
using Order = Microsoft.FSharp.Core.FSharpResult<bool, VineFunctional.Core.VineError>;

namespace VineFunctional.Tables;

/// <summary>A table's column of dates, and any others that say the month, the day or the hour.</summary>
internal sealed record Timeline(Column[] Columns, Column[] All, int[] Lines)
{
    private const string Iso = "write them as 2024-01-31";

    // The names of a date's parts from the coarsest, each with its largest value and how it moves a date on.
    private static readonly (string Names, int Most, Func<DateTime, int, DateTime> Add)[] s_parts =
    [
        (" quarter qtr q ", 4, (time, part) => time.AddMonths(3 * (part - 1))),
        (" month mon mo mm monat mois mes mese 月 월 ", 12, (time, part) => time.AddMonths(part - 1)),
        (" week wk ", 53, (time, part) => time.AddDays(7 * (part - 1))),
        (" day dy dd doy tag jour dia día giorno 日 일 ", 366, (time, part) => time.AddDays(part - 1)),
        (" hour hr hh heure hora ora ", 24, (time, part) => time.AddHours(part)),
        (" time <time> zeit ", 240000, (time, hms) => time + new TimeSpan(hms / 10000, hms / 100 % 100, hms % 100)),
        (" minute min mn ", 59, (time, part) => time.AddMinutes(part)),
        (" second sec ", 59, (time, part) => time.AddSeconds(part)),
    ];

    // Each way to read the dates, such as day or month first, with a time for each row that has one.
    private DateTime?[][] Readings
    {
        get => field ??= ReadingsOf(Columns[0]);
        init;
    }

    /// <summary>The first column of dates that vary, before any clock, with those that tell its rows apart.</summary>
    public static Timeline? Find(Column[] all, int[] lines, bool isLong)
    {
        static bool IsWeak(Column column) =>
            IsClock(column) || column.Rows.All(row => column.TextAt(row) == column.TextAt(0));
        Column? main = all.Where(own => own.Kind == Date).MinBy(own => (IsClock(own), IsWeak(own)));
        Timeline? From(Column? first) => first is null ? null : new Timeline([first], all, lines).Refined(isLong);

        // One year, or years that start again with each series, are no dates until the other columns show it.
        Timeline? years = main is null || IsWeak(main) ? From(Array.Find(all, NumberDates.AreYears)) : null;
        return years?.Columns.All(IsWeak) == false && (isLong || years.Columns.Length > 1) ? years : From(main);
    }

    /// <summary>The dates of all or some rows from the oldest, in each reading in which time runs one way.</summary>
    public Core.TableDates DatesOf(int[]? kept)
    {
        int[] rows = [.. IsNewestFirst().OrThrow() ? (kept ?? Columns[0].Rows).Reverse() : kept ?? Columns[0].Rows];
        string[] texts = [.. rows.Select(row => string.Join(' ', Columns.Select(column => column.TextAt(row))))];
        var whole = Readings.Where(times => Direction(times) != 0 && rows.All(row => times[row]?.Year > 1));
        return new(texts, [.. whole.Select(times => Array.ConvertAll(rows, row => times[row]!.Value))]);
    }

    /// <summary>Whether time runs backwards, in the only order of day and month in which it runs one way.</summary>
    public Order IsNewestFirst()
    {
        int[] ways = [.. Readings.Select(Direction).Where(own => own != 0).Distinct()];
        bool Opposes(Column own) =>
            ReadingsOf(own) is [var times] && Dated(times).Length > 1 && -Direction(times) == ways.FirstOrDefault(2);
        bool Differs(Column own) =>
            ReadingsOf(own) is [var times] && Direction(times) != 0 && !ReadingsOf(Columns[0]).Any(times.SequenceEqual);
        Column[] others = [.. All.Except(Columns).Where(own => own.Kind == Date && !IsClock(own))];
        string? cause =
            Readings is [] ? $"the dates of {this} cannot be read; {Iso}, or --exclude them if the oldest row is first"
            : ways is [] ? Disorder(Readings.MaxBy(FirstOutOfOrder)!)
            : ways is not [_] ? $"the dates of {this} rise or fall, depending on whether the day is first; {Iso}"
            : Array.Find(others, Opposes) is { } rival
                ? $"{this} and column {rival} run in opposite directions; --exclude one"
            : Columns is [_] && Array.Find(others, Differs) is { } other
                ? $"{this} and column {other} have different dates, so a row may mix days; join the series by date, or "
                    + "--exclude one if each row is one day"
            : null;
        return cause is null ? Order.NewOk(ways[0] < 0) : Order.NewError(new(Core.ErrorKind.InvalidData, cause, null));
    }

    /// <summary>Each row's place among the dates. The series' own order says whether the day is first.</summary>
    public int[] Ranks(int[][] series)
    {
        int undated = Readings is [] ? 0 : Array.IndexOf(Readings[0], null);
        Refuse.For(undated < 0 ? null : $"line {Lines[undated]} has no date that can be read in {this}; {Iso}");
        static int[] Places(DateTime?[] times, DateTime?[] all) =>
            Array.ConvertAll(times, own => Array.BinarySearch(all, own));
        bool Sorts(DateTime?[] times) => series.All(rows => NumberDates.IsSorted(rows.Select(row => times[row])));
        IEnumerable<DateTime?[]> likely = Readings.Any(Sorts) ? Readings.Where(Sorts) : Readings;
        int[][] ways = [.. likely.Select(times => Places(times, [.. times.Distinct().Order()]))];
        bool differ = ways.Any(way => !way.SequenceEqual(ways[0]));
        Refuse.If(differ, $"the order of {this} depends on whether the day is first; {Iso}");
        return ways[0];
    }

    /// <summary>A column's dates in years, or else its numbers. Years and counts of days are numbers.</summary>
    public static double[] YearsOf(Column column)
    {
        static double Years(DateTime time) => time.Year + ((time - new DateTime(time.Year, 1, 1)).TotalDays / 365.25);
        bool areDates = column.Kind == Date && (column.Of(Date).Any() || column.Numbers.Any(own => own > 1e5));
        DateTime?[]? times = areDates ? ReadingsOf(column).MaxBy(own => Direction(own) != 0) : null;
        return times?.Select(own => own is { } time ? Years(time) : double.NaN).ToArray() ?? column.Numbers;
    }

    public override string ToString() => $"column{(Columns is [_] ? "" : "s")} {string.Join<Column>(" and ", Columns)}";

    private static bool IsClock(Column own) => own.Kind == Date && own.Of(Date).Take(1).Any(DateText.IsClock);

    private static int[] Dated(DateTime?[] times) =>
        [.. Enumerable.Range(0, times.Length).Where(row => times[row] is not null)];

    private static int FirstOutOfOrder(DateTime?[] times)
    {
        int[] rows = Dated(times);
        int Step(int place) => Nullable.Compare(times[rows[place + 1]], times[rows[place]]);
        return rows.Skip(1).Where((_, own) => Step(own) == 0 || Step(own) != Step(0)).FirstOrDefault(times.Length);
    }

    // 1 or -1 where the dates run one way without repeats, and otherwise 0.
    private static int Direction(DateTime?[] own) =>
        FirstOutOfOrder(own) < own.Length ? 0 : (Dated(own) is [var one, var two, ..] && own[two] < own[one] ? -1 : 1);

    // Dates that are partly numbers and partly text have no common scale.
    private static DateTime?[][] ReadingsOf(Column own) =>
        !own.Of(Date).Any() ? DateText.ReadingsOf(NumberDates.Texts(own.Numbers, own.IsPadded))
        : own.Numbers.Any(double.IsFinite) ? []
        : DateText.ReadingsOf(own.Rows.Select(row => own[row].Kind is Date or Unreadable ? own[row].Text : ""));

    private static double PartAt(Column column, int row) =>
        column[row] is not { Kind: CellKind.Text, Text: var name } ? column.Numbers[row]
        : name is ['Q' or 'q', >= '1' and <= '4'] ? name[1] - '0'
        : DateText.ReadingsOf([$"1 {name} 2000"]).FirstOrDefault()?[0]?.Month ?? double.NaN;

    private string Disorder(DateTime?[] times)
    {
        Column? name = Array.Find(All, column => column.Kind == Text);
        Column? value = All.Where(own => own.Kind == Number).MaxBy(own => NameMatch.Key(own.Name) == "CLOSE");
        string remedy = $"remove the repeats, or give --long '{name?.Name ?? "NAME"},{value?.Name}' for several series";
        int[]? same = Dated(times).GroupBy(row => times[row]).FirstOrDefault(rows => rows.Count() > 1)?.ToArray();
        bool lacksYear = Columns is [var only] && only.Of(Date).Take(1).Any(DateText.MayLackYear);
        string need = lacksYear
            ? $"dates without a year cannot cross New Year; {Iso}"
            : "a series must be sorted by date";
        return same is null
            ? $"line {Lines[FirstOutOfOrder(times)]}, {this} is out of order, and {need}"
            : $"lines {Lines[same[0]]} and {Lines[same[1]]} have the same date in {this}; {remedy}";
    }

    // A column is a part only if it has a part's range, is finer than the dates so far, and sorts their repeats.
    private Timeline Refined(bool isLong)
    {
        Timeline found = this;
        void Try(Column part, int rank, Func<DateTime, int, DateTime> add)
        {
            bool IsCoarser(DateTime time) =>
                rank > 5 || (time == time.Date && (rank > 3 || (rank == 3 ? time.Day : time.DayOfYear) == 1));
            bool IsOpen(DateTime?[] times) => Direction(times) == 0 && times.OfType<DateTime>().All(IsCoarser);
            DateTime?[] Finer(DateTime?[] own) => [.. own.Select((time, row) => time is { } at ? add(at, row) : time)];
            if (!found.Columns.Contains(part) && found.Readings.All(IsOpen))
            {
                DateTime?[][] finer = Array.ConvertAll(found.Readings, Finer);
                bool isPart =
                    isLong || IsClock(part) || finer.Any(times => NumberDates.IsSorted(times.OfType<DateTime>()));
                found = isPart ? this with { Columns = [.. found.Columns, part], Readings = finer } : found;
            }
        }

        foreach ((int rank, (string names, int most, Func<DateTime, int, DateTime> add)) in s_parts.Index())
        {
            Column? part = Array.Find(All, own => names.Contains($" {own.Name} ", StringComparison.OrdinalIgnoreCase));
            if (part?.Rows.All(row => PartAt(part, row) is >= 0 and var own && own % 1 == 0 && own <= most) == true)
            {
                Try(part, rank, (time, row) => add(time, (int)PartAt(part, row)));
            }
        }

        if (Array.Find(All, IsClock) is { } clock && clock != Columns[0] && ReadingsOf(clock) is [var clocks])
        {
            Try(clock, 4, (time, row) => time + (clocks[row]?.TimeOfDay ?? default));
        }

        return found;
    }
}
