namespace VineFunctional.Tables;

/// <summary>
/// A table that gives variables a label each, such as their sector. Rows about other names are passed over.
/// </summary>
internal sealed class LabelFile : IRowSink
{
    private readonly List<(int Line, string[] Cells)> _rows = [];

    /// <summary>
    /// The label of each name. It stands in the table's other column or, if there are several, under "sector".
    /// </summary>
    public static string[] Load(string path, IReadOnlyList<string> names, CancellationToken cancellationToken) =>
        InputFile.Read(path, stream =>
        {
            LabelFile? file = null;
            TableFile.Feed(stream, new(), () => file = new(), new(), cancellationToken);
            return file!.LabelsOf(names);
        });

    public void Start(Header header) => Add(StoredRow.OfNames(header.Names));

    public void End() { }

    public void Add<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        string[] cells = new string[row.Count];
        for (int place = 0; place < cells.Length; place++)
        {
            cells[place] = ColumnName.Unguard(row[place].ToString());
        }

        Limits.CheckSize(_rows.Count + 1, cells.Length);
        _rows.Add((row.Line, cells));
    }

    private static string At(string[] cells, int column) => column < cells.Length ? cells[column] : "";

    private string[] LabelsOf(IReadOnlyList<string> names)
    {
        HashSet<string> wanted = [.. names];
        int[] columns =
        [
            .. Enumerable
                .Range(0, _rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max())
                .Where(column => _rows.Exists(row => At(row.Cells, column).Length > 0)),
        ];
        if (columns.Length < 2)
        {
            throw new FormatException("expected a column of the variables' names and a column of their labels");
        }

        int nameColumn = columns.MaxBy(column => _rows.Count(row => wanted.Contains(At(row.Cells, column))));
        int labelColumn = LabelColumn([.. columns.Where(column => column != nameColumn)]);
        var labels = new Dictionary<string, string>();
        foreach ((int line, string[] cells) in _rows.Where(row => wanted.Contains(At(row.Cells, nameColumn))))
        {
            (string name, string label) = (cells[nameColumn], At(cells, labelColumn));
            if (Cell.KindOf(label) == CellKind.Missing)
            {
                throw new FormatException($"line {line}: the label of '{name}' is missing");
            }

            if (!labels.TryAdd(name, label) && labels[name] != label)
            {
                throw new FormatException(
                    $"line {line} labels '{name}' as '{label}', but an earlier line as '{labels[name]}'"
                );
            }
        }

        return
        [
            .. names.Select(name =>
                labels.GetValueOrDefault(name) ?? throw new FormatException($"there is no label for '{name}'")
            ),
        ];
    }

    private int LabelColumn(int[] others) =>
        (
            others.Length == 1
                ? others
                : Array.FindAll(others, column =>
                    _rows.Exists(row => At(row.Cells, column).Equals("sector", StringComparison.OrdinalIgnoreCase))
                )
        )
            is [int only]
            ? only
            : throw new FormatException("several columns could hold the labels; name the right one 'sector'");
}
