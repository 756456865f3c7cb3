namespace VineFunctional.Tables;

/// <summary>Turns a header and the rows under it into a table, and checks each row's length.</summary>
internal sealed class TableBuilder(string source, TableOptions options)
{
    // A small table is read before other threads would have started.
    private const int CellsOnOneThread = 1 << 16;

    private readonly List<int> _lines = [];
    private readonly int _threads = options.Threads > 0 ? options.Threads : Environment.ProcessorCount;
    private CellBatches? _batches;
    private Header? _header;
    private ColumnBuilder[]? _columns;
    private bool _hasUnlistedRowNames;

    /// <summary>Whether the format suggests a locale in which a point separates thousands.</summary>
    public bool CommaIsLikely { get; set; }

    public void Start(Header header) => _header = header;

    /// <summary>Adds a row, unless it is empty.</summary>
    public bool TryAdd<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        int filled = row.Count;
        while (filled > 0 && !row.TryGetNumber(filled - 1, out _) && row[filled - 1].IsEmpty)
        {
            filled--;
        }

        if (filled == 0)
        {
            return false;
        }

        _columns ??= StartColumns(_header!, row, filled);
        if (
            filled > _columns.Length
            || (row.Count < _columns.Length && _columns[row.Count..].Any(column => column.Name.Length > 0))
        )
        {
            throw Ragged(row.Line, row.Count, _hasUnlistedRowNames ? _lines[0] : _header!.Line, _columns.Length);
        }

        long cells = (long)_lines.Count * _columns.Length;
        if (options.Pieces is { } pieces && cells >= Pieces.Cells && _lines.Count >= Pieces.LeastRows)
        {
            pieces.Add(ToPiece(new()), _columns);
            _columns = Array.ConvertAll(_columns, column => column.Emptied());
            _lines.Clear();
        }

        Limits.CheckSize(_lines.Count + 1, _columns.Length);
        if (typeof(TRow) != typeof(StoredRow) && _threads > 1 && (_batches is not null || cells > CellsOnOneThread))
        {
            _batches ??= new(_threads);
            for (int place = 0; place < _columns.Length; place++)
            {
                _batches.Add(place < filled ? row[place].Trim() : []);
            }

            _batches.EndRow(row.Line, _columns);
        }
        else
        {
            AddAtOnce(row, filled, _columns);
        }

        _lines.Add(row.Line);
        return true;
    }

    /// <param name="remarks">What the reader has noted so far.</param>
    public Table Finish(Remarks remarks)
    {
        if (options.Pieces is not { HaveStarted: true } pieces)
        {
            return ToTable(remarks);
        }

        Table last = ToPiece(remarks);
        pieces.End(last, _columns!, remarks.All);
        return last;
    }

    // What one piece leaves open, the whole file may settle.
    private Table ToPiece(Remarks remarks)
    {
        try
        {
            return ToTable(remarks);
        }
        catch (FormatException)
        {
            throw new NeedsWholeTableException();
        }
    }

    private void AddAtOnce<TRow>(TRow row, int filled, ColumnBuilder[] columns)
        where TRow : IRow, allows ref struct
    {
        _batches?.Flush(columns);
        for (int place = 0; place < columns.Length; place++)
        {
            if (place < filled && row.TryGetNumber(place, out double number))
            {
                columns[place].Add(number);
            }
            else
            {
                columns[place].Add(place < filled ? row[place].Trim() : [], row.Line);
            }
        }
    }

    private Table ToTable(Remarks remarks)
    {
        if (_header is null || _columns is null)
        {
            throw new FormatException(
                _header is null ? "the file is empty"
                : _header.Line == 0 ? "the table has no rows"
                : $"there are no rows under the header on line {_header.Line}"
            );
        }

        _batches?.Flush(_columns);
        if (_hasUnlistedRowNames && _columns[0].Kind == CellKind.Number && !_columns[0].Counts)
        {
            throw Ragged(_lines[0], _columns.Length, _header.Line, _columns.Length - 1);
        }

        foreach ((int place, string reason) in _header.Asides)
        {
            _columns[place].Aside = reason;
        }

        // An index of several levels has no names either.
        foreach (ColumnBuilder column in _columns.TakeWhile(column => column.Name.Length == 0))
        {
            column.Aside = ColumnBuilder.RowNames;
        }

        var draft = new TableDraft(source, _columns, _header.Rows > 0, [.. _lines], CommaIsLikely, remarks);
        return (options.LongColumns is null ? draft : LongTable.Widen(draft, options)).ToTable(options);
    }

    private static FormatException Ragged(int line, int count, int firstLine, int expected) =>
        new(
            $"line {line} has {count} {(count == 1 ? "cell" : "cells")}, but line {firstLine} has {expected}"
                + (
                    count < expected
                        ? ""
                        : "; pass over any title with --skip, and quote any cell that holds the separator, such as a "
                            + "decimal comma"
                )
        );

    private ColumnBuilder[] StartColumns<TRow>(Header header, TRow first, int filled)
        where TRow : IRow, allows ref struct
    {
        string[] names = header.Names;
        if (
            header is { Rows: > 0, Line: > 0 }
            && names.Count(name => name.Length > 0) == 1
            && names[0].Length > 0
            && filled > 1
            && Cell.KindOf(first[filled - 1]) == CellKind.Text
        )
        {
            throw new FormatException(
                $"line {header.Line} is {Cell.Show(names[0])}, a title and not a header; pass over the lines above the "
                    + $"header with --skip"
            );
        }

        // R's write.table gives the column of row names no cell in the header.
        _hasUnlistedRowNames = filled == names.Length + 1 && first.Count == filled;
        string[] all = _hasUnlistedRowNames ? ["", .. names] : names;
        HashSet<string> spelled = [.. all];
        Func<string, bool> Among(IReadOnlyList<string> listed)
        {
            HashSet<string> exact = [.. listed],
                loose = [.. listed.Where(name => !spelled.Contains(name)).Select(NameMatch.Key)];
            return name => exact.Contains(name) || (loose.Count > 0 && loose.Contains(NameMatch.Key(name)));
        }

        Func<string, bool> mayBeText = Among(options.TextColumns),
            isText = Among([
                .. options.LabelColumns,
                .. options.LongColumns is var (variables, _) ? [variables] : Array.Empty<string>(),
            ]),
            isIdentifier = Among(options.LabelColumns),
            isAskedFor = Among(options.Columns ?? []);
        TextUse UseOf(string name) =>
            isIdentifier(name) ? TextUse.Identifiers
            : isText(name) ? TextUse.Labels
            : mayBeText(name) ? TextUse.LabelsIfText
            : isAskedFor(name) || options.LongColumns is not null ? TextUse.AskedFor
            : TextUse.None;
        var marks = new MissingMarks(options.Missing);
        return [.. all.Select((name, place) => new ColumnBuilder(name, place, UseOf(name), marks))];
    }
}
