namespace VineFunctional.Tables;

/// <summary>
/// Holds back a file's first rows until they show where the table starts, and passes on the table alone.
/// </summary>
internal sealed class TitleFilter(IRowSink table, TableOptions options, List<string> notes) : IRowSink
{
    private const int MostHeld = 40;
    private List<Held>? _held = options.SkipLines is null ? [] : null;

    public void Add<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        Limits.CheckSize(0, row.Count);
        if (_held is null)
        {
            if (row.Line > (options.SkipLines ?? 0))
            {
                table.Add(row);
            }
        }
        else if (new Held(StoredRow.Of(row)) is { Width: > 0 } held)
        {
            _held.Add(held);
            if (_held.Count == MostHeld || _held is [.., { Numbers: > 2 }, { Numbers: > 2 }, { Numbers: > 2 }])
            {
                Flush();
            }
        }
    }

    /// <summary>Passes on what is still held.</summary>
    public void Flush()
    {
        if (_held is not { } rows)
        {
            return;
        }

        _held = null;
        int start = Math.Max(AfterCaptions(rows), options.Header == false ? 0 : AtNames(rows));
        if (start > 0)
        {
            notes.Add(
                $"passed over the title above line {rows[start].Row.Line} ({Cell.Show(rows[0].Row[rows[0].First])})"
            );
        }

        foreach (Held held in rows.Skip(start))
        {
            table.Add(held.Row);
        }
    }

    /// <summary>The first row after lone texts and comments, if it is too wide to be a row under them.</summary>
    private static int AfterCaptions(List<Held> rows)
    {
        int start = rows.FindIndex(row => !(row.IsComment || row is { Width: 1, Words: 1 }));
        return
            start > 0
            && start < rows.Count - 1
            && (rows[start].IsNames ? rows[start].Width > 1 : rows[start - 1] is { Width: 1 } && rows[start].Width > 2)
            ? start
            : 0;
    }

    /// <summary>
    /// The row of names with numbers under it, if each row above is narrower, or is words set off by an empty line.
    /// </summary>
    private static int AtNames(List<Held> rows)
    {
        for (int start = 1; start < rows.Count - 1; start++)
        {
            bool isSetOff =
                rows[start].Row.Line > rows[start - 1].Row.Line + 1
                && rows[start + 1].Row.Line == rows[start].Row.Line + 1;
            if (
                rows[start].IsNames
                && rows[start + 1].Numbers > 0
                && rows.Take(start)
                    .All(row => row.Filled < rows[start].Filled || row.IsComment || (isSetOff && row.Numbers == 0))
            )
            {
                return start;
            }
        }

        return 0;
    }

    private sealed class Held
    {
        public Held(StoredRow row)
        {
            Row = row;
            for (int place = 0; place < row.Count; place++)
            {
                if (!row[place].IsWhiteSpace())
                {
                    CellKind kind = row.TryGetNumber(place, out _) ? CellKind.Number : Cell.KindOf(row[place]);
                    (First, Width) = (Filled++ == 0 ? place : First, place + 1);
                    Numbers += kind == CellKind.Number ? 1 : 0;
                    Words += kind == CellKind.Text ? 1 : 0;
                }
            }
        }

        public StoredRow Row { get; }

        public int First { get; }

        public int Width { get; }

        public int Filled { get; }

        public int Numbers { get; }

        public int Words { get; }

        public bool IsNames => Numbers == 0 && 2 * Words > Filled;

        public bool IsComment => Row[0] is ['#'] or ['#', ' ' or '#', ..];
    }
}
