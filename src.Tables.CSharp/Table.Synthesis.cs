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
        if (dates.Values.Any(own => own?.Form == DateScale.WithTime))
        {
            dates = dates.ToDictionary(own => own.Key, own => own.Value is null ? null : DateScale.Of(own.Key, true));
        }

        DateScale[] scales = [.. dates.Values.OfType<DateScale>()];
        dates = dates.ToDictionary(own => own.Key, own => own.Value?.Beside(scales));
        Column[] modelled =
        [
            .. columns.Where(own => variables.GetValueOrDefault(own)?.IsCounter == false || dates.ContainsKey(own)),
        ];
        Refuse.If(modelled is [], $"{Source.Path}: every column only identifies the rows");
        Refuse.If(
            modelled.Length == 1 && columns.Length > 1,
            $"{Source.Path}: a vine needs two columns, and all but {Cell.List(modelled)} are keys or empty"
        );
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
                if (own.Kind == CellKind.Missing)
                {
                    return (own.Name, values ?? [.. Enumerable.Repeat(double.NaN, rows)], levels);
                }

                if (values is not null && dates.GetValueOrDefault(own) is { } scale)
                {
                    return Labelled(own.Name, values, (value, _) => scale.Spell(value));
                }

                bool isAsked = Cell.IsNamed(own.Name, [.. options.Model.ColumnMargins.Keys]);
                if (values is null || Suspects.NamesSubjects(own) || (!isAsked && Suspects.Identifies(own, levels)))
                {
                    keys.Add(own);
                    return FreshKeys(own, values is null || Suspects.IsUnique(own) ? OnePerRow(own, rows) : values);
                }

                HashSet<double> rare = levels is null || isAsked ? [] : RareTexts(ValuesOf(own));
                if (rare.Count == 0)
                {
                    return (own.Name, values, levels);
                }

                keys.Add(own);
                return Labelled(own.Name, values, (value, number) =>
                    rare.Contains(value) ? FreshText(own, number) : levels![(int)value]
                );
            }

            (string, double[], string[]?)[] made = [.. columns.Select(Synthetic)];
            Column[] left = [.. all.Where(own => own.Aside == Tables.Column.Nested)];
            string[] notes =
            [
                .. keys.Take(1)
                    .Select(_ => $"fresh keys stand in for the identifiers or free text in {Cell.List(keys)}"),
                .. left.Take(1).Select(_ => $"left out {Cell.List(left)} ({Tables.Column.Nested})"),
            ];
            var compared =
                from own in modelled.Except(keys).Except(dates.Keys)
                let place = Array.IndexOf([.. found.Table.Names], own.Name)
                where place >= 0
                select (
                    own.Name,
                    ValuesOf(own),
                    found.Table.Columns[place],
                    (IReadOnlyList<string>?)found.Table.AllLevels[place]?.Value
                );
            return new(found, made, notes) { Compared = [.. compared] };
        });
    }

    /// <summary>The levels of under five rows, if so many have only one row that the column holds free text.</summary>
    private static HashSet<double> RareTexts(double[] codes)
    {
        Dictionary<double, int> counts = new(codes.Where(double.IsFinite).CountBy(code => code));
        bool isFree = counts.Values.Count(count => count == 1) >= Math.Max(5, counts.Count / 2);
        return [.. counts.Keys.Where(code => isFree && counts[code] < 5)];
    }

    /// <summary>A different number for each row, with the column's share of gaps spread evenly among them.</summary>
    private static double[] OnePerRow(Column column, int rows)
    {
        long gaps = column.Rows.Count(row => column[row].Kind == CellKind.Missing && !column.HasNumber(row));
        int all = column.Rows.Count();
        return [.. Enumerable.Range(0, rows).Select(row => row * gaps % all + gaps >= all ? double.NaN : row)];
    }

    private static string FreshText(Column column, int place) => $"synthetic-{column.Name}-{place + 1}";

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
        double[] real = [.. column.Numbers.Where(double.IsFinite).DefaultIfEmpty()];

        // Among sparse keys, such as telephone numbers, the next number would give the largest away.
        bool areSparse = real.Max() > 0 && real.Max() - real.Min() > 1000.0 * real.Length;
        double unit = areSparse ? Math.Pow(10, Math.Floor(Math.Log10(real.Max())) - 1) : 1;
        double first = (areSparse ? Math.Ceiling(real.Max() / unit) * unit : real.Max()) + 1;
        (string name, double[] places, string[]? texts) = Labelled(column.Name, values, (_, place) =>
            FreshText(column, place)
        );
        return column.Kind == CellKind.Number && first < 1e15
            ? (name, [.. places.Select(place => first + place)], null)
            : (name, places, texts);
    }
}
