namespace VineFunctional.Tables;

/// <summary>A table's dates.</summary>
internal sealed class Timeline
{
    // The names of a date's parts from the coarsest, each with its range and the way in which it moves a date on.
    private static readonly (string Names, int Least, int Most, Func<DateTime, int, DateTime> Add)[] s_parts =
    [
        (" quarter qtr q ", 1, 4, (time, part) => time.AddMonths(3 * (part - 1))),
        (" month mon mo mm monat mois mes mese 月 월 ", 1, 12, (time, part) => time.AddMonths(part - 1)),
        (" week wk ", 1, 53, (time, part) => time.AddDays(7 * (part - 1))),
        (" day dy dd doy tag jour dia día giorno 日 일 ", 1, 366, (time, part) => time.AddDays(part - 1)),
        (" hour hr hh time heure hora ora ", 0, 24, (time, part) => time.AddHours(part)),
        (" time <time> uhrzeit zeit 时间 時間 時刻 ", 0, 2400, (time, part) => time.AddMinutes((part / 100 * 60) + (part % 100))),
        (" time <time> uhrzeit zeit 时间 時間 時刻 ", 0, 240000, (time, part) => time + new TimeSpan(part / 10000, part / 100 % 100, part % 100)),
        (" minute min mn ", 0, 59, (time, part) => time.AddMinutes(part)),
        (" second sec ", 0, 59, (time, part) => time.AddSeconds(part)),
    ];

    private readonly Column[] _all;
    private readonly int[] _lines;
    private readonly Lazy<DateTime?[][]> _readings;

    private Timeline(Column[] columns, Column[] all, int[] lines, Func<DateTime?[][]>? read = null) =>
        (Columns, _all, _lines, _readings) = (columns, all, lines, new(read ?? (() => ReadingsOf(columns[0]))));

    /// <summary>The column of dates, and any that say the month, the day or the hour within them.</summary>
    public Column[] Columns { get; }

    // Each way to read the dates, such as day or month first, with a time for each row that has one.
    private DateTime?[][] Readings => _readings.Value;

    /// <summary>The first column of dates that vary, before any clock, with the columns that tell its rows apart.</summary>
    public static Timeline? Find(Column[] columns, int[] lines, bool isLong)
    {
        Column? main = columns.Where(column => column.Kind == CellKind.Date).OrderBy(column => (IsClock(column), IsConstant(column))).FirstOrDefault();

        // One year, or years that start again with each series, are no dates until the other columns show it.
        return (main is null || IsClock(main) || IsConstant(main))
            && Array.Find(columns, NumberDates.AreYears) is { } years
            && new Timeline([years], columns, lines).Refined(isLong) is var byYear
            && byYear.Columns.Any(column => !IsClock(column) && !IsConstant(column))
            && (isLong || byYear.Columns.Length > 1)
            ? byYear
            : (main is null ? null : new Timeline([main], columns, lines).Refined(isLong));
    }

    /// <summary>The ways in which all of some dates can be read. An empty text is a gap.</summary>
    public static DateTime?[][] ReadingsOf(string[] texts)
    {
        DateText?[] dates = Array.ConvertAll(texts, text => DateText.Read(text));
        int count = dates.Max(date => date?.Roles.Length) > 1 ? DateText.Readings : 1;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(reading => 2000 is var year ? Array.ConvertAll(dates, date => date?.Time(reading, ref year)) : [])
                .Where(times => times.Zip(texts).All(own => own.First is not null || own.Second.Length == 0))
                .Distinct(EqualityComparer<DateTime?[]>.Create((left, right) => left!.SequenceEqual(right!), _ => 0)),
        ];
    }

    /// <summary>The dates of some rows, for the core. Only the readings in which time runs one way count.</summary>
    public Core.TableDates DatesOf(int[] rows) =>
        new(
            Array.ConvertAll(rows, row => string.Join(' ', Columns.Select(column => column.TextAt(row)))),
            [
                .. Readings
                    .Where(times => !IsClock(Columns[0]) && Direction(times) != 0 && rows.All(row => times[row] is not null))
                    .Select(times => Array.ConvertAll(rows, row => times[row]!.Value)),
            ]
        );

    /// <summary>Whether time runs backwards, in the only order of day and month in which it runs one way.</summary>
    /// <exception cref="ArgumentException">The dates are in no clear order, or one is repeated.</exception>
    public bool IsNewestFirst()
    {
        int[] directions = [.. Readings.Select(Direction).Where(own => own != 0).Distinct()];
        if (directions is [int only])
        {
            return _all.Except(Columns).FirstOrDefault(other => other.Kind == CellKind.Date && !IsClock(other) && ReadingsOf(other) is [var times] && times.OfType<DateTime>().Skip(1).Any() && Direction(times) == -only) is { } rival
                ? throw new ArgumentException($"the dates of {this} and of column {rival} run in opposite directions; leave the wrong one out with --exclude")
                : only < 0;
        }

        if (Readings.Length == 0 || directions.Length > 1)
        {
            throw new ArgumentException(
                Readings.Length == 0
                    ? $"the dates of {this} cannot be read, so the order of the rows is unknown; write them as 2024-01-31, or leave them out with --exclude if the oldest row is first"
                    : $"the dates of {this} rise or fall, depending on whether the day, the month or the year is first; write them as 2024-01-31"
            );
        }

        // The reading that holds longest is the likeliest.
        DateTime?[] likeliest = Readings.MaxBy(FirstOutOfOrder)!;
        throw new ArgumentException(
            Dated(likeliest).GroupBy(row => likeliest[row], (_, rows) => rows.ToArray()).Where(rows => rows.Length > 1).MinBy(rows => rows[1]) is [int first, int second, ..]
                ? $"lines {_lines[first]} and {_lines[second]} have the same date in {this}, and a series needs one row a date; remove the repeats or, if each series has rows of its own, give --long {LongTable.Example(_all)}"
                : $"line {_lines[FirstOutOfOrder(likeliest)]}, {this} is out of order, and returns need prices sorted by date"
        );
    }

    /// <summary>Each row's place among the different dates. Where the day or the month may be first, the series' own order decides.</summary>
    public int[] Ranks(int[][] series)
    {
        if ((Readings.Length == 0 ? 0 : Array.IndexOf(Readings[0], null)) is >= 0 and int undated)
        {
            throw new FormatException($"line {_lines[undated]} has no date that can be read in {this}; write it as 2024-01-31");
        }

        DateTime?[][] sorted = Array.FindAll(Readings, times => series.All(rows => NumberDates.IsSorted(rows.Select(row => times[row]))));
        int[][] ways = Array.ConvertAll(sorted.Length > 0 ? sorted : Readings, times => times.Distinct().Order().ToArray() is var all ? Array.ConvertAll(times, time => Array.BinarySearch(all, time)) : []);
        return ways.All(way => way.SequenceEqual(ways[0]))
            ? ways[0]
            : throw new FormatException($"the order of the dates in {this} depends on whether the day, the month or the year is first; write them as 2024-01-31");
    }

    public override string ToString() => $"{(Columns.Length == 1 ? "column" : "columns")} {string.Join<Column>(" and ", Columns)}";

    private static bool IsClock(Column column) => column.Kind == CellKind.Date && column.Of(CellKind.Date).Take(1).Any(DateText.IsClock);

    private static bool IsConstant(Column column) => Enumerable.Range(0, column.Numbers.Length).All(row => column.TextAt(row) == column.TextAt(0));

    private static IEnumerable<int> Dated(DateTime?[] times) => Enumerable.Range(0, times.Length).Where(row => times[row] is not null);

    private static int FirstOutOfOrder(DateTime?[] times)
    {
        int[] rows = [.. Dated(times)];
        int Step(int place) => Nullable.Compare(times[rows[place]], times[rows[place - 1]]);
        return Enumerable.Range(1, Math.Max(0, rows.Length - 1)).Where(place => Step(place) == 0 || Step(place) != Step(1)).Select(place => rows[place]).FirstOrDefault(times.Length);
    }

    // 1 or -1 where the dates run one way without repeats, and otherwise 0.
    private static int Direction(DateTime?[] times) =>
        FirstOutOfOrder(times) < times.Length ? 0 : (times.OfType<DateTime>().Take(2).ToArray() is [var first, var next] && next < first ? -1 : 1);

    // Dates that are partly numbers and partly text have no common scale.
    private static DateTime?[][] ReadingsOf(Column column)
    {
        Func<double, string> write = column.Of(CellKind.Date).Any() ? _ => "?" : (column.IsPadded && column.Numbers.Max() < 1e5 ? value => $"{value:00-00-00}" : NumberDates.Writer(column.Numbers));
        return ReadingsOf([.. column.Numbers.Select((value, row) => !double.IsNaN(value) ? write(value) : (column[row].Kind is CellKind.Date or CellKind.Unreadable ? column[row].Text : ""))]);
    }

    private static double PartAt(Column column, int row) =>
        column[row] is { Kind: CellKind.Text, Text: var name }
            ? (name is ['Q' or 'q', >= '1' and <= '4'] ? name[1] - '0' : (DateWords.Meaning(name) is > 0 and <= 12 and int month ? month : double.NaN))
            : column.Numbers[row];

    // A column is a part only if it is finer than the dates so far, has a part's range, and puts their repeats in order.
    private Timeline Refined(bool isLong)
    {
        Timeline found = this;
        void Try(Column part, Func<DateTime, bool> isCoarser, Func<DateTime, int, DateTime?> add)
        {
            DateTime?[][] coarse = found.Readings;
            if (!found.Columns.Contains(part) && coarse.Any(times => Direction(times) == 0 && times.OfType<DateTime>().All(isCoarser)) && coarse.All(times => Direction(times) == 0))
            {
                DateTime?[][] finer = [.. coarse.Select(times => times.Select((time, row) => time is null ? null : add(time.Value, row)).ToArray())];
                found = isLong || IsClock(part) || finer.Any(times => NumberDates.IsSorted(times.OfType<DateTime>())) ? new([.. found.Columns, part], _all, _lines, () => finer) : found;
            }
        }

        foreach ((int rank, (string names, int least, int most, Func<DateTime, int, DateTime> add)) in s_parts.Index())
        {
            bool IsCoarser(DateTime time) => rank < 3 ? time.DayOfYear == 1 : (rank == 3 ? time.Day == 1 : rank > 6 || time == time.Date);
            foreach (Column part in _all.Where(column => names.Contains($" {column.Name} ", StringComparison.OrdinalIgnoreCase)))
            {
                if (Enumerable.Range(0, _lines.Length).All(row => PartAt(part, row) is var own && double.IsInteger(own) && own >= least && own <= most))
                {
                    Try(part, IsCoarser, (time, row) => add(time, (int)PartAt(part, row)));
                }
            }
        }

        foreach (Column clock in _all.Where(IsClock))
        {
            Try(clock, time => time == time.Date, (time, row) => time.AddSeconds(DateText.Read(clock[row].Text)?.Seconds ?? 0));
        }

        return found;
    }
}
