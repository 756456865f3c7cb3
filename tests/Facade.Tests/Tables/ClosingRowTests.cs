using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Rows under a table that may be no observations, and cells that may be no values.</summary>
public sealed class ClosingRowTests : InFolder
{
    private static readonly double[][] s_columns =
    [
        .. Enumerable
            .Range(1, 3)
            .Select(column =>
                Enumerable.Range(1, 40).Select(row => Math.Round(50 + (9 * Math.Sin(row * row * column)), 2)).ToArray()
            ),
    ];

    [Fact]
    public void LabelledStatisticsAreLeftOut() =>
        Assert.Equal(
            40,
            Load(
                Row("Min", own => own.Min()),
                Row("Max", own => own.Max()),
                Row("Range", own => own.Max() - own.Min())
            ).Rows
        );

    [Theory]
    [InlineData("Total (incl. others)", 1.03)]
    [InlineData("World", 1.005)]
    public void ARoughTotalIsRefused(string label, double factor) =>
        Assert.Contains(
            "--drop-lines 42",
            Assert.Throws<FormatException>(() => Load(Row(label, own => factor * own.Sum()))).Message
        );

    [Fact]
    public void APersonNamedMaxIsData() => Assert.Equal(41, Load("Max,47.31,52.08,55.5").Rows);

    [Fact]
    public void PeopleNamedMinAndSumAreDataAmongRatings()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            string[] names = [.. Enumerable.Range(0, 40).Select(row => $"rater {row}")];
            (names[random.Next(1, 39)], names[39 * (seed % 2)]) = ("Sum", "Min");
            var rows = names.Select(name => $"{name},{string.Join(',', random.GetItems([1, 2, 3, 4, 5], 4))}\n");
            string text = "name,a,b,c,d\n" + string.Concat(rows);

            // A last row of equal ratings may well be the columns' least, median or largest.
            bool isOpen = text[^8..].Where(char.IsDigit).Distinct().Count() == 1;
            Assert.True(isOpen || Tabular.Read(text).Rows == 40, text);
        }
    }

    [Fact]
    public void DatesWithoutAYearAreRefusedAcrossNewYear() =>
        Assert.Contains(
            "without a year",
            Assert
                .Throws<ArgumentException>(() =>
                    Tabular.Read("day,a\n19-Dec,1.5\n30-Dec,2.5\n2-Jan,1.2\n9-Jan,3\n").RunsNewestFirst()
                )
                .Message
        );

    [Fact]
    public void ACreditMayHoldTheSeparator() => Assert.Equal(40, Load("", "Source: Census Bureau, 2020").Rows);

    [Theory]
    [InlineData("-999.25")]
    [InlineData("32767")]
    [InlineData("65535")]
    public void AnInstrumentsMarkIsRefused(string mark) =>
        Assert.Contains($"--missing {mark}", Assert.Throws<FormatException>(() => Load($"last,{mark},50,51")).Message);

    [Theory]
    [InlineData("Jan 20", "Feb 20", "Mrz 20", "Apr 20", "Mai 20")]
    [InlineData("janv-20", "févr-20", "mars-20", "avr-20", "déc-20")]
    [InlineData("19/set/2021", "19/out/2021", "19/nov/2021", "19/dez/2021", "19/fev/2022")]
    [InlineData("19.окт.21", "19.ноя.21", "19.дек.21", "19.янв.22", "19.фев.22")]
    [InlineData("10/99", "11/99", "12/99", "01/00", "02/00")]
    public void ShortNamesOfMonthsAreDates(params string[] dates) =>
        Assert.False(
            Table
                .Load(
                    Write("t.csv", "when,a\n" + string.Concat(dates.Select((date, row) => $"{date},{row * 7 % 5}.5\n")))
                )
                .RunsNewestFirst()
                ?? true
        );

    [Fact]
    public void CodesThatLookLikeNumbersKeepTheirTextInParquet()
    {
        IEnumerable<string> rows = Enumerable
            .Range(1, 20)
            .Select(row => $"{(row == 3 ? "" : $"0.{row * 7 % 9}1")},0.{row * 5 % 9}3,{row}E1,1.{row},+49{row}\n");
        string data = Write("t.csv", "a,b,key,version,phone\n" + string.Concat(rows));
        Tool.Succeeds("fit", data, "--columns", "a,b", "--scale", "copula", "--out", PathOf("m.json"));
        Tool.Succeeds("impute", PathOf("m.json"), data, "--out", PathOf("t.parquet"));
        Assert.Contains(
            ",10E1,1.10,+4910",
            Tool.Succeeds("impute", PathOf("m.json"), PathOf("t.parquet")).Out.Replace("'", "")
        );
    }

    private static string Row(string label, Func<double[], double> value) =>
        string.Join(',', s_columns.Select(own => FormattableString.Invariant($"{value(own):F2}")).Prepend(label));

    private Table Load(params string[] closing) =>
        Table.Load(
            Write(
                "t.csv",
                string.Join(
                    '\n',
                    [
                        "site,a,b,c",
                        .. Enumerable.Range(0, 40).Select(row => Row($"site {row}", own => own[row])),
                        .. closing,
                    ]
                )
            )
        );
}
