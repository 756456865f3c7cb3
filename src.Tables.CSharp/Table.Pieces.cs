namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>
    /// Reads a file in pieces of about half a million cells, so that memory does not grow with its length. A short file
    /// is one piece.
    /// </summary>
    /// <param name="take">
    /// Takes each piece in turn, on the calling thread. The last has the file's <see cref="Notes"/>. An exception that it
    /// throws ends the reading.
    /// </param>
    /// <returns>
    /// False if the file must be read whole after all, because its later rows may change what the earlier ones mean.
    /// Then discard the pieces, and <see cref="Load(string, TableOptions)"/> it.
    /// </returns>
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
        options ??= new();
        try
        {
            // The rows of one date may lie anywhere in a long table.
            take(Load(path, options with { Pieces = options.LongColumns is null ? new(take) : null }, cancellationToken));
            return true;
        }
        catch (NeedsWholeTableException)
        {
            return false;
        }
    }
}
