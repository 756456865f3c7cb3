using System.Globalization;
using System.Text.RegularExpressions;
using csFastFloat;

namespace VineFunctional.Tables;

/// <summary>What the way in which a number is written shows.</summary>
/// <param name="Mark">The decimal mark under which it was read, or none if either gives the same value.</param>
/// <param name="MayGroup">Whether that mark may separate thousands instead, as in 1,234.</param>
/// <param name="Unit">Its percent or currency sign, or none.</param>
internal readonly partial record struct Spelling(char Mark, bool MayGroup, char Unit)
{
    public const char None = '\0';
    private const int LongestNumber = 400;
    private const string Spaces = " \u00A0\u202F\u2009";
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>Reads a finite number. A lone point or comma counts as the decimal mark.</summary>
    public static bool TryRead(ReadOnlySpan<char> text, out double value, out Spelling spelling)
    {
        text = text.ContainsAnyInRange('\uFF10', '\uFF19') ? Cell.Plainly($"{text}") : text;
        (value, spelling) = (0, default);
        (char sign, char unit) = text is [>= '0' and <= '9', .., >= '0' and <= '9'] ? default : TakeSigns(ref text);
        if (text.Length > LongestNumber || text is not [(>= '0' and <= '9') or '.' or ',', ..])
        {
            // Accounts write 0 as a dash beside the currency.
            spelling = new(None, false, unit);
            return unit is not (None or '%') && sign == None && IsDash(text);
        }

        (char group, int length) = (GroupMark(text), 0);
        Span<char> plain = stackalloc char[text.Length + 3];
        foreach (char letter in text)
        {
            plain[length] = letter == ',' ? '.' : (letter == '\u2212' ? '-' : letter);
            length += letter == group && group != None ? 0 : 1;
        }

        // Moving the exponent gives the same bits as the fraction written out; dividing by 100 does not.
        bool shifts = unit == '%' && !text.ContainsAny('e', 'E');
        "e-2".CopyTo(plain[length..]);
        bool isNumber = TryParse(plain[..(length + (shifts ? 3 : 0))], out value);
        value = (sign == '-' ? -value : value) / (unit == '%' && !shifts ? 100 : 1);
        int at = text.LastIndexOfAny('.', ',');
        char mark = group is ',' or '.' ? (group == ',' ? '.' : ',') : (at < 0 ? None : text[at]);
        bool isThree = at is >= 1 and <= 3 && text.Length == at + 4 && !text[^3..].ContainsAnyExceptInRange('0', '9');
        spelling = new(mark, group == None && isThree && text[0] != '0', unit);
        return isNumber;
    }

    public static bool IsDash(ReadOnlySpan<char> text) => text is ['-' or '\u2212' or '\u2013' or '\u2014'];

    // The quicker parser is less strict, so it gets only what starts and ends as a number does.
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        bool isShort = text.Length <= 24 && text is [>= '0' and <= '9', ..] or ['-', >= '0' and <= '9', ..];
        bool isQuick = isShort & FastDoubleParser.TryParseDouble(isShort ? text : "0", out int used, out value);
        isQuick = isQuick && used == text.Length && char.IsAsciiDigit(text[^1]);
        return (isQuick || double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value))
            && double.IsFinite(value);
    }

    // One sign and one unit, in either order and on either side.
    private static (char Sign, char Unit) TakeSigns(ref ReadOnlySpan<char> text, char sign = None, char unit = None)
    {
        static bool IsCurrency(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;

        (sign, unit, Range? rest) = text switch
        {
            [char first, ..] when unit == None && IsCurrency(first) => (sign, first, 1..),
            [.., char last] when unit == None && (last == '%' || IsCurrency(last)) => (sign, last, ..^1),
            ['(', .., ')'] when sign == None => ('-', unit, 1..^1),
            ['+' or '-' or '\u2212' or '\u2013', _, ..] when sign == None => (text[0] == '+' ? '+' : '-', unit, 1..),
            [.., _, '-'] when sign == None => ('-', unit, ..^1),
            _ => (sign, unit, default(Range?)),
        };
        text = text[rest ?? ..].Trim(Spaces);
        return rest is null ? (sign, unit) : TakeSigns(ref text, sign, unit);
    }

    /// <summary>The mark that can only separate thousands here, if there is one.</summary>
    private static char GroupMark(ReadOnlySpan<char> digits) =>
        digits.IndexOfAnyExceptInRange('0', '9') is >= 1 and <= 3 and int first
        && (digits[first] is not ('.' or ',') || digits[(first + 1)..].ContainsAny('.', ','))
        && Grouped().IsMatch(digits)
            ? digits[first]
            : None;

    // Groups of three, or the Indian groups of two before the last three.
    [GeneratedRegex(
        @"^[1-9][0-9]{0,2}(([.,'\u2019 \u00A0\u202F\u2009])[0-9]{3}(\2[0-9]{3})*((?!\2)[.,][0-9]+)?|"
            + @"(,[0-9]{2})+,[0-9]{3}(\.[0-9]+)?)\z"
    )]
    private static partial Regex Grouped();
}
