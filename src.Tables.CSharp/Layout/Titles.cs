namespace VineFunctional.Tables;

/// <summary>Finds where a table starts, under titles and comments.</summary>
internal static class Titles
{
    /// <summary>The number of a file's first rows that stand above the table.</summary>
    public static int Count(List<RowShape> rows, bool mayHaveHeader)
    {
        int start = Math.Max(AfterCaptions(rows), mayHaveHeader ? AtNames(rows, start => start + 1) : 0);
        if (start == 0 && mayHaveHeader)
        {
            start = AtNames(rows, start => FirstWithNumbers(rows, start));
        }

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

    // Under a header of several rows, which then is as wide as they are.
    private static int FirstWithNumbers(List<RowShape> rows, int start) =>
        rows.FindIndex(start, row => row.Numbers > 0) is var found
        && found > start
        && found <= start + Header.MostRows
        && rows[start].Width >= rows[found].Width
            ? found
            : start;

    /// <summary>
    /// The first row after lone texts and comments, if it is too wide to be a row under them, or is numbers.
    /// </summary>
    private static int AfterCaptions(List<RowShape> rows)
    {
        int start = rows.FindIndex(row =>
            !(row.IsComment || row is { Width: 1, Words: 1 } || (row is { Width: 1, Dates: 1 } && rows[^1].Width > 2))
        );
        if (start <= 0 || start == rows.Count - 1)
        {
            return 0;
        }

        (RowShape above, RowShape first) = (rows[start - 1], rows[start]);
        return first.IsNames ? (first.Width > 1 ? start : 0)
            : above.IsComment ? start
            : first.Width > 2 ? start
            : 0;
    }

    /// <summary>
    /// The row of names with numbers under it, if each row above is narrower, or is words set off by an empty line.
    /// </summary>
    private static int AtNames(List<RowShape> rows, Func<int, int> firstData)
    {
        for (int start = 1; start < rows.Count - 1; start++)
        {
            bool isSetOff = rows[start].Line > rows[start - 1].Line + 1 && rows[start + 1].Line == rows[start].Line + 1;
            if (
                rows[start].IsNames
                && rows[firstData(start)].Numbers > 0
                && rows.Take(start)
                    .All(row => row.Filled < rows[start].Filled || row.IsComment || (isSetOff && row.Numbers == 0))
            )
            {
                return start;
            }
        }

        return 0;
    }
}
