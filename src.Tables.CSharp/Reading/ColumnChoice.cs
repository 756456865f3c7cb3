namespace VineFunctional.Tables;

/// <summary>Finds the columns that the options name.</summary>
internal static class ColumnChoice
{
    /// <summary>The columns that are left without the excluded ones.</summary>
    public static Column[] Without(Column[] columns, TableOptions options)
    {
        HashSet<string> excluded = [.. Find(columns, [.. options.Exclude.Distinct()]).Select(column => column.Name)];
        Column[] left = Array.FindAll(columns, column => !excluded.Contains(column.Name));
        return options.Columns?.FirstOrDefault(name => excluded.Count > 0 && One(columns, name) is { } own && !left.Contains(own)) is { } needed
                ? throw new FormatException($"column {Cell.Show(needed)} is needed, so --exclude cannot leave it out")
            : left.Length > 0 ? left
            : throw new FormatException("--exclude leaves no column");
    }

    /// <summary>The column of each name.</summary>
    public static Column[] Find(Column[] columns, IReadOnlyList<string> wanted)
    {
        ILookup<string, Column> byKey = columns.ToLookup(column => NameMatch.Key(column.Name));
        Column?[] found = [.. wanted.Select(name => One([.. byKey[NameMatch.Key(name)].Where(column => column.Name == name || !wanted.Contains(column.Name))], name))];
        string[] absent = [.. wanted.Where((_, place) => found[place] is null).Select(name => Cell.Show(name))];
        return absent.Length > 0 ? throw new FormatException($"there is no column {Cell.List(absent)}; the columns are {Cell.List(columns)}")
            : found.CountBy(column => column!).FirstOrDefault(column => column.Value > 1).Key is { } twice ? throw new ArgumentException($"column {twice} is asked for twice")
            : [.. found.OfType<Column>()];
    }

    /// <summary>The column of a name as spelled, or else the only one that is spelled nearly so.</summary>
    public static Column? One(Column[] columns, string name) =>
        Array.Find(columns, column => column.Name == name)
        ?? Array.FindAll(columns, column => NameMatch.Key(column.Name) == NameMatch.Key(name)) switch
        {
            [] => null,
            [var only] => only,
            var several => throw new FormatException($"{Cell.Show(name)} may be any of the columns {Cell.List(several)}; spell it as in the header"),
        };

    /// <summary>The columns that the options ask for, each under the name that they give it; null if they ask for none.</summary>
    public static (Column Column, string Name)[]? Asked(Column[] columns, bool hasNames, TableOptions options)
    {
        IReadOnlyList<string>? names = options.Columns;
        if (options.Model is { } model)
        {
            // Without names on both sides, the columns meet the variables by position.
            bool byPosition = !hasNames || (!model.HasNames && model.Names.Except(columns.Select(column => column.Name)).Count() > (options.Columns?.Count < model.Dimension ? 1 : 0));
            names = byPosition ? null : names ?? [.. model.Names.Where(name => One(columns, name) is not null)];
        }

        return names switch
        {
            null => null,
            [] => throw (options.Columns is null ? new FormatException("the table has none of the model's variables") : new ArgumentException("the list of columns is empty")),
            _ => [.. Find(columns, names).Zip(names)],
        };
    }

    /// <summary>Refuses a chosen column that cannot be told from the others by its name.</summary>
    public static void CheckNames(IEnumerable<Column> chosen, Column[] all)
    {
        ILookup<string, Column> byName = all.ToLookup(column => column.Name);
        if (chosen.FirstOrDefault(column => column.Name.Length == 0 || byName[column.Name].Count() > 1) is { } bad)
        {
            throw new FormatException(
                bad.Name.Length == 0
                    ? $"column {bad} holds numbers but has no name in the header"
                    : $"columns {string.Join(" and ", byName[bad.Name].Take(2).Select(column => column.Place + 1))} are both named {bad}"
            );
        }
    }
}
