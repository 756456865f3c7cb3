namespace VineFunctional.Tables;

/// <summary>A file cannot be taken in pieces after all, because a piece's meaning may depend on the rest.</summary>
internal sealed class NeedsWholeTableException : Exception;

/// <summary>
/// Passes on a long file in pieces, so that memory does not grow with it, for as long as all the pieces are read alike.
/// </summary>
/// <param name="take">Takes every piece but the last, which is the table that the reading gives.</param>
internal sealed class Pieces(Action<Table> take)
{
    /// <summary>The cells of a piece, unless that would leave too few rows to keep several cores busy.</summary>
    public const int Cells = 1 << 19;

    public const int LeastRows = 2048;

    private string[]? _reading;
    private double[] _sums = [];

    public bool HaveStarted => _reading is not null;

    public void Add(Table piece, ColumnBuilder[] columns)
    {
        Check(piece, columns, []);
        _sums = [.. piece.Columns.Select((values, place) => _sums.ElementAtOrDefault(place) + Suspects.Sum(values))];
        take(piece);
    }

    /// <param name="piece">The last piece.</param>
    /// <param name="columns">The columns that it was made from.</param>
    /// <param name="layout">The notes on where the table stands in its file.</param>
    public void End(Table piece, ColumnBuilder[] columns, IEnumerable<string> layout)
    {
        Check(piece, columns, layout);
        if (piece.Columns.Zip(_sums).All(column => Suspects.EndsInTotal(column.First, column.Second)))
        {
            throw new NeedsWholeTableException();
        }
    }

    private void Check(Table piece, ColumnBuilder[] columns, IEnumerable<string> layout)
    {
        string[] reading = [$"{piece.Mark}", .. piece.Names, .. piece.Notes.Except(layout)];
        if (
            !reading.SequenceEqual(_reading ??= reading)
            || piece.Warnings.Except(layout).Any()
            || columns.Any(column => column.HasUnit && piece.Names.Contains(column.Name))
        )
        {
            throw new NeedsWholeTableException();
        }
    }
}
