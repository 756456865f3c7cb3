namespace VineFunctional.Tables;

/// <summary>A copy of a table's first row, held until the second shows what it is.</summary>
internal sealed class Header(int line, string[] names, bool[] quoted)
{
    public int Line => line;

    public string[] Names => names;

    public static Header Of<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        var header = (Names: new string[row.Count], Quoted: new bool[row.Count]);
        for (int place = 0; place < row.Count; place++)
        {
            header.Names[place] = row[place].IsWhiteSpace() ? "" : ColumnName.Unguard(row[place].ToString());
            header.Quoted[place] = row.IsQuoted(place);
        }

        return new(row.Line, header.Names, header.Quoted);
    }

    /// <summary>
    /// Whether it holds numbers, and no cell that differs in kind from the one below as a name would.
    /// </summary>
    public bool LooksLikeData<TRow>(TRow below)
        where TRow : IRow, allows ref struct
    {
        bool hasNumber = false;
        (int words, int numbers) = (0, 0);
        for (int place = 0; place < Math.Min(names.Length, below.Count); place++)
        {
            (CellKind own, CellKind other) = (Cell.KindOf(names[place]), Cell.KindOf(below[place]));
            if (own == CellKind.Number)
            {
                hasNumber = true;
                numbers += names[place].AsSpan().ContainsAny('.', ',') ? 1 : 0;
                if (quoted[place] && !below.IsQuoted(place) && other == CellKind.Number && !names[place].Contains(','))
                {
                    return false;
                }
            }

            if (own == CellKind.Text && other == CellKind.Date)
            {
                return false;
            }

            words += own == CellKind.Text && other == CellKind.Number ? 1 : 0;
        }

        // One word among many decimals is more likely a bad cell than the only name.
        return hasNumber && (words == 0 || numbers > words);
    }
}
