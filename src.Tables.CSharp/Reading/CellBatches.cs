namespace VineFunctional.Tables;

/// <summary>
/// Hands the text of cells to their columns a batch of rows at a time, on other threads, while the next batch is read.
/// Each column still gets its cells in order.
/// </summary>
internal sealed class CellBatches(int threads)
{
    private const int BatchCells = 1 << 14;

    // The thread that reads is one of them.
    private readonly ParallelOptions _options = new() { MaxDegreeOfParallelism = threads - 1 };
    private Batch _open = new();
    private Batch _spare = new();
    private Task _running = Task.CompletedTask;

    public void Add(ReadOnlySpan<char> cell) => _open.Add(cell);

    public void EndRow(int line, ColumnBuilder[] columns)
    {
        _open.Lines.Add(line);
        if (_open.Cells >= BatchCells)
        {
            Send(columns);
        }
    }

    /// <summary>Returns when the columns have every cell.</summary>
    public void Flush(ColumnBuilder[] columns)
    {
        Send(columns);
        _running.GetAwaiter().GetResult();
    }

    private void Send(ColumnBuilder[] columns)
    {
        _running.GetAwaiter().GetResult();
        if (_open.Cells > 0)
        {
            Batch full = _open;
            (_open, _spare) = (_spare, full);
            _open.Clear();
            _running = Task.Run(() => Parallel.For(0, columns.Length, _options, place => full.Feed(columns, place)));
        }
    }

    private sealed class Batch
    {
        private readonly List<int> _ends = [0];
        private char[] _text = new char[BatchCells];
        private int _length;

        public List<int> Lines { get; } = [];

        public int Cells => _ends.Count - 1;

        public void Add(ReadOnlySpan<char> cell)
        {
            if (_length + cell.Length > _text.Length)
            {
                Array.Resize(ref _text, 2 * (_length + cell.Length));
            }

            cell.CopyTo(_text.AsSpan(_length));
            _ends.Add(_length += cell.Length);
        }

        public void Feed(ColumnBuilder[] columns, int place)
        {
            for (int row = 0, cell = place; row < Lines.Count; row++, cell += columns.Length)
            {
                columns[place].Add(_text.AsSpan(_ends[cell].._ends[cell + 1]), Lines[row]);
            }
        }

        public void Clear()
        {
            _ends.RemoveRange(1, Cells);
            Lines.Clear();
            _length = 0;
        }
    }
}
