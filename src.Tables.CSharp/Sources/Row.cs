namespace VineFunctional.Tables;

/// <summary>A formula in a sheet that was saved without its value.</summary>
internal sealed record Formula(string Text);

/// <summary>Typed values, or else a line of text with the start of each cell and of one more.</summary>
internal sealed record Row(int Line, object?[]? Values, string Text = "", int[]? Starts = null)
{
    private readonly bool _hasQuotes = Text.Contains('"');

    public int Count { get; } = Values?.Length ?? Starts!.Length - 1;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width => Count > 0 && !IsEmpty(Count - 1) ? Count : Filled.LastOrDefault(-1) + 1;

    /// <summary>The places of the cells that are not empty.</summary>
    public IEnumerable<int> Filled => Enumerable.Range(0, Count).Where(place => !IsEmpty(place));

    /// <summary>A cell's text, without its quotes and the spaces around them. Cells past the end are empty.</summary>
    public ReadOnlySpan<char> this[int place] =>
        Raw(place).Trim() is var cell && _hasQuotes && cell is ['"', .. var inner, '"']
            ? (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner)
            : cell;

    /// <summary>A cell as the file spells it.</summary>
    public ReadOnlySpan<char> Raw(int place) =>
        place >= Count ? []
        : Values is null ? Text.AsSpan(Starts![place]..(Starts[place + 1] - 1))
        : Cell.Spell(Values[place]);

    public object? Value(int place) => place < Count ? Values?[place] : null;

    public bool IsEmpty(int place) => Value(place) is not double && this[place].IsWhiteSpace();

    /// <summary>Whether the file itself says that a cell is text, by its quotes or its type.</summary>
    public bool IsQuoted(int place) => Value(place) is string || (_hasQuotes && Raw(place).TrimStart() is ['"', ..]);
}
