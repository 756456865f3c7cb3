namespace VineFunctional.Tables;

/// <summary>Finds which rows of a long table make one row of the wide one.</summary>
internal static class LongRows
{
    /// <summary>The columns that match rows, each row's place in the wide table, and whether that is by date.</summary>
    /// <param name="draft">The long table.</param>
    /// <param name="chosen">Its columns of names and of values.</param>
    /// <param name="names">The names.</param>
    /// <param name="remarks">Takes any doubt about the dates.</param>
    public static (ColumnBuilder[] Key, int[] Places, bool IsDated) Find(
        TableDraft draft,
        ColumnBuilder[] chosen,
        Category names,
        Remarks remarks
    )
    {
        ColumnBuilder[] others = [.. draft.Columns.Except(chosen).Where(column => column.Kind != CellKind.Missing)];
        int[][] series =
        [
            .. names.Codes.Index().GroupBy(row => row.Item, (_, rows) => rows.Select(row => row.Index).ToArray()),
        ];
        int[]? Clash(int[] places) =>
            series
                .SelectMany(rows => rows.GroupBy(row => places[row]))
                .FirstOrDefault(rows => rows.Count() > 1)
                ?.ToArray();

        // Measurements differ from row to row, and so tell all rows apart without matching any.
        bool Matches(int[] places) => Clash(places) is null && places.Max() < 0.75 * places.Length;

        Timeline? timeline = Timeline.Find(others);
        int[]? byDate = timeline is null ? null : ByDate(timeline, series, draft.Lines);

        // Dates in several columns may be in order only within each series.
        if (
            (byDate is null || Clash(byDate) is not null)
            && Timeline.Find(others, series) is { } within
            && within.IsSorted(series, strictly: true)
        )
        {
            (timeline, byDate) = (within, ByDate(within, series, draft.Lines));
        }

        if (byDate is not null && Clash(byDate) is null)
        {
            if (timeline!.Contradiction(others, series) is { } contradiction)
            {
                remarks.Warn(contradiction);
            }

            return (timeline.Columns, byDate, true);
        }

        ColumnBuilder[] leading =
        [
            .. others
                .Where(column => column.Aside is null)
                .Intersect(draft.Columns.TakeWhile(column => column != chosen[1])),
        ];
        ColumnBuilder[][] keys = timeline is null
            ? [.. others.Select(column => new[] { column }), leading]
            :
            [
                [.. timeline.Columns.Union(leading)],
            ];
        if (Array.Find(keys, key => key.Length > 0 && Matches(ByValue(key))) is { } found)
        {
            return (found, ByValue(found), false);
        }

        if (byDate is not null || leading.Length > 0)
        {
            int[]? rows = Clash(byDate ?? ByValue(leading));
            string key = ColumnChoice.List((timeline?.Columns ?? leading).Select(column => column.Label));
            throw new FormatException(
                rows is null
                    ? $"the variables' rows cannot be matched, because they have no values of {key} in common"
                    : $"lines {draft.Lines[rows[0]]} and {draft.Lines[rows[1]]} both give "
                        + $"{Cell.Show(names.Levels[(int)names.Codes[rows[0]]])} a value for the same {key}; remove one"
            );
        }

        return series.All(rows => rows.Length == series[0].Length)
            ? (
                [],
                [.. series.SelectMany(rows => rows.Index()).OrderBy(row => row.Item).Select(row => row.Index)],
                false
            )
            : throw new FormatException(
                "the variables have different numbers of rows, and no column of dates or identifiers matches them"
            );
    }

    // Oldest first. Where the day or the month may be first, each variable's own order decides.
    private static int[] ByDate(Timeline timeline, int[][] series, int[] lines)
    {
        int[] rows = timeline.Rows;
        if (rows.Length < lines.Length)
        {
            int line = lines[Enumerable.Range(0, lines.Length).Except(rows).First()];
            throw new FormatException(
                $"line {line} has no date that can be read in {timeline}; write it as 2024-01-31"
            );
        }

        bool Sorts(Comparer<int> order) => Timeline.Sorts(order, series, strictly: false);
        int[] Places(Comparer<int> order)
        {
            (int[] places, int[] sorted) = (new int[rows.Length], [.. rows.Order(order)]);
            foreach ((int before, int row) in sorted.Zip(sorted.Skip(1)))
            {
                places[row] = places[before] + (order.Compare(before, row) == 0 ? 0 : 1);
            }

            return places;
        }

        int[][] ways =
        [
            .. (timeline.Orders.Any(Sorts) ? timeline.Orders.Where(Sorts) : timeline.Orders).Select(Places),
        ];
        return ways.All(way => way.SequenceEqual(ways[0]))
            ? ways[0]
            : throw new FormatException(
                $"the order of the dates in {timeline} depends on whether the day, the month or the year is first; "
                    + $"write them as 2024-01-31"
            );
    }

    // In the order in which they first appear.
    private static int[] ByValue(ColumnBuilder[] key)
    {
        int[] places = new int[key[0].Numbers.Length];
        foreach (
            double[] codes in key.Select(column =>
                column.FirstNonNumber is null ? column.Numbers : column.ToCategory().Codes
            )
        )
        {
            Dictionary<(int, double), int> seen = [];
            for (int row = 0; row < places.Length; row++)
            {
                seen.TryAdd((places[row], codes[row]), seen.Count);
                places[row] = seen[(places[row], codes[row])];
            }
        }

        return places;
    }
}
