namespace VineFunctional.Tables;

/// <summary>Collects one column's cells, and then says what kind of column they make.</summary>
internal sealed class ColumnBuilder(string name, int place, bool mayBeText, bool isText)
{
    private readonly List<double> _values = [];
    private readonly int[] _counts = new int[(int)CellKind.Unreadable + 1];
    private List<(int Row, string Text)>? _dates;

    public string Name => name;

    /// <summary>Each cell's text, empty where it is missing, if the column may hold labels.</summary>
    public List<string>? Texts { get; } = mayBeText || isText ? [] : null;

    /// <summary>Whether the column is read as labels, which need not be numbers.</summary>
    public bool IsLabels => isText || (mayBeText && (Kind != CellKind.Number || Count(CellKind.Number) == 0));

    /// <summary>The name in quotes, or the place of a column that has none.</summary>
    public string Label { get; } = name.Length > 0 ? Cell.Show(name) : $"{place + 1}";

    public MarkUse Points { get; } = new('.');

    public MarkUse Commas { get; } = new(',');

    public Sighting? FirstNonNumber { get; private set; }

    public Sighting? FirstText { get; private set; }

    /// <summary>What R and pandas write in front of a table, under no name or under one that they make up on reading it.</summary>
    public bool IsRowNames => place == 0 && name is "" or "Unnamed: 0" or "...1";

    /// <summary>The kind of most cells. An unreadable cell counts as a number, so that it is reported and not set aside.</summary>
    public CellKind Kind
    {
        get
        {
            int numbers = Count(CellKind.Number) + Count(CellKind.Unreadable);
            (int dates, int texts) = (Count(CellKind.Date), Count(CellKind.Text));
            return numbers + dates + texts == 0 ? CellKind.Missing
                : numbers >= dates + texts ? (IsNamedAsDate ? CellKind.Date : CellKind.Number)
                : dates >= texts ? CellKind.Date
                : CellKind.Text;
        }
    }

    /// <summary>Whether the values are whole and rising, as row numbers are.</summary>
    public bool Counts => _values.All(double.IsInteger) && _values.Zip(_values.Skip(1)).All(step => step.First < step.Second);

    // Dates are also saved as plain numbers: 20240131, or a spreadsheet's day count.
    private bool IsNamedAsDate => name.ToUpperInvariant() is "DATE" or "DATUM" or "DATETIME" or "TIMESTAMP";

    public int Count(CellKind kind) => _counts[(int)kind];

    public void Add(ReadOnlySpan<char> text, int line)
    {
        CellKind kind = Cell.Read(text, out double value);
        _counts[(int)kind]++;
        Texts?.Add(kind == CellKind.Missing ? "" : text.ToString());
        if (kind == CellKind.Number)
        {
            Points.See(text, line, Label);
            Commas.See(text, line, Label);
        }
        else if (kind != CellKind.Missing)
        {
            FirstNonNumber ??= new(line, Label, text.ToString());
            if (kind == CellKind.Date)
            {
                (_dates ??= []).Add((_values.Count, text.ToString()));
            }
            else if (kind == CellKind.Text)
            {
                FirstText ??= new(line, Label, text.ToString());
            }
        }

        _values.Add(value);
    }

    public double[] ToValues() => [.. _values];

    public DateColumn ToDates() => new(Label, _dates ?? [], _dates is null ? ToValues() : []);
}
