namespace VineFunctional.Tables;

/// <summary>A row of cells from a file of any format.</summary>
internal interface IRow
{
    /// <summary>Its line in the file, from 1.</summary>
    int Line { get; }

    int Count { get; }

    /// <summary>A cell's text, without its quotes and the spaces around them.</summary>
    ReadOnlySpan<char> this[int place] { get; }

    /// <summary>Whether spaces separate its cells, so that each word of a sentence is a cell.</summary>
    bool IsSpaced { get; }

    bool IsQuoted(int place);

    /// <summary>Whether the format stores the cell as a number, so that it has no spelling to judge.</summary>
    bool TryGetNumber(int place, out double value);
}

/// <summary>Takes a file's rows in order.</summary>
internal interface IRowSink
{
    /// <summary>Comes first from a format that keeps the names apart from the rows.</summary>
    void Start(Header header);

    /// <summary>Comes first from a text file.</summary>
    void SeeSeparator(char separator) { }

    void Add<TRow>(TRow row)
        where TRow : IRow, allows ref struct;

    void End();
}
