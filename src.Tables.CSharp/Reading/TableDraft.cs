namespace VineFunctional.Tables;

/// <summary>All the columns of a file that has been read, from which the options pick a table.</summary>
internal sealed class TableDraft
{
    /// <summary>Settles the decimal mark, and takes out the rows that sum up others.</summary>
    public TableDraft(TableBuilder file, Column[] columns, int[] lines, List<string> notes)
    {
        (File, Lines, Notes) = (file, lines, notes);
        bool isLong = Options.LongColumns is not null;
        Columns = isLong ? columns : ColumnChoice.Without(columns, Options);
        Excluded = [.. columns.Except(Columns).Select(column => column.Place)];
        Column[] used = isLong
            ? ColumnChoice.Find(columns, [Options.LongColumns!.Value.Value])
            : ColumnChoice.Asked(Columns, file.HasNames, Options)?.Select(own => own.Column).ToArray() ?? Array.FindAll(Columns, column => column.Aside is null);
        Mark = SettleMark([.. used.Where(column => column.Kind == CellKind.Number && !Names(Options.LabelColumns, column))]);
        Array.ForEach(columns, column => column.Settle(Mark));

        // A text file or a sheet has lost these lines before its layout was found.
        Remove(columns, row => file.HeaderLine == 0 && Options.DropLines.Contains(Lines[row]), Options.DropLines.Count);
        lines = Lines;
        SortedDictionary<int, bool> found = Summaries.Find(columns, row => Options.KeepLines.Contains(lines[row]));
        if (found.Where(row => !row.Value).Select(row => lines[row.Key]).ToArray() is [_, ..] doubtful)
        {
            throw Unsettled(doubtful, "may be a total or another summary of other rows");
        }

        notes.AddRange(found.Count > 0 ? [$"passed over {LinesOf([.. found.Keys.Select(row => lines[row])])} (sums, means or other summaries of other rows); --keep-lines reads a line as data"] : []);
        Remove(columns, found.ContainsKey, found.Count);
    }

    public TableBuilder File { get; }

    public TableOptions Options => File.Options;

    /// <summary>Every column that is not excluded, in the file's order.</summary>
    public Column[] Columns { get; }

    /// <summary>The places of the others.</summary>
    public HashSet<int> Excluded { get; }

    /// <summary>Each row's line in the file.</summary>
    public int[] Lines { get; private set; }

    public DecimalMark Mark { get; }

    public List<string> Notes { get; }

    public Sighting At(Column column, int row) => new(Lines[row], column, column.TextAt(row));

    public Table ToTable(TableOptions options)
    {
        List<string> notes = [.. Notes];
        Timeline? timeline = Timeline.Find(Columns, Lines, isLong: false);
        (Column Column, string Name)[]? asked = ColumnChoice.Asked(Columns, File.HasNames, options);
        bool IsText(Column column) =>
            options.Kinds?.Where(kind => Names([kind.Key], column)).Select(kind => (bool?)kind.Value).FirstOrDefault() is { } wanted && column.Kind != CellKind.Text
                ? wanted && !column.IsPlain
                : Names(options.LabelColumns, column)
                    || (Names(options.TextColumns, column) && column.Kind != CellKind.Number)
                    || (options.Categories && (column.HasCodes || (column.Kind == CellKind.Text && (asked is null ? column.HasLevels : !column.HasLostTexts))));

        (Column Column, string Name)[] chosen = asked ?? [.. Usable(timeline, IsText, options, notes).Select(column => (column, column.Name))];
        ColumnChoice.CheckNames(chosen.Select(own => own.Column), Columns);
        Category?[] categories = [.. chosen.Select(own => IsText(own.Column) ? ToCategory(own.Column, options, notes) : null)];
        Column[] numeric = [.. chosen.Where((_, place) => categories[place] is null).Select(own => own.Column)];
        CheckDates(options.KeepCells || (timeline is not null && chosen.Any(own => own.Column == timeline.Columns[0])) ? null : timeline, numeric);
        CheckNumbers(numeric, options, notes);
        Column[] counters = asked is null ? Suspects.Counters(numeric) : [];
        string[] warnings = [.. counters.Union(asked is null ? numeric.Where(Suspects.NamesGroups) : []).Select(column => Suspects.CounterWarning(column.Name))];
        Variable[] variables =
        [
            .. chosen.Zip(categories, (own, category) => new Variable(own.Name, own.Column, options.Categories ? category?.Codes ?? own.Column.Numbers : own.Column.Numbers, category, counters.Contains(own.Column))),
        ];
        return new(this, options, variables, timeline, [.. notes, .. warnings], warnings);
    }

    /// <summary>Refuses the cells that are no numbers or may be none, and tells of those that were read as gaps.</summary>
    public void CheckNumbers(Column[] numeric, TableOptions options, List<string> notes)
    {
        double[] known = [.. options.NotMissing.Select(text => Cell.Parse(text))];
        foreach (Column column in numeric)
        {
            if ((column.Aside is Column.RowNames ? null : column.Aside ?? (File.Merged.Exists(cell => cell.Column == column.Place && Lines.Contains(cell.Line)) ? "its cells are merged across rows; unmerge them" : column.MixedUnits is { } mixed ? $"{mixed}; write the whole column in one unit" : null)) is { } cause)
            {
                throw new FormatException($"column {column} cannot be used: {cause}");
            }

            if ((column.Kind == CellKind.Date ? column.Find(cell => cell.Kind != CellKind.Number && cell.Kind != CellKind.Missing) : column.FirstStray) is >= 0 and int stray)
            {
                string text = Cell.Show(column[stray].Text);
                throw At(column, stray).Refuse(
                    column[stray].Kind == CellKind.Formula ? "a formula with no saved value; open the workbook in a spreadsheet, and save it again"
                    : "not a finite number; "
                        + (column.Numbers.Any(double.IsFinite) ? $"{(Spelling.IsDash(column[stray].Text) ? "write 0 if it is zero" : "mend it")}, or give --missing {text} if it marks a missing value" : "the column holds no numbers")
                        + (options.Columns is null ? $"; --exclude {column} leaves the column out" : "")
                );
            }

            if (Suspects.Sentinel(column.Numbers, known) is >= 0 and int row && Suspects.Spell(column.Numbers[row]) is var mark)
            {
                throw At(column, row).Refuse($"far from the other values; give --missing {mark} if it marks a missing value, or --not-missing {mark} if it is a value");
            }
        }

        notes.AddRange(
            numeric
                .Select(column => column.Find(cell => cell.Kind != CellKind.Number && !Cell.IsPlainMark(cell.Text)) is >= 0 and int row ? At(column, row) : null)
                .OfType<Sighting>()
                .DistinctBy(cell => cell.Text)
                .Take(3)
                .Select(cell => $"{cell}; that mark is read as missing")
        );
    }

    public Category ToCategory(Column column, TableOptions options, List<string> notes)
    {
        if (column.Find(cell => cell.Kind == CellKind.Formula) >= 0)
        {
            CheckNumbers([column], options, notes);
        }

        // Among unquoted codes such as EU, NA may be one too. Other columns show whether the file marks gaps so.
        static bool IsBareNa(Column.Entry cell) => cell is { Text: "NA", IsQuoted: false };
        bool isCode =
            column.Kind == CellKind.Text
            && !Cell.IsAmong(options.NotMissing, "NA")
            && column.Texts.All(text => text.Entry is { IsQuoted: false, Text.Length: > 1 } cell && cell.Text.All(letter => char.IsUpper(letter) || char.IsDigit(letter)) && !bool.TryParse(cell.Text, out _));
        if (isCode && column.Find(IsBareNa) is >= 0 and int row)
        {
            notes.Add(
                Columns.Any(other => other.Kind == CellKind.Number && other.Find(IsBareNa) >= 0)
                    ? throw At(column, row).Refuse("which may be a level or a gap; give --not-missing NA for a level, or --missing NA for a gap")
                    : $"{At(column, row)}, read as a level like the other codes; --missing NA makes it a gap"
            );
        }

        var found = Category.Of(column, text => (isCode && text == "NA") || Cell.IsAmong(options.NotMissing, text), mends: !Names(options.LabelColumns, column));
        notes.AddRange(found.Slips.Length > 0 ? [$"in column {column}, read {Cell.List(found.Slips)}"] : []);
        return found;
    }

    private static bool Names(IReadOnlyList<string> names, Column column) => names.Count > 0 && NameMatch.Find(column.Name, names) is not null;

    private static string LinesOf(int[] lines) => $"{(lines.Length == 1 ? "line" : "lines")} {Cell.List(lines)}";

    private static FormatException Unsettled(int[] lines, string doubt) =>
        string.Join(',', lines.Take(20)) is var listed ? new($"{LinesOf(lines)} {doubt}; give --drop-lines {listed} to leave that out, or --keep-lines {listed} to read it as data") : null!;

    private void Remove(Column[] columns, Func<int, bool> isOut, int most)
    {
        if (most > 0 && Enumerable.Range(0, Lines.Length).Where(row => !isOut(row)).ToArray() is var rows)
        {
            Array.ForEach(columns, column => column.Keep(rows));
            Lines = rows.Length > 0 ? Array.ConvertAll(rows, row => Lines[row]) : throw new FormatException("no row is left");
        }
    }

    private DecimalMark SettleMark(Column[] numeric)
    {
        Sighting? First(Func<Column, Sighting?> pick) => numeric.Select(pick).FirstOrDefault(cell => cell is not null);

        Sighting?[] certain = [First(column => column.Certain[0]), First(column => column.Certain[1])];
        DecimalMark mark = Options.DecimalMark ?? (certain[1] is null ? DecimalMark.Point : DecimalMark.Comma);
        if (certain[1 - (int)mark] is { } other)
        {
            throw other.Refuse(Options.DecimalMark is null ? $"but {certain[1]}; use one decimal mark" : $"but the decimal mark is a {(mark == DecimalMark.Point ? "point" : "comma")}");
        }

        // Between semicolons, a point is as likely to separate thousands as a comma is elsewhere.
        Sighting? open = First(column => column.Open[1 - (int)mark]) ?? (certain[(int)mark] is null && File.Separator == ';' ? First(column => column.Open[0]) : null);
        if (open is not null && Options.DecimalMark is null)
        {
            Notes.Add(
                certain[(int)mark] is { } proof
                    ? $"{open}, read with a thousands separator because {proof}"
                    : throw open.Refuse("where the mark may stand for decimals or thousands; set the decimal mark (--decimal point or --decimal comma)")
            );
        }

        return mark;
    }

    // A line that is no observation may have numbers like any other, and show only in the column of dates.
    private void CheckDates(Timeline? timeline, Column[] numeric)
    {
        if (timeline?.Columns[0] is not { } dates)
        {
            return;
        }

        bool IsUndated(int row) => dates[row].Kind != CellKind.Date && double.IsNaN(dates.Numbers[row]);
        bool IsOpen(int row) => !Options.KeepLines.Contains(Lines[row]) && numeric.Any(column => !double.IsNaN(column.Numbers[row]));
        int[] undated = [.. Enumerable.Range(0, Lines.Length).Where(IsUndated)];
        if (undated.FirstOrDefault(row => dates[row] is { Kind: CellKind.Text } cell && !Cell.MarksGapAmongNumbers(cell.Text) && IsOpen(row), -1) is >= 0 and int stray)
        {
            throw At(dates, stray).Refuse($"not a date; mend it, or give --drop-lines {Lines[stray]} if the line is no observation, or --keep-lines {Lines[stray]} if it is one");
        }

        bool areAtEnds = undated.Length <= 12 && undated.Index().All(own => own.Item == own.Index || own.Item == Lines.Length - undated.Length + own.Index);
        if (areAtEnds && Array.FindAll(undated, IsOpen) is [_, ..] rows)
        {
            throw Unsettled(Array.ConvertAll(rows, row => Lines[row]), $"lacks a date in column {dates}, unlike the rows between, and may hold codes or averages");
        }

        // Series that stand side by side, each under its own "Date", must have the same dates.
        foreach (Column other in Columns.Where(column => column != dates && column.Kind == CellKind.Date && column.Name.Split('.')[0] == dates.Name))
        {
            if (Enumerable.Range(0, Lines.Length).FirstOrDefault(row => other.TextAt(row) is not "" and var own && own != dates.TextAt(row), -1) is >= 0 and int row)
            {
                throw At(other, row).Refuse($"and {Cell.Show(dates.TextAt(row))} in the first of that name, so the row's values do not belong together; align the series, or stack them for --long");
            }
        }
    }

    private Column[] Usable(Timeline? timeline, Func<Column, bool> isText, TableOptions options, List<string> notes)
    {
        ILookup<string?, Column> byReason = Columns
            .Where(column => column.Name.Length > 0 || column.Kind != CellKind.Missing)
            .ToLookup(column => column.Kind switch
            {
                CellKind.Number when column.Aside is null && Suspects.IsOneIdentifier(column) => "one identifier",
                _ when column is { Aside: null, Name.Length: > 0 } && isText(column) => null,
                _ when column.Kind == CellKind.Date || timeline?.Columns.Contains(column) == true => "dates",
                _ when column.Aside is not null => column.Aside,
                CellKind.Missing => "no values",
                CellKind.Text => options.Categories ? "identifiers or free text" : "text",
                _ => null,
            });
        string[] asides = [.. byReason.Where(group => group.Key is not null).Select(group => $"{(group.Count() == 1 ? "column" : "columns")} {Cell.List(group)} ({group.Key})")];
        notes.AddRange(asides.Select(aside => $"set aside {aside}"));
        return byReason.Contains(null) ? [.. byReason[null]]
            : throw new FormatException(
                Columns is [{ Kind: CellKind.Text } only] && only.TextAt(0).Any(char.IsDigit)
                    ? $"no column holds numbers ({At(only, 0)}); if the cells were not told apart, set the separator (--separator)"
                    : $"no column holds numbers that can be used; set aside {string.Join(", ", asides)}"
            );
    }
}
