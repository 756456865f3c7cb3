namespace VineFunctional.Tables;

/// <summary>Finds the table in a text file or a sheet, and passes on its rows of data.</summary>
internal sealed class Layout(TableBuilder table, RowShape? names, CellKind[] kinds)
{
    private const int MostHeld = 5000;

    // The first column that holds numbers or dates.
    private readonly int _typed = Array.FindIndex(kinds, kind => kind is CellKind.Number or CellKind.Date);

    // Rows that are no data. If data follows, they are passed on to be refused, so that damage never ends a table.
    private readonly List<RowShape> _held = [];

    // The last line of data, and the step to it: some files have an empty line after every row.
    private int _lastLine;
    private int _step = 1;

    public static void Feed(IEnumerable<Row> all, TableBuilder table)
    {
        using IEnumerator<Row> source = all.Where(table.Takes).GetEnumerator();

        // A wide table shows its layout in few rows.
        List<RowShape> head = [];
        (int rows, int numbers) = (0, 0);
        while (rows < (numbers < 5000 ? 40 : 12) && head.Count < MostHeld && source.MoveNext())
        {
            head.Add(new(source.Current, table.Options.Missing));
            (rows, numbers) = (rows + (head[^1].IsComment ? 0 : 1), numbers + head[^1].Numbers);
        }

        bool isThinned = table.Options.SkipLines > 0 || table.Options.DropLines.Count > 0;
        Refuse.If(
            head.Count == 0,
            isThinned ? "--skip or --drop-lines leaves no row of the file" : "the file is empty"
        );
        (string[]? names, int start, int data) = Header.Find(head, table);
        table.HeaderLine = head[start].Line;
        table.Expected -= data < head.Count ? head[data].Line - 1 : 0;
        table.Start(names, table.Separator is null ? head[start..].Max(row => row.Row.Width) : head[start].Row.Count);
        CellKind[] kinds = RowShape.KindsOf([.. head[data..].TakeWhile((row, place) => place < 2 || row.HasValues)]);
        var layout = new Layout(table, names is null ? null : head[start], kinds);
        var rest = Enumerable.InfiniteSequence(0, 0).TakeWhile(_ => source.MoveNext()).Select(_ => source.Current);
        table.AddRows(layout.Data(head[data..].Select(row => row.Row).Concat(rest)));
    }

    private IEnumerable<Row> Data(IEnumerable<Row> rows)
    {
        List<int> between = [];
        foreach (Row row in rows)
        {
            // Nearly every row shows in one cell that it is data.
            if (
                _held.Count > 0
                || row.Count < kinds.Length
                || (_typed >= 0 && row.Value(_typed) is not double && !IsValue(row[_typed]))
            )
            {
                var shape = new RowShape(row, table.Options.Missing);
                if (shape.Numbers > 0 && SecondHeader() is { Line: var line })
                {
                    string choice = $"--skip {table.HeaderLine - 1} reads the first, and --skip {line - 1} the second";
                    Refuse.For(table.Options.SkipLines is null ? $"line {line} starts a second table; {choice}" : null);
                    table.Note($"passed over the table that starts on line {line}");
                    yield break;
                }

                if (IsForeign(shape) && _held.Count < MostHeld)
                {
                    _held.Add(shape);
                    continue;
                }

                between.AddRange(_held.Where(IsRemark).Select(held => held.Line));
                foreach (RowShape held in _held.Where(held => !IsRemark(held)))
                {
                    yield return held.Row;
                }

                _held.Clear();
            }

            (_step, _lastLine) = (_lastLine == 0 ? 1 : row.Line - _lastLine, row.Line + row.Text.Count('\n'));
            yield return row;
        }

        table.Note(between.Count > 0 ? $"passed over {Cell.Lines(between)} (comments, or the header again)" : null);
        string footer = Cell.Lines([.. _held.Select(row => row.Line)]);
        table.Note(_held.Count > 0 ? $"passed over {footer}, under the table ({_held[0].Shown})" : null);
    }

    private static bool IsValue(ReadOnlySpan<char> cell) =>
        (cell is [>= '0' and <= '9', ..] or ['-', >= '0' and <= '9', ..] && !cell.ContainsAny(' ', ')'))
        || Cell.KindOf(cell) is CellKind.Number or CellKind.Date;

    private bool IsApart(RowShape row) => _lastLine > 0 && (_held.FirstOrDefault() ?? row).Line - _lastLine > _step;

    private bool IsRemark(RowShape row) =>
        row.IsComment || (names?.Row.Width == row.Row.Width && row.Filled.All(own => row.Text(own) == names.Text(own)));

    // Under an empty line or a caption. Straight under the data, the same header again only joins two files.
    private RowShape? SecondHeader() =>
        _held is [var top, ..] && _lastLine > 0 && (IsApart(top) || top is { Filled: [_], IsComment: false })
            ? _held.Where(row => row.IsNames && row.Filled.DistinctBy(row.Text).Count() > 1).MaxBy(row => row.Words)
            : null;

    /// <summary>Whether a row is words without any of the table's values, or a sentence that holds one.</summary>
    private bool IsForeign(RowShape row)
    {
        int[] typed = [.. row.Filled.Where(own => kinds.ElementAtOrDefault(own) is CellKind.Number or CellKind.Date)];
        (int values, bool hasWords) = (typed.Count(own => row[own] == kinds[own]), typed.Any(row.IsWord));
        bool isRagged = row.Row.Values is null && (row.Row.Count < kinds.Length || row.Row.Width > table.Names.Length);
        bool isOff = isRagged || IsApart(row) || _held.Count > 0;
        int spaces = row.Text(row.Filled[0]).Count(' ');
        bool isCaption = (hasWords && spaces > 0) || (row.Filled is [_] && (hasWords ? kinds.Length : spaces) > 1);
        bool isCredit = isRagged && IsApart(row) && row.Text(row.Filled[0]).Contains(": ", StringComparison.Ordinal);
        return values > 0
            ? isCredit
                || (row.IsComment && _typed == 0)
                || (values == 1 && hasWords && (isRagged || (spaces > 0 && IsApart(row))))
            : IsRemark(row) || (_lastLine > 0 && row.Words > 0 && (isOff || isCaption));
    }
}
