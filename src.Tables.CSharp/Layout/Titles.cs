namespace VineFunctional.Tables;

/// <summary>Finds where a table starts, under titles and comments.</summary>
internal static class Titles
{
    /// <summary>The number of a file's first rows that stand above the table.</summary>
    public static int Count(List<RowShape> rows, bool mayHaveHeader)
    {
        int start = mayHaveHeader ? AtNames(rows, start => PastGaps(rows, start + 1)) : 0;
        start = start == 0 && mayHaveHeader ? AtNames(rows, start => PastUnits(rows, start)) : start;
        start = Math.Max(start, AfterCaptions(rows));

        // Names that repeat are told apart by the words above them.
        while (
            mayHaveHeader
            && start > 0
            && rows[start].IsNames
            && HasRepeats(rows[start])
            && rows[start - 1] is { IsNames: true, Width: > 1, IsComment: false } above
            && above.Line + 1 == rows[start].Line
        )
        {
            start--;
        }

        return start;
    }

    private static bool HasRepeats(RowShape row) =>
        Enumerable.Range(0, row.Width).Select(row.Text).Where(text => text.Length > 0).Distinct().Count() < row.Filled;

    // Returns start with a row that has nothing but its date.
    private static int PastGaps(List<RowShape> rows, int start) =>
        Math.Max(start, rows.FindIndex(start, row => row.Words > 0 || row.HasValues));

    // Under a header of several rows, which then is as wide as the data.
    private static int PastUnits(List<RowShape> rows, int start) =>
        rows.FindIndex(start, row => row.HasValues) is var found
        && found > start
        && found <= start + TallHeader.MostRows
        && rows[start].Width >= rows[found].Width
            ? found
            : start;

    /// <summary>
    /// The first row after lone texts and comments, if it is too wide to be a row under them, or is numbers.
    /// </summary>
    private static int AfterCaptions(List<RowShape> rows)
    {
        int start = rows.FindIndex(row =>
            !(row.IsComment || row is { Width: 1, Words: 1 } || row is { Row.Count: 1, Dates: 1 })
        );
        if (start <= 0 || start == rows.Count - 1)
        {
            return 0;
        }

        (RowShape above, RowShape first) = (rows[start - 1], rows[start]);
        return first.IsNames ? (first.Width > 1 ? start : 0)
            : above.IsComment ? start
            : Math.Max(first.Width, rows[start + 1].Width) > 2 || (first[0] == CellKind.Date && first.Row.Count > 1)
                ? start
            : 0;
    }

    /// <summary>
    /// The row of names with numbers under it, if each row above is narrower, or is set off by an empty line and is
    /// words or the one row that describes the data. Three rows of values above it are a table themselves.
    /// </summary>
    private static int AtNames(List<RowShape> rows, Func<int, int> firstData)
    {
        for (int start = 1, values = 0; start < rows.Count - 1 && values < 3; start++)
        {
            RowShape names = rows[start];
            if (names.IsNames && rows[firstData(start)].HasValues)
            {
                List<RowShape> above = rows[..start].FindAll(row => !row.IsComment);
                bool isSetOff = names.Line > rows[start - 1].Line + 1 && rows[start + 1].Line == names.Line + 1;
                if (
                    above.TrueForAll(row => row.Filled < names.Filled || (isSetOff && row.Numbers == 0))
                    || (isSetOff && above.Count(row => row.Numbers > 0) == 1 && rows.Count > start + 3)
                )
                {
                    return start;
                }
            }

            values +=
                names.Numbers + names.Dates > 1 && !names.IsNames && !names.IsComment && !names.IsWord(names.First)
                    ? 1
                    : 0;
        }

        return 0;
    }
}
