namespace VineFunctional.Tables;

/// <summary>Takes what a source finds in a file, and deals its rows out to the columns.</summary>
internal sealed record TableBuilder(string Source, TableOptions Options, Pieces? Pieces, CancellationToken Token)
{
    private const int BatchCells = 1 << 14;

    private readonly List<int> _lines = [];
    private readonly List<Row>? _kept = Options.KeepCells ? [] : null;
    private readonly HashSet<int> _dropped = [.. Options.DropLines];
    private Column[] _columns = [];
    private int _passed;
    private bool _hasRemarks;

    public List<string> Notes { get; init; } = [];

    /// <summary>Null unless the source is text.</summary>
    public char? Separator { get; set; }

    /// <summary>0 where the format keeps the names apart from the rows.</summary>
    public int HeaderLine { get; set; }

    /// <summary>How many rows the source probably has left, so that each column needs only one array.</summary>
    public long Expected { get; set; }

    public bool HasNames { get; private set; }

    /// <summary>One for each column of the source; empty where it has none.</summary>
    public string[] Names { get; private set; } = [];

    /// <summary>1 if the header has no cell for the first column, as R's write.table gives row names none.</summary>
    public int Unlisted { get; private set; }

    /// <summary>The column and the first line of each cell of a sheet that spans several lines.</summary>
    public List<(int Column, int Line)> Merged { get; } = [];

    /// <summary>The columns that the source itself calls its index.</summary>
    public string[] Index { get; set; } = [];

    /// <summary>The batches of a Parquet file that is kept. They are objects so that Arrow loads only for it.</summary>
    public List<object> Batches { get; } = [];

    /// <summary>Every row of a source that is kept.</summary>
    public IEnumerable<Row> Kept =>
        _kept!.Concat(Batches.SelectMany(ParquetSource.RowsOf).Select((values, row) => new Row(row + 1, values)));

    public void Note(string? note) => Notes.AddRange(note is null ? [] : [note]);

    /// <summary>Sees a row of the source, and says whether it may belong to the table.</summary>
    public bool Takes(Row row)
    {
        Token.ThrowIfCancellationRequested();
        _kept?.Add(row);
        bool isRow = row.Width > 0 || (HasNames && HeaderLine == 0);
        return isRow && row.Line > (Options.SkipLines ?? 0) && !_dropped.Contains(row.Line);
    }

    /// <summary>Without names, the columns are V1, V2 and so on.</summary>
    public void Start(string[]? names, int count = 0)
    {
        (HasNames, Names) = (names is not null, names ?? [.. Enumerable.Range(1, count).Select(place => $"V{place}")]);
        Refuse.TooMany(0, Names.Length);
        _ = HeaderLine == 0 && Takes(new(0, [.. Names]));
        string[] labels = [.. Options.LabelColumns, .. Options.TextColumns];
        string? values = Options.LongColumns?.Value;
        bool KeepsTexts(string name) => values is null ? Cell.IsNamed(name, labels) : !Cell.IsNamed(name, [values]);

        // A piece is as long as the one before it.
        int rows = Pieces is null && Refuse.Allows(Expected, Names.Length) ? (int)Math.Max(0, Expected) : _lines.Count;
        _columns = [.. Names.Select((name, place) => new Column(name, place, KeepsTexts(name), Options, rows))];
    }

    /// <summary>Adds rows. Other threads read their cells, a batch at a time, while the next batch is split.</summary>
    public void AddRows(IEnumerable<Row> rows)
    {
        int helpers = Options.Threads > 0 ? Options.Threads - 1 : Environment.ProcessorCount;
        var threads = new ParallelOptions { MaxDegreeOfParallelism = Math.Max(1, helpers) };
        Task running = Task.CompletedTask;
        foreach (Row[] batch in rows.Select(Checked).Chunk(Math.Max(4, BatchCells / Names.Length)))
        {
            running.GetAwaiter().GetResult();
            Grow(batch.Select(row => row.Line));
            running = new(() => Parallel.ForEach(_columns, threads, column => column.Add(batch)));
            (helpers == 0 || _lines.Count == batch.Length ? running.RunSynchronously : (Action)running.Start)();
        }

        running.GetAwaiter().GetResult();
    }

    /// <summary>Adds rows from a format that holds columns. The function gets each column and the first line.</summary>
    public void AddColumns(int rows, Action<Column, int> fill)
    {
        int first = _passed + _lines.Count + 1;
        Grow(Enumerable.Range(first, rows));
        Array.ForEach(_columns, column => fill(column, first));
    }

    public Table Finish() => _passed == 0 ? ToDraft(Notes).ToTable(Options) : Pieces!.Check(() => ToDraft([]), Notes);

    public TableDraft ToDraft(List<string> notes)
    {
        Refuse.If(_lines.Count == 0, "the table has no rows under its header");

        // Row names are all different. Between commas, a cell too many may also come from a decimal comma.
        double[] first = Unlisted > 0 && _columns[0].Kind == CellKind.Number ? _columns[0].Numbers : [];
        IEnumerable<double> names = (Separator == ',' ? first.Order() : first.AsEnumerable()).Distinct();
        bool areNames = names.Where(double.IsInteger).SequenceEqual(first);
        Refuse.For(areNames ? null : Ragged(_lines[0], Names.Length));

        // An index has no names, or in a sheet has cells that span the rows of a group.
        Merged.RemoveAll(cell => cell.Line < _lines[0] || cell.Line > _lines[^1]);
        bool IsIndex(Column column) => column.Name == "" || Merged.Exists(cell => cell.Column == column.Place);
        foreach (Column column in _columns.TakeWhile(IsIndex).Union(_columns.Where(own => Index.Contains(own.Name))))
        {
            column.Aside = Column.RowNames;
        }

        var draft = new TableDraft(this, _columns, [.. _lines], notes);
        return Options.LongColumns is null ? draft : LongTable.Widen(draft);
    }

    private void Grow(IEnumerable<int> lines)
    {
        Token.ThrowIfCancellationRequested();
        if (Pieces is not null && _lines.Count >= 2048 && (long)_lines.Count * Names.Length >= Pieces.Cells)
        {
            Pieces.Pass(() => ToDraft([]));
            _passed += _lines.Count;
            Start(HasNames ? Names : null, Names.Length);
            _lines.Clear();
        }

        _lines.AddRange(lines);
        Refuse.TooMany(_lines.Count, Names.Length);
    }

    private Row Checked(Row row, int index)
    {
        if (index == 0 && HasNames && row.Values is null && row.Count == Names.Length + 1 && row.Width == row.Count)
        {
            Unlisted = 1;
            Start(["", .. Names]);
        }

        if (row.Count == Names.Length)
        {
            return row;
        }

        bool isRagged = row.Width > Names.Length || Names.Skip(row.Count).Any(name => name != "");
        Refuse.For(row.Values is null && isRagged ? Ragged(row.Line, row.Count) : null);

        // In a sheet, remarks may stand beside the table, but numbers may be a column that lacks its name.
        foreach (int place in row.Filled.Where(own => own >= Names.Length))
        {
            string cell = $"line {row.Line}, column {place + 1} is {Cell.Show(row[place])}, beside the table";
            Refuse.If(row.Value(place) is double && Options.Columns is null, $"{cell}; name it, or give --columns");
            Note(_hasRemarks ? null : $"{cell}; such cells were passed over");
            _hasRemarks = true;
        }

        return row;
    }

    private string Ragged(int line, int count) =>
        $"line {line} has {count} cell{(count == 1 ? "" : "s")}, but line {HeaderLine} has {Names.Length - Unlisted}; "
        + "give --skip or --drop-lines, or quote any cell that holds the separator, such as a decimal comma";
}
