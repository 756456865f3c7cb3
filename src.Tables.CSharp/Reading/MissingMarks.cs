using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>What stands for a missing value: the marks of common tools, and those that the user gives.</summary>
internal sealed partial class MissingMarks(IReadOnlyList<string> given)
{
    private static readonly string[] s_plain = ["NA", "NaN", "#N/A", "N/A", "<NA>", "null"];

    // They are also the names of levels.
    private static readonly string[] s_amongNumbers = ["None", "missing", "ND", "N.D."];

    private readonly string[] _texts = [.. given.Select(mark => mark.Trim())];

    private readonly double[] _numbers =
    [
        .. given
            .Select(mark =>
                double.TryParse(mark, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    ? value
                    : double.NaN
            )
            .Where(double.IsFinite),
    ];

    /// <summary>Whether the user gave none.</summary>
    public bool IsEmpty => _texts.Length == 0;

    public static bool IsKnown(ReadOnlySpan<char> text) => IsPlain(text) || ToolMark().IsMatch(text);

    /// <summary>Whether a mark needs no note.</summary>
    public static bool IsPlain(ReadOnlySpan<char> text) => text.IsEmpty || IsAmong(s_plain, text);

    /// <summary>Whether a word is a mark in a column that has numbers and no other word.</summary>
    public static bool IsKnownAmongNumbers(ReadOnlySpan<char> text) => IsAmong(s_amongNumbers, text);

    public bool Has(ReadOnlySpan<char> text) => IsAmong(_texts, text);

    /// <summary>By value, so that -999 meets -999.0, and -999.9 its nearest number in single precision.</summary>
    public bool Has(double value)
    {
        foreach (double mark in _numbers)
        {
            if (value == mark || value == (float)mark)
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsAmong(string[] marks, ReadOnlySpan<char> text)
    {
        foreach (string mark in marks)
        {
            if (text.Equals(mark, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    // Stata, SAS, SPSS and FRED; the World Bank and Eurostat; databases and C; the terminals; spreadsheets' errors.
    [GeneratedRegex(
        @"(?i)^(\.[a-z_]?|\.\.\.?|…|:|--|n\.a\.?|n/a\.|nat|\\N|[-+]nan(\(ind\))?|@NA|[#@]N/?A(\W.*)?|\$\$ER:.*|"
            + @"#(NULL|DIV/0|VALUE|REF|NUM)!|#NAME\?|#NV|#N/[BD]|#Н/Д)$"
    )]
    private static partial Regex ToolMark();
}
