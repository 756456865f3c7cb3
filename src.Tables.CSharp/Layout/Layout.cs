namespace VineFunctional.Tables;

/// <summary>
/// Finds the table in a text file or a sheet. It holds back the first rows until they show the titles and the header,
/// and passes on the rows of data alone.
/// </summary>
internal sealed class Layout(TableBuilder table, TableOptions options, Remarks remarks) : IRowSink
{
    private const int MostRows = 40;
    private const int MostComments = 5000;

    // A wide table shows its layout in few rows.
    private const int EnoughNumbers = 2000;

    private readonly MissingMarks _marks = new(options.Missing);
    private readonly List<RowShape> _held = [];

    // The number of empty rows before a held one.
    private readonly Dictionary<int, int> _gaps = [];
    private int _rows;
    private Footer? _body;
    private bool _isBare;

    public void Start(Header header)
    {
        _isBare = true;
        table.Start(header);
    }

    public void SeeSeparator(char separator) => table.CommaIsLikely = separator == ';';

    public void Add<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        Limits.CheckSize(0, row.Count);
        if (_isBare)
        {
            table.TryAdd(row);
        }
        else if (_body is not null)
        {
            _body.Add(row);
        }
        else if (row.Line > (options.SkipLines ?? 0))
        {
            Hold(RowShape.Of(row, _marks));
        }
    }

    /// <summary>Passes on what is still held.</summary>
    public void End() => (_body ?? (_held.Count > 0 ? Release() : null))?.End();

    private void Hold(RowShape row)
    {
        if (row.Width == 0)
        {
            _gaps[_held.Count] = _gaps.GetValueOrDefault(_held.Count) + 1;
            return;
        }

        _held.Add(row);
        _rows += row.IsComment ? 0 : 1;
        if (
            _rows == MostRows
            || _held.Count == MostComments
            || (_rows > 5 && _held[^3..].Sum(held => held.Numbers) > EnoughNumbers)
        )
        {
            _body = Release();
        }
    }

    private Footer Release()
    {
        int start = options.SkipLines is null ? Titles.Count(_held, options.Header != false) : 0;
        int named = options.Header == false ? -1 : CommentHeader.Place(_held, start);
        if (named >= 0)
        {
            (start, _held[named]) = (named, RowShape.Of(CommentHeader.Names(_held, named, options), _marks));
        }

        if (start > 0)
        {
            remarks.Note($"passed over the title above line {_held[start].Line} ({_held[0].Shown})");
        }

        List<RowShape> rows = _held[start..];
        Header header = Header.Find(rows, named >= 0 ? options with { Header = true } : options, remarks);
        table.Start(header);
        var body = new Footer(table, header, rows, _marks, remarks);
        for (int place = start + header.Rows; place < _held.Count; place++)
        {
            body.AddGap(_gaps.GetValueOrDefault(place));
            body.Add(_held[place].Row);
        }

        return body;
    }
}
