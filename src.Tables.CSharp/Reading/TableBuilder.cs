namespace VineFunctional.Tables;

/// <summary>
/// Turns the rows of a file of any format into a table: finds the header, and checks each row's length.
/// </summary>
internal sealed class TableBuilder(string source, TableOptions options) : IRowSink
{
    private readonly List<int> _lines = [];
    private Header? _header;
    private ColumnBuilder[]? _columns;
    private bool _hasUnlistedRowNames;

    private bool HasHeader => options.Header != false;

    public void Add<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        int filled = row.Count;
        while (filled > 0 && !row.TryGetNumber(filled - 1, out _) && row[filled - 1].IsEmpty)
        {
            filled--;
        }

        if (filled == 0)
        {
            return;
        }

        if (_header is null)
        {
            _header = Header.Of(row);
            if (HasHeader)
            {
                return;
            }
        }

        _columns ??= StartColumns(_header, row, filled);
        if (
            filled > _columns.Length
            || (row.Count < _columns.Length && _columns[row.Count..].Any(column => column.Name.Length > 0))
        )
        {
            throw Ragged(row.Line, row.Count, _hasUnlistedRowNames ? _lines[0] : _header.Line, _columns.Length);
        }

        Limits.CheckSize(_lines.Count + 1, _columns.Length);
        for (int place = 0; place < _columns.Length; place++)
        {
            if (place < filled && row.TryGetNumber(place, out double number))
            {
                _columns[place].Add(number);
            }
            else
            {
                _columns[place].Add(place < filled ? row[place].Trim() : [], row.Line);
            }
        }

        _lines.Add(row.Line);
    }

    /// <param name="commaIsLikely">Whether the format suggests a locale in which a point separates thousands.</param>
    /// <param name="notes">What the reader has noted so far.</param>
    public Table Finish(bool commaIsLikely, List<string> notes)
    {
        if (_header is null || _columns is null)
        {
            throw new FormatException(
                _header is null ? "the file is empty" : $"there are no rows under the header on line {_header.Line}"
            );
        }

        if (_hasUnlistedRowNames && _columns[0].Kind == CellKind.Number && !_columns[0].Counts)
        {
            throw Ragged(_lines[0], _columns.Length, _header.Line, _columns.Length - 1);
        }

        return new TableDraft(source, _columns, HasHeader, [.. _lines], commaIsLikely, [.. notes]).ToTable(options);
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
        string[] names = HasHeader ? header.Names : [.. header.Names.Select((_, place) => $"V{place + 1}")];
        if (
            options.Header is null
            && options.Columns?.All(names.ToHashSet().Contains) != true
            && header.LooksLikeData(first)
        )
        {
            throw new FormatException(
                $"line {header.Line} holds numbers where the names should be; add a header, or say whether it is one "
                    + $"(--header yes or --header no), or pass over a title with --skip"
            );
        }

        int named = names.Count(name => name.Length > 0);
        if (
            HasHeader
            && named == 1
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

        (Func<string, bool> mayBeText, Func<string, bool> isText) = (
            Among(options.TextColumns),
            Among(options.LabelColumns)
        );
        Func<string, bool> isAskedFor = Among(options.Columns ?? []);
        return
        [
            .. all.Select(
                (name, place) =>
                    new ColumnBuilder(
                        name,
                        place,
                        isAskedFor(name) || mayBeText(name) || isText(name),
                        mayBeText(name),
                        isText(name)
                    )
            ),
        ];
    }
}
