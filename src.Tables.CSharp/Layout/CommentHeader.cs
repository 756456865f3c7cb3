namespace VineFunctional.Tables;

/// <summary>Names behind a #, as NumPy and gnuplot have them.</summary>
internal static class CommentHeader
{
    /// <summary>The place of such a row: the last comment above the data, or the table's first row. Or -1.</summary>
    public static int Place(List<RowShape> rows, int start)
    {
        bool Fits(int place) =>
            rows[place].Row[0] is ['#', ..]
            && !rows[place].Row.IsQuoted(0)
            && rows[place].Numbers == 0
            && rows.FindIndex(place + 1, row => row.Numbers > 0) is > 0 and int data
            && Cells(rows[place], rows[data]) is not null;

        return Fits(start) ? start
            : start > 0 && rows[start].Numbers > 0 && Fits(start - 1) ? start - 1
            : -1;
    }

    public static StoredRow Names(List<RowShape> rows, int place, TableOptions options)
    {
        RowShape row = rows[place];
        if (options.Columns?.Contains(row.Text(0)) == true)
        {
            return row.Row;
        }

        StoredRow names = StoredRow.OfNames(Cells(row, rows[rows.FindIndex(place + 1, data => data.Numbers > 0)])!);
        names.Line = row.Line;
        return names;
    }

    // One for each column of the data. "#" and "# of days" are names themselves.
    private static string[]? Cells(RowShape row, RowShape data)
    {
        string[] cells = [.. Enumerable.Range(0, row.Width).Select(row.Text)];
        string first = cells[0].StartsWith("# of ", StringComparison.Ordinal) ? cells[0] : cells[0].TrimStart('#', ' ');
        string[][] ways =
        [
            [.. first.Length > 0 ? [first] : Array.Empty<string>(), .. cells[1..]],
            cells.Length == 1 ? first.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries) : [],
            row.Row.Count == data.Row.Count && first.Length == 0 && !row.Row.IsSpaced ? cells : [],
        ];
        return Array.Find(ways, names => names.Length >= data.Width && names.Length <= data.Row.Count);
    }
}
