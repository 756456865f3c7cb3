namespace VineFunctional.Tables;

/// <summary>Turns a table with a row for each variable and date into one with a column for each variable.</summary>
internal static class LongTable
{
    /// <summary>What --long would probably be for these columns.</summary>
    public static string Example(ColumnBuilder[] columns)
    {
        ColumnBuilder[] numeric = Array.FindAll(columns, column => column is { Kind: CellKind.Number, Aside: null });
        ColumnBuilder? value = Array.Find(numeric, column =>
            column.Name.Contains("close", StringComparison.OrdinalIgnoreCase)
        ) ?? numeric.FirstOrDefault();
        return Array.Find(columns, column => column.Kind == CellKind.Text) is { } name && value is not null
            ? $"NAME-COLUMN,VALUE-COLUMN, such as --long {Cell.Show($"{name.Name},{value.Name}")}"
            : "NAME-COLUMN,VALUE-COLUMN";
    }

    public static TableDraft Widen(TableDraft draft, TableOptions options)
    {
        (string nameColumn, string valueColumn) = options.LongColumns!.Value;
        Remarks remarks = draft.Remarks.Copy();
        TableOptions both = new() { Columns = [nameColumn, valueColumn], LongColumns = options.LongColumns };
        ColumnBuilder[] chosen = ColumnChoice.Choose(draft.Columns, null, both, remarks);
        DecimalMark mark = DecimalMarks.Settle(chosen[1..], options.DecimalMark, draft.CommaIsLikely, remarks);
        (Category names, double[] values) = (chosen[0].ToCategory(), chosen[1].ToValues(mark));
        TableDraft.NoteReadings(chosen[1..], chosen[..1], remarks);
        if (Array.FindIndex(names.Codes, double.IsNaN) is >= 0 and int unnamed)
        {
            throw new FormatException($"line {draft.Lines[unnamed]}, column {chosen[0].Label} names no variable");
        }

        (ColumnBuilder[] key, int[] places, bool isDated) = LongRows.Find(draft, chosen, names, remarks);
        int[] firstRows =
        [
            .. places.Index().DistinctBy(row => row.Item).OrderBy(row => row.Item).Select(row => row.Index),
        ];
        Limits.CheckSize(firstRows.Length, names.Levels.Length);
        List<ColumnBuilder> wide = [.. isDated ? key.Select(column => column.Rows(firstRows)) : []];
        foreach (IGrouping<double, int> rows in Enumerable.Range(0, places.Length).GroupBy(row => names.Codes[row]))
        {
            double[] column = [.. Enumerable.Repeat(double.NaN, firstRows.Length)];
            foreach (int row in rows)
            {
                column[places[row]] = values[row];
            }

            wide.Add(new(names.Levels[(int)rows.Key], wide.Count, TextUse.None, new([])));
            Array.ForEach(column, wide[^1].Add);
        }

        string[] idle = [.. draft.Columns.Except([.. chosen, .. key]).Select(column => column.Label)];
        remarks.Note(
            $"made {names.Levels.Length} columns of {chosen[1].Label}, one for each {chosen[0].Label}, with rows "
                + (isDated ? "matched and sorted " : "matched ")
                + $"by {(key.Length > 0 ? ColumnChoice.List(key.Select(column => column.Label)) : "their order")}"
                + (idle.Length > 0 ? $"; set aside {ColumnChoice.List(idle)}" : "")
        );
        return draft with
        {
            Columns = [.. wide],
            HasNames = true,
            Lines = [.. firstRows.Select(row => draft.Lines[row])],
            Remarks = remarks,
        };
    }
}
