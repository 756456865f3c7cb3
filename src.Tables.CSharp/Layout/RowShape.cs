namespace VineFunctional.Tables;

/// <summary>A row that may be no data, with the kind of each cell.</summary>
internal sealed class RowShape
{
    private readonly CellKind[] _kinds;

    public RowShape(Row row, IReadOnlyList<string> marks)
    {
        CellKind KindAt(int place) =>
            row.Value(place) is double or Formula ? CellKind.Number
            : Cell.KindOf(row[place]) switch
            {
                CellKind.Number => CellKind.Number,
                _ when Cell.IsAmong(marks, row[place].Trim()) => CellKind.Missing,
                CellKind.Unreadable => row[place].ContainsAnyInRange('0', '9') ? CellKind.Number : CellKind.Text,
                var kind => kind,
            };

        (Row, _kinds) = (row, [.. Enumerable.Range(0, row.Width).Select(KindAt)]);
        Filled = [.. Enumerable.Range(0, Width).Where(place => !row.IsEmpty(place))];
        (Numbers, Dates, Words) = (_kinds.Count(CellKind.Number), _kinds.Count(CellKind.Date), _kinds.Count(CellKind.Text));
    }

    public Row Row { get; }

    public int Line => Row.Line;

    /// <summary>The places of the cells that are not empty.</summary>
    public int[] Filled { get; }

    public int Width => _kinds.Length;

    public int Numbers { get; }

    public int Dates { get; }

    public int Words { get; }

    public bool IsNames => Numbers == 0 && ((2 * Words > Filled.Length && this[Filled[0]] != CellKind.Date) || (Dates > 2 && Words > 0));

    /// <summary>Whether it has a number, or starts with a date.</summary>
    public bool HasValues => !IsComment && (Numbers > 0 || (this[Filled[0]] == CellKind.Date && Row.Count > 1));

    public bool IsComment => Cell.IsComment(Row[0]) && (Row.Values is not null || !Row.IsQuoted(0));

    /// <summary>Its start, for a message.</summary>
    public string Shown => Cell.Show(string.Join(' ', Filled.Take(6).Select(Text)));

    public CellKind this[int place] => place < Width ? _kinds[place] : CellKind.Missing;

    /// <summary>The kind of each column of some rows: that of most of its cells that are not missing.</summary>
    public static CellKind[] KindsOf(IReadOnlyList<RowShape> rows) =>
        [
            .. from place in Enumerable.Range(0, rows.Select(row => row.Width).DefaultIfEmpty().Max())
            select rows.CountBy(row => row[place])
                .MaxBy(kind => (kind.Key != CellKind.Missing, kind.Value, kind.Key != CellKind.Text))
                .Key,
        ];

    public string Text(int place) => Row[place].Trim().ToString();

    public string[] Names() => [.. Enumerable.Range(0, Row.Count).Select(place => Row.IsEmpty(place) ? "" : Cell.Unguard(Row[place].ToString()))];
}
