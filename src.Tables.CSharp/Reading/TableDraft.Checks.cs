using static VineFunctional.Tables.CellKind;

namespace VineFunctional.Tables;

// What the file must settle, or else the user.
internal sealed partial class TableDraft
{
    /// <summary>Refuses the cells that are no numbers or may be none, and tells of those read as gaps.</summary>
    public void CheckNumbers(Column[] numeric, TableOptions options, List<string> notes)
    {
        string[] known = [.. options.NotMissing.Select(text => Suspects.Spell(Cell.Parse(text)))];
        foreach (Column column in numeric)
        {
            Refuse.If(File.Merged.Exists(cell => cell.Column == column.Place), $"column {column} has merged cells");
            Refuse.If(column.Aside == Column.Nested, $"column {column} cannot be used, since it holds {Column.Nested}");
            Sighting? bare = column.Units.ContainsKey('%') ? null : column.Units.GetValueOrDefault(Spelling.None);
            Sighting[] units = [.. column.Units.Values.Where(cell => cell != bare)];
            Refuse.For(units is [var one, var other, ..] ? $"{one}, but {other}; write the column in one unit" : null);
            if ((column.FirstStray is >= 0 and int first ? first : NotDetected(column, numeric)) is >= 0 and int stray)
            {
                string mend =
                    Spelling.IsDash(column[stray].Text) ? "write 0 if it is zero"
                    : Cell.LimitMark().IsMatch(column[stray].Text) ? "write its limit, as in <0.5, if it is censored"
                    : "mend it";
                string remedy =
                    $"{mend}, or give --missing {Cell.Show(column[stray].Text)} if it marks a missing value";
                remedy = column.Numbers.Any(double.IsFinite) ? remedy : "the column holds no numbers";
                remedy += options.Columns is null ? $"; --exclude {column} leaves the column out" : "";
                const string Unsaved = "a formula with no saved value; open the workbook in a spreadsheet, and save it";
                throw At(column, stray)
                    .Refusal(column[stray].Kind == CellKind.Formula ? Unsaved : $"not a finite number; {remedy}");
            }

            if (Suspects.Sentinel(column.Numbers, known) is var (row, mark))
            {
                throw At(column, row)
                    .Refusal($"far from the others; give --missing {mark} for a gap, or --not-missing {mark}");
            }
        }

        static bool IsOdd(Entry cell) => cell.Kind != Number && !Cell.IsPlainMark(cell.Text);
        var marks = numeric.Where(own => own.Find(IsOdd) >= 0).Select(own => At(own, own.Find(IsOdd)));
        notes.AddRange(marks.DistinctBy(own => own.Text).Take(3).Select(own => $"{own}; that mark is read as missing"));
    }

    /// <summary>The first row whose ND may mean "not detected", or -1. On a holiday, no column has a number.</summary>
    private static int NotDetected(Column column, Column[] numeric)
    {
        string[] marks = [.. column.Of(Text).Where(text => Cell.LimitMark().IsMatch(text))];
        bool IsOpen(int row) =>
            marks.Contains(column[row].Text) && (numeric.Length == 1 || numeric.Any(own => own.HasNumber(row)));
        return marks is [] || column.Numbers.Any(value => value < 0) ? -1 : column.Rows.FirstOrDefault(IsOpen, -1);
    }

    public Category ToCategory(Column column, TableOptions options, List<string> notes)
    {
        CheckNumbers(column.Of(CellKind.Formula).Any() ? [column] : [], options, notes);
        Refuse.If(column.HasLostTexts, $"column {column} has too many spellings to keep; give it as a label column");

        // Among unquoted codes such as EU, NA may be one too. A model knows whether it is.
        static bool IsCode(string own) => own is { Length: > 1 } and not ("TRUE" or "YES") && !own.Any(char.IsLower);
        bool areCodes = column.Kind == Text && column.Texts.All(own => !own.Entry.IsQuoted && IsCode(own.Entry.Text));
        areCodes &= options.Model is null;
        if (areCodes && !options.NotMissing.Contains("NA") && column.Find(own => own.Text == "NA") is >= 0 and int row)
        {
            throw At(column, row).Refusal("a level or a gap; give --not-missing NA or --missing NA");
        }

        var found = Category.Of(column, options.NotMissing, mends: !Cell.IsNamed(column.Name, options.LabelColumns));
        notes.AddRange(found.Slips.Length > 0 ? [$"in column {column}, read {Cell.List(found.Slips)}"] : []);
        return found;
    }

    private Sighting At(Column column, int row) => new(Lines[row], column, column.TextAt(row));

    private void RefuseLines(IEnumerable<int> rows, string doubt)
    {
        int[] lines = [.. rows.Select(row => Lines[row])];
        string listed = string.Join(',', lines.Take(20));
        string remedy = $"give --drop-lines {listed} or --keep-lines {listed}";
        Refuse.If(lines.Length > 0, $"{Cell.Lines(lines)} {doubt}; {remedy}");
    }

    private DecimalMark SettleMark(Column[] numeric)
    {
        Sighting? First(Func<Column, Sighting?> pick) => numeric.Select(pick).FirstOrDefault(cell => cell is not null);

        int mark = (int?)Options.DecimalMark ?? (First(column => column.Certain[1]) is null ? 0 : 1);
        Sighting? proof = First(column => column.Certain[mark]);
        if (First(column => column.Certain[1 - mark]) is { } other)
        {
            throw other.Refusal($"but {(object?)proof ?? "--decimal differs"}; use one decimal mark");
        }

        // Between semicolons, a point is as likely to separate thousands as a comma is elsewhere.
        bool isEither = proof is null && File.Separator == ';';
        Sighting? open = First(column => column.Open[1 - mark] ?? (isEither ? column.Open[0] : null));
        if (open is not null && Options.DecimalMark is null)
        {
            const string Doubt =
                "where the mark may stand for decimals or thousands; give --decimal point or --decimal comma";
            Notes.Add($"{open}, read with a thousands separator because {proof ?? throw open.Refusal(Doubt)}");
        }

        return (DecimalMark)mark;
    }

    // A line that is no observation may have numbers like any other, and show only in the column of dates.
    private void CheckDates(Column? dates, Column[] numeric)
    {
        int[] undated = [.. dates?.Rows.Where(row => dates[row].Kind != Date && !dates.HasNumber(row)) ?? []];
        int[] offsets = [.. undated.Select((row, place) => row - place).Except([0, Lines.Length - undated.Length])];
        bool areAtEnds = undated.Length <= Summaries.Block && offsets is [];
        bool IsOpen(int row) =>
            !Options.KeepLines.Contains(Lines[row]) && numeric.Any(own => !double.IsNaN(own.Numbers[row]));
        bool IsWord(int row) => dates![row] is { Kind: Text } cell && !Cell.MarksGapAmongNumbers(cell.Text);
        string doubt = $"may be no data, without a date in column {dates}";
        RefuseLines(undated.Where(row => (areAtEnds || IsWord(row)) && IsOpen(row)), doubt);

        // Series that stand side by side, each under its own "Date", must have the same dates.
        Column[] twins = [.. Columns.Where(own => own.Kind == Date && own.Name.Split('.')[0] == dates?.Name)];
        bool Differs(int row) => twins.Any(own => own.TextAt(row) is not "" and var text && text != dates!.TextAt(row));
        int line = twins.Length > 1 ? Lines.Where((_, row) => Differs(row)).FirstOrDefault() : 0;
        Refuse.If(line > 0, $"line {line} has different dates in the columns {dates}; stack them for --long");
    }
}
