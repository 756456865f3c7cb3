namespace VineFunctional.Tables;

/// <summary>Turns a table with a row for each variable and date into one with a column for each variable.</summary>
internal static class LongTable
{
    public static TableDraft Widen(TableDraft draft)
    {
        (TableOptions options, List<string> notes, int[] lines) = (draft.Options, draft.Notes, draft.Lines);
        Column[] chosen = draft.Find([options.LongColumns!.Value.Name, options.LongColumns.Value.Value]);
        (string[] levels, double[] codes, _) = draft.ToCategory(chosen[0], options, notes);
        draft.CheckNumbers(chosen[1..], options with { Columns = [] }, notes);
        int unnamed = Array.FindIndex(codes, double.IsNaN);
        Refuse.For(unnamed < 0 ? null : $"line {lines[unnamed]}, column {chosen[0]} names no variable");
        int[][] series = [.. chosen[0].Rows.GroupBy(row => codes[row], (_, rows) => rows.ToArray())];
        (Column[] key, int[] places, bool isDated) = Match(draft, chosen, series);
        Column[] dates = isDated ? key : [];
        int[] firsts = [.. chosen[0].Rows.DistinctBy(row => places[row]).OrderBy(row => places[row])];
        Refuse.TooMany(firsts.Length, series.Length);
        object?[] Cells(int row) => [.. dates.Select(own => own.TextAt(row)), .. new object?[series.Length]];
        Row[] rows = [.. firsts.Select(row => new Row(lines[row], Cells(row)))];
        foreach ((int place, int[] own) in series.Index())
        {
            Array.ForEach(own, row => rows[places[row]].Values![dates.Length + place] = chosen[1].Numbers[row]);
        }

        string matched =
            $"with rows matched {(isDated ? "and sorted " : "")}by {(key is [] ? "their order" : Cell.List(key))}";
        string idle = Cell.List([.. draft.Columns.Except([.. chosen, .. key])]);
        notes.Add($"made a column of {chosen[1]} for each {chosen[0]}, {matched}");
        notes.AddRange(idle == "" ? [] : [$"set aside {idle}"]);
        var wide = new TableBuilder(draft.File.Source, options with { LongColumns = null }, null, draft.File.Token);
        wide.Start([.. dates.Select(column => column.Name), .. series.Select(own => levels[(int)codes[own[0]]])]);
        Array.ForEach(rows, row => wide.Takes(row));
        wide.AddRows(rows);
        return wide.ToDraft(notes);
    }

    /// <summary>The columns that match rows, each row's place in the wide table, and whether that is by date.</summary>
    private static (Column[] Key, int[] Places, bool IsDated) Match(TableDraft draft, Column[] chosen, int[][] series)
    {
        IEnumerable<int>? Clash(int[] places) =>
            series.SelectMany(rows => rows.GroupBy(row => places[row])).FirstOrDefault(rows => rows.Count() > 1);

        Column[] others = [.. draft.Columns.Except(chosen).Where(column => column.Kind != CellKind.Missing)];
        Timeline? dates = Timeline.Find(others, draft.Lines, isLong: true);
        int[]? byDate = dates?.Ranks(series);
        if (byDate is not null && Clash(byDate) is null)
        {
            return (dates!.Columns, byDate, true);
        }

        // Measurements differ from row to row, and so tell all rows apart without matching any.
        Column[] leading = [.. others.Where(column => column.Aside is null && column.Place < chosen[1].Place)];
        leading = [.. (dates?.Columns ?? []).Union(leading)];
        Column[][] keys = [.. dates is null ? others.Chunk(1) : [], leading];
        bool Matches(int[] places) => Clash(places) is null && places.Max() < 0.75 * places.Length;
        if (Array.Find(keys, key => key.Length > 0 && Matches(ByValue(key))) is { } found)
        {
            return (found, ByValue(found), false);
        }

        string shown = Cell.List(dates?.Columns ?? leading);
        if (shown != "" && Clash(byDate ?? ByValue(leading))?.ToArray() is [int first, int second, ..])
        {
            string lines = $"lines {draft.Lines[first]} and {draft.Lines[second]}";
            Refuse.For($"{lines} both give '{chosen[0].TextAt(first)}' a value for the same {shown}; remove one");
        }

        Refuse.If(shown != "", $"the variables' rows cannot be matched, since they have no {shown} in common");
        Refuse.If(series.Any(own => own.Length != series[0].Length), "the variables have different numbers of rows");
        IEnumerable<(int Index, int Item)> inOrder = series.SelectMany(rows => rows.Index()).OrderBy(row => row.Item);
        return ([], [.. inOrder.Select(row => row.Index)], false);
    }

    // In the order in which they first appear.
    private static int[] ByValue(Column[] key)
    {
        Dictionary<string, int> seen = [];
        IEnumerable<string> texts = key[0].Rows.Select(row => string.Join('\n', key.Select(own => own.TextAt(row))));
        return [.. texts.Select(text => seen.TryGetValue(text, out int place) ? place : seen[text] = seen.Count)];
    }
}
