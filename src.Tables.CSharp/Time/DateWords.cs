using System.Globalization;

namespace VineFunctional.Tables;

/// <summary>The words that stand in dates. They are listed, so that every machine reads a file alike.</summary>
internal static class DateWords
{
    /// <summary>A weekday or a word such as "of", which says nothing that the rest of a date does not.</summary>
    public const int Filler = 0;

    /// <summary>A word such as Q or "week", by which a number counts the parts of a year.</summary>
    public const int Period = -1;

    /// <summary>The signs of Chinese, Japanese and Korean dates and weekdays.</summary>
    public const string Signs = "年月日号號份第季度半期星周週曜一二三四五六天火水木金土년월일요화수목금토분기주";

    // Where two languages share an abbreviation, the earlier one has it.
    private static readonly string[] s_months =
    [
        "january february march april may june july august september october november december",
        "januar/jänner februar/feber märz/mrz/maerz april mai juni juli august september oktober november dezember",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
        "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre noviembre diciembre",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
        "januari februari maart/mrt april mei juni juli augustus september oktober november december",
        "januari februari marts/maret april maj juni juli augusti/agustus/agt september oktober november desember",
        "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
        "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień",
        "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia",
        "leden únor březen duben květen červen/čvn červenec/čvc srpen září říjen listopad prosinec",
        "ledna února března dubna května června července srpna září října listopadu prosince",
        "január február március április május június július augusztus szeptember október november december",
        "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie",
        "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta elokuuta syyskuuta lokakuuta "
            + "marraskuuta joulukuuta",
        "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
        "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
        "січень лютий березень квітень травень червень липень серпень вересень жовтень листопад грудень",
        "ιανουάριος φεβρουάριος μάρτιος απρίλιος μάιος ιούνιος ιούλιος αύγουστος σεπτέμβριος οκτώβριος νοέμβριος "
            + "δεκέμβριος",
        "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня",
        "ιανουαρίου φεβρουαρίου μαρτίου απριλίου μαΐου ιουνίου ιουλίου αυγούστου σεπτεμβρίου οκτωβρίου νοεμβρίου "
            + "δεκεμβρίου",
    ];

    private static readonly string[] s_weekdays =
    [
        "monday tuesday wednesday thursday friday saturday sunday",
        "montag dienstag mittwoch donnerstag freitag samstag sonnabend sonntag",
        "lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo",
        "lunedì martedì mercoledì giovedì venerdì sabato domenica segunda terça quarta quinta sexta feira",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "måndag tisdag tirsdag onsdag torsdag fredag lördag lørdag söndag søndag",
        "pazartesi pzt salı çarşamba perşembe cuma cumartesi cmt pazar senin selasa rabu kamis jumat sabtu minggu",
        "poniedziałek wtorek środa czwartek piątek pt sobota niedziela niedz",
        "pondělí úterý středa čtvrtek pátek neděle hétfő kedd szerda csütörtök péntek szombat vasárnap",
        "luni marți miercuri joi vineri sâmbătă duminică",
        "maanantaina tiistaina keskiviikkona torstaina perjantaina lauantaina sunnuntaina",
        "понедельник вторник среда четверг пятница суббота воскресенье пн чт пт сб вс",
        "понеділок вівторок середа четвер пʼятниця субота неділя нд",
        "δευτέρα τρίτη τετάρτη πέμπτη παρασκευή σάββατο κυριακή",
    ];

    private const string Fillers = "de del den of the at um à às st nd rd th er e r d г года р º fy cy";
    private const string Periods = "q qtr quarter quartal t trim trimestre k kw kv кв квартал m w wk week h s";

    private static readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> s_meanings = Meanings()
        .GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>A month from 1, <see cref="Filler"/> or <see cref="Period"/>; null for any other word.</summary>
    public static int? Meaning(ReadOnlySpan<char> word) =>
        s_meanings.TryGetValue(System.Text.Ascii.IsValid(word) ? word : Bare(word.ToString()), out int meaning)
            ? meaning
            : null;

    private static Dictionary<string, int> Meanings()
    {
        Dictionary<string, int> meanings = new(StringComparer.OrdinalIgnoreCase);
        void Add(IEnumerable<(string Word, int Meaning)> words, int shortest)
        {
            foreach ((string word, int meaning) in words)
            {
                string bare = Bare(word);
                for (int length = Math.Min(shortest, bare.Length); length <= bare.Length; length++)
                {
                    meanings.TryAdd(bare[..length], meaning);
                }
            }
        }

        (string, int)[] months =
        [
            .. s_months
                .SelectMany(language => language.Split(' ').Index())
                .SelectMany(month => month.Item.Split('/').Select(name => (name, month.Index + 1))),
        ];
        Add(months, int.MaxValue);
        Add(months, 3);
        Add(Periods.Split(' ').Select(word => (word, Period)), int.MaxValue);
        Add(Fillers.Split(' ').Select(word => (word, Filler)), int.MaxValue);
        Add(s_weekdays.SelectMany(line => line.Split(' ')).Select(word => (word, Filler)), 2);
        return meanings;
    }

    private static string Bare(string word) =>
        string.Concat(
            NameMatch
                .Key(word.Replace('ı', 'i').Replace('ς', 'σ'))
                .Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.NonSpacingMark)
        );
}
