namespace VineFunctional.Tables;

/// <summary>Which columns become variables, and why the others do not.</summary>
internal static class ColumnChoice
{
    private const int MostListed = 8;
    private const string MostlyText = "mostly text";

    public static ColumnBuilder[] Choose(
        ColumnBuilder[] columns,
        Timeline? timeline,
        TableOptions options,
        Remarks remarks
    )
    {
        IReadOnlyList<string>? wanted = options.Columns;

        // A line that is no observation may have numbers like any other, and show only in the column of dates.
        if (timeline?.Columns[0] is { FirstText: { } stray } dates)
        {
            string complaint = $"{stray}, not a date";
            remarks.Warn(
                wanted is null
                    ? throw stray.Refuse(
                        $"{complaint}; mend it, remove the line if it is no observation, or give --missing "
                            + $"{Cell.Show(stray.Text)} if the date is unknown",
                        dates.Name
                    )
                    : complaint
            );
        }

        ColumnBuilder[] chosen = wanted is null ? Usable(columns, timeline, options, remarks) : Named(columns, wanted);
        if (Array.Find(chosen, column => column.Aside is not (null or ColumnBuilder.RowNames)) is { } unread)
        {
            throw new FormatException($"column {unread.Label} cannot be used ({unread.Aside})");
        }

        ColumnBuilder[] numeric = Array.FindAll(chosen, column => IsNumeric(column, options));
        if (numeric.MinBy(column => column.FirstNonNumber?.Line) is { FirstNonNumber: { } bad } holder)
        {
            throw bad.Refuse($"{bad}, not a finite number; {Remedies(holder, bad, options)}", holder.Name);
        }

        if (numeric.Select(column => column.MixedUnits).FirstOrDefault(cells => cells is not null) is { } mixed)
        {
            throw new FormatException($"{mixed}; write the whole column in one unit");
        }

        if (chosen.FirstOrDefault(column => column.Name.Length == 0) is { } unnamed)
        {
            throw new FormatException($"column {unnamed.Label} holds numbers but has no name in the header");
        }

        HashSet<string> names = [.. chosen.Select(column => column.Name)];
        var seen = new Dictionary<string, int>();
        foreach ((int place, ColumnBuilder column) in columns.Index())
        {
            if (names.Contains(column.Name) && !seen.TryAdd(column.Name, place))
            {
                throw new FormatException(
                    $"columns {seen[column.Name] + 1} and {place + 1} are both named {column.Label}"
                );
            }
        }

        return chosen;
    }

    /// <summary>Whether a chosen column has to hold numbers.</summary>
    public static bool IsNumeric(ColumnBuilder column, TableOptions options) =>
        !column.IsLabels && !(options.Categories && column.IsCategory);

    /// <summary>The columns that are left without the excluded ones.</summary>
    public static ColumnBuilder[] Without(ColumnBuilder[] columns, TableOptions options)
    {
        if (options.Exclude.Count == 0)
        {
            return columns;
        }

        HashSet<string> excluded = [.. Find(columns, [.. options.Exclude.Distinct()]).Select(column => column.Name)];
        HashSet<string> keys = [.. excluded.Select(NameMatch.Key)],
            kept = [.. columns.Select(column => column.Name).Except(excluded)];
        return
            options.Columns?.FirstOrDefault(name => !kept.Contains(name) && keys.Contains(NameMatch.Key(name)))
                is { } needed
            ? throw new FormatException($"column {Cell.Show(needed)} is needed, so --exclude cannot leave it out")
            : Array.FindAll(columns, column => !excluded.Contains(column.Name));
    }

    private static string Remedies(ColumnBuilder column, Sighting cell, TableOptions options) =>
        (
            column.Count(CellKind.Number) == 0
                ? "the column holds no numbers"
                : $"{(Spelling.IsDash(cell.Text) ? "write 0 if it is zero" : "mend it")}, or give --missing "
                    + $"{Cell.Show(cell.Text)} if it marks a missing value"
        )
        + (
            options.Columns is null ? $"; --exclude {column.Label} leaves the column out"
            : options is { Model: null, LongColumns: null, LabelColumns: [] }
                ? "; or do without the column"
            : ""
        );

    private static ColumnBuilder[] Usable(
        ColumnBuilder[] columns,
        Timeline? timeline,
        TableOptions options,
        Remarks remarks
    )
    {
        ILookup<string?, ColumnBuilder> byReason = columns
            .Where(column => column.Name.Length > 0 || column.Kind != CellKind.Missing)
            .ToLookup(column =>
                timeline?.Columns.Contains(column) == true ? "dates" : ReasonToSetAside(column, options)
            );
        string[] asides =
        [
            .. byReason
                .Where(group => group.Key is not null)
                .Select(group =>
                    $"{(group.Count() == 1 ? "column" : "columns")} {List(group.Select(column => column.Label))} "
                    + $"({group.Key})"
                ),
        ];
        if (!byReason.Contains(null))
        {
            throw new FormatException(
                options.Exclude.Count > 0 && columns.Length == 0 ? "--exclude leaves no column"
                : columns is [{ Aside: null, Kind: CellKind.Text, FirstNonNumber: { } cell }]
                && cell.Text.Any(char.IsDigit)
                    ? $"no column holds numbers ({cell}); if the cells were not told apart, set the separator "
                        + $"(--separator)"
                : $"no column holds numbers that can be used; set aside {string.Join(", ", asides)}"
            );
        }

        foreach (string aside in asides)
        {
            Action<string> tell = aside.Contains($"({ColumnBuilder.Unread}", StringComparison.Ordinal)
                ? remarks.Warn
                : remarks.Note;
            tell($"set aside {aside}");
        }

        if (byReason[MostlyText].FirstOrDefault(column => column.HasMeasurements) is { FirstNonNumber: { } word })
        {
            remarks.Warn(
                $"{word}, among many numbers; if it marks a missing value, --missing {Cell.Show(word.Text)} keeps the "
                    + $"column"
            );
        }

        return [.. byReason[null]];
    }

    private static string? ReasonToSetAside(ColumnBuilder column, TableOptions options) =>
        column.Kind switch
        {
            CellKind.Date => "dates",
            _ when column.Aside is not null => column.Aside,
            CellKind.Missing => "no values",
            CellKind.Number when Suspects.IsOneIdentifier(column) => "one identifier",
            CellKind.Text when options.Categories && column.Name.Length > 0 && column.IsCategory => null,
            CellKind.Text when column.Count(CellKind.Number) > 0 => MostlyText,
            CellKind.Text => options.Categories ? "identifiers or free text" : "text",
            _ => null,
        };

    private static ColumnBuilder[] Named(ColumnBuilder[] columns, IReadOnlyList<string> wanted)
    {
        ColumnBuilder[] chosen = Find(columns, wanted);
        foreach ((ColumnBuilder column, string name) in chosen.Zip(wanted))
        {
            column.Name = name;
        }

        return chosen;
    }

    /// <summary>The column of each name: as spelled, or else the only one that is spelled nearly so.</summary>
    public static ColumnBuilder[] Find(ColumnBuilder[] columns, IReadOnlyList<string> wanted)
    {
        if (wanted.Count == 0)
        {
            throw new ArgumentException("the list of columns is empty");
        }

        if (wanted.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new ArgumentException($"column {Cell.Show(repeated)} is asked for twice");
        }

        ILookup<string, ColumnBuilder> byName = columns.ToLookup(column => column.Name);
        HashSet<string> exact = [.. wanted];
        ILookup<string, ColumnBuilder> byKey = columns
            .Where(column => !exact.Contains(column.Name))
            .ToLookup(column => NameMatch.Key(column.Name));
        ColumnBuilder? One(string name) =>
            byName[name].FirstOrDefault()
            ?? byKey[NameMatch.Key(name)].ToArray() switch
            {
                [] => null,
                [var only] => only,
                var several => throw new FormatException(
                    $"{Cell.Show(name)} may be any of the columns {List(several.Select(column => column.Label))}; "
                        + $"spell it as in the header"
                ),
            };

        ColumnBuilder?[] found = [.. wanted.Select(One)];
        string[] absent = [.. wanted.Where((_, place) => found[place] is null).Select(name => Cell.Show(name))];
        if (absent.Length > 0)
        {
            throw new FormatException(
                $"there is no column {List(absent)}; the columns are {List(columns.Select(column => column.Label))}"
            );
        }

        ColumnBuilder[] chosen = [.. found.OfType<ColumnBuilder>()];
        return chosen.CountBy(column => column).FirstOrDefault(column => column.Value > 1).Key is { } twice
            ? throw new FormatException($"column {twice.Label} is asked for twice, in different letter case")
            : chosen;
    }

    public static string List(IEnumerable<string> labels)
    {
        string[] all = [.. labels];
        return string.Join(", ", all.Take(MostListed))
            + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : "");
    }
}
