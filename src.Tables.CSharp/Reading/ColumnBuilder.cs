using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>What a column's text is wanted for, from the least to the most.</summary>
internal enum TextUse
{
    None,
    AskedFor,
    LabelsIfText,
    Labels,

    /// <summary>Labels that are one only if they are spelled alike.</summary>
    Identifiers,
}

/// <summary>Collects one column's cells, and then says what kind of column they make.</summary>
internal sealed partial class ColumnBuilder(string name, int place, TextUse use, MissingMarks marks)
{
    public const string RowNames = "row names";

    /// <summary>The start of the reason for a column that may well hold a variable.</summary>
    public const string Unread = "not read: ";

    private const int MostLevels = 1000;

    // More different numbers than this are measurements, however many words stand between them.
    private const int MostNumberLevels = 20;

    // Several spellings may make one level.
    private readonly LevelList _levels = new(use == TextUse.None ? 4 * MostLevels : int.MaxValue);
    private readonly string _headerName = name;
    private readonly NumberList _values = new();
    private readonly int[] _counts = new int[(int)CellKind.Unreadable + 1];
    private (char Sign, Sighting Cell)? _unit;
    private Sighting? _firstBare;
    private Sighting? _otherUnit;
    private Category? _category;
    private CellKind? _kind;

    // Cells whose meaning the rest of the column decides: words that may mark a missing value, and dashes.
    private (int Count, Sighting? First) _words;
    private readonly List<int> _dashRows = [];
    private Sighting? _firstDash;
    private Sighting? _firstOther;
    private Sighting? _firstMark;
    private bool _hasBrackets;

    /// <summary>The name in the header or, once the column is asked for, as it was spelled then.</summary>
    public string Name { get; set; } = name;

    /// <summary>The name in quotes, or the place of a column that has none.</summary>
    public string Label { get; } = name.Length > 0 ? Cell.Show(name) : $"{place + 1}";

    /// <summary>Why the column is no variable, whatever its cells are.</summary>
    public string? Aside { get; set; } = IndexName().IsMatch(name) ? RowNames : null;

    /// <summary>Whether every cell's text is kept, because the column may hold labels.</summary>
    public bool KeepsTexts => use >= TextUse.LabelsIfText;

    /// <summary>Whether the column is text with levels that repeat, or text that was asked for.</summary>
    public bool IsCategory => Kind == CellKind.Text && !HasMeasurements && (use != TextUse.None || !IsFreeText);

    public bool HasMeasurements =>
        Numbers.Where(double.IsFinite).Distinct().Take(MostNumberLevels + 1).Count() > MostNumberLevels;

    /// <summary>Whether the column is read as labels, which need not be numbers.</summary>
    public bool IsLabels =>
        use >= TextUse.Labels || (KeepsTexts && (Kind != CellKind.Number || Count(CellKind.Number) == 0));

    /// <summary>A number for each row, before the decimal mark is settled; NaN for any other cell.</summary>
    public double[] Numbers => _values.Join();

    public List<(int Row, string Text)> Dates { get; } = [];

    public MarkUse Points { get; } = new();

    public MarkUse Commas { get; } = new();

    /// <summary>The first cell that stands in the way of reading the column as numbers.</summary>
    public Sighting? FirstNonNumber =>
        ((Sighting?[])[_firstOther, WordsAreMarks ? null : _words.First, _hasBrackets ? null : _firstDash])
            .OfType<Sighting>()
            .MinBy(cell => cell.Line);

    public Sighting? FirstText { get; private set; }

    /// <summary>The first cell that is missing by a mark that not everyone knows.</summary>
    public Sighting? FirstMark => _firstMark ?? (WordsAreMarks ? _words.First : null);

    /// <summary>The first dash that is 0, because the column has the brackets of accounts too.</summary>
    public Sighting? FirstNil => _hasBrackets ? _firstDash : null;

    /// <summary>
    /// The kind of most cells, once all are in. An unreadable cell counts as a number, so that it is reported and not
    /// set aside.
    /// </summary>
    public CellKind Kind => _kind ??= KindOfMost();

    /// <summary>Whether the values are whole and rising, as row numbers are.</summary>
    public bool Counts =>
        Numbers.All(double.IsInteger) && Numbers.Zip(Numbers.Skip(1)).All(step => step.First < step.Second);

    /// <summary>Whether a whole number has zeros in front, as codes do.</summary>
    public bool IsPadded { get; private set; }

    public bool IsConstant =>
        Dates is [var first, ..] ? Dates.TrueForAll(date => date.Text == first.Text) : Numbers.All(Numbers[0].Equals);

    public bool HasUnit => _unit is not null;

    /// <summary>Two cells in different units, such as 5% and 3, if there are any.</summary>
    public string? MixedUnits =>
        _unit is var (sign, cell) && (_otherUnit ?? (sign == '%' ? _firstBare : null)) is { } other
            ? $"{cell}, but {other}"
            : null;

    // One more number with nothing but a sign, a point and an exponent would show nothing new.
    private bool KnowsPlainNumbers =>
        Points.Certain is not null && _firstBare is not null && !KeepsTexts && marks.IsEmpty;

    private bool WordsAreMarks => Count(CellKind.Text) == 0 && Count(CellKind.Number) + Count(CellKind.Date) > 0;

    private bool IsFreeText =>
        ToCategory().Levels.Length is var levels
        && (
            _levels.IsFull
            || levels > MostLevels
            || (levels > 2 && levels >= 0.9 * (_values.Count - Count(CellKind.Missing)))
        );

    public int Count(CellKind kind) => _counts[(int)kind];

    public void Add(double value)
    {
        bool isMissing = double.IsNaN(value) || (!marks.IsEmpty && marks.Has(value));
        _counts[(int)(isMissing ? CellKind.Missing : CellKind.Number)]++;
        _values.Add(isMissing ? double.NaN : value);
    }

    public void Add(ReadOnlySpan<char> text, int line)
    {
        if (KnowsPlainNumbers && text is not ['0', >= '0' and <= '9', ..] && Spelling.TryParse(text, out double plain))
        {
            Add(plain);
            return;
        }

        CellKind kind = Cell.Read(text, out double value, out Spelling spelling);
        if (marks.Has(text) || (kind == CellKind.Number && !spelling.MayGroup && marks.Has(value)))
        {
            Add(double.NaN);
            return;
        }

        if (kind != CellKind.Missing && (kind != CellKind.Number || KeepsTexts))
        {
            _levels.Set(_values.Count, text.TrimEnd('\0'));
        }

        if (kind == CellKind.Number)
        {
            SeeNumber(spelling, value, text, line);
        }
        else if (kind == CellKind.Missing)
        {
            _firstMark ??= MissingMarks.IsPlain(text) ? null : Sight(text, line);
        }
        else if (MissingMarks.IsKnownAmongNumbers(text))
        {
            _words = (_words.Count + 1, _words.First ?? Sight(text, line));
            _values.Add(value);
            return;
        }
        else
        {
            SeeOther(kind, text, line);
        }

        _counts[(int)kind]++;
        _values.Add(value);
    }

    /// <summary>The numbers, where the mark that is not the decimal one separates thousands.</summary>
    public double[] ToValues(DecimalMark mark)
    {
        double[] values = Numbers;
        if (IsLabels)
        {
            return values;
        }

        List<int> grouped = (mark == DecimalMark.Point ? Commas : Points).OpenRows;

        // Six digits at most, which a decimal holds exactly.
        grouped.ForEach(row => values[row] = (double)((decimal)values[row] * 1000));
        grouped.Clear();
        _dashRows.ForEach(row => values[row] = _hasBrackets ? 0 : double.NaN);
        for (int row = 0; !marks.IsEmpty && row < values.Length; row++)
        {
            values[row] = marks.Has(values[row]) ? double.NaN : values[row];
        }

        return values;
    }

    /// <summary>The column as levels. A number whose text was not kept is spelled in the shortest way.</summary>
    public Category ToCategory()
    {
        foreach ((int row, double value) in _category is null ? Numbers.Index() : [])
        {
            if (!double.IsNaN(value) && !_levels.Has(row))
            {
                _levels.Set(row, value.ToString(System.Globalization.CultureInfo.InvariantCulture));
            }
        }

        return _category ??= _levels.ToCategory(_values.Count, merges: use != TextUse.Identifiers);
    }

    /// <summary>Whether every cell's number or text is still held.</summary>
    public bool IsWhole => Count(CellKind.Unreadable) == 0 && (Count(CellKind.Text) == 0 || !_levels.IsFull);

    /// <summary>The column with each row as a level of its own.</summary>
    public Category ToRowTexts()
    {
        string[] texts =
            Count(CellKind.Text) > 0
                ? ToCategory().ToLabels()
                :
                [
                    .. Numbers.Select(value =>
                        double.IsNaN(value) ? "" : value.ToString(System.Globalization.CultureInfo.InvariantCulture)
                    ),
                ];
        Dates.ForEach(date => texts[date.Row] = date.Text);
        return new(texts, [.. texts.Select((text, row) => text.Length == 0 ? double.NaN : row)], []);
    }

    /// <summary>The same column of the file, under its name there, for the rows that follow.</summary>
    public ColumnBuilder Emptied() => new(_headerName, place, use, marks);

    /// <summary>Some rows of a column of dates or of their parts.</summary>
    public ColumnBuilder Rows(int[] rows)
    {
        var part = new ColumnBuilder(Name, place, use, marks)
        {
            Aside = Aside,
            _kind = Kind,
            IsPadded = IsPadded,
        };
        string[] texts = ToCategory().ToLabels();
        Array.ForEach(rows, row => part.Add(texts[row], 0));
        return part;
    }

    private CellKind KindOfMost()
    {
        int numbers = Count(CellKind.Number) + Count(CellKind.Unreadable);
        numbers = numbers == _dashRows.Count ? 0 : numbers;
        (int dates, int texts) = (Count(CellKind.Date), Count(CellKind.Text) + (WordsAreMarks ? 0 : _words.Count));
        return numbers + dates + texts == 0 || Aside is not (null or RowNames) ? CellKind.Missing
            : numbers < dates + texts ? (dates >= texts ? CellKind.Date : CellKind.Text)
            : NumberDates.AreDates(Name, Aside == RowNames, _values) ? CellKind.Date
            : CellKind.Number;
    }

    private Sighting Sight(ReadOnlySpan<char> text, int line) => new(line, Label, text.ToString());

    private void SeeNumber(Spelling spelling, double value, ReadOnlySpan<char> text, int line)
    {
        if (spelling.Mark != Spelling.None)
        {
            (spelling.Mark == '.' ? Points : Commas).See(text, spelling.MayGroup, _values.Count, line, Label);
        }

        IsPadded |= text is ['0', >= '0' and <= '9', _, ..] && spelling.Mark == Spelling.None;
        _hasBrackets |= value < 0 && text.Contains('(');
        if (spelling.Unit == Spelling.None)
        {
            _firstBare ??= value == 0 ? null : Sight(text, line);
        }
        else if ((_unit ??= (spelling.Unit, Sight(text, line))).Sign != spelling.Unit)
        {
            _otherUnit ??= Sight(text, line);
        }
    }

    private void SeeOther(CellKind kind, ReadOnlySpan<char> text, int line)
    {
        if (Spelling.IsDash(text))
        {
            _firstDash ??= Sight(text, line);
            _dashRows.Add(_values.Count);
            return;
        }

        _firstOther ??= Sight(text, line);
        if (kind == CellKind.Date)
        {
            Dates.Add((_values.Count, text.ToString()));
        }
        else if (kind == CellKind.Text)
        {
            FirstText ??= Sight(text, line);
        }
    }

    // What R and pandas make up for row names, on reading a table or on saving it.
    [GeneratedRegex(@"^(Unnamed: 0(\.\d+)*|\.\.\.1|__index_level_\d+__|__null_dask_index__)$")]
    private static partial Regex IndexName();
}
