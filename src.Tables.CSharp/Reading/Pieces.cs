namespace VineFunctional.Tables;

/// <summary>Passes on a long file in pieces, for as long as all the pieces are read alike.</summary>
/// <param name="take">Takes every piece but the last, which is the table that the reading gives.</param>
internal sealed class Pieces(Action<Table> take)
{
    /// <summary>The cells of a piece, unless that would leave too few rows to keep several cores busy.</summary>
    public const int Cells = 1 << 19;

    private readonly Summaries.Watch _summaries = new();
    private string[]? _reading;

    public static bool IsFull(int rows, int columns) => rows >= 2048 && (long)rows * columns >= Cells;

    public void Pass(Func<TableDraft> read)
    {
        Table piece = Check(read, []);
        try
        {
            take(piece);
        }
        catch (Exception error)
        {
            throw new Stop(error);
        }
    }

    /// <summary>The piece as a table, with the notes on where the table stands in its file.</summary>
    public Table Check(Func<TableDraft> read, List<string> notes)
    {
        try
        {
            TableDraft draft = read();
            Table piece = draft.ToTable(draft.Options);
            string[] reading = [$"{draft.Mark}", .. piece.Names, .. piece.Notes, .. draft.Columns.Select(column => $"{column.Kind}{column.Unit}")];
            draft.Notes.InsertRange(0, notes);
            return !reading.SequenceEqual(_reading ??= reading) || piece.Warnings.Count > 0 || _summaries.Sees(draft.Columns) ? throw new Stop(null)
                : notes.Count > 0 ? draft.ToTable(draft.Options)
                : piece;
        }
        catch (FormatException)
        {
            // What one piece leaves open, the whole file may settle.
            throw new Stop(null);
        }
    }

    /// <summary>Ends the reading: for the taker's own failure, or else because the file must be read whole.</summary>
    public sealed class Stop(Exception? failure) : Exception(null, failure);
}
