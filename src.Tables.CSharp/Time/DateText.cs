using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>A date or a time of day as it is written, before it is known which number is which.</summary>
/// <param name="Parts">Its numbers, and the month's name as a number, in the order of the text.</param>
/// <param name="Roles">
/// For each of the <see cref="Readings"/>, what the parts are: Y a year, y one of two digits, h a half of it, q a quarter,
/// m a month, w a week and d a day.
/// </param>
/// <param name="Seconds">The time of day.</param>
internal sealed partial record DateText(List<int> Parts, string[] Roles, double Seconds)
{
    /// <summary>The ways to read a date that leaves it open: the year, the month or the day first.</summary>
    public const int Readings = 3;

    public static bool IsDate(ReadOnlySpan<char> text) => Common().IsMatch(text) || Read(text) is not null;

    public static bool IsPeriod(string text) => Read(text)?.Roles[0] is { Length: > 0 } roles && !roles.Contains('d');

    public static bool IsClock(string text) => Read(text)?.Roles is [""];

    public static DateText? Read(ReadOnlySpan<char> text)
    {
        text = text.Length > 80 ? [] : (System.Text.Ascii.IsValid(text) ? text : InWesternFigures(text));
        if (!text.ContainsAnyInRange('0', '9'))
        {
            return null;
        }

        double? seconds = ClockText.Take(ref text);
        text = seconds is not null && text.Length == 8 && !text.ContainsAnyExceptInRange('0', '9') ? $"{text[..4]}-{text[4..6]}-{text[6..]}" : text;
        if (text.IsEmpty || !Plausible().IsMatch(text))
        {
            return text.IsEmpty ? new([], [""], seconds ?? 0) : null;
        }

        // Y is a number of three or four digits, n a shorter one, and M the name of a month.
        (List<int> parts, string shape, char period) = ([], "", ' ');
        foreach (ValueMatch token in Token().EnumerateMatches(text))
        {
            ReadOnlySpan<char> word = text.Slice(token.Index, token.Length);
            bool isNumber = char.IsAsciiDigit(word[0]);
            switch (isNumber ? (word.Length <= 4 ? int.Parse(word, CultureInfo.InvariantCulture) : null) : DateWords.Meaning(word.ToString()))
            {
                case null:
                    return UnknownMonth().IsMatch(text) ? new([], ["d"], 0) : null;
                case int part when isNumber || part is > 0 and <= 12:
                    parts.Add(part);
                    shape += isNumber ? (word.Length > 2 ? 'Y' : 'n') : 'M';
                    break;
                case int role and > 12:
                    period = (char)role;
                    break;
            }
        }

        // Before a whole date, what looks like a month is a weekday: "mar." is also Tuesday.
        (parts, shape) = shape is ['M', _, _, _] ? (parts[1..], shape[1..]) : (parts, shape);
        bool hasYear = shape.IndexOf('Y') is >= 0 and int year && parts[year] is >= 1500 and < 2600;
        string? roles = (shape, period) switch
        {
            ("Y", 'Y') when hasYear => "Y",
            ("Ynn", 'w') when hasYear => "Ywd",
            ("Ynn" or "YMn", ' ' or 'm' or 'Y') => "Ymd",
            ("nnY", ' ') => "mdY mdY dmY",
            ("nnn", ' ') => "ymd mdy dmy",
            ("nnn", 'm') => "ymd",
            ("MnY", ' ') => "mdY",
            ("Mnn", ' ') => "mdy",
            ("nMY", ' ') => "dmY",
            ("nMn", ' ') => "ymd dmy",
            // 1998/99 is a year of accounts.
            ("Yn", ' ' or 'Y') when hasYear => parts[1] > 12 && parts[1] == (parts[0] + 1) % 100 ? "Y" : "Ym",
            ("Yn" or "YM", not 'Y') when hasYear => period == ' ' ? "Ym" : $"Y{period}",
            ("nY" or "MY", not 'Y') when hasYear => period == ' ' ? "mY" : $"{period}Y",
            ("Mn", ' ') => "my md",
            ("nM", ' ') => "ym dm",
            ("nn", 'q') => text is [>= '0' and <= '9', >= '0' and <= '9', ..] ? "yq" : "qy",
            ("nn", 'm') when text.ContainsAny('月', '월') => text.ContainsAny('年', '년') ? "ym" : "md",
            ("nn", ' ') when text is [_, _, '/', _, _] && parts[0] <= 12 => "my md",
            _ => null,
        };
        return roles is null ? null : new(parts, roles.Split(' '), seconds ?? 0);
    }

    /// <summary>The time, or null if the date cannot be read in this way.</summary>
    /// <param name="reading">One of the <see cref="Readings"/>.</param>
    /// <param name="year">The year of the date before, which settles the century; it becomes this one's.</param>
    public DateTime? Time(int reading, ref int year)
    {
        string roles = Roles[Math.Min(reading, Roles.Length - 1)];
        int Part(char role, int usual = 1) => roles.IndexOf(role) is >= 0 and int place ? Parts.ElementAtOrDefault(place) : usual;

        // Taiwan counts its years from 1912.
        year = roles.Contains('y') ? Part('y') + (100 * (int)Math.Round((year - Part('y')) / 100.0)) : Part('Y', year) + (Part('Y', 1000) < 1000 ? 1911 : 0);
        (int month, int day) = (Part('m') + (3 * Part('q')) + (6 * Part('h')) - 9, Part('d'));
        return year is < 1 or > 9998 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month) ? null
            : (roles.Contains('w') ? ISOWeek.GetYearStart(year).AddDays((7 * Part('w')) + day - 8) : new DateTime(year, month, day)).AddSeconds(Seconds);
    }

    // Other scripts' digits, the marks of writing direction, East Asian weekdays, and the eras of Japan.
    private static string InWesternFigures(ReadOnlySpan<char> text) =>
        Foreign().Replace(Spelling.Plainly(text).ToString(), found => found.Value[0] switch
        {
            '令' or '平' or '昭' => $"{(found.Value[0] == '令' ? 2018 : (found.Value[0] == '平' ? 1988 : 1925)) + (int.TryParse(found.ValueSpan[2..], out int year) ? year : 1)}",
            >= '\u2010' and <= '\u2013' => "-",
            char digit when char.IsDigit(digit) => $"{(int)char.GetNumericValue(digit)}",
            _ => "",
        });

    [GeneratedRegex(@"(令和|平成|昭和) ?([0-9]{1,2}|元)|[\d-[0-9]]|[\u2010-\u2013\p{Cf}]|民[國国]|\([\p{Lo}]\)|(星期|週|周)[一二三四五六日天]|.曜日?|.요일")]
    private static partial Regex Foreign();

    // The commonest dates, told without the cost of reading them.
    [GeneratedRegex(
        @"^([0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}([./])[0-9]{1,2}\2[0-9]{4})"
            + @"([T ][0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?(Z| [AP]M|[-+][0-9]{2}:[0-9]{2})?)?\z"
    )]
    private static partial Regex Common();

    // The shorter a form is, the more it takes to tell it from a code or a damaged number.
    [GeneratedRegex(
        """
        (?ix) [0-9]([-/._])\ ?[0-9]{1,2}\1\ ?[0-9]{2} | [0-9]{4}([-/._])\ ?[0-9]{1,2}\2\ ?[0-9]
        | ^[0-9]{4}[-/:_][0-9]{1,2}$ | ^[0-9]{1,2}[-/][0-9]{4}$ | ^[0-9]{2}/[0-9]{2}$
        | ^[12][0-9]{3}\ [0-9]{2}\ [0-9]{2}$ | ^[0-9]{2}\ [0-9]{2}\ [12][0-9]{3}$
        | ^(?=.*\p{L}).*(?<![0-9])[12][0-9]{3}(?![0-9]) | [0-9][年月년월]
        | ^[0-9]{1,2}[-/.\ ]*\p{L}{3,}[-/.\ ]*[0-9]{2}$ | ^\p{L}{3,}\.?[-/'’][0-9]{2}$ | ^[0-9]{1,2}-\p{L}{3,}\.?$
        | jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec | ^\p{L}{3,}\.?\ ['’]?[0-9]{2}$
        | ^(q[1-4][-/\ '’]+[0-9]{2}|[1-4][qt][-\ '’]*[0-9]{2}|[0-9]{2}[-\ ]?q[1-4])$
        """
    )]
    private static partial Regex Plausible();

    [GeneratedRegex(@"[0-9]+|[\p{L}\p{M}]+|[^-\s/.,:'’()_]")]
    private static partial Regex Token();

    [GeneratedRegex(@"^([0-9]{1,2}\.?[- ]\p{L}{3,9}\.?[- ][0-9]{2,4}|\p{L}{3,9}\.? [0-9]{1,2}, [0-9]{4})$")]
    private static partial Regex UnknownMonth();
}
