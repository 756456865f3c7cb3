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
            && Cells(rows, place) is not null;

        return Fits(start) ? start
            : start > 0 && !rows[start].IsNames && Fits(start - 1) ? start - 1
            : -1;
    }

    public static StoredRow Names(List<RowShape> rows, int place, TableOptions options)
    {
        RowShape row = rows[place];
        if (options.Columns?.Contains(row.Text(0)) == true)
        {
            return row.Row;
        }

        StoredRow names = StoredRow.OfNames(Cells(rows, place)!);
        names.Line = row.Line;
        return names;
    }

    // One for each column of the data. "#" and "# of days" are names themselves.
    private static string[]? Cells(List<RowShape> rows, int place)
    {
        RowShape row = rows[place];
        if (rows.Skip(place + 1).Where(below => below.HasValues).Take(20).MaxBy(below => below.Width) is not { } data)
        {
            return null;
        }

        string[] cells = [.. Enumerable.Range(0, row.Width).Select(row.Text)];
        string first = cells[0].StartsWith("# of ", StringComparison.Ordinal) ? cells[0] : cells[0].TrimStart('#', ' ');
        string[][] ways =
        [
            [.. first.Length > 0 ? [first] : Array.Empty<string>(), .. cells[1..]],
            cells.Length == 1 ? first.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries) : [],
            row.Row.Count == data.Row.Count && first.Length == 0 && !row.Row.IsSpaced ? cells : [],
        ];
        return Array.Find(ways, names =>
            names.Length >= data.Width
            && names.Length <= data.Row.Count
            && (names.Length == data.Row.Count || cells.Length > 1)
        );
    }
}
