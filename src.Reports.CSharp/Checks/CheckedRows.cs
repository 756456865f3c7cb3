namespace VineFunctional.Reports;

/// <summary>
/// The rows that a copula is checked against, in the order of its variables. Weighted rows are repeated in proportion
/// to their weights, and a long table is thinned evenly.
/// </summary>
internal sealed class CheckedRows
{
    private const int MostRows = 10_000;

    private readonly CopulaData _data;

    public CheckedRows(Mixture copula, CopulaData data)
    {
        Names = copula.Names;
        _data = data.Pick([.. Names.Select((_, variable) => Drawing.ColumnOf(copula, data, variable))], Choose(data));
        Tops = [.. Names.Select((_, variable) => _data.Column(variable))];
        Bottoms = [.. Names.Select((_, variable) => _data.IsDiscrete(variable) ? _data.LeftLimits(variable) : null)];
        RowWorth = Math.Min(1, (data.Weights?.Sum() ?? data.Rows) / Count);
        Remark =
            data.Weights is not null ? " Rows count by their weights."
            : Count < data.Rows ? $" It uses {Count} evenly spaced rows of the {data.Rows}."
            : "";
    }

    public IReadOnlyList<string> Names { get; }

    public int Count => _data.Rows;

    /// <summary>How many observations each of these rows stands for, at most 1.</summary>
    public double RowWorth { get; }

    /// <summary>A sentence for a caption, if these are not simply the table's rows.</summary>
    public string Remark { get; }

    /// <summary>Each variable's levels P(X ≤ x). A gap is NaN.</summary>
    public double[][] Tops { get; }

    /// <summary>The levels P(X &lt; x) of a discrete variable, and null for a continuous one.</summary>
    public double[]?[] Bottoms { get; }

    /// <summary>A variable's levels, where a discrete value stands at the middle of its interval.</summary>
    public double[] Middles(int variable) =>
        Bottoms[variable] is { } bottoms
            ? [.. Tops[variable].Zip(bottoms, (top, bottom) => (top + bottom) / 2)]
            : Tops[variable];

    /// <summary>Gives simulated levels the ties of a discrete variable, so that they compare with its data.</summary>
    public double[] WithTies(int variable, double[] levels)
    {
        if (Bottoms[variable] is not { } bottoms)
        {
            return levels;
        }

        (double Bottom, double Top)[] atoms =
        [
            .. bottoms.Zip(Tops[variable]).Where(atom => atom.First < atom.Second).Distinct().Order(),
        ];
        double[] tops = [.. atoms.Select(atom => atom.Top)];
        double Tied(double level)
        {
            int found = Array.BinarySearch(tops, level);
            int place = found < 0 ? ~found : found;
            return place < atoms.Length && atoms[place].Bottom < level
                ? (atoms[place].Top + atoms[place].Bottom) / 2
                : level;
        }

        return [.. levels.Select(Tied)];
    }

    /// <summary>The rows without a gap, or null if there are fewer than so many.</summary>
    public CopulaData? Complete(int least)
    {
        int[] rows = [.. Enumerable.Range(0, Count).Where(row => !Tops.Any(column => double.IsNaN(column[row])))];
        return rows.Length * RowWorth < least ? null : _data.Pick([.. Enumerable.Range(0, Names.Count)], rows);
    }

    // Systematic sampling: evenly spaced points along the running total of the weights.
    private static int[] Choose(CopulaData data)
    {
        if (data.Weights is not { } weights)
        {
            return Drawing.Spread(data.Rows, MostRows);
        }

        double total = weights.Sum();
        int[] rows = new int[total <= MostRows && weights.All(double.IsInteger) ? (int)total : MostRows];
        (int row, double reached) = (0, weights[0]);
        for (int place = 0; place < rows.Length; place++)
        {
            while (reached < (place + 0.5) * total / rows.Length && row < data.Rows - 1)
            {
                reached += weights[++row];
            }

            rows[place] = row;
        }

        return rows;
    }
}
