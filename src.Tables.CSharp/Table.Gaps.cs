namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>The lines of all the dates, once rows have been left out. The rest run the same way.</summary>
    private int[]? DateLines { get; init; }

    /// <summary>The rows that have no gap, for the methods that take none.</summary>
    /// <returns>A new table of the same columns, with the rows in their order.</returns>
    /// <exception cref="ArgumentException">Every row has a gap.</exception>
    public Table CompleteRows()
    {
        int[] kept = [.. Enumerable.Range(0, Rows).Where(row => !_columns.Any(column => double.IsNaN(column[row])))];
        T[] Pick<T>(T[] all) => Array.ConvertAll(kept, row => all[row]);
        return kept.Length == 0
            ? throw new ArgumentException($"{_source}: every row has a gap; leave out the columns that have most")
            : new(_source, [.. Names], HasNames, Array.ConvertAll(_columns, Pick), Pick(_lines), _dates, Notes)
            {
                DateLines = DateLines ?? _lines,
                Weights = Weights is null ? null : Pick(Weights),
                Warnings = Warnings,
                Counters = Counters,
                Texts = Texts.ToDictionary(text => text.Key, text => (Pick(text.Value.Cells), text.Value.IsText)),
                LevelsByName = LevelsByName,
                Categorized = Categorized is null ? null : new(() => WithCategories().CompleteRows()),
            };
    }
}
