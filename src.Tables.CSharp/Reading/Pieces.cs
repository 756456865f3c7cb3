namespace VineFunctional.Tables;

/// <summary>Passes on all but the last piece of a long file, for as long as all the pieces are read alike.</summary>
internal sealed class Pieces(Action<Table> take)
{
    public const int Cells = 1 << 19;

    private string[]? _reading;
    private Summaries? _first;
    private Run[] _runs = [];

    /// <summary>Whether a failure is the taker's own, and not the file's.</summary>
    public bool IsTaking { get; private set; }

    public void Pass(Func<TableDraft> read)
    {
        (Table piece, IsTaking) = (Check(read, []), true);
        take(piece);
        IsTaking = false;
    }

    /// <summary>The piece as a table, with these notes on where the table stands in its file.</summary>
    public Table Check(Func<TableDraft> read, List<string> notes)
    {
        try
        {
            TableDraft draft = read();
            Table piece = draft.ToTable(draft.Options);
            string kinds = string.Concat(draft.Columns.Select(own => $"{own.Kind}{own.Units.ContainsKey('%')}"));
            string[] reading = [$"{draft.Mark}", kinds, .. piece.Notes];
            bool isAlike = reading.SequenceEqual(_reading ??= reading) && piece.Warnings.Count == 0 && !SumsUp(draft);
            draft.Notes.InsertRange(0, notes);
            return !isAlike ? throw new Stop() : (notes.Count > 0 ? draft.ToTable(draft.Options) : piece);
        }
        catch (FormatException)
        {
            // What one piece leaves open, the whole file may settle.
            throw new Stop();
        }
    }

    // Whether the file's first row, or one of this piece's last, may be a summary of all the rows so far.
    private bool SumsUp(TableDraft draft)
    {
        (Summaries piece, int rows, bool isSeen) = (new(draft.Columns), draft.Lines.Length, false);
        _runs = _first is null ? new Run[piece.Values.Length] : _runs;
        int first = _first is null ? 1 : 0;
        int closing = Math.Max(first, rows - Summaries.Block);
        piece.Add(first, closing - first, _runs);
        for (int row = closing; row < rows; row++)
        {
            isSeen |= piece.Chance(row, [_runs]) < Summaries.Doubt;
            piece.Add(row, 1, _runs);
        }

        return isSeen || (_first ??= piece).Chance(0, [_runs]) < Summaries.Doubt;
    }

    /// <summary>Ends the reading, because the file must be read whole.</summary>
    public sealed class Stop : Exception;
}
