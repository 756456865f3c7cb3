namespace VineFunctional.Tables;

/// <summary>Takes what a source finds in a file, and deals its rows out to the columns.</summary>
internal sealed record TableBuilder(string Source, TableOptions Options, Pieces? Pieces, CancellationToken Token)
{
    private const int BatchCells = 1 << 13;

    private readonly List<int> _lines = [];
    private readonly List<Row> _kept = [];
    private Column[] _columns = [];
    private int _passed;
    private bool _hasRemarks;

    public List<string> Notes { get; init; } = [];

    /// <summary>Null unless the source is text.</summary>
    public char? Separator { get; set; }

    /// <summary>0 where the format keeps the names apart from the rows.</summary>
    public int HeaderLine { get; set; }

    public bool HasNames { get; private set; }

    /// <summary>One for each column of the source; empty where it has none.</summary>
    public string[] Names { get; private set; } = [];

    /// <summary>1 if the header has no cell for the first column, as R's write.table gives row names none.</summary>
    public int Unlisted { get; private set; }

    /// <summary>The column and the first line of each cell of a sheet that spans several lines.</summary>
    public List<(int Column, int Line)> Merged { get; } = [];

    /// <summary>The batches of a Parquet file that is kept. They are objects so that Arrow loads only for it.</summary>
    public List<object> Batches { get; } = [];

    /// <summary>Every row of a source that is kept.</summary>
    public IEnumerable<Row> Kept =>
        _kept.Concat(
            Batches.SelectMany(own => ParquetSource.RowsOf(own)).Select((values, row) => new Row(row + 1, values))
        );

    public void Note(string? note) => Notes.AddRange(note is null ? [] : [note]);

    /// <summary>Sees a row of the source, and says whether it may belong to the table.</summary>
    public bool Takes(Row row)
    {
        Token.ThrowIfCancellationRequested();
        _kept.AddRange(Options.KeepCells ? [row] : Array.Empty<Row>());
        return row.Line > (Options.SkipLines ?? 0) && row.Width > 0 && !Options.DropLines.Contains(row.Line);
    }

    /// <summary>Without names, the columns are V1, V2 and so on.</summary>
    public void Start(string[]? names, int count = 0)
    {
        (HasNames, Names) = (names is not null, names ?? [.. Enumerable.Range(1, count).Select(place => $"V{place}")]);
        Refuse.TooMany(0, Names.Length);
        _ = HeaderLine == 0 && Takes(new(0, [.. Names]));
        string[] labels = [.. Options.LabelColumns, .. Options.TextColumns];
        bool KeepsTexts(string name) =>
            Options.LongColumns is var (_, values)
                ? NameMatch.Find(name, [values]) is null
                : Column.IsAmong(labels, name);
        _columns = [.. Names.Select((name, place) => new Column(name, place, KeepsTexts(name), Options.Missing))];
    }

    /// <summary>Adds rows. Other threads read their cells, a batch at a time, while the next batch is split.</summary>
    public void AddRows(IEnumerable<Row> rows)
    {
        int helpers = (Options.Threads > 0 ? Options.Threads : Environment.ProcessorCount) - 1;
        Task running = Task.CompletedTask;
        foreach (Row[] batch in rows.Select(Checked).Chunk(Math.Max(4, BatchCells / Names.Length)))
        {
            running.GetAwaiter().GetResult();
            Grow(batch.Select(row => row.Line));
            running = new(() =>
                Parallel.ForEach(_columns, new() { MaxDegreeOfParallelism = Math.Max(1, helpers) }, own =>
                    Fill(own, batch)
                )
            );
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
        Refuse.For(_lines.Count == 0 ? "the table has no rows under its header" : null);

        // Row names are all different. Between commas, a cell too many may also come from a decimal comma.
        double[] first = Unlisted > 0 && _columns[0].Kind == CellKind.Number ? _columns[0].Numbers : [];
        bool areNames =
            first.Distinct().Count(double.IsInteger) == first.Length
            && (Separator != ',' || first.SequenceEqual(first.Order()));
        Refuse.For(areNames ? null : Ragged(_lines[0], Names.Length));

        // An index has no names, or in a sheet has cells that span the rows of a group.
        Merged.RemoveAll(cell => cell.Line < _lines[0] || cell.Line > _lines[^1]);
        foreach (
            Column column in _columns.TakeWhile(own =>
                own.Name == "" || Merged.Exists(cell => cell.Column == own.Place)
            )
        )
        {
            column.Aside = Column.RowNames;
        }

        var draft = new TableDraft(this, _columns, [.. _lines], notes);
        return Options.LongColumns is null ? draft : LongTable.Widen(draft);
    }

    private static void Fill(Column column, Row[] rows)
    {
        foreach (Row row in rows)
        {
            if (row.Values is not null)
            {
                column.Add(row.Value(column.Place), row.Line);
                continue;
            }

            column.Add(row[column.Place].Trim(), row.IsQuoted(column.Place), row.Line);
        }
    }

    private void Grow(IEnumerable<int> lines)
    {
        Token.ThrowIfCancellationRequested();
        if (Pieces is not null && _lines.Count >= 2048 && (long)_lines.Count * Names.Length >= Pieces.Cells)
        {
            Pieces.Pass(() => ToDraft([]));
            _passed += _lines.Count;
            _lines.Clear();
            Start(HasNames ? Names : null, Names.Length);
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

        bool isWide = row.Count > Names.Length && row.Width > Names.Length;
        bool isShort = row.Count < Names.Length && Names[row.Count..].Any(name => name != "");
        Refuse.For(row.Values is null && (isWide || isShort) ? Ragged(row.Line, row.Count) : null);

        // In a sheet, remarks may stand beside the table, but numbers may be a column that lacks its name.
        foreach (int place in isWide ? row.Filled.Where(own => own >= Names.Length) : [])
        {
            string cell = $"line {row.Line}, column {place + 1} is {Cell.Show(row[place])}, beside the table";
            Refuse.For(
                row.Value(place) is double && Options.Columns is null ? $"{cell}; name it, or give --columns" : null
            );
            Note(_hasRemarks ? null : $"{cell}; such cells were passed over");
            _hasRemarks = true;
        }

        return row;
    }

    private string Ragged(int line, int count) =>
        $"line {line} has {count} {(count == 1 ? "cell" : "cells")}, but line {HeaderLine} has {Names.Length - Unlisted}; "
        + "give --skip for a title or --drop-lines, or quote any cell that holds the separator, such as a decimal comma";
}
