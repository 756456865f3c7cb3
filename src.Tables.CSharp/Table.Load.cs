using Microsoft.Data.Analysis;

namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>Reads a text table such as CSV, an Excel workbook or a Parquet file, also in gzip or zip.</summary>
    /// <returns>The table's usable columns. <see cref="Notes"/> says what was set aside.</returns>
    /// <exception cref="FormatException">The file cannot be read without a guess.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*|*/tableOptions/*"/>
    public static Table Load(string path, TableOptions? options = null) => Load(path, options, CancellationToken.None);

    /// <inheritdoc cref="Load(string, TableOptions)"/>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public static Task<Table> LoadAsync(
        string path,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Task.Run(() => Load(path, options, cancellationToken), cancellationToken);

    /// <summary>Reads the rest of a stream, such as standard input, as a file is read, and leaves it open.</summary>
    /// <param name="stream">A readable stream, which need not be seekable.</param>
    /// <returns>The table's usable columns. <see cref="Notes"/> says what was set aside.</returns>
    /// <exception cref="FormatException">The content cannot be read without a guess.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/tableOptions/*"/>
    public static Table FromStream(Stream stream, TableOptions? options = null) =>
        FromStream(stream, "the stream", options, CancellationToken.None);

    /// <inheritdoc cref="FromStream(Stream, TableOptions)"/>
    /// <param name="stream">A readable stream, which need not be seekable.</param>
    /// <param name="name">What messages call the stream.</param>
    /// <include file="../api/SharedDocs.xml" path="*/tableOptions/*|*/cancel/*"/>
    // On another thread, so that cancelling ends the wait for a silent pipe.
    public static Task<Table> FromStreamAsync(
        Stream stream,
        string name,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Task.Run(() => FromStream(stream, name, options, cancellationToken), default).WaitAsync(cancellationToken);

    /// <summary>Copies a data frame by the rules for a file, in which a null is missing.</summary>
    /// <param name="frame">The data frame, whose columns' names become the table's.</param>
    /// <returns>A copy of its usable columns. <see cref="Notes"/> says what was set aside.</returns>
    /// <exception cref="FormatException">The frame cannot be read without a guess.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/tableOptions/*"/>
    public static Table FromDataFrame(DataFrame frame, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(frame);
        Refuse.TooMany(frame.Rows.Count, frame.Columns.Count);
        var table = new TableBuilder("the data frame", options ?? new(), null, default);
        table.Start([.. frame.Columns.Select(column => Cell.Unguard(column.Name))]);
        table.AddRows(frame.Rows.Select((row, place) => new Row(place + 1, [.. row])).Where(table.Takes));
        return table.Finish();
    }

    /// <summary>Reads a file in pieces of about half a million cells, so that memory does not grow with it.</summary>
    /// <param name="take">Takes each piece in turn, on the calling thread. The last has the file's notes.</param>
    /// <returns>False if later rows may change what the earlier ones mean. Then load the file whole.</returns>
    /// <exception cref="FormatException">The file cannot be read without a guess.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*|*/tableOptions/*|*/cancel/*"/>
    public static bool TryLoadInPieces(
        string path,
        Action<Table> take,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(take);
        try
        {
            // The rows of one date may lie anywhere in a long table.
            bool isWhole = options is { LongColumns: not null } or { KeepCells: true };
            take(Load(path, options, cancellationToken, isWhole ? null : new Pieces(take)));
            return true;
        }
        catch (Pieces.Stop)
        {
            return false;
        }
    }

    /// <summary>Reads a table that gives variables a label each, such as their sector.</summary>
    /// <param name="names">The variables. Rows about other names are passed over.</param>
    /// <returns>The label of each: from the table's other column or, of several, from "sector".</returns>
    /// <exception cref="FormatException">A variable has no label, or two.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*|*/cancel/*"/>
    public static string[] LoadLabels(
        string path,
        IReadOnlyList<string> names,
        CancellationToken cancellationToken = default
    ) => InputFile.Read(path, stream => LabelFile.Read(stream, Interop.NotNull(names), cancellationToken));

    private static Table Load(string path, TableOptions? options, CancellationToken token, Pieces? pieces = null) =>
        InputFile.Read(path, stream => Read(stream, new(path, options ?? new(), pieces, token)));

    private static Table FromStream(Stream stream, string name, TableOptions? options, CancellationToken token) =>
        InputFile.Read(stream, name, seekable => Read(seekable, new(name, options ?? new(), null, token)));

    private static Table Read(Stream stream, TableBuilder table)
    {
        try
        {
            TableFile.Feed(stream, table);
            return table.Finish();
        }
        catch (FormatException error) when (table.Notes.Contains(TextSource.CodePageNote))
        {
            throw new FormatException($"{error.Message}; {TextSource.CodePageNote}", error);
        }
    }
}
