using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>A date or a time of day as it is written, before it is known which number is which.</summary>
/// <param name="Parts">Its numbers and the month's name as a number, in the order of the text.</param>
/// <param name="Roles">
/// For each of the <see cref="Readings"/>, what the parts are: Y a year, y one of two digits, m a month, d a day, and p
/// any count within a year. None for a date that cannot be read.
/// </param>
/// <param name="Seconds">The time of day.</param>
internal readonly partial record struct DateText((int, int, int) Parts, string[] Roles, double Seconds)
{
    /// <summary>The ways to read a date that leaves it open: the year, the month or the day first.</summary>
    public const int Readings = 3;

    private const int Longest = 80;
    private static readonly string[] s_clock = [""];

    // Y is a number of three or four digits, n a shorter one, and M the name of a month.
    private static readonly Dictionary<string, string[]> s_roles = new()
    {
        ["Ynn"] = ["Ymd"],
        ["YMn"] = ["Ymd"],
        ["nnY"] = ["mdY", "mdY", "dmY"],
        ["nnn"] = ["ymd", "mdy", "dmy"],
        ["MnY"] = ["mdY"],
        ["Mnn"] = ["mdy"],
        ["nMY"] = ["dmY"],
        ["nMn"] = ["ymd", "dmy"],
        ["Yn"] = ["Yp"],
        ["YM"] = ["Ym"],
        ["nY"] = ["pY"],
        ["MY"] = ["mY"],
        ["Mn"] = ["my", "md"],
        ["nM"] = ["ym", "dm"],
    };

    public static DateText Unreadable => new(default, [], 0);

    public bool IsClock => Roles == s_clock;

    public static DateText? Read(ReadOnlySpan<char> text)
    {
        if (text.Length > Longest)
        {
            return null;
        }

        text = System.Text.Ascii.IsValid(text) ? text : InWesternFigures(text.ToString());
        if (!text.ContainsAnyInRange('0', '9'))
        {
            return null;
        }

        double? seconds = ClockText.Take(ref text);
        if (text.IsEmpty)
        {
            return new(default, s_clock, seconds ?? 0);
        }

        if (seconds is not null && text.Length == 8 && !text.ContainsAnyExceptInRange('0', '9'))
        {
            text = $"{text[..4]}-{text[4..6]}-{text[6..]}";
        }

        return Split(text) is { } date ? date with { Seconds = seconds ?? 0 }
            : WithUnknownMonth().IsMatch(text) ? Unreadable
            : null;
    }

    /// <summary>A number that rises with time, or NaN if the date cannot be read in this way.</summary>
    /// <param name="reading">One of the <see cref="Readings"/>.</param>
    /// <param name="year">The year of the date before, which settles the century; it becomes this one's.</param>
    public double Time(int reading, ref int year)
    {
        if (Roles.Length == 0)
        {
            return double.NaN;
        }

        (string roles, int own, int month, int day) = (Roles[Math.Min(reading, Roles.Length - 1)], year, 1, 1);
        for (int place = 0; place < roles.Length; place++)
        {
            int part = place == 0 ? Parts.Item1 : (place == 1 ? Parts.Item2 : Parts.Item3);
            own = roles[place] switch
            {
                'Y' => part,
                'y' => part + (100 * (int)Math.Round((year - part) / 100.0)),
                _ => own,
            };
            (month, day) = (roles[place] is 'm' or 'p' ? part : month, roles[place] == 'd' ? part : day);
        }

        year = own;
        return day is < 1 or > 31 || (roles.Contains('m') && month is < 1 or > 12)
            ? double.NaN
            : (86400.0 * (((((own - 2000) * 100) + month) * 32) + day)) + Seconds;
    }

    private static DateText? Split(ReadOnlySpan<char> text)
    {
        Span<char> shape = stackalloc char[4];
        Span<int> parts = stackalloc int[4];
        (int count, bool hasPeriod, bool hasSign) = (0, false, false);
        for (int start = 0, end; start < text.Length; start = end)
        {
            (char first, char kind, int part) = (text[start], ' ', 0);
            for (end = start + 1; end < text.Length && Continues(first, text[end]); )
            {
                end++;
            }

            if (char.IsAsciiDigit(first) && end - start <= 4)
            {
                (kind, part) = (end - start > 2 ? 'Y' : 'n', int.Parse(text[start..end], CultureInfo.InvariantCulture));
            }
            else if (DateWords.Signs.Contains(first))
            {
                hasSign = true;
            }
            else if (char.IsLetter(first) && DateWords.Meaning(text[start..end]) is { } meaning)
            {
                (kind, part, hasPeriod) = (meaning > 0 ? 'M' : ' ', meaning, hasPeriod || meaning == DateWords.Period);
            }
            else if (!char.IsWhiteSpace(first) && !"-/.,:'’()_".Contains(first))
            {
                return null;
            }

            if (kind != ' ')
            {
                if (count == shape.Length)
                {
                    return null;
                }

                (shape[count], parts[count]) = (kind, part);
                count++;
            }
        }

        // Before a whole date, what looks like a month is a weekday: "mar." is also Tuesday.
        int from = count == 4 && shape[0] == 'M' ? 1 : 0;
        return RolesOf(shape[from..count].ToString(), text, parts[from..], hasPeriod, hasSign) is { } roles
            ? new((parts[from], parts[from + 1], parts[from + 2]), roles, 0)
            : null;
    }

    // The shorter a form is, the more it takes to tell it from a code or a damaged number.
    private static string[]? RolesOf(
        string shape,
        ReadOnlySpan<char> text,
        Span<int> parts,
        bool hasPeriod,
        bool hasSign
    )
    {
        bool hasYear = shape.IndexOf('Y') is >= 0 and int place && parts[place] is >= 1500 and < 2600;
        return shape switch
        {
            "Y" => hasYear && (hasSign || text is ['F' or 'C', 'Y', ..]) ? ["Y"] : null,
            "nn" when hasSign => text.ContainsAny('年', '년') ? ["yp"] : (text.ContainsAny('月', '월') ? ["md"] : null),
            "nn" => Quarter().IsMatch(text)
                ? (text is [>= '0' and <= '9', >= '0' and <= '9', ..] ? ["yp"] : ["py"])
                : null,
            "Ynn" when hasPeriod => hasYear ? ["Ypd"] : null,
            "Mn" or "nM" when !ShortForm().IsMatch(text) => null,
            "Yn" or "nY" when hasPeriod || hasSign => hasYear ? s_roles[shape] : null,
            "YM" or "MY" when !hasYear => null,
            _ when hasPeriod || (!hasSign && !shape.Contains('M') && !Figures().IsMatch(text)) => null,
            _ => s_roles.GetValueOrDefault(shape),
        };
    }

    private static bool Continues(char first, char next) =>
        char.IsAsciiDigit(first)
            ? char.IsAsciiDigit(next)
            : first < '\u2E80'
                && char.IsLetter(first)
                && next < '\u2E80'
                && (char.IsLetter(next) || char.GetUnicodeCategory(next) == UnicodeCategory.NonSpacingMark);

    // Other scripts' digits, full-width signs, the marks of writing direction, and the eras of Japan and Taiwan.
    private static string InWesternFigures(string text)
    {
        IEnumerable<char> plain = text.Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.Format)
            .Select(letter =>
                char.IsDigit(letter) ? (char)('0' + char.GetNumericValue(letter))
                : letter is >= '\u2010' and <= '\u2013' ? '-'
                : Spelling.Narrowed(letter)
            );
        return Era()
            .Replace(string.Concat(plain), found =>
            {
                int before = found.Value[0] switch
                {
                    '令' => 2018,
                    '平' => 1988,
                    '昭' => 1925,
                    _ => 1911,
                };
                return $"{before + (int.TryParse(found.Groups[2].Value, out int year) ? year : 1)}";
            });
    }

    [GeneratedRegex(@"(令和|平成|昭和|民[國国]) ?([0-9]{1,3}|元)")]
    private static partial Regex Era();

    [GeneratedRegex(
        @"[0-9]([-/._]) ?[0-9]{1,2}\1 ?[0-9]{2}|[0-9]{4}([-/._]) ?[0-9]{1,2}\2 ?[0-9]|^[0-9]{4}[-/:_][0-9]{1,2}$|"
            + @"^[0-9]{1,2}[-/][0-9]{4}$|^[12][0-9]{3} [0-9]{2} [0-9]{2}$|^[0-9]{2} [0-9]{2} [12][0-9]{3}$"
    )]
    private static partial Regex Figures();

    [GeneratedRegex(@"(?i)^(q[1-4][-/ '’]+[0-9]{2}|[1-4][qt][- '’]*[0-9]{2}|[0-9]{2}[- ]?q[1-4])$")]
    private static partial Regex Quarter();

    // "Gen 1" and "Set 2" are no days in Italian months.
    [GeneratedRegex(
        @"(?i)[0-9]{2}[-/. ]+\p{L}|[\p{L}\p{M}][-/. '’]+[0-9]{2}|^[0-9]-|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    )]
    private static partial Regex ShortForm();

    [GeneratedRegex(@"^([0-9]{1,2}\.?[- ]\p{L}{3,9}\.?[- ][0-9]{2,4}|\p{L}{3,9}\.? [0-9]{1,2}, [0-9]{4})$")]
    private static partial Regex WithUnknownMonth();
}
