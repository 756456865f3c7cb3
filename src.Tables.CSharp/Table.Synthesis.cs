namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>
    /// Makes rows that are like the table's, as <c>vine synthesize</c> does. They keep its rules, its dates and its
    /// pattern of gaps, and have fresh keys. None is a copy of a row that the table has fewer than five times.
    /// </summary>
    /// <param name="options">The number of rows, and the seed.</param>
    /// <returns>The rows, and how they compare with the real ones.</returns>
    /// <exception cref="ArgumentException">The table has censored values, or too few rows for a model.</exception>
    /// <exception cref="FormatException">Its dates cannot be read in one way only.</exception>
    public Synthesis Synthesize(SynthesisOptions? options = null) => SynthesisJob(options ?? new()).Run();

    /// <inheritdoc cref="Synthesize"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<Synthesis> SynthesizeAsync(
        SynthesisOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SynthesisJob(options ?? new()).RunAsync(progress, cancellationToken);

    private Job<Synthesis> SynthesisJob(SynthesisOptions options)
    {
        Table table = For(options.Model).WithCategories();
        Dictionary<Column, Variable> variables = table._own.Variables.ToDictionary(own => own.Column);
        IEnumerable<Column> all = _own.Options.Columns is null ? _own.Draft.Columns : variables.Keys;
        Column[] columns = [.. all.Where(own => own.Name != "" && own.Aside != Tables.Column.Nested)];
        Dictionary<Column, DateScale?> dates = columns
            .Where(own => !variables.ContainsKey(own))
            .Where(own => own.Kind == CellKind.Date || table._own.Dates?.Columns.Contains(own) == true)
            .ToDictionary(own => own, own => own.Kind == CellKind.Date ? DateScale.Of(own) : null);
        Column[] modelled =
        [
            .. columns.Where(own => variables.GetValueOrDefault(own)?.IsCounter == false || dates.ContainsKey(own)),
        ];
        Refuse.If(modelled is [], $"{Source.Path}: every column only identifies the rows");
        double[] ValuesOf(Column own) =>
            variables.TryGetValue(own, out Variable? known)
                ? table.ExactValues(known, Array.IndexOf(table._own.Variables, known))
                : table.Pick(dates[own]?.Numbers ?? own.Numbers);
        Core.RawTable given = table
            .ToCore()
            .With(
                modelled.Select(own => own.Name).ToArray().OrNone(),
                [.. modelled.Select(ValuesOf)],
                [
                    .. modelled.Select(own =>
                        (variables.TryGetValue(own, out var known) ? table.LevelsOf(known) : null).OrNone()
                    ),
                ]
            );
        int rows = options.Rows ?? Rows;
        return new(options, execution =>
        {
            Core.Synthesis found = Core
                .SynthesisModule.ofTable(execution, options.Model.ToCore(), options.Seed, rows, given)
                .OrThrow();
            List<Column> keys = [];
            (string, double[], string[]?) Synthetic(Column own)
            {
                int place = Array.IndexOf([.. found.Table.Names], own.Name);
                (double[]? values, string[]? levels) =
                    place < 0 ? default : (found.Table.Columns[place], found.Table.AllLevels[place]?.Value);
                if (
                    own.Kind == CellKind.Missing
                    || (values is not null && dates.GetValueOrDefault(own) is null && !Suspects.NamesSubjects(own))
                )
                {
                    return (own.Name, values ?? [.. Enumerable.Repeat(double.NaN, rows)], levels);
                }

                if (values is not null && dates.GetValueOrDefault(own) is { } scale)
                {
                    return Labelled(own.Name, values, (value, _) => scale.Spell(value));
                }

                keys.Add(own);
                return FreshKeys(own, values ?? [.. Enumerable.Range(0, rows).Select(row => (double)row)]);
            }

            (string, double[], string[]?)[] made = [.. columns.Select(Synthetic)];
            Column[] left = [.. all.Where(own => own.Aside == Tables.Column.Nested)];
            string[] notes =
            [
                .. keys.Take(1)
                    .Select(_ => $"fresh keys stand in for the identifiers or free text in {Cell.List(keys)}"),
                .. left.Take(1).Select(_ => $"left out {Cell.List(left)} ({Tables.Column.Nested})"),
            ];
            return new(found, made, notes);
        });
    }

    /// <summary>A text for each different value, given the value and its number from 0.</summary>
    private static (string, double[], string[]?) Labelled(string name, double[] values, Func<double, int, string> text)
    {
        double[] different = [.. values.Where(double.IsFinite).Distinct()];
        var places = different.Index().ToDictionary(own => own.Item, own => (double)own.Index);
        return (
            name,
            [.. values.Select(own => places.GetValueOrDefault(own, double.NaN))],
            [.. different.Select(text)]
        );
    }

    /// <summary>Numbers go on from the largest real one, and texts count from 1 after the column's name.</summary>
    private static (string, double[], string[]?) FreshKeys(Column column, double[] values)
    {
        double first = column.Numbers.Where(double.IsFinite).DefaultIfEmpty().Max() + 1;
        (string name, double[] places, string[]? texts) = Labelled(column.Name, values, (_, place) =>
            $"synthetic-{column.Name}-{place + 1}"
        );
        return column.Kind == CellKind.Number && first < 1e15
            ? (name, [.. places.Select(place => first + place)], null)
            : (name, places, texts);
    }
}
