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
            bool isMerged = File.Merged.Exists(cell => cell.Column == column.Place);
            string? cause = isMerged
                ? "cells that are merged across rows"
                : (column.Aside == Column.Nested ? column.Aside : null);
            Refuse.For(cause is null ? null : $"column {column} cannot be used, because it holds {cause}");
            Sighting[] units =
            [
                .. column
                    .Units.Where(own => own.Key != Spelling.None || column.Units.ContainsKey('%'))
                    .Select(own => own.Value),
            ];
            Refuse.For(units is [var one, var other, ..] ? $"{one}, but {other}; write the column in one unit" : null);
            if (column.FirstStray is >= 0 and int stray)
            {
                string mend = Spelling.IsDash(column[stray].Text) ? "write 0 if it is zero" : "mend it";
                string remedy =
                    $"{mend}, or give --missing {Cell.Show(column[stray].Text)} if it marks a missing value";
                remedy = column.Numbers.Any(double.IsFinite) ? remedy : "the column holds no numbers";
                remedy += options.Columns is null ? $"; --exclude {column} leaves the column out" : "";
                const string Unsaved = "a formula with no saved value; open the workbook in a spreadsheet, and save it";
                throw At(column, stray)
                    .Refusal(column[stray].Kind == CellKind.Formula ? Unsaved : $"not a finite number; {remedy}");
            }

            if (
                Suspects.Sentinel(column.Numbers, known) is >= 0 and int row
                && Suspects.Spell(column.Numbers[row]) is var mark
            )
            {
                throw At(column, row)
                    .Refusal($"far from the others; give --missing {mark} for a gap, or --not-missing {mark}");
            }
        }

        IEnumerable<Sighting> marks =
            from column in numeric
            let row = column.Find(cell => cell.Kind != Number && !Cell.IsPlainMark(cell.Text))
            where row >= 0
            select At(column, row);
        notes.AddRange(
            marks.DistinctBy(cell => cell.Text).Take(3).Select(cell => $"{cell}; that mark is read as missing")
        );
    }

    public Category ToCategory(Column column, TableOptions options, List<string> notes)
    {
        CheckNumbers(column.Of(CellKind.Formula).Any() ? [column] : [], options, notes);

        // Among unquoted codes such as EU, NA is one too, unless columns of numbers show that it marks gaps here.
        static bool IsBareNa(Entry cell) => cell is { Text: "NA", IsQuoted: false };
        static bool IsCode(Entry cell) =>
            cell is { IsQuoted: false, Text: [_, _, ..] and not ("TRUE" or "FALSE") } && !cell.Text.Any(char.IsLower);
        IReadOnlyList<string> marks = options.NotMissing;
        if (
            column.Kind == Text
            && column.Texts.All(own => IsCode(own.Entry))
            && !Cell.IsAmong(marks, "NA")
            && column.Find(IsBareNa) is >= 0 and int row
        )
        {
            marks = Columns.Any(other => other.Kind == Number && other.Find(IsBareNa) >= 0)
                ? throw At(column, row).Refusal("a level or a gap; give --not-missing NA or --missing NA")
                : [.. marks, "NA"];
            notes.Add($"{At(column, row)}, read as a level like the other codes; --missing NA makes it a gap");
        }

        var found = Category.Of(column, marks, mends: !Column.IsAmong(options.LabelColumns, column.Name));
        notes.AddRange(found.Slips.Length > 0 ? [$"in column {column}, read {Cell.List(found.Slips)}"] : []);
        return found;
    }

    private Sighting At(Column column, int row) => new(Lines[row], column, column.TextAt(row));

    private void RefuseLines(IEnumerable<int> rows, string doubt)
    {
        int[] lines = [.. rows.Select(row => Lines[row])];
        string listed = string.Join(',', lines.Take(20));
        Refuse.For(
            lines is [] ? null : $"{Cell.Lines(lines)} {doubt}; give --drop-lines {listed} or --keep-lines {listed}"
        );
    }

    private DecimalMark SettleMark(Column[] numeric)
    {
        Sighting? First(Func<Column, Sighting?> pick) => numeric.Select(pick).FirstOrDefault(cell => cell is not null);

        int mark = (int?)Options.DecimalMark ?? (First(column => column.Certain[1]) is null ? 0 : 1);
        Sighting? proof = First(column => column.Certain[mark]);
        if (First(column => column.Certain[1 - mark]) is { } other)
        {
            throw other.Refusal(
                Options.DecimalMark is null ? $"but {proof}; use one decimal mark" : "against --decimal"
            );
        }

        // Between semicolons, a point is as likely to separate thousands as a comma is elsewhere.
        Sighting? open = First(own =>
            own.Open[1 - mark] ?? (proof is null && File.Separator == ';' ? own.Open[0] : null)
        );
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
        int[] undated =
        [
            .. dates?.Rows.Where(row => dates[row].Kind != Date && double.IsNaN(dates.Numbers[row])) ?? [],
        ];
        int fromEnd = Lines.Length - undated.Length;
        bool areAtEnds =
            undated.Length <= Summaries.Block
            && undated.Select((row, own) => row - own).All(own => own == 0 || own == fromEnd);
        bool IsOpen(int row) =>
            !Options.KeepLines.Contains(Lines[row]) && numeric.Any(own => !double.IsNaN(own.Numbers[row]));
        bool IsWord(int row) => dates![row] is { Kind: Text } cell && !Cell.MarksGapAmongNumbers(cell.Text);
        RefuseLines(
            undated.Where(row => (areAtEnds || IsWord(row)) && IsOpen(row)),
            $"may be no data, without a date in column {dates}"
        );

        // Series that stand side by side, each under its own "Date", must have the same dates.
        Refuse.For(
            from other in Columns
            where other != dates && other.Kind == Date && other.Name.Split('.')[0] == dates?.Name
            from row in other.Rows
            where other.TextAt(row) != "" && other.TextAt(row) != dates!.TextAt(row)
            select $"line {Lines[row]} has different dates in the columns {dates}; align them, or stack them for --long"
        );
    }
}
