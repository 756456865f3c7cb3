namespace VineFunctional.Tables;

/// <summary>The names of a table's columns.</summary>
/// <param name="Line">The table's first line.</param>
/// <param name="Names">One for each column; empty where it has none.</param>
/// <param name="Rows">The rows that they and any units take up; 0 if the names are made up.</param>
internal sealed record Header(int Line, string[] Names, int Rows)
{
    public const int MostRows = 6;

    /// <summary>The columns that their format shows to be no variables, each with the reason.</summary>
    public Dictionary<int, string> Asides { get; } = [];

    /// <summary>The names of a format that keeps them apart from the rows.</summary>
    public static Header Of(IEnumerable<string> names) =>
        new(0, [.. names.Select(name => string.IsNullOrWhiteSpace(name) ? "" : ColumnName.Unguard(name))], 1);

    /// <summary>The header among a table's first rows.</summary>
    public static Header Find(List<RowShape> rows, TableOptions options, Remarks remarks)
    {
        RowShape first = rows[0];
        string[] names = NamesIn(first, first.Row.Count);
        bool isOpen =
            options.Header is null && rows.Count > 1 && options.Columns?.All(names.ToHashSet().Contains) != true;
        if (options.Header == false || (isOpen && FirstRow.LooksLikeData(first, rows[1])))
        {
            if (isOpen && !FirstRow.IsPlainlyData(rows))
            {
                throw new FormatException(
                    $"line {first.Line} holds numbers where the names should be; add a header, or say whether it is "
                        + $"one (--header yes or --header no), or pass over a title with --skip"
                );
            }

            if (isOpen)
            {
                remarks.Note(
                    $"line {first.Line} is data, so the columns have no names and meet a model by position; --header "
                        + $"yes takes it for names"
                );
            }

            return new(first.Line, [.. names.Select((_, place) => $"V{place + 1}")], 0);
        }

        int count = 1;
        CellKind[] kinds = RowShape.KindsOf([.. rows.Skip(1).Where(row => row.Numbers > 0)]);
        while (count < Math.Min(MostRows, rows.Count - 1) && Continues(rows[count], kinds))
        {
            count++;
        }

        return count == 1 ? new(first.Line, names, 1) : Join(rows[..count], kinds, remarks);
    }

    private static string[] NamesIn(RowShape row, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(place => row.Text(place).Length == 0 ? "" : ColumnName.Unguard(row.Row[place].ToString())),
        ];

    // Words where the data has numbers or dates, and none of those, except for the unit 1.
    private static bool Continues(RowShape row, CellKind[] kinds)
    {
        int[] typed =
        [
            .. Enumerable.Range(0, kinds.Length).Where(place => kinds[place] is CellKind.Number or CellKind.Date),
        ];
        int[] words =
        [
            .. typed.Where(place => row.IsWord(place) && !MissingMarks.IsKnownAmongNumbers(row.Text(place))),
        ];
        int ones = typed.Count(place => row.Text(place) == "1");
        return row.Dates == 0
            && row.Numbers == ones
            && words.Length > ones
            && (
                words.Length > 1
                || IsIndexNames(row, kinds)
                || row.Text(words[0]) is ['(' or '[' or '%', ..]
                || kinds[words[0]] == CellKind.Date
            );
    }

    // pandas writes the names of the index under the last level of the columns' names.
    private static bool IsIndexNames(RowShape row, CellKind[] kinds) =>
        row.Width == row.Filled
        && row.Width < kinds.Length
        && kinds.Skip(1).Take(row.Width - 1).All(kind => kind != CellKind.Number);

    /// <summary>Joins as many rows as it takes to tell the columns apart. The rest are units or types.</summary>
    private static Header Join(List<RowShape> rows, CellKind[] kinds, Remarks remarks)
    {
        int width = rows.Max(row => row.Row.Count);
        RowShape? index = IsIndexNames(rows[^1], kinds) ? rows[^1] : null;
        List<RowShape> levels = index is null ? rows : rows[..^1];
        string[] NamesOf(int count) =>
            [
                .. levels[..count]
                    .Select(
                        (row, level) =>
                            level < count - 1 ? Spread(NamesIn(row, width), levels[count - 1]) : NamesIn(row, width)
                    )
                    .Aggregate((upper, lower) => [.. upper.Zip(lower, (first, second) => $"{first} {second}".Trim())])
                    .Select((name, place) => place < index?.Width ? index.Text(place) : name),
            ];
        bool AreEnough(int count) =>
            NamesOf(count)
                .Where((_, place) => place > 0 && kinds.ElementAtOrDefault(place) == CellKind.Number)
                .ToArray()
                is var names
            && !names.Contains("")
            && names.Append(NamesOf(count)[0]).Distinct().Count() > names.Length;

        int used = index is null ? Enumerable.Range(1, levels.Count).FirstOrDefault(AreEnough, 1) : levels.Count;
        if (used > 1 || index is not null)
        {
            remarks.Note(
                $"lines {rows[0].Line} to {(index ?? levels[used - 1]).Line} are one header, whose names were joined"
            );
        }

        levels[used..]
            .ForEach(row =>
                remarks.Note($"passed over line {row.Line}, under the header, as units or types ({row.Shown})")
            );
        return new(
            rows[0].Line,
            [
                .. NamesOf(used)
                    .Select(
                        (name, place) =>
                            name.Length == 0
                            && place == 0
                            && levels[^1].Text(0) is var lower
                            && NumberDates.IsLikelyName(lower)
                                ? lower
                                : name
                    ),
            ],
            rows.Count
        );
    }

    // A merged cell stands over the names to its right too.
    private static string[] Spread(string[] upper, RowShape lowest)
    {
        for (int place = 1; place < Math.Min(upper.Length, lowest.Width); place++)
        {
            upper[place] = upper[place].Length == 0 && lowest.Text(place).Length > 0 ? upper[place - 1] : upper[place];
        }

        return upper;
    }
}
