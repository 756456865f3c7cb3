using static VineFunctional.Tables.CellKind;

namespace VineFunctional.Tables;

/// <summary>All the columns of a file that has been read, from which the options pick a table.</summary>
internal sealed partial class TableDraft
{
    /// <summary>Settles the decimal mark, and takes out the rows that sum up others.</summary>
    public TableDraft(TableBuilder file, Column[] all, int[] lines, List<string> notes)
    {
        (File, Columns, Lines, Notes) = (file, all, lines, notes);
        string[] excluded = Options.LongColumns is null
            ? [.. Find([.. Options.Exclude.Distinct()]).Select(own => own.Name)]
            : [];
        Columns = [.. all.Where(column => !excluded.Contains(column.Name))];
        Refuse.For(Columns.Length == 0 ? "--exclude leaves no column" : null);
        Refuse.For(
            Options.Columns?.Intersect(excluded).Select(name => $"column '{name}' is needed, but is excluded") ?? []
        );
        IEnumerable<string>? asked = Options.LongColumns is var (_, values) ? [values] : Asked(Options);
        Column[] used = asked is null ? [.. Columns.Where(column => column.Aside is null)] : Find([.. asked]);
        Mark = SettleMark([
            .. used.Where(own => own.Kind == Number && !Column.IsAmong(Options.LabelColumns, own.Name)),
        ]);
        Array.ForEach(all, column => column.Settle(Mark));

        // A text file or a sheet has lost the lines that are dropped before its layout was found.
        Remove(all, [.. Options.DropLines.Select(line => Array.IndexOf(lines, line)).Where(row => row >= 0)]);
        SortedDictionary<int, bool> found = new Summaries(all).Find(row => Options.KeepLines.Contains(Lines[row]));
        RefuseLines(found.Where(row => !row.Value).Select(row => row.Key), "may be a total or another summary");
        string summaries =
            $"passed over {Cell.Lines([.. found.Keys.Select(row => Lines[row])])} (summaries of other rows)";
        notes.AddRange(found.Count > 0 ? [$"{summaries}; --keep-lines reads a line as data"] : []);
        Remove(all, [.. found.Keys]);
    }

    public TableBuilder File { get; }

    public TableOptions Options => File.Options;

    /// <summary>Every column that is not excluded, in the file's order.</summary>
    public Column[] Columns { get; }

    /// <summary>Each row's line in the file.</summary>
    public int[] Lines { get; private set; }

    public DecimalMark Mark { get; }

    public List<string> Notes { get; }

    public Table ToTable(TableOptions options)
    {
        bool IsText(Column column) =>
            column.Kind != Text && options.Kinds?.Invoke(column.Name) is { } wanted ? wanted && !column.IsPlain
            : Column.IsAmong(options.LabelColumns, column.Name) ? true
            : Column.IsAmong(options.TextColumns, column.Name) ? column.Kind != Number
            : options.Categories
                && (
                    column.HasCodes
                    || column.HasLevels
                    || (Asked(options) is not null && column is { Kind: Text, HasLostTexts: false })
                );

        (List<string> notes, Timeline? dates) = ([.. Notes], Timeline.Find(Columns, Lines, isLong: false));
        IReadOnlyList<string>? asked = Asked(options);
        Column[] chosen = asked is null ? Usable(dates, IsText, options.Categories, notes) : Find(asked);
        Refuse.For(chosen.Where(own => own.Name == "").Select(own => $"column {own} holds numbers but has no name"));
        ILookup<string, int> places = Columns.ToLookup(column => column.Name, column => column.Place + 1);
        Refuse.For(
            from own in chosen
            where places[own.Name].Count() > 1
            select $"columns {string.Join(" and ", places[own.Name].Take(2))} are both named {own}"
        );
        Category?[] texts = [.. chosen.Select(column => IsText(column) ? ToCategory(column, options, notes) : null)];
        Column[] numeric = [.. chosen.Where((_, place) => texts[place] is null)];
        CheckDates(options.KeepCells ? null : dates?.Columns.Take(1).Except(chosen).FirstOrDefault(), numeric);
        CheckNumbers(numeric, options, notes);
        Column[] counters = asked is null ? Suspects.Counters(numeric) : [];
        string[] warnings =
        [
            .. numeric
                .Where(own => counters.Contains(own) || (asked is null && Lines.Length >= 5 && Suspects.NamesRows(own)))
                .Select(own => Table.CounterWarning(own.Name)),
        ];
        Variable Of(Column own, int place) =>
            new(
                asked?[place] ?? own.Name,
                own,
                (options.Categories ? texts[place]?.Codes : null) ?? own.Numbers,
                texts[place],
                counters.Contains(own)
            );
        return new(this, options, [.. chosen.Select(Of)], dates, [.. notes, .. warnings], warnings);
    }

    /// <summary>The column of each name: as spelled, or else the only one that is spelled nearly so.</summary>
    public Column[] Find(IReadOnlyList<string> names)
    {
        ILookup<string, Column> byKey = Columns.ToLookup(column => NameMatch.Key(column.Name));
        Column[] Like(string name) =>
            byKey[NameMatch.Key(name)].FirstOrDefault(column => column.Name == name) is { } exact
                ? [exact]
                : [.. byKey[NameMatch.Key(name)].Where(column => !names.Contains(column.Name))];
        string absent = Cell.List([.. names.Where(name => Like(name) is []).Select(name => Cell.Show(name))]);
        Refuse.For(absent == "" ? null : $"there is no column {absent}; the columns are {Cell.List(Columns)}");
        Refuse.For(from own in names where Like(own).Length > 1 select $"'{own}' may be any of {Cell.List(Like(own))}");
        Column[] found = [.. names.SelectMany(Like)];
        return found.CountBy(column => column).FirstOrDefault(column => column.Value > 1).Key is { } twice
            ? throw new ArgumentException($"column {twice} is asked for twice")
            : found;
    }

    /// <summary>The names that the options ask for. Null takes every usable column, which meet a model by place.</summary>
    private IReadOnlyList<string>? Asked(TableOptions options)
    {
        if (options.Model is not { } model)
        {
            return options.Columns is []
                ? throw new ArgumentException("the list of columns is empty")
                : options.Columns;
        }

        string[] own = [.. Columns.Select(column => column.Name)];
        bool byPlace = !File.HasNames || (!model.HasNames && (options.Columns ?? model.Names).Except(own).Any());
        IReadOnlyList<string>? names = byPlace
            ? null
            : options.Columns ?? [.. model.Names.Where(name => Column.IsAmong(own, name))];
        return names is [] ? throw new FormatException("the table has none of the model's variables") : names;
    }

    private void Remove(Column[] all, HashSet<int> rows)
    {
        int[] left = rows.Count > 0 ? [.. all[0].Rows.Where(row => !rows.Contains(row))] : [];
        Refuse.For(rows.Count == Lines.Length ? "no row is left" : null);
        Array.ForEach(rows.Count > 0 ? all : [], column => column.Keep(left));
        Lines = rows.Count > 0 ? Array.ConvertAll(left, row => Lines[row]) : Lines;
    }

    private Column[] Usable(Timeline? dates, Func<Column, bool> isText, bool takesCategories, List<string> notes)
    {
        string? Reason(Column column) =>
            column.Kind switch
            {
                Number when column.Aside is null && Suspects.IsOneIdentifier(column) => "one identifier",
                _ when column is { Aside: null, Name: not "" } && isText(column) => null,
                _ when column.Kind == Date || dates?.Columns.Contains(column) == true => "dates",
                Missing => column.Aside ?? "no values",
                Text => column.Aside ?? (takesCategories ? "identifiers or free text" : "text"),
                _ => column.Aside,
            };
        ILookup<string?, Column> groups = Columns.Where(own => own.Name != "" || own.Kind != Missing).ToLookup(Reason);
        string[] asides =
        [
            .. from own in groups
            where own.Key is not null
            select $"{(own.Count() == 1 ? "column" : "columns")} {Cell.List(own)} ({own.Key})",
        ];
        notes.AddRange(asides.Select(aside => $"set aside {aside}"));
        string hint = Columns is [{ Kind: Text }] ? "; if the cells were not told apart, give --separator" : "";
        Refuse.For(
            groups.Contains(null) ? null : $"no column holds numbers; set aside {string.Join(", ", asides)}{hint}"
        );
        return [.. groups[null]];
    }
}
