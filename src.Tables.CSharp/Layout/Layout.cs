namespace VineFunctional.Tables;

/// <summary>
/// Finds the table in a text file or a sheet, and passes on its rows of data. A row that is no data is held: if data
/// follows it, it is passed on too, to be refused, so that a damaged row never ends a table.
/// </summary>
internal sealed class Layout
{
    private const int MostHeld = 5000;

    private readonly TableBuilder _table;
    private readonly RowShape? _names;
    private readonly CellKind[] _kinds;

    // The first column that holds numbers or dates.
    private readonly int _typed;
    private readonly List<RowShape> _held = [];
    private readonly List<int> _between = [];

    // The last line of data, and the least step to one: some files have an empty line after every row.
    private int _lastLine;
    private int _step = int.MaxValue;

    private Layout(TableBuilder table, RowShape? names, List<RowShape> data)
    {
        (_table, _names) = (table, names);
        _kinds = RowShape.KindsOf([.. data.TakeWhile((row, place) => place < 2 || row.Numbers + row.Dates > 0)]);
        _typed = Array.FindIndex(_kinds, kind => kind is CellKind.Number or CellKind.Date);
    }

    public static void Feed(IEnumerable<Row> all, TableBuilder table)
    {
        TableOptions options = table.Options;
        using IEnumerator<Row> rows = all.Where(row =>
            {
                table.Token.ThrowIfCancellationRequested();
                table.Kept?.Add(row);
                return !table.OnlyKeeps && row.Line > (options.SkipLines ?? 0) && row.Width > 0 && !options.DropLines.Contains(row.Line);
            })
            .GetEnumerator();

        // A wide table shows its layout in few rows.
        List<RowShape> head = [];
        for (int count = 0; count < 40 && head.Count < MostHeld && (count < 6 || head[^3..].Sum(row => row.Numbers) < 2000) && rows.MoveNext(); )
        {
            head.Add(new(rows.Current, options.Missing));
            count += head[^1].IsComment ? 0 : 1;
        }

        if (table.OnlyKeeps)
        {
            return;
        }

        (string[]? names, int start, int data) = Header.Find(head.Count > 0 ? head : throw new FormatException("the file is empty"), options, table.Notes);
        table.HeaderLine = head[start].Line;
        table.Start(names, head[start].Row.Values is null ? head[start].Row.Count : head.Skip(start).Max(row => row.Width));
        IEnumerable<Row> Rest()
        {
            while (rows.MoveNext())
            {
                yield return rows.Current;
            }
        }

        table.AddRows(new Layout(table, names is null ? null : head[start], head[data..]).Data(head[data..].Select(row => row.Row).Concat(Rest())));
    }

    private IEnumerable<Row> Data(IEnumerable<Row> rows)
    {
        foreach (Row row in rows)
        {
            // Nearly every row shows in one cell that it is data.
            if (_held.Count > 0 || (_typed >= 0 && !(row.Value(_typed) is double || StartsAsValue(row[_typed]))))
            {
                var shape = new RowShape(row, _table.Options.Missing);
                if (shape.Numbers > 0 && SecondHeader() is { } second)
                {
                    string rest = $"the table ends on line {_lastLine}, and a second one starts on line {second.Line}";
                    _table.Notes.Add(
                        _table.Options.SkipLines is not null ? $"{rest}, which was not read"
                        : throw new FormatException($"{rest}; --skip {_table.HeaderLine - 1} reads the first, and --skip {second.Line - 1} the second")
                    );
                    _held.Clear();
                    break;
                }

                if (IsForeign(shape) && _held.Count < MostHeld)
                {
                    _held.Add(shape);
                    continue;
                }

                _between.AddRange(_held.Where(IsRemark).Select(held => held.Line));
                foreach (RowShape held in _held.Where(held => !IsRemark(held)))
                {
                    yield return held.Row;
                }

                _held.Clear();
            }

            (_step, _lastLine) = (_lastLine == 0 ? _step : Math.Min(_step, row.Line - _lastLine), row.Line);
            yield return row;
        }

        if (_between is [int first, .. var more])
        {
            _table.Notes.Add($"passed over line {first}{(more.Count > 0 ? $" and {more.Count} more" : "")} (comments, or the header again)");
        }

        if (_held is [var top, ..])
        {
            string lines = _held.Count == 1 ? $"line {top.Line}" : $"lines {top.Line} to {_held[^1].Line}";
            _table.Notes.Add($"passed over {lines}, under the table ({top.Shown})");
        }
    }

    private static bool StartsAsValue(ReadOnlySpan<char> cell) =>
        (cell is [>= '0' and <= '9', ..] or ['-', >= '0' and <= '9', ..] && !cell.Contains(' ') && !cell.Contains(')'))
        || Cell.KindOf(cell) is CellKind.Number or CellKind.Date;

    private bool IsApart(RowShape row) => _lastLine > 0 && (_held.FirstOrDefault() ?? row).Line - _lastLine > (_step == int.MaxValue ? 1 : _step);

    private bool IsTyped(int place) => _kinds.ElementAtOrDefault(place) is CellKind.Number or CellKind.Date;

    private bool IsRemark(RowShape row) =>
        row.IsComment || (_names?.Width == row.Width && row.Filled.All(place => row.Text(place) == _names.Text(place)));

    // Under an empty line or a caption. Straight under the data, the same header again only joins two files.
    private RowShape? SecondHeader() =>
        _held is [var top, ..] && _lastLine > 0 && (IsApart(top) || top is { Filled.Length: 1, IsComment: false })
            ? _held.Find(row => row is { IsNames: true, IsComment: false } && row.Filled.DistinctBy(row.Text).Count() > 1 && row.Filled.Length >= _held.Max(other => other.Filled.Length) - 1)
            : null;

    /// <summary>Whether a row has none of the table's values, or is a sentence that holds one.</summary>
    private bool IsForeign(RowShape row)
    {
        int values = row.Filled.Count(place => IsTyped(place) && row[place] == _kinds[place]);
        bool hasWords = row.Filled.Any(place => IsTyped(place) && row[place] == CellKind.Text && !Cell.MarksGapAmongNumbers(row.Text(place)));
        bool isShort = row.Row.Values is null && row.Row.Count < _kinds.Length;
        bool isSentence = row.Text(row.Filled[0]) is var text && (text.Contains(' ') || text.EndsWith(':'));
        return values > 0
            ? (row.IsComment && _typed == 0) || (values == 1 && hasWords && (isShort || (isSentence && IsApart(row)) || row.Row.Count > _kinds.Length + 1))
            : IsRemark(row)
                || (_lastLine > 0 && row.Words > 0 && (IsApart(row) || _held.Count > 0 || isShort))
                || (_lastLine > 0 && (row.Filled.Length == 1 ? isSentence && (hasWords || text.Count(' ') > 1) : hasWords && row.Words == row.Filled.Length && row.Filled.Length > 1));
    }
}
