namespace VineFunctional.Tables;

/// <summary>All the columns of a file that has been read, from which the options pick a table.</summary>
/// <param name="Source">What messages call the file.</param>
/// <param name="Columns">Every column, in the file's order.</param>
/// <param name="HasNames">Whether the file has a header.</param>
/// <param name="Lines">Each row's line in the file.</param>
/// <param name="CommaIsLikely">Whether the format suggests a locale in which a point separates thousands.</param>
/// <param name="Notes">What the reader has noted so far.</param>
internal sealed record TableDraft(
    string Source,
    ColumnBuilder[] Columns,
    bool HasNames,
    int[] Lines,
    bool CommaIsLikely,
    string[] Notes
)
{
    public Table ToTable(TableOptions options)
    {
        List<string> notes = [.. Notes];
        ColumnBuilder[] chosen = ColumnChoice.Choose(Columns, options, notes);
        ColumnBuilder[] numeric = Array.FindAll(chosen, column => ColumnChoice.IsNumeric(column, options));
        ColumnBuilder[] texts = [.. chosen.Except(numeric)];
        HashSet<ColumnBuilder> coded = options.Categories ? [.. texts] : [];
        DecimalMark mark = DecimalMarks.Settle(numeric, options.DecimalMark, CommaIsLikely, notes);
        (string Name, double[] Values)[] numbers = [.. numeric.Select(column => (column.Name, column.ToValues(mark)))];
        if (numbers.Length > 0 && numbers.All(column => EndsInTotal(column.Values)))
        {
            notes.Add(
                $"line {Lines[^1]} holds the sums of the lines above it, and is read as data; remove it if it is a "
                    + $"line of totals"
            );
        }

        notes.AddRange(texts.Where(column => column.ToCategory().Merged.Length > 0).Select(MergedNote));
        string[] counters = options.Columns is null ? Suspects.Counters(numbers) : [];
        string[] warnings =
        [
            .. counters.Select(name =>
                $"column {Cell.Show(name)} looks like a counter or an identifier, not a measurement; --exclude leaves "
                + $"it out"
            ),
        ];
        bool hasMore =
            options is { Categories: false, Columns: null } && Columns.Any(column => column.Kind == CellKind.Text);
        return new(
            Source,
            [.. chosen.Select(column => column.Name)],
            HasNames,
            [.. chosen.Select(column => coded.Contains(column) ? column.ToCategory().Codes : column.ToValues(mark))],
            Lines,
            Columns.FirstOrDefault(column => column.Kind == CellKind.Date)?.ToDates(),
            [.. notes, .. warnings]
        )
        {
            Warnings = warnings,
            Counters = counters,
            CounterWarnings = warnings,
            Texts = chosen
                .Where(column => column.KeepsTexts)
                .ToDictionary(column => column.Name, column => (column.ToCategory().ToLabels(), column.IsLabels)),
            LevelsByName = coded.ToDictionary(
                column => column.Name,
                IReadOnlyList<string> (column) => column.ToCategory().Levels.ToReadOnly()
            ),
            Categorized = hasMore ? new(() => WithCategories(options)) : null,
        };
    }

    // Totals are often rounded.
    private static bool EndsInTotal(double[] column) =>
        column.Length > 4
        && Math.Abs(column.SkipLast(1).Where(double.IsFinite).Sum() - column[^1]) < 0.005 * Math.Abs(column[^1]);

    private static string MergedNote(ColumnBuilder column) =>
        $"column {column.Label} has levels that differ only in spaces, letter case or the encoding of accents; read "
        + ColumnChoice.List(
            column.ToCategory().Merged.Select(pair => $"{Cell.Show(pair.Spelling)} as {Cell.Show(pair.Level)}")
        );

    private Table WithCategories(TableOptions options)
    {
        try
        {
            return ToTable(options with { Categories = true });
        }
        catch (FormatException error)
        {
            throw new FormatException($"{Source}: {error.Message}", error);
        }
    }
}
