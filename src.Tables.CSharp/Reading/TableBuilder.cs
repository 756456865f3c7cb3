namespace VineFunctional.Tables;

/// <summary>Takes what a source finds in a file, and deals its rows out to the columns.</summary>
internal sealed class TableBuilder(string source, TableOptions options, Pieces? pieces, CancellationToken token)
{
    private const int BatchCells = 1 << 13;

    // The thread that reads is one of them.
    private readonly int _helpers = (options.Threads > 0 ? options.Threads : Environment.ProcessorCount) - 1;
    private Column[] _columns = [];
    private int _passed;

    public string Source => source;

    public TableOptions Options => options;

    public CancellationToken Token => token;

    public List<string> Notes { get; init; } = [];

    /// <summary>Null unless the source is text.</summary>
    public char? Separator { get; set; }

    /// <summary>0 where the format keeps the names apart from the rows.</summary>
    public int HeaderLine { get; set; }

    public bool HasNames { get; private set; }

    /// <summary>One for each column of the source; empty where it has none.</summary>
    public string[] Names { get; private set; } = [];

    /// <summary>Whether the header has no cell for the first column, as R's write.table gives row names none.</summary>
    public bool HasUnlistedRowNames { get; private set; }

    /// <summary>The column and the first line of each cell of a sheet that spans several lines.</summary>
    public List<(int Column, int Line)> Merged { get; } = [];

    /// <summary>Every row of the source, if the table is to be written back.</summary>
    public List<Row>? Kept { get; } = options.KeepCells ? [] : null;

    /// <summary>In place of those, the batches of a Parquet file. The type is open so that Arrow loads only for Parquet.</summary>
    public object? Batches { get; set; }

    public IEnumerable<Row> AllRows => Kept!.Concat(Batches is null ? [] : ParquetSource.RowsOf(Batches));

    /// <summary>Whether the rows are only kept, with no search for a header.</summary>
    public bool OnlyKeeps { get; init; }

    private List<int> Lines { get; } = [];

    /// <summary>Without names, the columns are V1, V2 and so on.</summary>
    public void Start(string[]? names, int count = 0)
    {
        (HasNames, Names) = (names is not null, names ?? [.. Enumerable.Range(1, count).Select(place => $"V{place}")]);
        Limits.CheckSize(0, Names.Length);
        Kept?.AddRange(HeaderLine == 0 ? [new Row(0, [.. Names])] : []);
        bool Has(IEnumerable<string> asked, string name) => asked.Any(own => NameMatch.Key(own) == NameMatch.Key(name));
        string[] labels = [.. options.LabelColumns, .. options.TextColumns];
        _columns = [.. Names.Select((name, place) => new Column(name, place, options.LongColumns is not null && !Has([options.LongColumns.Value.Value], name) || Has(labels, name), options))];
    }

    /// <summary>Adds rows. Other threads read their cells, a batch at a time, while the next batch is split.</summary>
    public void AddRows(IEnumerable<Row> rows)
    {
        (List<Row> batch, Task running) = ([], Task.CompletedTask);
        void Send(bool waits)
        {
            running.GetAwaiter().GetResult();
            (List<Row> full, batch) = (batch, []);
            if (waits || _helpers == 0)
            {
                Array.ForEach(_columns, column => Fill(column, full));
            }
            else
            {
                running = Task.Run(() => Parallel.ForEach(_columns, new() { MaxDegreeOfParallelism = _helpers }, column => Fill(column, full)));
            }
        }

        foreach (Row row in rows)
        {
            if (pieces is not null && Pieces.IsFull(Lines.Count, _columns.Length))
            {
                Send(waits: true);
                PassPiece();
            }

            Check(row);
            Lines.Add(row.Line);
            batch.Add(row);
            if (batch.Count * _columns.Length >= BatchCells)
            {
                Send(waits: false);
            }
        }

        Send(waits: true);
    }

    /// <summary>Adds rows from a format that holds columns. The function gets each column and the first line.</summary>
    public void AddColumns(int rows, Action<Column, int> fill)
    {
        token.ThrowIfCancellationRequested();
        if (pieces is not null && Pieces.IsFull(Lines.Count, _columns.Length))
        {
            PassPiece();
        }

        int first = _passed + Lines.Count + 1;
        Lines.AddRange(Enumerable.Range(first, rows));
        Limits.CheckSize(Lines.Count, _columns.Length);
        Array.ForEach(_columns, column => fill(column, first));
    }

    public Table Finish() => _passed == 0 ? ToDraft([.. Notes]).ToTable(options) : pieces!.Check(() => ToDraft([]), Notes);

    private static void Fill(Column column, List<Row> rows)
    {
        foreach (Row row in rows)
        {
            if (row.Values is null)
            {
                column.Add(row[column.Place].Trim(), row.IsQuoted(column.Place), row.Line);
            }
            else
            {
                column.Add(row.Value(column.Place), row.Line);
            }
        }
    }

    private void PassPiece()
    {
        pieces!.Pass(() => ToDraft([]));
        _passed += Lines.Count;
        Lines.Clear();
        Start(HasNames ? Names : null, Names.Length);
    }

    private void Check(Row row)
    {
        if (_passed + Lines.Count == 0 && HasNames && row.Values is null && row.Count == Names.Length + 1 && row.Width == row.Count)
        {
            HasUnlistedRowNames = true;
            Start(["", .. Names]);
        }

        Limits.CheckSize(Lines.Count + 1, _columns.Length);
        if (row.Count > Names.Length && row.Width > Names.Length)
        {
            // In a sheet, remarks may stand beside the table.
            int place = Enumerable.Range(Names.Length, row.Width - Names.Length).FirstOrDefault(own => row.Value(own) is double, row.Width - 1);
            string cell = $"line {row.Line}, column {place + 1} is {Cell.Show(row[place])}, beside the table";
            string? note =
                row.Values is null ? throw Ragged(row.Line, row.Count)
                : row.Value(place) is double && options.Columns is null ? throw new FormatException($"{cell}; give its column a name, or name the table's columns with --columns")
                : $"{cell}; such cells were passed over";
            Notes.AddRange(Notes.Exists(own => own.EndsWith("such cells were passed over", StringComparison.Ordinal)) ? [] : [note]);
        }
        else if (row.Values is null && row.Count < Names.Length && Names[row.Count..].Any(name => name.Length > 0))
        {
            throw Ragged(row.Line, row.Count);
        }
    }

    private FormatException Ragged(int line, int count) =>
        new(
            $"line {line} has {count} {(count == 1 ? "cell" : "cells")}, but line {HeaderLine} has {Names.Length - (HasUnlistedRowNames ? 1 : 0)}; "
                + (count < Names.Length ? $"--drop-lines {line} leaves it out" : "pass over any title with --skip, and quote any cell that holds the separator, such as a decimal comma")
        );

    public TableDraft ToDraft(List<string> notes)
    {
        if (Lines.Count == 0)
        {
            throw new FormatException(HeaderLine == 0 ? "the table has no rows" : $"there are no rows under the header on line {HeaderLine}");
        }

        // Row names are all different. Between commas, the extra cell may also come from a decimal comma.
        if (HasUnlistedRowNames && _columns[0] is { Kind: CellKind.Number, Numbers: var numbers } && !(numbers.All(double.IsInteger) && (Separator == ',' ? numbers.Distinct().Order() : numbers.Distinct()).SequenceEqual(numbers)))
        {
            throw Ragged(Lines[0], _columns.Length);
        }

        // An index has no names, or in a sheet has cells that span the rows of a group.
        int[] merged = [.. Merged.Where(cell => cell.Line >= Lines[0] && cell.Line <= Lines[^1]).Select(cell => cell.Column)];
        foreach (Column column in _columns.TakeWhile(column => column.Name.Length == 0 || merged.Contains(column.Place)))
        {
            column.Aside = Column.RowNames;
        }

        var draft = new TableDraft(this, _columns, [.. Lines], notes);
        return options.LongColumns is null ? draft : LongTable.Widen(draft);
    }
}
