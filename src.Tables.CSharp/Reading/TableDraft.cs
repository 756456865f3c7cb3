using static VineFunctional.Tables.CellKind;

namespace VineFunctional.Tables;

/// <summary>All the columns of a file that has been read, from which the options pick a table.</summary>
internal sealed partial class TableDraft
{
    /// <summary>Settles the decimal mark, and takes out the rows that sum up others.</summary>
    public TableDraft(TableBuilder file, Column[] all, int[] lines, List<string> notes)
    {
        (File, Columns, Lines, Notes) = (file, all, lines, notes);
        Column[] named = Find(Options.LongColumns is null ? [.. Options.Exclude.Distinct()] : []);
        string[] excluded = [.. named.Select(column => column.Name)];
        Columns = [.. all.Where(column => !excluded.Contains(column.Name))];
        Refuse.For(Columns.Length == 0 ? "--exclude leaves no column" : null);
        string? needed = Options.Columns?.Intersect(excluded).FirstOrDefault();
        Refuse.If(needed is not null, $"column '{needed}' is needed, so --exclude cannot leave it out");
        IEnumerable<string>? asked = Options.LongColumns is var (_, values) ? [values] : Asked(Options);
        Column[] used = asked is null ? [.. Columns.Where(column => column.Aside is null)] : Find([.. asked]);
        Mark = SettleMark([.. used.Where(own => own.Kind == Number && !Cell.IsNamed(own.Name, Options.LabelColumns))]);
        Array.ForEach(all, column => column.Settle(Mark));

        // A text file or a sheet has lost the lines that are dropped before its layout was found.
        Remove(all, [.. Options.DropLines.Select(line => Array.IndexOf(lines, line)).Where(row => row >= 0)]);
        SortedDictionary<int, bool> found = new Summaries(all).Find(row => Options.KeepLines.Contains(Lines[row]));
        RefuseLines(found.Where(row => !row.Value).Select(row => row.Key), "may be a total or another summary");
        string listed = Cell.Lines([.. found.Keys.Select(row => Lines[row])]);
        notes.AddRange(found.Count > 0 ? [$"passed over {listed} (summaries of other rows); see --keep-lines"] : []);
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
        IReadOnlyList<string>? asked = Asked(options);
        bool IsText(Column own) =>
            own.Kind != Text && options.Kinds?.Invoke(own.Name) is { } wanted ? wanted && !own.IsPlain
            : Cell.IsNamed(own.Name, options.LabelColumns) ? true
            : Cell.IsNamed(own.Name, options.TextColumns) ? own.Kind != Number
            : options.Categories
                && (
                    own.HasCodes
                    || (asked is null && Suspects.NamesSubjects(own))
                    || (asked is null ? own.HasLevels : own.Kind == Text && !own.HasLostTexts)
                );

        (List<string> notes, Timeline? dates) = ([.. Notes], Timeline.Find(Columns, Lines, isLong: false));
        Column[] chosen = asked is null ? Usable(dates, IsText, options.Categories, notes) : Find(asked);
        Column? unnamed = Array.Find(chosen, column => column.Name == "");
        Refuse.If(unnamed is not null, $"column {unnamed} holds numbers but has no name in the header");
        ILookup<string, int> places = Columns.ToLookup(column => column.Name, column => column.Place + 1);
        Column? twin = Array.Find(chosen, column => places[column.Name].Count() > 1);
        Refuse.For(twin is null ? null : $"columns {string.Join(" and ", places[twin.Name])} are both named {twin}");
        Category?[] texts = [.. chosen.Select(column => IsText(column) ? ToCategory(column, options, notes) : null)];
        Column[] numeric = [.. chosen.Where((_, place) => texts[place] is null)];
        CheckDates(options.KeepCells ? null : dates?.Columns.Take(1).Except(chosen).FirstOrDefault(), numeric);
        CheckNumbers(numeric, options, notes);
        Column[] counters = asked is null ? Suspects.Counters(numeric) : [];
        Column[] suspects = asked is null ? [.. counters, .. numeric.Where(Suspects.NamesRows)] : [];
        Variable Of(Column own, int place) =>
            new(asked?[place] ?? own.Name, own, texts[place], counters.Contains(own), suspects.Contains(own));
        return new(new(this, options, [.. chosen.Select(Of)], dates, [.. notes]));
    }

    /// <summary>The column of each name: as spelled, or else the only one that is spelled nearly so.</summary>
    public Column[] Find(IReadOnlyList<string> names)
    {
        ILookup<string, Column> byKey = Columns.ToLookup(column => NameMatch.Key(column.Name));
        Column[] Like(string name) =>
            byKey[NameMatch.Key(name)].Where(own => own.Name == name).Take(1).ToArray() is [var exact]
                ? [exact]
                : [.. byKey[NameMatch.Key(name)].Where(column => !names.Contains(column.Name))];
        string absent = Cell.List([.. names.Where(name => Like(name) is []).Select(name => Cell.Show(name))]);
        Refuse.For(absent == "" ? null : $"there is no column {absent}; the columns are {Cell.List(Columns)}");
        string? open = names.FirstOrDefault(name => Like(name).Length > 1);
        Refuse.For(open is null ? null : $"'{open}' may be any of the columns {Cell.List(Like(open))}");
        Column[] found = [.. names.SelectMany(Like)];
        Column? twice = found.CountBy(column => column).FirstOrDefault(column => column.Value > 1).Key;
        return twice is null ? found : throw new ArgumentException($"column {twice} is asked for twice");
    }

    /// <summary>The names that the options ask for. Null takes every usable column.</summary>
    private IReadOnlyList<string>? Asked(TableOptions options)
    {
        if (options.Model is not { } model)
        {
            return options.Columns is not [] ? options.Columns : throw new ArgumentException("no column is asked for");
        }

        string[] own = [.. Columns.Select(column => column.Name)];
        bool byPlace = !File.HasNames || (!model.HasNames && (options.Columns ?? model.Names).Except(own).Any());
        IReadOnlyList<string> names = options.Columns ?? [.. model.Names.Where(name => Cell.IsNamed(name, own))];
        Refuse.If(names is [] && !byPlace, "the table has none of the model's variables");
        return byPlace ? null : names;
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
        Column[] subjects = Find(Options.SubjectColumn is { } name ? [name] : []);
        string? Reason(Column column) =>
            column.Kind switch
            {
                _ when subjects.Contains(column) => "subjects",
                Number when column.Aside is null && Suspects.IsOneIdentifier(column) => "one identifier",
                _ when column is { Aside: null, Name: not "" } && isText(column) => null,
                _ when column.Kind == Date || dates?.Columns.Contains(column) == true => "dates",
                Missing => column.Aside ?? "no values",
                Text => column.Aside ?? (takesCategories ? "identifiers or free text" : "text"),
                _ => column.Aside,
            };
        ILookup<string?, Column> groups = Columns.Where(own => own.Name != "" || own.Kind != Missing).ToLookup(Reason);
        string Aside(IGrouping<string?, Column> own) => $"column{(own.Count() > 1 ? "s" : "")} {Cell.List(own)}";
        string[] asides = [.. groups.Where(own => own.Key is not null).Select(own => $"{Aside(own)} ({own.Key})")];
        notes.AddRange(asides.Select(aside => $"set aside {aside}"));
        bool isOneCell = Columns is [{ Kind: Text }] && File.Separator is not null;
        string hint = isOneCell ? "; if the cells were not told apart, give --separator" : "";
        Refuse.If(!groups.Contains(null), $"no column holds numbers; set aside {string.Join(", ", asides)}{hint}");
        return [.. groups[null]];
    }
}
