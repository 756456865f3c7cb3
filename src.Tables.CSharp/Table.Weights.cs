namespace VineFunctional.Tables;

public sealed partial class Table
{
    private double[]? Weights { get; init; }

    /// <summary>The table without a column, whose values weigh its rows.</summary>
    internal Table WeightedBy(string name)
    {
        int place = NameMatch.PlaceOf(name, Names);
        if (Levels(name) is not null)
        {
            throw new ArgumentException($"{_source}: column '{name}' holds text, and cannot weigh the rows");
        }

        double[] weights = Use(
            (_, _) => Core.CopulaDataModule.weightsIn(place, new(Names.ToArray().OrNone(), _columns)).OrThrow(),
            inTimeOrder: false
        );
        T[] Others<T>(IEnumerable<T> all) => [.. all.Where((_, column) => column != place)];
        return new(_source, Others(Names), HasNames, Others(_columns), _lines, _dates, Notes)
        {
            Weights = weights,
            DateLines = DateLines,
            Warnings = Warnings,
            Counters = [.. Counters.Where(counter => counter != Names[place])],
            LevelsByName = LevelsByName,
            Categorized = Categorized is null ? null : new(() => WithCategories().WeightedBy(Names[place])),
        };
    }

    /// <summary>The weights, in the order in which <see cref="Use"/> gives the rows.</summary>
    internal double[]? WeightsOfRows(bool inTimeOrder) =>
        Weights is not null && inTimeOrder && _dates is not null && _dates.IsNewestFirst(DateLines ?? _lines)
            ? [.. Enumerable.Reverse(Weights)]
            : Weights;
}
