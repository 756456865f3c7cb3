namespace VineFunctional.Tables;

/// <summary>A row that is held until others show what it is, with the kind of each cell.</summary>
internal sealed class RowShape
{
    private RowShape(StoredRow row, MissingMarks marks)
    {
        (Row, Kinds) = (row, new CellKind[row.Count]);
        for (int place = 0; place < row.Count; place++)
        {
            Kinds[place] = KindAt(row, place, marks);
            if (row.TryGetNumber(place, out _) || !row[place].IsWhiteSpace())
            {
                (First, Width) = (Filled++ == 0 ? place : First, place + 1);
            }
        }

        (Numbers, Dates, Words) = (Count(CellKind.Number), Count(CellKind.Date), Count(CellKind.Text));
    }

    public StoredRow Row { get; }

    public int Line => Row.Line;

    /// <summary>The place of the first cell that is not empty.</summary>
    public int First { get; }

    public int Width { get; }

    public int Filled { get; }

    public int Numbers { get; }

    public int Dates { get; }

    public int Words { get; }

    public bool IsNames => Numbers == 0 && ((2 * Words > Filled && this[First] != CellKind.Date) || Dates > 2);

    /// <summary>Whether it is probably data: it has a number, or a date in front of marks or labels.</summary>
    public bool HasValues => Numbers > 0 || (this[First] == CellKind.Date && Filled > 1 && !IsNames);

    public bool IsComment => Separator.IsComment(Row[0]) && !Row.IsQuoted(0);

    /// <summary>Its start, for a message.</summary>
    public string Shown =>
        Cell.Show(string.Join(' ', Enumerable.Range(First, Math.Min(Filled, 6)).Select(Text)).Trim());

    private CellKind[] Kinds { get; }

    public CellKind this[int place] => place < Kinds.Length ? Kinds[place] : CellKind.Missing;

    public static RowShape Of<TRow>(TRow row, MissingMarks marks)
        where TRow : IRow, allows ref struct => new(StoredRow.Of(row), marks);

    public static CellKind KindAt<TRow>(TRow row, int place, MissingMarks marks)
        where TRow : IRow, allows ref struct =>
        row.TryGetNumber(place, out _) ? CellKind.Number
        : Cell.KindOf(row[place]) is not CellKind.Number and var kind
            ? (marks.Has(row[place].Trim()) ? CellKind.Missing : kind)
        : CellKind.Number;

    /// <summary>The kind of each column of some rows: that of most of its cells that are not missing.</summary>
    public static CellKind[] KindsOf(IReadOnlyList<RowShape> rows) =>
        [
            .. Enumerable
                .Range(0, rows.Select(row => row.Width).DefaultIfEmpty().Max())
                .Select(place =>
                    rows.Select(row => row[place])
                        .Where(kind => kind != CellKind.Missing)
                        .DefaultIfEmpty(CellKind.Missing)
                        .CountBy(kind => kind)
                        .MaxBy(kind => kind.Value)
                        .Key
                ),
        ];

    public string Text(int place) => place < Row.Count ? Row[place].Trim().ToString() : "";

    public string[] Names(int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(place => Text(place).Length == 0 ? "" : ColumnName.Unguard(Row[place].ToString())),
        ];

    public bool IsWord(int place) => this[place] is CellKind.Text or CellKind.Unreadable;

    private int Count(CellKind kind) => Kinds.Count(own => own == kind);
}
