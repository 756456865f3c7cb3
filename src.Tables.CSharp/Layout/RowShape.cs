namespace VineFunctional.Tables;

/// <summary>A row that may be no data, with the kind of each cell.</summary>
internal sealed class RowShape(Row row, IReadOnlyList<string> marks)
{
    private readonly CellKind[] _kinds = [.. Enumerable.Range(0, row.Width).Select(place => KindAt(row, place, marks))];

    public Row Row => row;

    public int Line => row.Line;

    public int[] Filled { get; } = [.. row.Filled];

    public int Numbers => _kinds.Count(CellKind.Number);

    public int Words => _kinds.Count(CellKind.Text);

    public bool IsNames => !HasValues && !IsComment && 2 * Words > Filled.Length;

    public bool HasValues => !IsComment && (Numbers > 0 || (this[Filled[0]] == CellKind.Date && row.Count > 1));

    public bool IsComment => Cell.IsComment(row.Raw(0));

    /// <summary>Its start, for a message.</summary>
    public string Shown => Cell.Show(string.Join(' ', Filled.Take(6).Select(Text)));

    public CellKind this[int place] => _kinds.ElementAtOrDefault(place);

    /// <summary>The kind of each column of some rows: that of most of its cells that are not missing.</summary>
    public static CellKind[] KindsOf(IEnumerable<RowShape> rows) =>
        [.. Enumerable.Range(0, rows.Max(own => (int?)own.Row.Width) ?? 0).Select(place => KindOf(rows, place))];

    public string Text(int place) => row[place].Trim().ToString();

    public bool IsWord(int place) => this[place] == CellKind.Text && !Cell.MarksGapAmongNumbers(Text(place));

    public string[] Names() =>
        [.. Enumerable.Range(0, row.Count).Select(place => row.IsEmpty(place) ? "" : Cell.Unguard($"{row[place]}"))];

    private static CellKind KindOf(IEnumerable<RowShape> rows, int place) =>
        rows.CountBy(own => own[place]).MaxBy(kind => (kind.Key > 0, kind.Value, kind.Key != CellKind.Text)).Key;

    private static CellKind KindAt(Row row, int place, IReadOnlyList<string> marks) =>
        (row.Value(place) is double or Formula ? CellKind.Number : Cell.KindOf(row[place])) switch
        {
            not CellKind.Number when Cell.IsAmong(marks, row[place].Trim()) => CellKind.Missing,
            CellKind.Unreadable => row[place].ContainsAnyInRange('0', '9') ? CellKind.Number : CellKind.Text,
            var kind => kind,
        };
}
