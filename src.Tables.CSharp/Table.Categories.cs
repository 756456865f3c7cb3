namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>The levels of a category, in ordinal order. Its values are their places.</summary>
    /// <param name="name">The column's name, in any letter case that tells it from the others.</param>
    /// <returns>The texts, or null for a column of numbers.</returns>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public IReadOnlyList<string>? Levels(string name) => LevelsOf(Named(name))?.ToReadOnly();

    /// <summary>The <see cref="Notes"/> that still hold in a fit, whose margins may take in text.</summary>
    /// <param name="options">The fit's options.</param>
    /// <returns>What was set aside. Auto margins have notes of their own on identifiers.</returns>
    public IReadOnlyList<string> NotesFor(ModelOptions options)
    {
        bool isAuto = Interop.NotNull(options).MarginKind == MarginKind.Auto;
        bool namesText = options.DiscreteColumns.Concat(options.OwnMargins.Keys).Any(own => !Cell.IsNamed(own, Names));
        Table table = isAuto || namesText ? For(options).WithCategories() : For(options);
        IEnumerable<Variable> counters = table._own.Variables.Where(own => isAuto && own.IsCounter);
        string times = $"set aside column {Cell.Show(options.TrendColumn ?? "")} (dates)";
        return table.Notes.Except([.. counters.Select(CounterWarning), times]).ToReadOnly();
    }

    private static string CounterWarning(Variable own) =>
        $"column {own.Column} looks like a counter or an identifier, not a measurement; --exclude leaves it out";

    private string[]? LevelsOf(Variable own) => _own.Options.Categories ? own.Text?.Levels : null;

    private Table WithCategories() =>
        _own.Options is { Categories: false, Columns: null } own ? Again(own with { Categories = true }) : this;

    private Table For(ModelOptions? options)
    {
        var margins = (options ?? new()).ColumnMargins.Where(own => own.Value != MarginKind.Auto).ToDictionary();
        string[] none = [];
        return Including((options ?? new()).Censoring.Select(own => own.Column))
            .As([.. margins.Keys], [.. margins.Values.Select(own => own == MarginKind.Category ? none : null)]);
    }

    private Core.RawTable ToCore(JointModel model) =>
        Including(
                Interop
                    .NotNull(model)
                    .Censoring.Where(own => Cell.IsNamed(own.Variable, Names))
                    .Select(own => own.Column)
            )
            .As(model.Copula.Names, model.Levels)
            .ToCore();

    /// <summary>The table in which these columns are text if they have levels, and else numbers.</summary>
    private Table As(IReadOnlyList<string> names, IReadOnlyList<IReadOnlyList<string>?> levels)
    {
        bool hasText = levels.Any(own => own is not null);
        var marks = levels.SelectMany(own => own ?? []).Where(level => Cell.KindOf(level) == CellKind.Missing);
        TableOptions options = _own.Options with
        {
            Categories = _own.Options.Categories || hasText,
            NotMissing = [.. _own.Options.NotMissing, .. marks],
            Kinds = name => NameMatch.Find(name, names) is { } place ? levels[place] is not null : null,
        };
        bool mayChange = hasText || _own.Variables.Any(own => own.Text is not null);
        return mayChange ? Again(options) : new(_own with { Options = options }, _kept);
    }

    private Table Again(TableOptions options)
    {
        try
        {
            return _own.Draft.ToTable(options) is var table && _kept is null ? table : table.CompleteRows();
        }
        catch (FormatException error)
        {
            throw new FormatException($"{Source.Path}: {error.Message}", error);
        }
    }
}
