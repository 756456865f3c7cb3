namespace VineFunctional.Tables;

/// <summary>Turns a table with a row for each variable and date into one with a column for each variable.</summary>
internal static class LongTable
{
    /// <summary>What --long would probably be for these columns.</summary>
    public static string Example(Column[] columns) =>
        Array.Find(columns, column => column.Kind == CellKind.Text) is { } name
        && columns.Where(column => column is { Kind: CellKind.Number, Aside: null }).MaxBy(column => column.Name.Contains("close", StringComparison.OrdinalIgnoreCase)) is { } value
            ? $"NAME-COLUMN,VALUE-COLUMN, such as --long {Cell.Show($"{name.Name},{value.Name}")}"
            : "NAME-COLUMN,VALUE-COLUMN";

    public static TableDraft Widen(TableDraft draft)
    {
        (TableOptions options, List<string> notes) = (draft.Options, draft.Notes);
        Column[] chosen = ColumnChoice.Find(draft.Columns, [options.LongColumns!.Value.Name, options.LongColumns.Value.Value]);
        Category names = draft.ToCategory(chosen[0], options, notes);
        draft.CheckNumbers(chosen[1..], options with { Columns = [] }, notes);
        if (Array.FindIndex(names.Codes, double.IsNaN) is >= 0 and int unnamed)
        {
            throw new FormatException($"line {draft.Lines[unnamed]}, column {chosen[0]} names no variable");
        }

        int[][] series = [.. Enumerable.Range(0, draft.Lines.Length).GroupBy(row => names.Codes[row], (_, rows) => rows.ToArray())];
        string NameOf(int row) => names.Levels[(int)names.Codes[row]];
        (Column[] key, int[] places, bool isDated) = Match(draft, chosen, series, NameOf);
        Column[] dates = isDated ? key : [];
        int[] firsts = [.. Enumerable.Range(0, places.Length).DistinctBy(row => places[row]).OrderBy(row => places[row])];
        Limits.CheckSize(firsts.Length, series.Length);
        object?[][] cells = Array.ConvertAll(firsts, row => (object?[])[.. dates.Select(column => column.TextAt(row)), .. new object?[series.Length]]);
        foreach ((int place, int[] rows) in series.Index())
        {
            Array.ForEach(rows, row => cells[places[row]][dates.Length + place] = chosen[1].Numbers[row]);
        }

        Column[] idle = [.. draft.Columns.Except([.. chosen, .. key])];
        notes.Add(
            $"made {series.Length} columns of {chosen[1]}, one for each {chosen[0]}, with rows matched {(isDated ? "and sorted " : "")}"
                + $"by {(key.Length > 0 ? Cell.List(key) : "their order")}{(idle.Length > 0 ? $"; set aside {Cell.List(idle)}" : "")}"
        );
        var wide = new TableBuilder(draft.File.Source, options with { LongColumns = null }, null, draft.File.Token) { Notes = notes };
        wide.Start([.. dates.Select(column => column.Name), .. series.Select(rows => NameOf(rows[0]))]);
        Row[] all = [.. firsts.Zip(cells, (row, values) => new Row(draft.Lines[row], values))];
        wide.Kept?.AddRange(all);
        wide.AddRows(all);
        return wide.ToDraft(notes);
    }

    /// <summary>The columns that match rows, each row's place in the wide table, and whether that is by date.</summary>
    private static (Column[] Key, int[] Places, bool IsDated) Match(TableDraft draft, Column[] chosen, int[][] series, Func<int, string> nameOf)
    {
        int[]? Clash(int[] places) => series.SelectMany(rows => rows.GroupBy(row => places[row])).FirstOrDefault(rows => rows.Count() > 1)?.ToArray();

        Column[] others = [.. draft.Columns.Except(chosen).Where(column => column.Kind != CellKind.Missing)];
        Timeline? timeline = Timeline.Find(others, draft.Lines, isLong: true);
        int[]? byDate = timeline?.Ranks(series);
        if (byDate is not null && Clash(byDate) is null)
        {
            return (timeline!.Columns, byDate, true);
        }

        // Measurements differ from row to row, and so tell all rows apart without matching any.
        Column[] leading = Array.FindAll(others, column => column.Aside is null && column.Place < chosen[1].Place);
        Column[][] keys = timeline is null ? [.. others.Select(column => new[] { column }), leading] : [[.. timeline.Columns.Union(leading)]];
        if (Array.Find(keys, key => key.Length > 0 && ByValue(key) is var places && Clash(places) is null && places.Max() < 0.75 * places.Length) is { } found)
        {
            return (found, ByValue(found), false);
        }

        if (byDate is not null || leading.Length > 0)
        {
            string key = Cell.List(timeline?.Columns ?? leading);
            throw new FormatException(
                Clash(byDate ?? ByValue(leading)) is [int first, int second, ..]
                    ? $"lines {draft.Lines[first]} and {draft.Lines[second]} both give {Cell.Show(nameOf(first))} a value for the same {key}; remove one"
                    : $"the variables' rows cannot be matched, because they have no values of {key} in common"
            );
        }

        return series.All(rows => rows.Length == series[0].Length)
            ? ([], [.. series.SelectMany(rows => rows.Index()).OrderBy(row => row.Item).Select(row => row.Index)], false)
            : throw new FormatException("the variables have different numbers of rows, and no column of dates or identifiers matches them");
    }

    // In the order in which they first appear.
    private static int[] ByValue(Column[] key)
    {
        Dictionary<string, int> seen = [];
        return
        [
            .. Enumerable
                .Range(0, key[0].Numbers.Length)
                .Select(row => string.Join('\n', key.Select(column => column.TextAt(row))))
                .Select(text => seen.TryGetValue(text, out int place) ? place : seen[text] = seen.Count),
        ];
    }
}
