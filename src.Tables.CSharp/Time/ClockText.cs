using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>The time of day in a cell, alone or beside a date.</summary>
internal static partial class ClockText
{
    private static readonly SearchValues<char> s_signs = SearchValues.Create(":T時时시 ");

    /// <summary>Takes the time out of the text, and gives its seconds from midnight in Greenwich, or null.</summary>
    public static double? Take(ref ReadOnlySpan<char> text)
    {
        if (!text.ContainsAny(s_signs) || Clock().Match(text.ToString()) is not { Success: true } found)
        {
            return null;
        }

        double Part(string name) =>
            found.Groups[name] is { Success: true, Value: var digits }
                ? double.Parse(digits.Replace(',', '.'), CultureInfo.InvariantCulture)
                : 0;

        double hours =
            found.Groups["pm"].Success ? (Part("h") % 12) + 12
            : found.Groups["am"].Success ? Part("h") % 12
            : Part("h");
        double ahead = (found.Groups["sign"].Value == "-" ? -1 : 1) * ((60 * Part("zh")) + Part("zm"));
        text = $"{text[..found.Index]} {text[(found.Index + found.Length)..]}".AsSpan().Trim();
        return (60 * ((60 * hours) + Part("m") - ahead)) + Part("s");
    }

    // After SAS's colon or ISO's T, or by itself; then a half of the day, a zone's name and its offset.
    [GeneratedRegex(
        """
            ( ((?<am>上午|午前|오전)|(?<pm>下午|午後|오후))?\ ?
              ((?<=[0-9])[T:_]|(?<![0-9:]))
              (?<h>[0-9]{1,2})(:|[時时시]\ ?|(?<=\ [0-9]{2})h)(?<m>[0-9]{2})[分분]?
              (:?\ ?(?<=[:分분]\ ?)(?<s>[0-9]{2}([.,][0-9]+)?)[秒초]?)?
            | (?<=[0-9][-/.][0-9]{2,4}\ )(?<h>[0-9]{1,2})\.(?<m>[0-9]{2})(\.(?<s>[0-9]{2}))?$
            | (?<=^[0-9]{8})[T\ ](?<h>[0-9]{2})(?<m>[0-9]{2})(?<s>[0-9]{2}(\.[0-9]+)?)? )
            (?![0-9:])
            (\s?((?<am>(?i:a\.?\s?m\.?)|π\.μ\.)|(?<pm>(?i:p\.?\s?m\.?)|μ\.μ\.)|Uhr)(?!\p{L}))?
            (\s?(Z|UTC|[A-Z]{1,3}T|MES?Z)(?!\p{L}))?
            (\s?(?<sign>[-+])(?<zh>[0-9]{2}):?(?<zm>[0-9]{2})?)?
            (\s?\[?[A-Z][a-z]+/[A-Za-z_]+\]?|\s[A-Z]{3,4}$)?
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Clock();
}
