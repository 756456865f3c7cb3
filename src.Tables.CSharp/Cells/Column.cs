using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using static VineFunctional.Tables.CellKind;

namespace VineFunctional.Tables;

/// <summary>A cell's text, and whether the file itself says that it is text.</summary>
internal readonly record struct Entry(string Text, CellKind Kind, bool IsQuoted = false);

/// <summary>One column's cells: a number for each, and the text of those that a number does not tell.</summary>
internal sealed partial class Column(string name, int place, bool keepsTexts, TableOptions options, int rows)
{
    public const string RowNames = "row names";
    public const string Nested = "nested or binary values";

    // Past so many different texts a column is free text.
    private const int MostTexts = 4000;

    private readonly double[] _marks = [.. options.Missing.Select(Cell.Parse).Where(double.IsFinite)];
    private readonly bool _hasMarks = options.Missing.Count > 0;

    // The first entry stands for a plain number or an empty cell, and the second for a text that was not kept.
    private readonly List<Entry> _entries = [new("", Missing), new("...", Text)];
    private readonly Dictionary<string, int> _places = [];

    // Each row's entry. Negative codes count the dates for which the entries have no room.
    private List<int> _codes = [];
    private readonly List<string> _dates = [];
    private double[] _numbers = new double[rows];
    private int _count;

    // The rows in which a point, and those in which a comma, may separate thousands.
    private readonly List<int>[] _openRows = [new(), new()];
    private bool _hasBrackets;
    private bool _hasBare;
    private bool _isFreeText;

    public string Name => name;

    /// <summary>Its place in the file, from 0.</summary>
    public int Place => place;

    /// <summary>Why the column is no variable, whatever its cells are.</summary>
    public string? Aside { get; set; } = IndexName().IsMatch(name) ? RowNames : null;

    /// <summary>A number for each row, and NaN for any other cell. The array is the column's own.</summary>
    public double[] Numbers => _numbers.Length == _count ? _numbers : _numbers = _numbers[.._count];

    /// <summary>For each decimal mark, the first cell that can be read with no other.</summary>
    public Sighting?[] Certain { get; } = new Sighting?[2];

    /// <summary>For each decimal mark, the first cell in which it may also separate thousands.</summary>
    public Sighting?[] Open { get; } = new Sighting?[2];

    /// <summary>The first cell in each unit: a percent sign, a currency or none. A bare 0 suits them all.</summary>
    public Dictionary<char, Sighting> Units { get; } = [];

    /// <summary>Whether some cell's text was not kept, because there were too many different ones.</summary>
    public bool HasLostTexts { get; private set; }

    /// <summary>Whether some cell, such as &lt;0.5, gives only a limit, which is then its number.</summary>
    public bool HasLimits { get; private set; }

    /// <summary>The kept text of a cell, which is empty for a plain number.</summary>
    public Entry this[int row] =>
        (row < _codes.Count ? _codes[row] : 0) is var code && code < 0 ? new(_dates[~code], Date) : _entries[code];

    /// <summary>The name in quotes, or the place of a column that has none.</summary>
    public override string ToString() => name.Length > 0 ? Cell.Show(name) : $"{place + 1}";

    public bool HasNumber(int row) => !double.IsNaN(Numbers[row]);

    /// <summary>The ends of a censored cell's interval, or NaN for an exact cell.</summary>
    public (double Above, double AtMost) IntervalAt(int row) =>
        (this[row].Text, Numbers[row]) switch
        {
            (_, double.NaN) => (double.NaN, double.NaN),
            (['<', '=', ..] or ['\u2264', ..], var limit) => (double.NegativeInfinity, limit),
            (['>', '=', ..] or ['\u2265', ..], var limit) => (Math.BitDecrement(limit), double.PositiveInfinity),
            (['<', ..], var limit) => (double.NegativeInfinity, Math.BitDecrement(limit)),
            (['>', ..], var limit) => (limit, double.PositiveInfinity),
            _ => (double.NaN, double.NaN),
        };

    public bool IsLimit(int row) => HasLimits && !double.IsNaN(IntervalAt(row).Above);

    public string TextAt(int row) => this[row].Text == "" && HasNumber(row) ? Cell.Spell(Numbers[row]) : this[row].Text;

    public void Add(double value)
    {
        if (_count == _numbers.Length)
        {
            Array.Resize(ref _numbers, 8 + (2 * _count));
        }

        _numbers[_count++] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Row[] batch)
    {
        // Once the column has shown its decimal point, one more plain number shows nothing new.
        bool isSettled = _hasBare && Certain[0] is not null && !keepsTexts && !_hasMarks;
        foreach (Row row in batch)
        {
            if (row.Values is not null)
            {
                Add(row.Value(place), row.Line);
            }
            else if (isSettled && row.Raw(place) is var raw && Spelling.TryParse(raw, out double own) && !HasZeros(raw))
            {
                Add(own);
            }
            else
            {
                Add(row[place].Trim(), row.IsQuoted(place), row.Line);
            }
        }
    }

    public void Add(object? value, int line)
    {
        bool isNumber = value is IConvertible own && own.GetTypeCode() is >= TypeCode.SByte and <= TypeCode.Decimal;
        bool isLong = keepsTexts && value is long or ulong;
        if (isNumber && !isLong && Convert.ToDouble(value, null) is var number && !double.IsInfinity(number))
        {
            Add(number);
            return;
        }

        string text = Cell.Spell(value);
        Refuse.TooLong(text.Length, line, place);
        Add(text.AsSpan().Trim(), value is string, line, value is Formula ? CellKind.Formula : null);
    }

    private void Add(ReadOnlySpan<char> text, bool isQuoted, int line, CellKind? kind = null)
    {
        if (text.IsEmpty || (_hasMarks && Cell.IsAmong(options.Missing, text)))
        {
            Add(double.NaN);
            return;
        }

        (bool isDate, double value) = (_dates.Count > 0 && DateText.Common().IsMatch(text), double.NaN);
        bool isPlain = _hasBare && (Certain[0] is not null || !text.Contains('.'));
        bool isNumber =
            (isPlain && Spelling.TryParse(text, out value))
            || (!isDate && TryRead(text[SignLength(text)..].TrimStart(), line, out value));
        bool isLimit = isNumber && SignLength(text) > 0;
        HasLimits |= isLimit;
        bool isKept = !isNumber || keepsTexts || isLimit || HasZeros(text);
        int code = isKept ? CodeOf(text, isNumber ? Number : (isDate ? Date : kind), isQuoted) : 0;
        while (code != 0 && _codes.Count <= _count)
        {
            _codes.Add(_codes.Count == _count ? code : 0);
        }

        Add(isNumber ? value : double.NaN);
    }

    /// <summary>Gives the numbers their values, now that the mark that is not the decimal one groups digits.</summary>
    public void Settle(DecimalMark mark)
    {
        // Six digits at most, which a decimal holds exactly. Among negatives in brackets, a dash is 0.
        _openRows[1 - (int)mark].ForEach(row => Numbers[row] = (double)((decimal)Numbers[row] * 1000));
        for (int row = 0; (_hasMarks || _hasBrackets) && row < _count; row++)
        {
            bool isNil = _hasBrackets && Spelling.IsDash(this[row].Text);
            if (isNil || IsMark(Numbers[row]))
            {
                (Numbers[row], _tally) = (isNil ? 0 : double.NaN, null);
                _ = row < _codes.Count ? _codes[row] = 0 : 0;
            }
        }
    }

    /// <summary>Leaves out all but these rows.</summary>
    public void Keep(int[] rows)
    {
        (_numbers, _count, _tally) = (Array.ConvertAll(rows, row => _numbers[row]), rows.Length, null);
        _codes = [.. rows.TakeWhile(row => row < _codes.Count).Select(row => _codes[row])];
    }

    private static int SignLength(ReadOnlySpan<char> text) =>
        text is ['<' or '>', '=', ..] ? 2 : (text is ['<' or '>' or '\u2264' or '\u2265', ..] ? 1 : 0);

    // Zeros that a number does not need may be those of a code.
    private bool HasZeros(ReadOnlySpan<char> text) =>
        !HasLostTexts && (text is ['0', >= '0' and <= '9', ..] || (text[^1] == '0' && text.ContainsAny('.', ',')));

    // By value, so that -999 meets -999.0, and -999.9 its nearest number in single precision.
    private bool IsMark(double value) => _marks.Any(mark => mark == value || (float)mark == value);

    private bool TryRead(ReadOnlySpan<char> text, int line, out double value)
    {
        bool isNumber = Spelling.TryRead(text, out value, out Spelling spelling);
        if (!isNumber || (_hasMarks && !spelling.MayGroup && IsMark(value)))
        {
            return isNumber;
        }

        if (spelling.Mark != Spelling.None && (spelling.Mark == '.' ? 0 : 1) is var mark && Certain[mark] is null)
        {
            (spelling.MayGroup ? Open : Certain)[mark] ??= new(line, this, $"{text}");
            _openRows[mark].AddRange(spelling.MayGroup ? [_count] : []);
        }

        if (!Units.ContainsKey(spelling.Unit) && (value != 0 || spelling.Unit != Spelling.None))
        {
            Units[spelling.Unit] = new(line, this, $"{text}");
        }

        _hasBare |= spelling.Unit == Spelling.None && value != 0;
        _hasBrackets |= value < 0 && text.Contains('(');
        return true;
    }

    private int CodeOf(ReadOnlySpan<char> text, CellKind? known, bool isQuoted)
    {
        int code = 0;
        bool isKnown = known != Date && _places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out code);
        if (isKnown && (_entries[code].IsQuoted == isQuoted || _entries[code].Kind != Missing))
        {
            return code;
        }

        // Numbers in many spellings are measurements, unless categories are looked for.
        bool hasRoom =
            keepsTexts
            || (known == Number && SignLength(text) > 0)
            || _places.Count < (known == Number && !options.Categories ? 200 : MostTexts);
        CellKind kind = known ?? (_isFreeText && !Cell.IsPlainMark(text) ? Text : Cell.KindOf(text));
        if (!hasRoom && (kind is Number or Date || (kind == Text && !Summaries.Label().IsMatch(text))))
        {
            HasLostTexts |= kind != Date;
            _isFreeText |= kind == Text && _dates.Count == 0;
            _dates.AddRange(kind == Date ? [$"{text}"] : Array.Empty<string>());
            return kind == Date ? -_dates.Count : (kind == Text ? 1 : 0);
        }

        _entries.Add(new($"{text}", kind, isQuoted));
        _ = hasRoom && _places.TryAdd(_entries[^1].Text, _entries.Count - 1);
        return _entries.Count - 1;
    }

    // What R and pandas make up for row names, on reading a table or on saving it.
    [GeneratedRegex(@"^(Unnamed: 0(\.\d+)*|\.\.\.1|__index_level_\d+__|__null_dask_index__)$")]
    private static partial Regex IndexName();
}
