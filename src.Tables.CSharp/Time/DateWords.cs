using System.Globalization;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>The words that stand in dates. Months and weekdays come from the runtime's cultures.</summary>
internal static partial class DateWords
{
    // Where two languages share an abbreviation, the earlier one has it.
    private const string Languages = "de de-AT fr es it pt nl sv da nb tr id pl cs hu ro fi ru uk el";

    // Each list starts with its meaning: a filler, a year, a half, a quarter, a month or a week.
    private static readonly string[] s_own =
    [
        "\0 st nd rd th er e o of the at um x 日 号 號 일 года",
        "Y fy cy 年 년 年度",
        "h s",
        "q qtr quarter quartal t trim trimestre k kv кв квартал 季度 분기 四半期",
        "m 月 월 月份",
        "w wk week kw 周 週 주",
    ];

    private static readonly Dictionary<string, int> s_english = Meanings([""]);
    private static readonly Lazy<Dictionary<string, int>> s_others = new(() => Meanings(Languages.Split(' ')));

    /// <summary>A month from 1, the letter of a role in a <see cref="DateText"/>, or 0 for a word that says nothing.</summary>
    public static int? Meaning(string word) =>
        Key(word) is var key && (s_english.TryGetValue(key, out int meaning) || s_others.Value.TryGetValue(key, out meaning)) ? meaning : null;

    private static Dictionary<string, int> Meanings(string[] languages)
    {
        DateTimeFormatInfo[] formats = [.. languages.Select(FormatOf)];
        (string Word, int Meaning)[] months =
        [
            .. from format in formats
            from names in (string[][])[format.MonthNames, format.MonthGenitiveNames, format.AbbreviatedMonthNames, format.AbbreviatedMonthGenitiveNames]
            from month in names.Take(12).Index()
            select (Key(month.Item.TrimEnd('.')), month.Index + 1),
        ];

        // The literal words of a culture's patterns are such as "de" and "г.".
        IEnumerable<string> fillers = formats
            .SelectMany(format => (string[])[.. format.DayNames, .. format.AbbreviatedDayNames, .. format.ShortestDayNames, .. format.GetAllDateTimePatterns('D').SelectMany(pattern => pattern.Split('\'').Where((_, place) => place % 2 == 1))])
            .SelectMany(text => Word().Matches(text), (_, word) => word.Value);
        Dictionary<string, int> meanings = [];
        foreach (
            (string word, int meaning) in months
                .Concat(months.SelectMany(month => Enumerable.Range(3, 2).Select(length => (string.Concat(month.Word.Take(length)), month.Meaning))))
                .Concat([("MRZ", 3), ("I", 1), ("II", 4), ("III", 7), ("IV", 10), (Key("年第"), 'Y')])
                .Concat(s_own.SelectMany(line => line.Split(' ').Select(word => (Key(word), (int)line[0]))))
                .Concat(fillers.Select(word => (Key(word), 0)))
        )
        {
            meanings.TryAdd(word, meaning);
        }

        return meanings;
    }

    // A program that runs without ICU has only English.
    private static DateTimeFormatInfo FormatOf(string language)
    {
        try
        {
            return CultureInfo.GetCultureInfo(language).DateTimeFormat;
        }
        catch (CultureNotFoundException)
        {
            return DateTimeFormatInfo.InvariantInfo;
        }
    }

    private static string Key(string word) =>
        System.Text.Ascii.IsValid(word) ? word.ToUpperInvariant()
        : string.Concat(Word().Match(word.Replace('ı', 'i')).Value.Normalize(System.Text.NormalizationForm.FormD).Where(char.IsLetter)).ToUpperInvariant() is { Length: > 0 } key ? key : word;

    [GeneratedRegex(@"[\p{L}\p{M}]+")]
    private static partial Regex Word();
}
