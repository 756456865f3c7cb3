using System.Globalization;
using System.Text.RegularExpressions;
using static System.Globalization.DateTimeStyles;

namespace VineFunctional.Tables;

/// <summary>Reads dates with the runtime's cultures, after a few forms that it lacks are written in its way.</summary>
internal static partial class DateText
{
    private const string Languages = "de de-AT fr es it pt nl sv da nb fi tr id pl cs hu ro ru uk el ja zh zh-Hant ko";

    // English with the month, the day or the year first.
    private static readonly CultureInfo[] s_orders = [English("M/d/yyyy"), English("d/M/yyyy"), English("yyyy/M/d")];

    private static readonly (Regex Form, string As)[] s_forms =
    [
        (new(@"(?<=\d)(st|nd|rd|th|er)\b| (of|at|um)\b| Uhr|^X(?=\d{4})|\(.\)|\p{Cf}|星期.|.曜日"), ""),
        (new(@"(?<=\d)_(?=\d\d?(_|$))"), "-"),
        (new(@"(?<=[ T])24:00(:00)?$"), "23:59:59.999"),
        (new("元年"), "1年"),
        (new(@"上午 ?([\d:]+)"), "$1 AM"),
        (new(@"下午 ?([\d:]+)"), "$1 PM"),
        (new(@"^(\d\d?) (\d\d?)[月월] (\d{4})"), "$3-$2-$1"),
        (new(@"(?<=:\d\d(?: [AP]M)?) (UTC|(?!OCT|SAT)[A-Z]{1,3}T|MES?Z)\b| ?\[?[A-Z][a-z]+/[A-Z]\w+\]?$"), ""),
        (new(@"(?<=\d{4}|\p{L}\d\d)[:_](?=\d\d:)"), " "),
        (new(@"(\d+:\d\d:\d\d) +(\d{4})$"), "$2 $1"),
        (new(@"^(\d{4})(\d\d)(\d\d)[T ](\d\d):?(\d\d):?(\d\d)?"), "$1-$2-$3 $4:$5:0$6"),
        (new(@":0(\d\d)\b"), ":$1"),
        (new(@"^(\p{L}{3,})\.?[-/ '’]+(\d\d)$"), "1 $1 $2"),
        (new(@"^(\d\d)/([5-9]\d)$"), "19$2-$1"),
        (new(@"^(\d\d)/(\d\d)$"), "20$2-$1"),
        (new("Mrz"), "Mär"),
        (new(@"^([FC]Y ?)?(\d{4})(?(1)|([-/](00|1[3-9]|[2-9]\d)|[年년]))$"), "$2-01"),
    ];

    // A program that runs without ICU, and so cannot compose accents, has no other languages.
    private static IEnumerable<CultureInfo> Others =>
        "e\u0301".IsNormalized() ? [] : Languages.Split(' ').Select(CultureInfo.GetCultureInfo);

    public static bool IsDate(ReadOnlySpan<char> cell) =>
        Common().IsMatch(cell)
        || (cell.Length <= 80 && Shape().IsMatch(cell) && (Long().IsMatch(cell) || Parses(Usual($"{cell}"))));

    public static bool IsPeriod(string text) => Period().IsMatch(text) || (text.Length < 9 && Usual(text) != text);

    public static bool MayLackYear(string text) => text.Count(char.IsDigit) <= 2;

    /// <summary>A time of day is one of the calendar's first day.</summary>
    public static bool IsClock(string text) => Parse(text, CultureInfo.InvariantCulture) is { Year: 1 };

    /// <summary>The ways in which all of some dates can be read. An empty text is a gap.</summary>
    public static DateTime?[][] ReadingsOf(IEnumerable<string> cells)
    {
        string[] texts = [.. cells.Select(text => Common().IsMatch(text) ? text : Usual(text))];
        DateTime?[] Read(CultureInfo culture)
        {
            // A year of two digits takes the century that puts it nearest to the row before.
            int year = 2000;
            DateTime? Time(string text) =>
                Parse(text, culture) is not { } time ? null
                : time.Year is < 1950 or > 2049 || text.Contains($"{time.Year}", StringComparison.Ordinal) ? time
                : time.AddYears((year = time.Year + (100 * (int)Math.Round((year - time.Year) / 100.0))) - time.Year);
            return [.. texts.Select(Time).TakeWhile((time, row) => time is not null || texts[row] == "")];
        }

        IEnumerable<DateTime?[]> In(IEnumerable<CultureInfo> own) =>
            own.Select(Read).Where(all => all.Length == texts.Length);
        DateTime?[][] found = [.. In(s_orders)];
        found = found is [] ? [.. In(Others).Take(1)] : found;
        return [.. found.Where((times, place) => !found.Take(place).Any(other => other.SequenceEqual(times)))];
    }

    private static bool Parses(string text) => s_orders.Concat(Others).Any(own => Parse(text, own) is not null);

    private static DateTime? Parse(string text, CultureInfo culture) =>
        DateTime.TryParse(text, culture, AdjustToUniversal | NoCurrentDateDefault, out DateTime time)
        || DateTime.TryParse(InFull(text, culture), culture, AdjustToUniversal | NoCurrentDateDefault, out time)
            ? time
            : null;

    // Spreadsheets shorten the names of months, and set them off, in other ways than the runtime does.
    private static string? InFull(string text, CultureInfo culture) =>
        Shortened().Match(text) is { Success: true, Groups: var parts }
        && Array.FindAll(culture.DateTimeFormat.MonthNames, own => own.StartsWith(parts[2].Value, true, culture))
            is [var month]
            ? $"{parts[1]} {month} {parts[3]}"
            : null;

    [GeneratedRegex(@"^(\d\d?)[-/. ]+(\p{L}{3,})[-/. ]+(\d\d|\d{4})$")]
    private static partial Regex Shortened();

    private static CultureInfo English(string order) => new("") { DateTimeFormat = { ShortDatePattern = order } };

    private static string Usual(string text)
    {
        text = s_forms.Aggregate(Cell.Plainly(text), (own, form) => form.Form.Replace(own, form.As));
        Match period = Period().Match(text);
        int Part(string name) => int.TryParse(period.Groups[name].Value, out int part) ? part : 1;
        int roman = Array.IndexOf(["I", "II", "III", "IV"], period.Groups["r"].Value);
        (int year, int count) = (Part("y") + (Part("y") < 100 ? 2000 : 0), Math.Max(roman, Part("n") - 1));
        year -= Part("y") is >= 50 and < 100 ? 100 : 0;
        return !period.Success || year > 9000 ? text
            : period.Groups["w"].Success ? Cell.Spell(ISOWeek.GetYearStart(year).AddDays((7 * count) + Part("d") - 1))
            : $"{year}-{1 + (count * (period.Groups["m"].Success ? 1 : (period.Groups["h"].Success ? 6 : 3)))}-1";
    }

    // The commonest dates, told without the cost of reading them.
    [GeneratedRegex(@"^(\d{4}-\d\d-\d\d|\d\d?([./])\d\d?\2\d{4})([T ](?!24)\d+:[\d:.]+(Z| [AP]M|[-+][\d:]+)?)?\z")]
    public static partial Regex Common();

    // A whole date is one even if its month is unknown, so that it is refused and not taken for text.
    [GeneratedRegex(@"^(\d\d?\.?[- ]\p{L}{3,9}\.?[- ]\d{2,4}|\p{L}{3,9}\.? \d\d?, \d{4})$")]
    private static partial Regex Long();

    // The shorter a form is, the more it takes to tell it from a code or a damaged number.
    [GeneratedRegex(
        @"(?i)\d([-/.]) ?\d\d?\1 ?\d\d|\d{4}([-/._ ]) ?\d\d?\2 ?\d|^\d{4}[-/:]\d\d?$|^\d\d?[-/]\d{4}$|^\d\d/\d\d$|"
            + @"\d:\d\d(?![.,]\d)|^\d{8}[T ]\d{4}|^(?=.*\p{L}).*(?<!\d)[12]\d{3}(?!\d)|\d[年月년월]|\d\d[-/. ]*\p{L}{3}|"
            + @"\p{L}{3}\.?[-/ '’]+\d\d$|^\d-\p{L}{3}|q\d|\dq"
    )]
    private static partial Regex Shape();

    // Quarters, halves, months and weeks by their numbers.
    [GeneratedRegex(
        """
            (?inx) ^(?<y>\d{4}|\d\d(?=\W?q))[-/\ ]?([qtk:]|(?<h>[hs])|(?<m>m)|(?<w>w))(?<n>\d\d?)(-(?<d>[1-7]))?$
            | ^([qtk]|(?<h>[hs])|(?<w>k?w|week\ ))(?<n>\d\d?)[-/\ '’]+(?<y>\d{4}|(?<=^q.*)\d\d)$
            | ^(?<n>[1-4])\.?\ ?(q|t|qtr|quart(er|al)|trim\w*)[-\ '’]*(?<y>\d{4}|\d\d)$
            | ^(?<y>\d{4})[年년]\ ?第?(?<n>[1-4])(季度|분기|四半期)$ | ^(?<y>\d{4})[-/\ ](?<r>i{1,3}|iv)$
            """
    )]
    private static partial Regex Period();
}
