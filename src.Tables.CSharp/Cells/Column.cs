using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Collects one column's cells: a number for each, and the text of those that a number does not tell.</summary>
internal sealed partial class Column(string name, int place, bool keepsTexts, TableOptions options)
{
    public const string RowNames = "row names";

    // Past so many different texts a column is free text, and past so many spellings it holds measurements.
    private const int MostTexts = 4000;
    private const int MostFractions = 50;

    private readonly double[] _marks = [.. options.Missing.Select(mark => Spelling.TryParse(mark.Trim(), out double value) ? value : double.NaN).Where(double.IsFinite)];
    private readonly Dictionary<string, int> _places = [];

    // The first entry stands for a plain number or an empty cell, and the next two for texts that were not kept.
    private readonly List<Entry> _entries = [new("", CellKind.Missing), new("...", CellKind.Text), new("...", CellKind.Unreadable)];
    private List<int> _codes = [];
    private NumberList _numbers = new();
    private int _fractions;

    // The rows in which a point, and those in which a comma, may separate thousands.
    private readonly List<int>[] _openRows = [[], []];
    private (char Sign, Sighting Cell)? _unit;
    private Sighting? _bare;
    private Sighting? _otherUnit;

    public string Name => name;

    /// <summary>Its place in the file, from 0.</summary>
    public int Place => place;

    /// <summary>Why the column is no variable, whatever its cells are.</summary>
    public string? Aside { get; set; } = IndexName().IsMatch(name) ? RowNames : null;

    /// <summary>A number for each row, and NaN for any other cell. The array is the column's own.</summary>
    public double[] Numbers => _numbers.Join();

    /// <summary>For each decimal mark, the first cell that can be read with no other.</summary>
    public Sighting?[] Certain { get; } = new Sighting?[2];

    /// <summary>For each decimal mark, the first cell in which it may also separate thousands.</summary>
    public Sighting?[] Open { get; } = new Sighting?[2];

    public char Unit => _unit?.Sign ?? Spelling.None;

    /// <summary>Two cells in different units, such as 5% and 3, if there are any.</summary>
    public string? MixedUnits => _unit is var (sign, cell) && (_otherUnit ?? (sign == '%' ? _bare : null)) is { } other ? $"{cell}, but {other}" : null;

    /// <summary>Whether negatives stand in brackets, as in accounts, where a dash is 0.</summary>
    public bool HasBrackets { get; private set; }

    /// <summary>Whether some cell's text was not kept, because there were too many different ones.</summary>
    public bool HasLostTexts { get; private set; }

    /// <summary>The kept text of a cell, which is empty for a plain number.</summary>
    public Entry this[int row] => _entries[row < _codes.Count ? _codes[row] : 0];

    /// <summary>The name in quotes, or the place of a column that has none.</summary>
    public override string ToString() => name.Length > 0 ? Cell.Show(name) : $"{place + 1}";

    public string TextAt(int row) => this[row].Text is { Length: > 0 } text ? text : (double.IsNaN(Numbers[row]) ? "" : Cell.Spell(Numbers[row]));

    public void Add(double value) => _numbers.Add(_marks.Length > 0 && IsMark(value) ? double.NaN : value);

    public void Add(object? value, int line)
    {
        if (value is Formula formula)
        {
            Add(new Entry(formula.Text, CellKind.Formula), double.NaN);
        }
        else if (value is long or ulong or Cell.Digits && keepsTexts)
        {
            Add(new Entry(Cell.Spell(value), CellKind.Number), Cell.Parse(Cell.Spell(value)));
        }
        else if (value is double or float or decimal or long or ulong or int or uint or short or ushort or byte or sbyte or Cell.Digits
            && (value is Cell.Digits or decimal ? Cell.Parse(Cell.Spell(value)) : Convert.ToDouble(value, null)) is var number && !double.IsInfinity(number))
        {
            Add(number);
        }
        else
        {
            Add(Limits.Field(Cell.Spell(value), line, place).Trim(), value is string, line);
        }
    }

    public void Add(ReadOnlySpan<char> text, bool isQuoted, int line)
    {
        double value = double.NaN;
        if (text.IsEmpty || Cell.IsAmong(options.Missing, text))
        {
            _numbers.Add(value);
        }
        // Once the column has shown its decimal point, one more plain number shows nothing new.
        else if ((Certain[0] is not null && _bare is not null && Spelling.TryParse(text, out value)) || TryRead(text, line, out value))
        {
            bool hasZeros = text is ['0', >= '0' and <= '9', ..] || (text[^1] == '0' && _fractions <= MostFractions && text.ContainsAny('.', ','));
            if (keepsTexts || (hasZeros && !HasLostTexts))
            {
                Add(text, CellKind.Number, false, value);
            }
            else
            {
                _numbers.Add(value);
            }
        }
        else
        {
            Add(text, null, isQuoted, double.NaN);
        }
    }

    /// <summary>Gives the numbers their values, now that the mark that is not the decimal one separates thousands.</summary>
    public void Settle(DecimalMark mark)
    {
        double[] values = Numbers;

        // Six digits at most, which a decimal holds exactly.
        _openRows[1 - (int)mark].ForEach(row => values[row] = (double)((decimal)values[row] * 1000));
        Array.ForEach(_openRows, rows => rows.Clear());
        for (int row = 0; (_marks.Length > 0 || HasBrackets) && row < values.Length; row++)
        {
            bool isNil = HasBrackets && Spelling.IsDash(this[row].Text);
            values[row] = isNil ? 0 : (IsMark(values[row]) ? double.NaN : values[row]);
            if (row < _codes.Count && (isNil || (this[row].Kind == CellKind.Number && double.IsNaN(values[row]))))
            {
                _codes[row] = 0;
            }
        }
    }

    /// <summary>Leaves out all but these rows.</summary>
    public void Keep(int[] rows)
    {
        (double[] values, List<int> codes) = (Numbers, _codes);
        (_numbers, _codes, _tally) = (new(), [.. rows.TakeWhile(row => row < codes.Count).Select(row => codes[row])], null);
        Array.ForEach(rows, row => _numbers.Add(values[row]));
    }

    // By value, so that -999 meets -999.0, and -999.9 its nearest number in single precision.
    private bool IsMark(double value) => _marks.Contains(value) || _marks.Any(mark => (float)mark == value);

    private bool TryRead(ReadOnlySpan<char> text, int line, out double value)
    {
        if (!Spelling.TryRead(text, out value, out Spelling spelling))
        {
            return false;
        }

        if (_marks.Length > 0 && !spelling.MayGroup && IsMark(value))
        {
            return true;
        }

        if (spelling.Mark != Spelling.None && (spelling.Mark == '.' ? 0 : 1) is var mark && Certain[mark] is null)
        {
            (spelling.MayGroup ? Open : Certain)[mark] ??= new(line, this, text.ToString());
            _openRows[mark].AddRange(spelling.MayGroup ? [_numbers.Count] : []);
        }

        HasBrackets |= value < 0 && text.Contains('(');
        if (spelling.Unit == Spelling.None)
        {
            _bare ??= value == 0 ? null : new(line, this, text.ToString());
        }
        else if ((_unit ??= (spelling.Unit, new(line, this, text.ToString()))).Sign != spelling.Unit)
        {
            _otherUnit ??= new(line, this, text.ToString());
        }

        return true;
    }

    private void Add(ReadOnlySpan<char> text, CellKind? known, bool isQuoted, double value)
    {
        if (_places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int code) && (_entries[code].IsQuoted == isQuoted || _entries[code].Kind != CellKind.Missing))
        {
            Add(code, value);
            return;
        }

        CellKind kind = known ?? Cell.KindOf(text);
        bool hasRoom = keepsTexts || _places.Count < MostTexts;
        _fractions += kind == CellKind.Number && text[0] != '0' | text is [_, '.' or ',', ..] ? 1 : 0;
        if (hasRoom || kind is CellKind.Date or CellKind.Missing || Summaries.Label().IsMatch(text))
        {
            Add(new Entry(text.ToString(), kind, isQuoted), value);
            _ = hasRoom && _places.TryAdd(_entries[^1].Text, _entries.Count - 1);
        }
        else
        {
            HasLostTexts = true;
            Add(kind == CellKind.Number ? 0 : (kind == CellKind.Text ? 1 : 2), value);
        }
    }

    private void Add(Entry entry, double value)
    {
        _entries.Add(entry);
        Add(_entries.Count - 1, value);
    }

    private void Add(int code, double value)
    {
        int before = _codes.Count;
        CollectionsMarshal.SetCount(_codes, _numbers.Count);
        CollectionsMarshal.AsSpan(_codes)[before..].Clear();
        _codes.Add(code);
        _numbers.Add(value);
    }

    // What R and pandas make up for row names, on reading a table or on saving it.
    [GeneratedRegex(@"^(Unnamed: 0(\.\d+)*|\.\.\.1|__index_level_\d+__|__null_dask_index__)$")]
    private static partial Regex IndexName();

    /// <summary>A cell's text, and whether the file itself says that it is text.</summary>
    public readonly record struct Entry(string Text, CellKind Kind, bool IsQuoted = false);
}
