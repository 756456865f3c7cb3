using System.Text;
using System.Text.RegularExpressions;
using static System.Globalization.CultureInfo;

namespace VineFunctional.Tables;

internal enum CellKind : byte
{
    Missing,
    Number,
    Date,
    Text,

    /// <summary>Meant as a number, but none: "12 kg", "1,23,4", "Inf", "-".</summary>
    Unreadable,
    Formula,
}

/// <summary>A cell that a message may have to name.</summary>
internal sealed record Sighting(int Line, Column Column, string Text)
{
    public override string ToString() => $"line {Line}, column {Column} is {Cell.Show(Text)}";

    /// <summary>A complaint about this cell, which carries its line and its column as fields too.</summary>
    public Exception Refusal(string cause)
    {
        var error = new FormatException($"{this}, {cause}");
        return Core.Refusal.attach(Core.ErrorPlaceModule.inFile(Column.Name.OrNone(), Line, error.Message), error);
    }
}

/// <summary>What the text of a cell is, the same in any locale.</summary>
internal static partial class Cell
{
    private static readonly string[] s_plainMarks = ["", "NA", "NaN", "#N/A", "N/A", "<NA>", "null"];
    private static readonly string[] s_wordMarks = ["None", "missing", "ND", "N.D."];

    /// <summary>A point and a comma both count as the decimal mark here; the whole table settles which it is.</summary>
    public static CellKind KindOf(ReadOnlySpan<char> cell) =>
        cell.Trim() is var text && Spelling.TryRead(text, out _, out _) ? CellKind.Number
        : IsPlainMark(text) || ToolMark().IsMatch(text) ? CellKind.Missing
        : DateText.IsDate(text) ? CellKind.Date
        : NumberShape().IsMatch(text) && !ClassShape().IsMatch(text) ? CellKind.Unreadable
        : CellKind.Text;

    /// <summary>The number, or NaN.</summary>
    public static double Parse(string text) => Spelling.TryRead(text, out double value, out _) ? value : double.NaN;

    /// <summary>Whether a mark of a missing value needs no note.</summary>
    public static bool IsPlainMark(ReadOnlySpan<char> text) => IsAmong(s_plainMarks, text);

    /// <summary>Whether a word marks a gap in a column that has no other words. Elsewhere it is a level.</summary>
    public static bool MarksGapAmongNumbers(string text) => IsAmong(s_wordMarks, text);

    /// <summary>A laboratory's mark of a value beyond a limit that it does not give, such as ND or &lt;LOD.</summary>
    [GeneratedRegex(@"(?i)^(N\.D\.|ND|B[DQ]L|B?L?LO[DQ]|[<>] ?\p{L}+)$")]
    public static partial Regex LimitMark();

    /// <summary>Text without the forms that Unicode has only for their look, such as full-width ones.</summary>
    public static string Plainly(string text) =>
        text.Any(char.IsSurrogate) || text.Contains('\uFFFE') ? text : text.Normalize(NormalizationForm.FormKC);

    public static bool IsComment(ReadOnlySpan<char> text) => text is ['#'] or ['#', ' ' or '#', ..];

    public static bool IsNamed(string name, IReadOnlyList<string> names) => NameMatch.Find(name, names) is not null;

    public static bool IsAmong(IReadOnlyList<string> marks, ReadOnlySpan<char> text)
    {
        int place = 0;
        while (place < marks.Count && !text.Equals(marks[place].AsSpan().Trim(), StringComparison.OrdinalIgnoreCase))
        {
            place++;
        }

        return place < marks.Count;
    }

    /// <summary>A value of a format that has types, as text.</summary>
    public static string Spell(object? value) =>
        value switch
        {
            DateTime time when time == time.Date => time.ToString("yyyy-MM-dd", InvariantCulture),
            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", InvariantCulture),
            DateTimeOffset time => Spell(time.UtcDateTime),
            DateOnly day => day.ToString("O", InvariantCulture),
            TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", InvariantCulture),
            _ => (value as Formula)?.Text ?? Convert.ToString(value, InvariantCulture) ?? "",
        };

    /// <summary>Puts an apostrophe before text that a spreadsheet would run, or that looks guarded already.</summary>
    public static string Guard(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;

    public static string Unguard(string cell) => cell is ['\'', .. var text] && Guard(text) == cell ? text : cell;

    /// <summary>A value for a message: quoted, short and on one line.</summary>
    public static string Show(ReadOnlySpan<char> text) =>
        $"'{(text.Length > 40 ? $"{text[..40]}..." : text.ToString()).ReplaceLineEndings(" ")}'";

    public static string List<T>(IEnumerable<T> items) =>
        string.Join(", ", items.Take(8)) + (items.Count() - 8 is > 0 and int more ? $" and {more} more" : "");

    public static string Lines(IReadOnlyList<int> lines) => $"{(lines.Count == 1 ? "line" : "lines")} {List(lines)}";

    /// <summary>The name of a class of numbers: 18-25, 65+ or (0,10].</summary>
    [GeneratedRegex(@"^\d+ ?[-\u2013] ?\d+$|^\d+\+$|^[(\[]-?[\d.]+, ?-?[\d.]+\]$|^\[-?[\d.]+, ?-?[\d.]+\)$")]
    public static partial Regex ClassShape();

    // Digits and no letters, a dash, an infinity or an overflow, or a number with a unit or a currency.
    [GeneratedRegex(
        @"^(?!#)\P{L}*\d\P{L}*$|^[-+\u2212]?\u221E$|^[-\u2212\u2013\u2014]$|^[-+]?[Ii]nf(inity)?$|"
            + @"^[-+]?[\d.,]+([EeDd][-+]?\d+|\s\p{L}{1,3})$|^(USD|EUR|GBP|CHF|JPY)\s?[-\d.,' ]+$"
    )]
    private static partial Regex NumberShape();

    // Stata, SAS, SPSS and FRED; the World Bank and Eurostat; databases and C; the terminals; spreadsheets' errors.
    [GeneratedRegex(
        @"(?i)^(\.[a-z_]?|\.\.\.?|…|:|--|n\.a\.?|n/a\.|(?-i:NaT)|\\N|[-+]nan(\(ind\))?|@NA|[#@]N/?A(\W.*)?|\$\$ER:.*|"
            + @"#(NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC)!|#NAME\?|#NV|#N/[BD]|#Н/Д)$"
    )]
    private static partial Regex ToolMark();
}
