namespace VineFunctional.Tables;

/// <summary>Which columns become variables, and why the others do not.</summary>
internal static class ColumnChoice
{
    private const int MostListed = 8;

    public static ColumnBuilder[] Choose(ColumnBuilder[] columns, TableOptions options, List<string> notes)
    {
        IReadOnlyList<string>? wanted = options.Columns;
        // A line of totals has numbers like any other, and shows only in the column of dates.
        foreach (
            ColumnBuilder column in columns.Where(column =>
                column.Kind == CellKind.Date && column.FirstText is not null
            )
        )
        {
            string complaint = $"{column.FirstText}, not a date";
            notes.Add(
                wanted is null
                    ? throw column.FirstText!.Refuse(
                        complaint + "; mend it, or remove the line if it is no observation",
                        column.Name
                    )
                    : complaint
            );
        }

        ColumnBuilder[] chosen = wanted is null ? Usable(columns, options, notes) : Named(columns, wanted);
        ColumnBuilder[] numeric = Array.FindAll(chosen, column => IsNumeric(column, options));
        if (numeric.MinBy(column => column.FirstNonNumber?.Line) is { FirstNonNumber: { } bad } holder)
        {
            throw bad.Refuse(
                $"{bad}, not a finite number; a missing value is an empty cell or NA, and --skip passes over lines "
                    + $"above the header",
                holder.Name
            );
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

    private static ColumnBuilder[] Usable(ColumnBuilder[] columns, TableOptions options, List<string> notes)
    {
        ILookup<string?, ColumnBuilder> byReason = columns
            .Where(column => column.Name.Length > 0 || column.Kind != CellKind.Missing)
            .ToLookup(column => ReasonToSetAside(column, options));
        if (!byReason.Contains(null))
        {
            string example = columns
                .Select(column => column.FirstNonNumber)
                .OfType<Sighting>()
                .Select(cell => $" ({cell})")
                .FirstOrDefault("");
            throw new FormatException(
                $"no column holds numbers{example}; if the cells were not told apart, set the separator (--separator)"
            );
        }

        notes.AddRange(
            byReason
                .Where(group => group.Key is not null)
                .Select(group =>
                    $"set aside {(group.Count() == 1 ? "column" : "columns")} "
                    + $"{List(group.Select(column => column.Label))} ({group.Key})"
                )
        );
        return [.. byReason[null]];
    }

    private static string? ReasonToSetAside(ColumnBuilder column, TableOptions options) =>
        column.Kind switch
        {
            CellKind.Date => "dates",
            _ when column.IsRowNames => "row names",
            CellKind.Missing => "no values",
            CellKind.Text when options.Categories && column.Name.Length > 0 && column.IsCategory => null,
            CellKind.Text when column.Count(CellKind.Number) > 0 => "mostly text",
            CellKind.Text => options.Categories ? "identifiers or free text" : "text",
            _ => null,
        };

    private static ColumnBuilder[] Named(ColumnBuilder[] columns, IReadOnlyList<string> wanted)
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
        ColumnBuilder? Find(string name) =>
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

        ColumnBuilder?[] found = [.. wanted.Select(Find)];
        string[] absent = [.. wanted.Where((_, place) => found[place] is null).Select(name => Cell.Show(name))];
        if (absent.Length > 0)
        {
            throw new FormatException(
                $"there is no column {List(absent)}; the columns are {List(columns.Select(column => column.Label))}"
            );
        }

        ColumnBuilder[] chosen = [.. found.OfType<ColumnBuilder>()];
        if (chosen.CountBy(column => column).FirstOrDefault(column => column.Value > 1).Key is { } twice)
        {
            throw new FormatException($"column {twice.Label} is asked for twice, in different letter case");
        }

        foreach ((ColumnBuilder column, string name) in chosen.Zip(wanted))
        {
            column.Name = name;
        }

        return chosen;
    }

    public static string List(IEnumerable<string> labels)
    {
        string[] all = [.. labels];
        return string.Join(", ", all.Take(MostListed))
            + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : "");
    }
}
