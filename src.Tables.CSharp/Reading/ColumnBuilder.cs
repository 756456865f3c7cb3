namespace VineFunctional.Tables;

/// <summary>Collects one column's cells, and then says what kind of column they make.</summary>
internal sealed class ColumnBuilder(string name, int place, bool isAskedFor, bool mayBeText, bool isText)
{
    private const int MostLevels = 1000;

    // More different numbers than this are measurements, however many words stand between them.
    private const int MostNumberLevels = 20;

    // Several spellings may make one level.
    private readonly LevelList _levels = new(isAskedFor ? int.MaxValue : 4 * MostLevels);
    private readonly NumberList _values = new();
    private readonly int[] _counts = new int[(int)CellKind.Unreadable + 1];
    private List<(int Row, string Text)>? _dates;
    private (char Sign, Sighting Cell)? _unit;
    private Sighting? _firstBare;
    private Sighting? _otherUnit;
    private Category? _category;

    /// <summary>The name in the header or, once the column is asked for, as it was spelled then.</summary>
    public string Name { get; set; } = name;

    /// <summary>Whether every cell's text is kept, because the column may hold labels.</summary>
    public bool KeepsTexts => mayBeText || isText;

    /// <summary>Whether the column is text with levels that repeat, or text that was asked for.</summary>
    public bool IsCategory =>
        Kind == CellKind.Text
        && _values.Join().Where(double.IsFinite).Distinct().Take(MostNumberLevels + 1).Count() <= MostNumberLevels
        && (isAskedFor || !IsFreeText);

    private bool IsFreeText =>
        ToCategory().Levels.Length is var levels
        && (
            _levels.IsFull
            || levels > MostLevels
            || (levels > 2 && levels >= 0.9 * (_values.Count - Count(CellKind.Missing)))
        );

    /// <summary>Whether the column is read as labels, which need not be numbers.</summary>
    public bool IsLabels => isText || (mayBeText && (Kind != CellKind.Number || Count(CellKind.Number) == 0));

    /// <summary>The name in quotes, or the place of a column that has none.</summary>
    public string Label { get; } = name.Length > 0 ? Cell.Show(name) : $"{place + 1}";

    public MarkUse Points { get; } = new();

    public MarkUse Commas { get; } = new();

    public Sighting? FirstNonNumber { get; private set; }

    public Sighting? FirstText { get; private set; }

    /// <summary>
    /// What R and pandas write in front of a table, under no name or under one that they make up on reading it.
    /// </summary>
    public bool IsRowNames => (place == 0 && Name is "" or "Unnamed: 0" or "...1") || Name == "__index_level_0__";

    /// <summary>
    /// The kind of most cells. An unreadable cell counts as a number, so that it is reported and not set aside.
    /// </summary>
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
    public bool Counts =>
        _values.Join() is var values
        && values.All(double.IsInteger)
        && values.Zip(values.Skip(1)).All(step => step.First < step.Second);

    // Dates are also saved as plain numbers: 20240131, or a spreadsheet's day count.
    private bool IsNamedAsDate => Name.ToUpperInvariant() is "DATE" or "DATUM" or "DATETIME" or "TIMESTAMP";

    /// <summary>Two cells in different units, such as 5% and 3, if there are any.</summary>
    public string? MixedUnits =>
        _unit is var (sign, cell) && (_otherUnit ?? (sign == '%' ? _firstBare : null)) is { } other
            ? $"{cell}, but {other}"
            : null;

    public int Count(CellKind kind) => _counts[(int)kind];

    public void Add(double value)
    {
        _counts[(int)CellKind.Number]++;
        _values.Add(value);
    }

    public void Add(ReadOnlySpan<char> text, int line)
    {
        CellKind kind = Cell.Read(text, out double value, out Spelling spelling);
        _counts[(int)kind]++;
        if (kind != CellKind.Missing && (kind != CellKind.Number || KeepsTexts))
        {
            _levels.Set(_values.Count, text);
        }

        if (kind == CellKind.Number)
        {
            if (spelling.Mark != Spelling.None)
            {
                (spelling.Mark == '.' ? Points : Commas).See(text, spelling.MayGroup, _values.Count, line, Label);
            }

            SeeUnit(spelling.Unit, value, text, line);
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

    /// <summary>The numbers, where the mark that is not the decimal one separates thousands.</summary>
    public double[] ToValues(DecimalMark mark)
    {
        double[] values = _values.Join();
        List<int> grouped = IsLabels ? [] : (mark == DecimalMark.Point ? Commas : Points).OpenRows;
        foreach (int row in grouped)
        {
            // Six digits at most, which a decimal holds exactly.
            values[row] = (double)((decimal)values[row] * 1000);
        }

        grouped.Clear();
        return values;
    }

    /// <summary>The column as levels. A number whose text was not kept is spelled in the shortest way.</summary>
    public Category ToCategory()
    {
        foreach ((int row, double value) in _category is null ? _values.Join().Index() : [])
        {
            if (!double.IsNaN(value) && !_levels.Has(row))
            {
                _levels.Set(row, value.ToString(System.Globalization.CultureInfo.InvariantCulture));
            }
        }

        return _category ??= _levels.ToCategory(_values.Count);
    }

    public DateColumn ToDates() => new(Label, _dates ?? [], _dates is null ? _values.Join() : []);

    private void SeeUnit(char sign, double value, ReadOnlySpan<char> text, int line)
    {
        if (sign == Spelling.None)
        {
            _firstBare ??= value == 0 ? null : new(line, Label, text.ToString());
        }
        else if ((_unit ??= (sign, new(line, Label, text.ToString()))).Sign != sign)
        {
            _otherUnit ??= new(line, Label, text.ToString());
        }
    }
}
