namespace VineFunctional.Tables;

/// <summary>A formula in a sheet that was saved without its value.</summary>
internal sealed record Formula(string Text);

/// <summary>A line of a text file, or the values of a row from a format that has types.</summary>
internal sealed class Row
{
    private readonly string _text = "";
    private readonly int[] _starts = [];
    private readonly bool _hasQuotes;

    /// <summary>A line, with the start of each cell and of one more. One separator ends each cell.</summary>
    public Row(int line, string text, int[] starts) =>
        (Line, Count, _text, _starts, _hasQuotes) = (line, starts.Length - 1, text, starts, text.Contains('"'));

    public Row(int line, object?[] values) => (Line, Count, Values) = (line, values.Length, values);

    /// <summary>Its line in the file, from 1.</summary>
    public int Line { get; }

    public int Count { get; }

    /// <summary>Null for a line of text.</summary>
    public object?[]? Values { get; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width
    {
        get
        {
            int width = Count;
            while (width > 0 && IsEmpty(width - 1))
            {
                width--;
            }

            return width;
        }
    }

    /// <summary>A cell's text, without its quotes and the spaces around them. Cells past the end are empty.</summary>
    public ReadOnlySpan<char> this[int place] =>
        Raw(place).Trim() is var cell && _hasQuotes && cell is ['"', .. var inner, '"']
            ? (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner)
            : cell;

    /// <summary>A cell as the file spells it.</summary>
    public ReadOnlySpan<char> Raw(int place) =>
        place >= Count ? []
        : Values is null ? _text.AsSpan(_starts[place]..(_starts[place + 1] - 1))
        : Cell.Spell(Values[place]);

    public object? Value(int place) => place < Count ? Values?[place] : null;

    public bool IsEmpty(int place) => Value(place) is not double && this[place].IsWhiteSpace();

    /// <summary>Whether the file itself says that a cell is text, by its quotes or its type.</summary>
    public bool IsQuoted(int place) => Value(place) is string || (_hasQuotes && Raw(place).TrimStart() is ['"', ..]);
}
