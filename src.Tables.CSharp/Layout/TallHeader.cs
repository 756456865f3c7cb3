namespace VineFunctional.Tables;

/// <summary>A header of several rows: levels of names, and under them any units or types.</summary>
internal static class TallHeader
{
    public const int MostRows = 6;

    /// <summary>The header among a table's first rows, or null if it is the first alone.</summary>
    public static Header? Find(List<RowShape> rows, Remarks remarks)
    {
        CellKind[] kinds = RowShape.KindsOf([.. rows.Skip(1).Where(row => row.Numbers > 0)]);
        int count = 1;
        while (
            count < Math.Min(MostRows, rows.Count - 1)
            && (IsIndexNames(rows, count, kinds) || IsWords(rows[count], kinds))
        )
        {
            count++;
        }

        if (count == 1)
        {
            return null;
        }

        // As many levels as it takes to tell the columns apart; all of them if pandas wrote them.
        RowShape? index = IsIndexNames(rows, count - 1, kinds) ? rows[count - 1] : null;
        int used = index is not null
            ? count - 1
            : Enumerable.Range(1, count).FirstOrDefault(levels => AreDistinct(Join(rows[..levels]), kinds), 1);
        string[] names = Join(rows[..used]);
        for (int place = 0; place < Math.Min(index?.Width ?? 0, names.Length); place++)
        {
            names[place] = index!.Text(place);
        }

        if (names[0].Length == 0 && NumberDates.IsLikelyName(rows[count - 1].Text(0)))
        {
            names[0] = rows[count - 1].Text(0);
        }

        if (used > 1)
        {
            remarks.Note(
                $"lines {rows[0].Line} to {(index ?? rows[used - 1]).Line} are one header, whose names were joined"
            );
        }

        foreach (RowShape row in index is null ? rows[used..count] : [])
        {
            remarks.Note(
                $"passed over line {row.Line}, under the header, as units or types ({row.Shown}); if it holds the "
                    + $"names, give --skip {row.Line - 1}"
            );
        }

        return new(rows[0].Line, names, count);
    }

    // Where the data has numbers or dates. One word alone is more likely a bad cell, and a unit may be 1.
    private static bool IsWords(RowShape row, CellKind[] kinds)
    {
        int[] typed =
        [
            .. Enumerable.Range(0, kinds.Length).Where(place => kinds[place] is CellKind.Number or CellKind.Date),
        ];
        int[] words =
        [
            .. typed.Where(place => row.IsWord(place) && !MissingMarks.IsKnownAmongNumbers(row.Text(place))),
        ];
        return row.Dates == 0
            && row.Numbers == typed.Count(place => row.Text(place) == "1")
            && words.Length > row.Numbers
            && (
                words.Length > 1
                || row.Text(words[0]) is ['(' or '[' or '%', ..]
                || kinds[words[0]] == CellKind.Date
                || (kinds[0] == CellKind.Date && row[0] == CellKind.Missing)
            );
    }

    // pandas writes the names of the index under two or more levels of the columns' names.
    private static bool IsIndexNames(List<RowShape> rows, int place, CellKind[] kinds) =>
        place > 1
        && rows[place] is var row
        && row.Words == row.Width
        && row.Width < kinds.Length
        && rows[place - 1].Width > row.Width
        && kinds.Take(row.Width).Skip(1).All(kind => kind != CellKind.Number);

    private static bool AreDistinct(string[] names, CellKind[] kinds)
    {
        string[] numeric =
        [
            .. kinds
                .Index()
                .Where(column => column.Item == CellKind.Number)
                .Select(column => names.ElementAtOrDefault(column.Index) ?? "")
                .Skip(kinds is [CellKind.Number, ..] && names[0].Length == 0 ? 1 : 0),
        ];
        return !numeric.Contains("") && numeric.Distinct().Count() == numeric.Length;
    }

    private static string[] Join(List<RowShape> levels)
    {
        string[] names = levels[^1].Names(levels.Max(level => level.Row.Count));
        foreach (string[] upper in levels.SkipLast(1).Reverse().Select(level => level.Names(names.Length)))
        {
            for (int place = 0; place < names.Length; place++)
            {
                // A merged cell stands over the names to its right too.
                upper[place] =
                    place > 0 && upper[place].Length == 0 && names[place].Length > 0 ? upper[place - 1] : upper[place];
                names[place] = $"{upper[place]} {names[place]}".Trim();
            }
        }

        return names;
    }
}
