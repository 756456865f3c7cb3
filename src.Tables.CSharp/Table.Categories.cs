namespace VineFunctional.Tables;

public sealed partial class Table
{
    internal IReadOnlyDictionary<string, IReadOnlyList<string>> LevelsByName { get; init; } =
        new Dictionary<string, IReadOnlyList<string>>();

    /// <summary>Those of the warnings that are about counters.</summary>
    internal IReadOnlyList<string> CounterWarnings => [.. Counters.Select(Suspects.CounterWarning)];

    internal Lazy<Table>? Categorized { get; init; }

    /// <summary>
    /// The levels of a column of text read with <see cref="TableOptions.Categories"/>, in ordinal order; a cell holds
    /// its level's place, from 0. Null for a column of numbers.
    /// </summary>
    /// <param name="name">The column's name, in any letter case that tells it from the others.</param>
    /// <returns>The texts, or null for a column of numbers.</returns>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public IReadOnlyList<string>? Levels(string name) =>
        LevelsByName.GetValueOrDefault(Names[NameMatch.PlaceOf(name, Names)]);

    /// <summary>The table as <see cref="TableOptions.Categories"/> would have given it.</summary>
    internal Table WithCategories() => Categorized?.Value ?? this;
}
