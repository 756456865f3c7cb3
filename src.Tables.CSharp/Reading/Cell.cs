using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

internal enum CellKind
{
    Missing,
    Number,
    Date,
    Text,

    /// <summary>Neither a number nor a word: "12 kg", "1,23,4", "&lt;0.1", "Inf", "?".</summary>
    Unreadable,
}

/// <summary>What the text of a cell is, the same in any locale.</summary>
internal static partial class Cell
{
    private static readonly string[] s_missing = ["NA", "NaN", "#N/A", "N/A", "<NA>", "null"];

    /// <summary>
    /// A point and a comma both count as the decimal mark here; <see cref="DecimalMarks"/> judges them.
    /// </summary>
    public static CellKind Read(ReadOnlySpan<char> text, out double value, out Spelling spelling)
    {
        if (Spelling.TryRead(text, out value, out spelling))
        {
            return CellKind.Number;
        }

        value = double.NaN;
        return IsMissing(text) ? CellKind.Missing
            : DateShape().IsMatch(text) ? CellKind.Date
            : NumberShape().IsMatch(text) && !ClassShape().IsMatch(text) ? CellKind.Unreadable
            : CellKind.Text;
    }

    public static CellKind KindOf(ReadOnlySpan<char> text) => Read(text.Trim(), out _, out _);

    /// <summary>A value for a message: quoted, short and on one line.</summary>
    public static string Show(ReadOnlySpan<char> text) =>
        $"'{(text.Length > 40 ? $"{text[..40]}..." : text.ToString()).ReplaceLineEndings(" ")}'";

    private static bool IsMissing(ReadOnlySpan<char> text)
    {
        foreach (string mark in s_missing)
        {
            if (text.Equals(mark, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return text.IsEmpty;
    }

    // A day, a month or a time of day, in figures or with the month's name.
    [GeneratedRegex(
        @"^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.]) ?\d\d?\3 ?(\d{4}|\d\d)|"
            + @"\d\d?\.?[- ]\p{L}{3,9}\.?[- ]\d{2,4}|\p{L}{3,9}\.? \d\d?, \d{4})([T ].*)?$"
            + @"|^\d{4}[-/]\d\d?$|^\d\d?/\d{4}$|^\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?$"
    )]
    private static partial Regex DateShape();

    // No letters at all, an infinity or an overflow, or a number with a unit or a currency.
    [GeneratedRegex(
        @"^\P{L}*$|^[-+]?([Ii]nf(inity)?|[\d.,]+[EeDd][-+]?\d+)$|"
            + @"^[-+]?[\d.,]+\s\p{L}{1,3}$|^(USD|EUR|GBP|CHF|JPY)\s?[-\d.,' ]+$"
    )]
    private static partial Regex NumberShape();

    // The name of a class of numbers: 18-25, 65+ or (0,10].
    [GeneratedRegex(@"^\d+ ?[-\u2013] ?\d+$|^\d+\+$|^[(\[]-?[\d.]+, ?-?[\d.]+\]$|^\[-?[\d.]+, ?-?[\d.]+\)$")]
    private static partial Regex ClassShape();
}
