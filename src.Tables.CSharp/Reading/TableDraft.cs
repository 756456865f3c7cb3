namespace VineFunctional.Tables;

/// <summary>All the columns of a file that has been read, from which the options pick a table.</summary>
/// <param name="Source">What messages call the file.</param>
/// <param name="Columns">Every column, in the file's order.</param>
/// <param name="HasNames">Whether the file has a header.</param>
/// <param name="Lines">Each row's line in the file.</param>
/// <param name="CommaIsLikely">Whether the format suggests a locale in which a point separates thousands.</param>
/// <param name="Remarks">What the reader has noted so far.</param>
internal sealed record TableDraft(
    string Source,
    ColumnBuilder[] Columns,
    bool HasNames,
    int[] Lines,
    bool CommaIsLikely,
    Remarks Remarks
)
{
    public Table ToTable(TableOptions options)
    {
        Remarks remarks = Remarks.Copy();
        options = TakesPositions(options) ? options with { Columns = null } : options;
        ColumnBuilder[] columns = ColumnChoice.Without(Columns, options);
        var timeline = Timeline.Find(columns);
        if ((timeline?.Misalignment(columns, Lines) ?? timeline?.Contradiction(columns)) is { } doubt)
        {
            remarks.Warn(doubt);
        }

        ColumnBuilder[] chosen = ColumnChoice.Choose(columns, timeline, options, remarks);
        ColumnBuilder[] numeric = Array.FindAll(chosen, column => ColumnChoice.IsNumeric(column, options));
        ColumnBuilder[] texts = [.. chosen.Except(numeric)];
        HashSet<ColumnBuilder> coded = options.Categories ? [.. texts] : [];
        DecimalMark mark = DecimalMarks.Settle(numeric, options.DecimalMark, CommaIsLikely, remarks);
        (string Name, double[] Values)[] numbers = [.. numeric.Select(column => (column.Name, column.ToValues(mark)))];
        NoteReadings(numeric, texts, remarks);
        string[] counters = options.Columns is null ? Suspects.Counters(numbers) : [];
        string[] counterWarnings = options.Columns is null ? Suspects.CounterWarnings(numbers, counters) : [];
        Array.ForEach(
            [
                .. timeline?.UndatedEnds([.. numbers.Select(column => column.Values)], Lines) ?? [],
                .. Suspects.TotalWarnings(numbers, Lines[^1]),
                .. counterWarnings,
                .. Sentinels.Warnings(numbers),
            ],
            remarks.Warn
        );
        bool hasMore =
            options is { Categories: false, Columns: null } && columns.Any(column => column.Kind == CellKind.Text);
        Dictionary<ColumnBuilder, Category?> carried = options.KeepCells && HasNames ? Carried(columns, chosen) : [];
        ColumnBuilder[] all = carried.Count == 0 ? chosen : [.. columns.Intersect(chosen.Concat(carried.Keys))];
        Category? CategoryOf(ColumnBuilder column) =>
            coded.Contains(column) ? column.ToCategory() : carried.GetValueOrDefault(column);
        return new(
            Source,
            [.. all.Select(column => column.Name)],
            HasNames,
            [.. all.Select(column => CategoryOf(column)?.Codes ?? column.ToValues(mark))],
            Lines,
            timeline,
            remarks.All
        )
        {
            Warnings = remarks.Warnings,
            Mark = mark,
            Counters = counters,
            Texts = chosen
                .Where(column => column.KeepsTexts)
                .ToDictionary(column => column.Name, column => (column.ToCategory().ToLabels(), column.IsLabels)),
            LevelsByName = all.Where(column => CategoryOf(column) is not null)
                .ToDictionary(
                    column => column.Name,
                    IReadOnlyList<string> (column) => CategoryOf(column)!.Levels.ToReadOnly()
                ),
            Categorized = hasMore ? new(() => WithCategories(options)) : null,
        };
    }

    /// <summary>Tells of the cells that were not taken as they stand.</summary>
    public static void NoteReadings(ColumnBuilder[] numeric, ColumnBuilder[] texts, Remarks remarks)
    {
        foreach (
            Sighting mark in numeric
                .Select(column => column.FirstMark)
                .OfType<Sighting>()
                .DistinctBy(cell => cell.Text)
                .Take(3)
        )
        {
            remarks.Note($"{mark}; that mark is read as missing");
        }

        if (numeric.Select(column => column.FirstNil).OfType<Sighting>().FirstOrDefault() is { } dash)
        {
            remarks.Note(
                $"{dash}, read as 0 among negatives in brackets; --missing {Cell.Show(dash.Text)} makes it missing"
            );
        }

        foreach (ColumnBuilder column in texts.Where(column => column.ToCategory().Merged.Length > 0))
        {
            remarks.Note(MergedNote(column));
        }
    }

    /// <summary>
    /// The columns that were set aside and can be written back: as numbers, or with a text for each row.
    /// </summary>
    private static Dictionary<ColumnBuilder, Category?> Carried(ColumnBuilder[] columns, ColumnBuilder[] chosen) =>
        columns
            .Except(chosen)
            .Where(column =>
                column.Name.Length > 0 && column.IsWhole && columns.Count(other => other.Name == column.Name) == 1
            )
            .ToDictionary(
                column => column,
                column => column.FirstNonNumber is null && column.Dates.Count == 0 ? null : column.ToRowTexts()
            );

    private static string MergedNote(ColumnBuilder column) =>
        $"column {column.Label} has levels that differ only in spaces, letter case or the encoding of accents; read "
        + ColumnChoice.List(
            column.ToCategory().Merged.Select(pair => $"{Cell.Show(pair.Spelling)} as {Cell.Show(pair.Level)}")
        );

    private bool TakesPositions(TableOptions options) =>
        options.Model is { } model
        && (
            !HasNames
            || (
                !model.HasNames
                && options.Columns?.Except(Columns.Select(column => column.Name)).Any() == true
            )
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
