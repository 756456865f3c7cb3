namespace VineFunctional.Tables;

/// <summary>A table's dates, kept to tell which way time runs.</summary>
internal sealed class Timeline
{
    private readonly string _label;

    // Each way to read the dates: for each column, from the coarsest, a time for each row. NaN is missing.
    private readonly Lazy<double[][][]> _readings;

    private Timeline(ColumnBuilder[] columns, string remedy)
    {
        (Columns, Remedy) = (columns, remedy);
        _label = string.Join(" and ", columns.Select(column => column.Label));
        _readings = new(() =>
            [.. ReadingsOf(columns[0]).Select(first => (double[][])[first, .. columns.Skip(1).Select(PartOf)])]
        );
    }

    /// <summary>The column of dates, and any that say the month, the day or the hour within them.</summary>
    public ColumnBuilder[] Columns { get; }

    /// <summary>Each way to read the dates, as a comparison of rows.</summary>
    public IEnumerable<Comparer<int>> Orders => _readings.Value.Select(OrderOf);

    /// <summary>The rows that have a date.</summary>
    public int[] Rows =>
        _readings.Value is [[var times, ..], ..]
            ? [.. Enumerable.Range(0, times.Length).Where(row => !double.IsNaN(times[row]))]
            : [];

    private string Remedy { get; }

    /// <summary>
    /// The first column of dates that vary, before any clock, with the columns that tell its rows apart.
    /// </summary>
    /// <param name="columns">The columns to look among.</param>
    /// <param name="series">The rows of each series of a long table, whose dates run within it and not across.</param>
    public static Timeline? Find(ColumnBuilder[] columns, int[][]? series = null)
    {
        ColumnBuilder? main = columns
            .Where(column => column.Kind == CellKind.Date)
            .OrderBy(column => (IsClock(column), column.IsConstant))
            .FirstOrDefault();

        // One year, or years that start again with each series, are no dates until the other columns show it.
        if (
            (main is null || IsClock(main) || main.IsConstant)
            && Array.Find(columns, NumberDates.AreYears) is { } years
            && Refined(years, columns, series) is var byYear
            && byYear.Columns.Any(column => !IsClock(column) && !column.IsConstant)
            && byYear.IsSorted(series, strictly: false)
        )
        {
            return byYear;
        }

        return main is null ? null : Refined(main, columns, series);
    }

    /// <summary>Whether the dates run one way, in all the rows or in each series.</summary>
    public bool IsSorted(int[][]? series, bool strictly) =>
        series is null ? Runs(1, strictly) || Runs(-1, strictly) : Orders.Any(order => Sorts(order, series, strictly));

    /// <summary>Whether each series runs one way in an order.</summary>
    public static bool Sorts(Comparer<int> order, int[][] series, bool strictly) =>
        series.All(own => Math.Max(Run(own, order, 1, strictly), Run(own, order, -1, strictly)) == own.Length);

    /// <summary>Another column of dates must not run against these, in all the rows or in each series.</summary>
    public string? Contradiction(ColumnBuilder[] columns, int[][]? series = null) =>
        (
            from other in columns.Except(Columns)
            where other.Kind == CellKind.Date && !IsClock(other)
            let rival = new Timeline([other], Remedy)
            where (series ?? [Rows]).All(rows => Direction(rows) * rival.Direction(rows) < 0)
            select $"the dates of {this} and of {rival} run in opposite directions, and time is taken from {_label}; "
                + $"if that is wrong, {(series is null ? "leave it out with --exclude" : "remove it from the file")}"
        ).FirstOrDefault();

    /// <summary>Numbers above the first date or under the last may be codes or averages.</summary>
    public IEnumerable<string> UndatedEnds(double[][] values, int[] lines)
    {
        ColumnBuilder dates = Columns[0];
        if (dates.FirstText is not null)
        {
            yield break;
        }

        double[] numbers = dates.Numbers;
        (int first, int last) = dates.Dates is [var top, ..] ? (top.Row, dates.Dates[^1].Row) : (-1, -1);
        bool IsUndated(int row) => row != first && row != last && double.IsNaN(numbers[row]);
        foreach ((int start, int step, string side) in new[] { (0, 1, "above"), (lines.Length - 1, -1, "under") })
        {
            for (int row = start; row >= 0 && row < lines.Length && IsUndated(row); row += step)
            {
                if (values.Any(column => !double.IsNaN(column[row])))
                {
                    yield return $"line {lines[row]}, {side} the dated rows, has no date in column {dates.Label} but "
                        + "is read as data; remove it if it is no observation, such as codes or averages";
                    break;
                }
            }
        }
    }

    /// <summary>Each row's date as it is written.</summary>
    public string[] Labels() =>
        Columns
            .Select(column => column.ToRowTexts().Levels)
            .Aggregate((all, part) => [.. all.Zip(part, (first, next) => $"{first} {next}")]);

    /// <summary>Series that stand side by side, each under its own "Date", must have the same dates.</summary>
    public string? Misalignment(ColumnBuilder[] columns, int[] lines) =>
        (
            from other in columns
            where other != Columns[0] && other.Kind == CellKind.Date && other.Name.Split('.')[0] == Columns[0].Name
            from pair in other.Dates.Zip(Columns[0].Dates)
            where pair.First != pair.Second
            select $"line {lines[Math.Min(pair.First.Row, pair.Second.Row)]} has different dates in the columns named "
                + $"{_label}, so its values do not belong together; align the series, or stack them for --long"
        ).FirstOrDefault();

    /// <summary>Whether time runs backwards, in the only order of day and month in which it runs one way.</summary>
    /// <exception cref="ArgumentException">The dates are in no clear order, or one is repeated.</exception>
    public bool IsNewestFirst(int[] lines)
    {
        int[] rows = Rows;
        if (rows.Length == 0)
        {
            throw new ArgumentException(
                $"the dates of column {_label} cannot be read, so the order of the rows is unknown; write them as "
                    + $"2024-01-31, or leave them out with --exclude if the oldest row is first"
            );
        }

        (bool rises, bool falls) = (Runs(1, strictly: true), Runs(-1, strictly: true));
        if (rises && falls && rows.Length > 1)
        {
            throw new ArgumentException(
                $"the dates of column {_label} rise or fall, depending on whether the day, the month or the year is "
                    + $"first; write them as 2024-01-31"
            );
        }

        if (rises || falls)
        {
            return !rises;
        }

        // The reading that holds longest is the likeliest.
        (Comparer<int> order, int length) = Orders
            .Select(order => (order, Length: Math.Max(Run(rows, order, 1, true), Run(rows, order, -1, true))))
            .MaxBy(reading => reading.Length);
        int[] sorted = [.. rows.OrderBy(row => row, order)];
        (int First, int Second)[] repeats =
        [
            .. sorted.Zip(sorted.Skip(1)).Where(pair => order.Compare(pair.First, pair.Second) == 0),
        ];
        throw new ArgumentException(
            repeats.Length > 0 && repeats.MinBy(pair => pair.Second) is var (first, second)
                ? $"lines {lines[first]} and {lines[second]} have the same date in column {_label}, and a series needs "
                    + $"one row a date; remove the repeats or, if each series has rows of its own, give --long {Remedy}"
                : $"line {lines[rows[length]]}, column {_label} is out of order, and returns need prices sorted by date"
        );
    }

    /// <summary>How many of the rows, from the first, run in a direction.</summary>
    public static int Run(int[] rows, Comparer<int> order, int direction, bool strictly) =>
        1
        + rows.Zip(rows.Skip(1))
            .TakeWhile(step => direction * order.Compare(step.Second, step.First) >= (strictly ? 1 : 0))
            .Count();

    public override string ToString() => $"{(Columns.Length == 1 ? "column" : "columns")} {_label}";

    private static Timeline Refined(ColumnBuilder main, ColumnBuilder[] columns, int[][]? series)
    {
        string remedy = LongTable.Example(columns);
        var found = new Timeline([main], remedy);
        IEnumerable<ColumnBuilder> parts = columns
            .Where(column => column != main && (IsClock(column) || NumberDates.PartNamed(column.Name) >= 0))
            .OrderBy(column => NumberDates.PartNamed(IsClock(column) ? "time" : column.Name));
        foreach (ColumnBuilder part in parts)
        {
            var finer = new Timeline([.. found.Columns, part], remedy);
            bool isPart =
                IsClock(part) || (PartOf(part).All(double.IsInteger) && finer.IsSorted(series, strictly: false));
            found = isPart && !found.IsSorted(series, strictly: true) ? finer : found;
        }

        return found;
    }

    private static bool IsClock(ColumnBuilder column) =>
        column is { Kind: CellKind.Date, Dates: [var first, ..] } && DateText.Read(first.Text) is { IsClock: true };

    private static Comparer<int> OrderOf(double[][] columns) =>
        Comparer<int>.Create(
            (first, second) =>
            {
                int found = 0;
                for (int place = 0; found == 0 && place < columns.Length; place++)
                {
                    found = columns[place][first].CompareTo(columns[place][second]);
                }

                return found;
            }
        );

    private static double[] PartOf(ColumnBuilder column) =>
        column.Kind == CellKind.Text
            ? [.. column.ToCategory().ToLabels().Select(MonthOrQuarter)]
            : ReadingsOf(column).FirstOrDefault(column.Numbers);

    private static double MonthOrQuarter(string name) =>
        name is ['Q' or 'q', >= '1' and <= '4'] ? name[1] - '0'
        : DateWords.Meaning(name) is > 0 and int month ? month
        : double.NaN;

    private static double[][] ReadingsOf(ColumnBuilder column)
    {
        if (column.Dates.Count == 0)
        {
            return NumberDates.Times(column);
        }

        // Dates that are partly numbers and partly text have no common scale.
        if (column.Count(CellKind.Number) + column.Count(CellKind.Unreadable) > 0)
        {
            return [];
        }

        DateText[] dates = [.. column.Dates.Select(date => DateText.Read(date.Text) ?? DateText.Unreadable)];
        double[]? Read(int reading)
        {
            (double[] times, int year) = ([.. column.Numbers], 2000);
            foreach ((DateText date, (int row, _)) in dates.Zip(column.Dates))
            {
                if (double.IsNaN(times[row] = date.Time(reading, ref year)))
                {
                    return null;
                }
            }

            return times;
        }

        int count = Array.Exists(dates, date => date.Roles.Length > 1) ? DateText.Readings : 1;
        return [.. Enumerable.Range(0, count).Select(Read).OfType<double[]>()];
    }

    // 1 or -1 where the rows that have a date run only that way, and otherwise 0.
    private int Direction(int[] rows)
    {
        int[] dated = _readings.Value is [[var times, ..], ..] ? [.. rows.Where(row => !double.IsNaN(times[row]))] : [];
        int Holds(int direction) => Orders.Any(order => Run(dated, order, direction, false) == dated.Length) ? 1 : 0;
        return Holds(1) - Holds(-1);
    }

    private bool Runs(int direction, bool strictly) =>
        Rows is var rows && Orders.Any(order => Run(rows, order, direction, strictly) == rows.Length);
}
