using System.Globalization;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class DateTests
{
    // The platform's own patterns and names, for a stretch that crosses the year 2000.
    [Theory]
    [InlineData("en-US en-GB de-DE de-AT fr-FR es-ES es-MX it-IT pt-BR nl-NL sv-SE da-DK nb-NO fi-FI tr-TR id-ID")]
    [InlineData("pl-PL cs-CZ hu-HU ro-RO ru-RU uk-UA el-GR ja-JP zh-CN zh-TW ko-KR")]
    public void OtherLanguagesDatesAreInOrder(string cultures)
    {
        Assert.SkipWhen(new DateTime(2000, 3, 1).ToString("MMMM", Culture("de-DE")) != "März", "needs ICU");
        Assert.All(
            cultures
                .Split(' ')
                .SelectMany(_ => (string[])["d", "D", "G", "Y", "dd MMM yyyy"], (name, pattern) => (name, pattern)),
            way =>
                AssertOrdered(
                    "x",
                    Enumerable
                        .Range(0, 30)
                        .Select(step =>
                            new DateTime(1999, 1, 1)
                                .AddMonths(step)
                                .AddHours(21 * step)
                                .ToString(way.pattern, Culture(way.name))
                        )
                )
        );
    }

    [Theory]
    [InlineData("31dec2020|04jan2021|01feb2021")]
    [InlineData("31DEC2020:09:00:00|31DEC2020:16:00:00|04JAN2021:09:00:00")]
    [InlineData("31dec2020 09:00:00|31dec2020 16:00:00|04jan2021 09:00:00")]
    [InlineData("Nov-99|Dec-99|Jan-00|Feb-00")]
    [InlineData("Nov-49|Dec-49|Jan-50")]
    [InlineData("99-Nov|99-Dec|00-Jan")]
    [InlineData("2020m9|2020m10|2021m1")]
    [InlineData("2020M09|2020M10|2021M01")]
    [InlineData("2020 NOV|2020 DEC|2021 JAN")]
    [InlineData("2020q3|2020q4|2021q1")]
    [InlineData("2020-Q3|2020-Q4|2021-Q1")]
    [InlineData("Q3 2020|Q4 2020|Q1 2021")]
    [InlineData("T3 2020|T4 2020|T1 2021")]
    [InlineData("3Q20|4Q20|1Q21")]
    [InlineData("Q3-20|Q4-20|Q1-21")]
    [InlineData("3. Quartal 2020|4. Quartal 2020|1. Quartal 2021")]
    [InlineData("2020:3|2020:4|2021:1")]
    [InlineData("2020h1|2020h2|2021h1")]
    [InlineData("2020w9|2020w52|2021w1")]
    [InlineData("2020-W53-4|2020-W53-5|2021-W01-1")]
    [InlineData("2020-III|2020-IV|2021-I")]
    [InlineData("11/20|12/20|01/21")]
    [InlineData("X2020.12.31|X2021.01.04|X2021.02.01")]
    [InlineData("FY2019|FY2020|FY2021")]
    [InlineData("1998/99|1999/00|2000/01")]
    [InlineData("Thu, 31 Dec 2020 16:00:00 GMT|Mon, 04 Jan 2021 16:00:00 GMT|Mon, 01 Feb 2021 16:00:00 GMT")]
    [InlineData("Thu Dec 31 16:00:00 UTC 2020|Mon Jan  4 16:00:00 UTC 2021|Mon Feb  1 16:00:00 UTC 2021")]
    [InlineData("December 31st, 2020|January 2nd, 2021|Feb. 3rd 2021")]
    [InlineData("Do, 31.12.20|Mo, 04.01.21|Mo, 01.02.21|Di, 02.02.21")]
    [InlineData("mar. 29 déc. 2020|lun. 4 janv. 2021|mar. 2 mars 2021")]
    [InlineData("2020/12/31(木)|2021/01/04(月)|2021/02/01(月)")]
    [InlineData("２０２０年１２月３１日|２０２１年１月４日|２０２１年２月１日")]
    [InlineData("平成31年4月26日|令和元年5月7日|令和2年1月6日")]
    [InlineData("109/12/31|110/01/04|110/02/01")]
    [InlineData("2020年第3季度|2020年第4季度|2021年第1季度")]
    [InlineData("2021-10-31T02:30:00+02:00|2021-10-31T02:00:00+01:00|2021-10-31T02:30:00+01:00")]
    [InlineData("1/4/2021 11:30 AM|1/4/2021 12:30 PM|1/4/2021 1:30 PM")]
    [InlineData("20201231 160000|20210104 090000|20210104 160000")]
    [InlineData("20201231T1600|20210104T0900|20210104T1600")]
    [InlineData("2020_12_31|2021_01_04|2021_02_01")]
    [InlineData("2020-12-31 23:00|2020-12-31 24:00|2021-01-01 01:00")]
    [InlineData("2020-12-31 16:00 Europe/Berlin|2021-01-04 09:00 Europe/Berlin")]
    [InlineData("9:59:59.5|10:00:00|10:00:01")]
    public void TextDatesAreInOrderUnderAnyName(string dates) => AssertOrdered("x", dates.Split('|'));

    [Theory]
    [InlineData("anything", "20201230|20201231|20210104|20210105|20210106")]
    [InlineData("", "202011|202012|202101")]
    [InlineData("", "2019|2020|2021")]
    [InlineData("caldt", "20201231|20210104|20210105")]
    [InlineData("<DTYYYYMMDD>", "20201231|20210104|20210105")]
    [InlineData("trade_date", "201231|210104|210105")]
    [InlineData("TradeDay", "44196|44200|44201")]
    [InlineData("time", "1609372800|1609718400|1609804800")]
    [InlineData("Period", "20203|20204|20211")]
    [InlineData("Year", "2020.75|2021|2021.25")]
    [InlineData("Monat", "11.2020|12.2020|01.2021")]
    [InlineData("Date", "31122020|04012021|13012021")]
    [InlineData("Date", "12312020|1042021|1132021")]
    [InlineData("日期", "20201231|20210104|20210105")]
    [InlineData("Year;Month", "2020;11|2020;12|2021;1")]
    [InlineData("month;year", "Nov;2020|Dec;2020|Jan;2021")]
    [InlineData("year;month;day", "2020;12;31|2021;1;4|2021;1;5")]
    [InlineData("Year;Month;Day", "2021;1;28|2021;1;29|2021;2;1")]
    [InlineData("Date", "301220|311220|040121|050121")]
    [InlineData("Date", "991230|991231|000103")]
    [InlineData("Time;Date", "16:00;2020-12-31|09:00;2021-01-04|16:00;2021-01-04")]
    [InlineData("<DATE>;<TIME>", "20201231;160000|20210104;90000|20210104;160000")]
    [InlineData("as of;day", "2022-01-01;2020-12-31|2022-01-01;2021-01-04|2022-01-01;2021-01-05")]
    public void NumbersAndSeveralColumnsAreDatesToo(string header, string dates) =>
        AssertOrdered(header, dates.Split('|'));

    [Theory]
    [InlineData("year", "1999|1985|2003")]
    [InlineData("time", "3|17|250")]
    [InlineData("income per year", "20000|31000|47000")]
    [InlineData("volume", "20210104|20210105|20217105")]
    [InlineData("x", "Gen 1|Gen 2|Set 3")]
    [InlineData("x", "I-10|I-80|I-95")]
    [InlineData("x", "S1-01|M2-02|T1-20")]
    public void OtherColumnsAreNoDates(string header, string cells) =>
        Assert.Null(Load(header, cells.Split('|')).RunsNewestFirst());

    [Theory]
    [InlineData("2021-01-04|2021-01-05|2021-01-05", "lines 3 and 4 have the same date")]
    [InlineData("2021-01-04|2021-01-05|2021-01-04|2021-01-05", "--long")]
    [InlineData("2021-01-04|2021-01-06|2021-01-05", "line 4, column 'x' is out of order")]
    [InlineData("4 Xyz 2021|5 Xyz 2021", "cannot be read")]
    [InlineData("2021-01-04|2021-01-05|44203", "cannot be read")]
    public void DatesInNoClearOrderAreRefused(string dates, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<ArgumentException>(() => Load("x", dates.Split('|')).ToCopulaData(Scale.Prices)).Message
        );

    [Fact]
    public void SeriesSideBySideWithOtherDatesAreRefused()
    {
        const string Aligned = "Date,a,Date,b\n2021-01-04,1,2021-01-04,2\n2021-01-05,3,2021-01-05,4\n";
        Assert.Empty(Tabular.Read(Aligned).Warnings);
        Assert.Contains("line 4 has different dates", Tabular.Refusal(Aligned + "2021-01-06,5,2021-01-07,6"));
    }

    [Theory]
    [InlineData("date", "050121|040121|311220|301220")]
    [InlineData("date", "010521|010421|123120|123020")]
    [InlineData("date", "000104|000103|991231|991230")]
    [InlineData("date", "41202|41201|41200|41199")]
    [InlineData("year,month", "2021,2|2021,1|2020,12|2020,11")]
    [InlineData("year,quarter", "2021,2|2021,1|2020,4|2020,3")]
    [InlineData("year,month,day", "2021,2,2|2021,2,1|2021,1,29|2021,1,28")]
    [InlineData("date,time", "20210105,100500|20210105,090500|20210104,100500|20210104,090500")]
    public void ALongTableIsSortedByItsDates(string header, string newestFirst)
    {
        IEnumerable<string> rows = "AB".SelectMany(name =>
            newestFirst.Split('|').Select((date, row) => $"{date},{name},{7 + (row * row)}")
        );
        Table table = Tabular.Read($"{header},n,v\n{string.Join('\n', rows)}", new() { LongColumns = ("n", "v") });
        Assert.Equal([16, 11, 8, 7, 16, 11, 8, 7], table.Cells());
        Assert.False(table.RunsNewestFirst());
    }

    [Theory]
    [InlineData("Date,a,b\n2021-01-04,1,2\n2021-01-05,3,8\n,2,5\n", 4)]
    [InlineData("Date,a,b\nCode,72,67\n2021-01-04,1,2\n2021-01-05,3,8\n", 2)]
    public void AnUndatedEndIsRefusedUntilTheUserSaysWhatItIs(string text, int line)
    {
        Assert.EndsWith($"--drop-lines {line} or --keep-lines {line}", Tabular.Refusal(text));
        Assert.Equal([1.0, 3, 2, 8], Tabular.Read(text, new() { DropLines = [line] }).Cells());
        Assert.Equal(3, Tabular.Read(text, new() { KeepLines = [line] }).Rows);
    }

    [Fact]
    public void DatesThatContradictEachOtherGiveNoOrder()
    {
        const string Text = "Saved,Date,a\n2022-01-01,2021-01-05,1.5\n2022-01-02,2021-01-04,3\n";
        Assert.Contains(
            "opposite directions",
            Assert.Throws<ArgumentException>(() => Tabular.Read(Text).RunsNewestFirst()).Message
        );
        Assert.True(Tabular.Read(Text, new() { Exclude = ["Saved"] }).RunsNewestFirst());
    }

    // A model file may hold the date as its table wrote it.
    [Theory]
    [InlineData("2021-07-19", "M/d/yyyy")]
    [InlineData("19.07.2021", "dd.MM.yyyy")]
    public void AnUpdateKnowsItsLastDayInAnySpelling(string stored, string pattern)
    {
        var random = new Random(2);
        double[] returns = [.. Enumerable.Range(0, 205).Select(_ => 0.02 * (random.NextDouble() - 0.5))];
        string Day(int day, string form) =>
            new DateTime(2021, 1, 1).AddDays(day).ToString(form, CultureInfo.InvariantCulture);
        Table Days(int first, int count, string form) =>
            Tabular.Read(
                "x,r,s\n"
                    + string.Join(
                        '\n',
                        Enumerable
                            .Range(first, count)
                            .Select(day =>
                                FormattableString.Invariant($"{Day(day, form)},{returns[day]},{returns[204 - day]}")
                            )
                    )
            );

        string json = Days(0, 200, "dd.MM.yyyy").Fit(new() { Filters = new() }).Model.ToJson();
        Assert.Contains("\"lastDate\": \"2021-07-19\"", json);
        JointModel model = JointModel.FromJson(json.Replace("2021-07-19", stored, StringComparison.Ordinal));
        Assert.Contains(stored, model.ToJson());
        Assert.Equal(5, Days(190, 15, pattern).Update(model).Rows);
    }

    private static CultureInfo Culture(string name) => CultureInfo.GetCultureInfo(name);

    private static Table Load(string header, IEnumerable<string> dates) =>
        Tabular.Read($"{header};p\n{string.Join('\n', dates.Select((date, row) => $"{date};{7 + (row * row)}"))}");

    private static void AssertOrdered(string header, IEnumerable<string> oldestFirst)
    {
        (Table rising, Table falling) = (Load(header, oldestFirst), Load(header, oldestFirst.Reverse()));
        Assert.True(rising.Names is ["p"] && rising.Rows == oldestFirst.Count(), string.Join('|', oldestFirst));
        Assert.True(
            rising.RunsNewestFirst() == false && falling.RunsNewestFirst() == true,
            string.Join('|', oldestFirst)
        );
    }
}
