namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>
    /// The levels of a column of text read with <see cref="TableOptions.Categories"/>, in ordinal order; a cell holds
    /// its level's place, from 0. Null for a column of numbers.
    /// </summary>
    /// <param name="name">The column's name, in any letter case that tells it from the others.</param>
    /// <returns>The texts, or null for a column of numbers.</returns>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public IReadOnlyList<string>? Levels(string name) => LevelsOf(Named(name))?.ToReadOnly();

    /// <summary>The <see cref="Notes"/> that still hold in a fit, whose margins may take in text.</summary>
    /// <param name="options">The fit's options.</param>
    /// <returns>What was set aside. Auto margins have notes of their own on identifiers, so those are left out.</returns>
    public IReadOnlyList<string> NotesFor(ModelOptions options)
    {
        bool isAuto = Interop.NotNull(options).MarginKind == MarginKind.Auto;
        Table table = For(options);
        bool namesText = options
            .DiscreteColumns.Concat(options.OwnMargins.Keys)
            .Any(name => NameMatch.Find(name, Names) is null);
        table = isAuto || namesText ? table.WithCategories() : table;
        return table
            .Notes.Except(
                isAuto ? table._variables.Where(own => own.IsCounter).Select(own => CounterWarning(own.Name)) : []
            )
            .ToReadOnly();
    }

    internal static string CounterWarning(string name) =>
        $"column {Cell.Show(name)} looks like a counter or an identifier, not a measurement; --exclude leaves it out";

    private string[]? LevelsOf(Variable own) => _options.Categories ? own.Text?.Levels : null;

    private Table WithCategories() =>
        _options.Categories || _options.Columns is not null ? this : Again(_options with { Categories = true });

    /// <summary>The table in which each column that the options give a margin is text or numbers as that margin needs.</summary>
    private Table For(ModelOptions? options) =>
        As(
            (options ?? new())
                .ColumnMargins.Where(own => own.Value != MarginKind.Auto)
                .Select(own => (own.Key, own.Value == MarginKind.Category ? [] : (IReadOnlyList<string>?)null))
        );

    private Core.RawTable ToCore(JointModel model) =>
        As(Interop.NotNull(model).Copula.Names.Zip(model.Levels)).ToCore();

    /// <summary>The table in which these columns are text if they have levels, and otherwise numbers if they can be.</summary>
    private Table As(IEnumerable<(string Name, IReadOnlyList<string>? Levels)> wanted)
    {
        (string Name, IReadOnlyList<string>? Levels)[] all = [.. wanted];
        string[] marks =
        [
            .. all.SelectMany(own => own.Levels ?? []).Where(level => Cell.KindOf(level) == CellKind.Missing),
        ];
        string[] names = [.. all.Select(own => own.Name)];
        bool hasText = all.Any(own => own.Levels is not null);
        return !hasText && _variables.All(own => own.Text is null)
            ? this
            : Again(
                _options with
                {
                    Categories = _options.Categories || hasText,
                    NotMissing = [.. _options.NotMissing, .. marks],
                    Kinds = name => NameMatch.Find(name, names) is { } place ? all[place].Levels is not null : null,
                }
            );
    }

    private Table Again(TableOptions options)
    {
        try
        {
            return _draft.ToTable(options) is var table && _kept is null ? table : table.CompleteRows();
        }
        catch (FormatException error)
        {
            throw new FormatException($"{Source.Path}: {error.Message}", error);
        }
    }
}
