using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

internal enum CellKind
{
    Missing,
    Number,
    Date,
    Text,

    /// <summary>Neither a number nor a word: "12 kg", "1,23,4", "&lt;0.1", "Inf", "-".</summary>
    Unreadable,
}

/// <summary>What the text of a cell is, the same in any locale.</summary>
internal static partial class Cell
{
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
        return MissingMarks.IsKnown(text) ? CellKind.Missing
            : CommonDate().IsMatch(text) || DateText.Read(text) is not null ? CellKind.Date
            : NumberShape().IsMatch(text) && !ClassShape().IsMatch(text) ? CellKind.Unreadable
            : CellKind.Text;
    }

    public static CellKind KindOf(ReadOnlySpan<char> text) => Read(text.Trim(), out _, out _);

    /// <summary>A value for a message: quoted, short and on one line.</summary>
    public static string Show(ReadOnlySpan<char> text) =>
        $"'{(text.Length > 40 ? $"{text[..40]}..." : text.ToString()).ReplaceLineEndings(" ")}'";

    // The commonest dates, told without the cost of reading them.
    [GeneratedRegex(
        @"^([0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}([./])[0-9]{1,2}\2[0-9]{4})"
            + @"([T ][0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?(Z| [AP]M|[-+][0-9]{2}:[0-9]{2})?)?\z"
    )]
    private static partial Regex CommonDate();

    // Digits and no letters, a dash, an infinity or an overflow, or a number with a unit or a currency.
    [GeneratedRegex(
        @"^\P{L}*\d\P{L}*$|^[-+\u2212]?\u221E$|^[-\u2212\u2013\u2014]$|"
            + @"^[-+]?([Ii]nf(inity)?|[\d.,]+[EeDd][-+]?\d+)$|"
            + @"^[-+]?[\d.,]+\s\p{L}{1,3}$|^(USD|EUR|GBP|CHF|JPY)\s?[-\d.,' ]+$"
    )]
    private static partial Regex NumberShape();

    // The name of a class of numbers: 18-25, 65+ or (0,10].
    [GeneratedRegex(@"^\d+ ?[-\u2013] ?\d+$|^\d+\+$|^[(\[]-?[\d.]+, ?-?[\d.]+\]$|^\[-?[\d.]+, ?-?[\d.]+\)$")]
    private static partial Regex ClassShape();
}
