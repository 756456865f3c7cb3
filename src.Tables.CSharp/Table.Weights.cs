namespace VineFunctional.Tables;

public sealed partial class Table
{
    private double[]? Weights { get; init; }

    /// <summary>The table without a column, whose values weigh its rows.</summary>
    internal Table WeightedBy(string name)
    {
        int place = NameMatch.PlaceOf(name, Names);
        if (Array.FindIndex(_columns[place], weight => !(weight >= 0 && double.IsFinite(weight))) is >= 0 and int row)
        {
            throw new ArgumentException($"{_source}: line {_lines[row]}, column '{Names[place]}' is no weight, which must be a number of 0 or more");
        }

        T[] Others<T>(IEnumerable<T> all) => [.. all.Where((_, column) => column != place)];
        return new(_source, Others(Names), HasNames, Others(_columns), _lines, _dates, Notes) { Weights = _columns[place] };
    }

    /// <summary>The weights, in the order in which <see cref="Use"/> gives the rows.</summary>
    internal double[]? WeightsOfRows(bool inTimeOrder) =>
        Weights is not null && inTimeOrder && _dates is not null && _dates.IsNewestFirst(_lines) ? [.. Enumerable.Reverse(Weights)] : Weights;
}
