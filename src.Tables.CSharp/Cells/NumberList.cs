namespace VineFunctional.Tables;

/// <summary>Numbers kept in blocks, so that a long column grows without being copied.</summary>
internal sealed class NumberList
{
    private const int LongestBlock = 1 << 14;
    private readonly List<double[]> _full = [];
    private double[] _block = new double[8];
    private int _used;

    public int Count { get; private set; }

    public void Add(double value)
    {
        if (_used == _block.Length)
        {
            _full.Add(_block);
            (_block, _used) = (new double[Math.Min(Count, LongestBlock)], 0);
        }

        _block[_used++] = value;
        Count++;
    }

    /// <summary>Joins the blocks into one array, which is then the list's own.</summary>
    public double[] Join()
    {
        if (_full.Count > 0 || _used < _block.Length)
        {
            double[] all = new double[Count];
            int start = 0;
            foreach (double[] block in _full.Append(_block[.._used]))
            {
                block.CopyTo(all, start);
                start += block.Length;
            }

            _full.Clear();
            (_block, _used) = (all, Count);
        }

        return _block;
    }
}
