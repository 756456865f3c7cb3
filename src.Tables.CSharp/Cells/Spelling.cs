using System.Globalization;
using System.Text;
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

    /// <summary>
    /// Reads a finite number. A lone point or comma counts as the decimal mark; the whole table judges that later.
    /// </summary>
    public static bool TryRead(ReadOnlySpan<char> text, out double value, out Spelling spelling)
    {
        if (TryParse(text, out value))
        {
            spelling = OfLoneMark(text.TrimStart("+-"), '.');
            return true;
        }

        // Full-width digits and signs become those of ASCII.
        spelling = default;
        text = text.ContainsAnyInRange('\uFF10', '\uFF19') ? Plainly(text) : text;
        return text.Length <= LongestNumber && TryReadDressed(text, out value, out spelling);
    }

    /// <summary>Text without the forms that Unicode has only for their look, such as full-width ones.</summary>
    public static ReadOnlySpan<char> Plainly(ReadOnlySpan<char> text) =>
        text.ContainsAnyInRange('\uD800', '\uDFFF') || text.Contains('\uFFFE') ? text : text.ToString().Normalize(NormalizationForm.FormKC);

    public static bool IsDash(ReadOnlySpan<char> text) => text is ['-' or '\u2212' or '\u2013' or '\u2014'];

    // The quicker parser is less strict, so it gets only what starts and ends as a number does.
    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        (
            (
                text is [>= '0' and <= '9', .., >= '0' and <= '9'] or ['-', >= '0' and <= '9', .., >= '0' and <= '9']
                && text.Length <= NumberText.Longest
                && FastDoubleParser.TryParseDouble(text, out int used, out value)
                && used == text.Length
            ) || double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value)
        ) && double.IsFinite(value);

    private static Spelling OfLoneMark(ReadOnlySpan<char> digits, char mark) =>
        digits.IndexOf(mark) is >= 0 and int at
            ? new(
                mark,
                at is >= 1 and <= 3
                    && digits.Length == at + 4
                    && digits[0] != '0'
                    && !digits[(at + 1)..].ContainsAnyExceptInRange('0', '9'),
                None
            )
            : default;

    private static bool TryReadDressed(ReadOnlySpan<char> text, out double value, out Spelling spelling)
    {
        // Accounts write 0 as a dash beside the currency.
        ReadOnlySpan<char> rest = text;
        (value, spelling) = (0, new(None, false, TakeUnit(ref rest)));
        if (spelling.Unit is not (None or '%') && IsDash(rest))
        {
            return true;
        }

        char sign = None;
        TakeSign(ref text, ref sign);
        char unit = TakeUnit(ref text);
        TakeSign(ref text, ref sign);
        unit = unit == None ? TakeUnit(ref text) : unit;
        if (text is not [(>= '0' and <= '9') or '.' or ',', ..])
        {
            return false;
        }

        char group = GroupMark(text);
        Span<char> plain = stackalloc char[text.Length + 3];
        int length = 0;
        foreach (char letter in text)
        {
            plain[length] = letter == ',' ? '.' : (letter == '\u2212' ? '-' : letter);
            length += letter == group && group != None ? 0 : 1;
        }

        // Moving the exponent gives the same bits as the fraction written out; dividing by 100 does not.
        bool shifts = unit == '%' && !text.ContainsAny('e', 'E');
        "e-2".CopyTo(plain[length..]);
        if (!TryParse(plain[..(length + (shifts ? 3 : 0))], out value))
        {
            return false;
        }

        value = (sign == '-' ? -value : value) / (unit == '%' && !shifts ? 100 : 1);
        Spelling lone = OfLoneMark(text, text.Contains(',') ? ',' : '.');
        spelling = new(group is ',' or '.' ? (group == ',' ? '.' : ',') : lone.Mark, group == None && lone.MayGroup, unit);
        return true;
    }

    private static void TakeSign(ref ReadOnlySpan<char> text, ref char sign)
    {
        (char Sign, Range Digits) found = text switch
        {
            _ when sign != None => (sign, ..),
            ['(', .., ')'] => ('-', 1..^1),
            ['+', ..] => ('+', 1..),
            ['-' or '\u2212' or '\u2013', ..] => ('-', 1..),
            [.., '-'] => ('-', ..^1),
            _ => (None, ..),
        };
        sign = found.Sign;
        text = text[found.Digits].Trim(Spaces);
    }

    private static char TakeUnit(ref ReadOnlySpan<char> text)
    {
        static bool IsCurrency(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;

        if (text is [char first, ..] && IsCurrency(first))
        {
            text = text[1..].TrimStart(Spaces);
            return first;
        }

        if (text is [.., char last] && (last == '%' || IsCurrency(last)))
        {
            text = text[..^1].TrimEnd(Spaces);
            return last;
        }

        return None;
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
