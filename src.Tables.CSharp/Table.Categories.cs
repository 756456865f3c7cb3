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

    /// <summary>The <see cref="Notes"/> that still hold in a fit, whose margins may take in text.</summary>
    /// <param name="options">The fit's options.</param>
    /// <returns>What was set aside. Auto margins have notes of their own on identifiers, so those are left out.</returns>
    public IReadOnlyList<string> NotesFor(ModelOptions options)
    {
        bool isAuto = Interop.NotNull(options).MarginKind == MarginKind.Auto;
        bool namesText = options.DiscreteColumns.Concat(options.ColumnMargins.Keys).Concat(options.OwnMargins.Keys).Any(name => NameMatch.Find(name, Names) is null);
        return (isAuto || namesText ? WithCategories() : this).Notes.Except(isAuto ? CounterWarnings : []).ToReadOnly();
    }

    /// <summary>Reads a table that gives variables a label each, such as their sector.</summary>
    /// <param name="names">The variables. Rows about other names are passed over.</param>
    /// <returns>The label of each. It stands in the table's other column or, if there are several, under "sector".</returns>
    /// <exception cref="FormatException">A variable has no label, or two.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*|*/cancel/*"/>
    public static string[] LoadLabels(string path, IReadOnlyList<string> names, CancellationToken cancellationToken = default) =>
        LabelFile.Load(path, Interop.NotNull(names), cancellationToken);

    /// <summary>The table as <see cref="TableOptions.Categories"/> would have given it.</summary>
    internal Table WithCategories() => Categorized?.Value ?? this;
}
