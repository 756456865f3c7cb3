using System.Globalization;
using System.Text;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class ReadingTests : InFolder
{
    [Theory]
    [InlineData("a,b\n1.5,-2\n3,4000\n")]
    [InlineData("\uFEFFa,b\r\n1.5,-2\r\n3,4000")]
    [InlineData("a,b\r1.5,-2\r3,4e3\r")]
    [InlineData("\n \na,b\n\n1.5,-2\n,\n3,4000\n\n\n")]
    [InlineData(" a , b \n 1.5 ,\u00A0\u22122\n+3 , 4000\n")]
    [InlineData("\"a\", \"b\"\n\"1.5\", \" -2\"\n\"3\",\"4000\"\n")]
    [InlineData("a;b\n1.5;-2\n3;4000\n")]
    [InlineData("a;b\n1,5;-2\n3;4000\n")]
    [InlineData("sep=;\na;b\n1,5;-2\n3;4000\n")]
    [InlineData("a\tb\n1,5\t-2\n3\t4000\n")]
    [InlineData("a,b\n\"1,5\",-2\n3,4000\n")]
    [InlineData("a,b,\n1.5,-2,\n3,4000\n")]
    [InlineData("a,b\n1.5,-2,\n3,4000,\n")]
    [InlineData("a b\n1.5 -2\n3 4000\n")]
    [InlineData("    a     b\n  1,5    -2 \n    3  4000\n")]
    [InlineData("\"a\" \"b\"\n\"1.5\" \"-2\"\n\"3\" \"4000\"\n")]
    [InlineData("a|b\n1.5|-2\n3|4000\n")]
    [InlineData("a,b\n1.5,-2\n3,\"4,000.00\"\n")]
    [InlineData("a;b\n1,5;-2\n3;4.000,0\n")]
    [InlineData("a;b\n1,5;-2\n3;4 000\n")]
    [InlineData("a;b\n1,5;-2\n3;4\u202F000,00\n")]
    [InlineData("a;b\n1.5;-2\n3;4'000\n")]
    [InlineData("a,b\n150%,-2\n300.0 %,4000\n")]
    [InlineData("a,b\n$1.50,($2.00)\n$3,\"$4,000.00\"\n")]
    [InlineData("a;b\n1,50 €;-2 €\n3 €;4.000,00 €\n")]
    [InlineData("a,b\n１．５,2-\n3,４０００\n")]
    public void OrdinaryFormsGiveTheCleanTable(string text) => Assert.Empty(AssertClean(Load(text)).Notes);

    [Theory]
    [InlineData("\"\",\"a\",\"b\"\n\"1\",1.5,-2\n\"2\",3,4000\n", "column 1 (row names)")]
    [InlineData("a,b\n1,1.5,-2\n2,3,4000\n", "column 1 (row names)")]
    [InlineData("day,a,b\n2024-01-31,1.5,-2\n2024-02-01,3,4000\n", "'day' (dates)")]
    [InlineData("day;a;b\n31.01.2024;1,5;-2\n01.02.2024;3;4000\n", "'day' (dates)")]
    [InlineData("Date,a,b\n20240131,1.5,-2\n20240201,3,4000\n", "'Date' (dates)")]
    [InlineData("a,note,b\n1.5,\"x, \"\"y\"\"\nz\",-2\n3,w,4000\n", "'note' (text)")]
    [InlineData("a,b,c\n1.5,-2,NA\n3,4000,\n", "'c' (no values)")]
    [InlineData("\"a\" \"b\"\n\"1\" 1.5 -2\n\"2\" 3 4000\n", "column 1 (row names)")]
    [InlineData("Returns\na,b\n1.5,-2\n3,4000\n", "title above line 2")]
    [InlineData("Returns,\nin percent,\n,\na,b\n1.5,-2\n3,4000\n", "title above line 4")]
    [InlineData("Returns, daily\nSource: us, 2024\na;b\n1,5;-2\n3;4000\n", "title above line 3")]
    [InlineData("Returns, daily\n\na,b\n1.5,-2\n3,4000\n", "title above line 3")]
    [InlineData("# made by x, y, z\na,b\n1.5,-2\n3,4000\n", "title above line 2")]
    [InlineData("Daily returns of two funds\n\na b\n1.5 -2\n3 4000\n", "title above line 3")]
    [InlineData("a,b\n1.5,-2\n3,\"4,000\"\n", "thousands separator")]
    [InlineData("a;b\n1,5;-2\n3;4.000\n", "thousands separator")]
    public void WhatIsSetAsideOrInferredGetsANote(string text, string note) =>
        Assert.Contains(note, Assert.Single(AssertClean(Load(text)).Notes));

    [Theory]
    [InlineData("", "empty")]
    [InlineData("a,b\n", "no rows")]
    [InlineData("a,b\n1,2\n\n3,x4\n5,6\n", "line 4, column 'b' is 'x4'")]
    [InlineData("a,b\n1,oops\n3,4\n", "line 2, column 'b' is 'oops'")]
    [InlineData("a,b\n1,2\n3,Inf\n", "line 3, column 'b' is 'Inf'")]
    [InlineData("a,b\n1,1e999\n", "is '1e999'")]
    [InlineData("a,b\n1,2\n3\n", "line 3 has 1 cell, but line 1 has 2")]
    [InlineData("a,b\n1,2\n3,4,5\n", "line 3 has 3 cells")]
    [InlineData("a,b\n1,5,2,5\n", "decimal comma")]
    [InlineData("a,b\n7,5,2\n3,5,4\n", "decimal comma")]
    [InlineData("a,b,a\n1,2,3\n", "columns 1 and 3 are both named 'a'")]
    [InlineData("a,,c\n1,2,3\n", "column 2 holds numbers but has no name")]
    [InlineData("0.1,0.2\n0.3,0.4\n", "--header")]
    [InlineData("a,note\r\n1,\"x\r\ny\"\r\n?,z\r\n", "line 4, column 'a'")]
    [InlineData("a;b\n1,234;2\n3;4\n", "decimals or thousands")]
    [InlineData("a;b\n1.234;2\n3;4\n", "decimals or thousands")]
    [InlineData("a;b\n1,5;1.25\n", "one decimal mark")]
    [InlineData("a,b\n1,2%\n3,4\n", "one unit")]
    [InlineData("a,b\n1,$2\n3,€4\n", "one unit")]
    [InlineData("a;b\n1;1,23,4\n", "is '1,23,4'")]
    [InlineData("a;b\n1;12 34\n", "is '12 34'")]
    [InlineData("a;b\n1;(-2)\n", "is '(-2)'")]
    [InlineData("net value\n1 234\n12 500\n", "--separator")]
    [InlineData("a,b\nx,y\n", "no column holds numbers")]
    [InlineData("a,b,note\n1,2,5\" wide\n3,4,6\" wide\n5,6,x\n", "line 2, column 3 has a quote")]
    [InlineData("day,a\n2024-01-01,1\n2024-01-02,2\nsoon,3\n", "line 4 may be no data, without a date in column 'day'")]
    [InlineData("PK\u0003\u0004", "workbook")]
    public void WhatWouldBeAGuessIsRefused(string text, string cause)
    {
        string message = Assert.Throws<FormatException>(() => Load(text)).Message;
        Assert.StartsWith(PathOf("t.csv") + ": ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void OptionsSettleWhatTheFileLeavesOpen()
    {
        Assert.Equal([1.234], Load("a;b\n1,234;2\n", new() { DecimalMark = DecimalMark.Comma }).Column("a"));
        Assert.Equal(
            [1234, 12.34],
            Load("a\n1,234\n12.34\n", new() { DecimalMark = DecimalMark.Point, Separator = ';' }).Column("a")
        );
        Assert.Throws<FormatException>(() => Load("a;b\n1,23;2\n", new() { DecimalMark = DecimalMark.Point }));
        AssertClean(Load("Returns,daily\na,b\n1.5,-2\n3,4000\n", new() { SkipLines = 1 }));
        Assert.Contains(
            "--skip",
            Assert.Throws<FormatException>(() => Load("a,b\n1,2\n", new() { SkipLines = 9 })).Message
        );
        AssertClean(Load("B,A\n-2,1.5\n4000,3\n", new() { Columns = ["a", "b"] }));
        Assert.Contains(
            "any of",
            Assert.Throws<FormatException>(() => Load("AB,Ab\n1,2\n", new() { Columns = ["ab"] })).Message
        );
        Assert.Equal([2.0], Load("x,ΣΟΦΊΑ\n1,2\n").Column("σοφία"));
        Assert.Equal([2.0, 4], Load("1,2\n3,4\n", new() { Header = false }).Column("V2"));
        Assert.Equal([4.0], Load("1,2\n3,4\n", new() { Header = true }).Column("2"));
        AssertClean(Load("b,x,x,a\n-2,1,?,1.5\n4000,oops,2,3\n", new() { Columns = ["a", "b"] }));
    }

    [Fact]
    public void MissingCellsAreNaN() =>
        Assert.Equal([.. Enumerable.Repeat(double.NaN, 4), 1], Load("a,b\n,1\nNA,2\nNaN,3\n#N/A,4\n1,5\n").Column("a"));

    [Fact]
    public void TextIsDecodedOrRefused()
    {
        File.WriteAllText(PathOf("t.csv"), "Zürich\tb\r\n1\t2\r\n", Encoding.Unicode);
        Assert.Equal(["Zürich", "b"], Table.Load(PathOf("t.csv")).Names);
        File.WriteAllBytes(PathOf("t.csv"), [.. "Z"u8, 0xFC, .. "rich,"u8, 0x80, .. "\n1,2\n"u8]);
        Assert.Equal(["Zürich", "€"], Table.Load(PathOf("t.csv")).Names);
        Assert.Contains("Windows-1252", Assert.Single(Table.Load(PathOf("t.csv")).Notes));
        Assert.Equal(
            "Zьrich",
            Table
                .Load(PathOf("t.csv"), new() { Encoding = CodePagesEncodingProvider.Instance.GetEncoding(1251) })
                .Names[0]
        );
        Assert.Contains("cannot be read as text", Tabular.Refusal([0xEF, 0xBB, 0xBF, .. "a,b\n"u8, 0xFC, .. ",2\n"u8]));
    }

    [Theory]
    [InlineData("2024-01-30", "2024-01-31", "2024-02-01")]
    [InlineData("30.01.2024", "31.01.2024", "01.02.2024")]
    [InlineData("1/30/2024", "1/31/2024", "2/1/2024")]
    [InlineData("30-Jan-24", "31-Jan-24", "01-Feb-24")]
    [InlineData("20240130", "20240131", "20240201")]
    public void PricesFollowTheirDates(string first, string second, string third)
    {
        double[] Returns(params string[] rows) =>
            Load("date,p\n" + string.Join('\n', rows)).ToCopulaData(Scale.Prices).Column("p");

        Assert.Equal([2.0 / 3, 1.0 / 3], Returns($"{first},1", $"{second},4", $"{third},5"));
        Assert.Equal([2.0 / 3, 1.0 / 3], Returns($"{third},5", $"{second},4", $"{first},1"));
        Assert.Contains(
            "line 4",
            Assert.Throws<ArgumentException>(() => Returns($"{first},1", $"{third},5", $"{second},4")).Message
        );
        Assert.Contains(
            "line 2, column 'p' is 0",
            Assert.Throws<ArgumentException>(() => Returns($"{third},0", $"{second},4", $"{first},1")).Message
        );
    }

    [Fact]
    public void DatesThatRunBothWaysAreRefused() =>
        Assert.Contains(
            "rise or fall",
            Assert
                .Throws<ArgumentException>(() =>
                    Load("date,p\n1/3/2024,1\n2/2/2024,4\n3/1/2024,5").ToCopulaData(Scale.Prices)
                )
                .Message
        );

    [Theory]
    [InlineData("plain", "a,b", "say \"x\"", " padded ", "two\nlines", "semi;colon\t東京")]
    [InlineData("1", "2", "3", "4", "5", "6")]
    [InlineData("=1+1", "'=1+1", "-x", "@a", "+1", " =A1", "'plain", "5%", "a|b")]
    [InlineData("PAR1", "# of days")]
    [InlineData("# of days", "net value")]
    [InlineData("net value")]
    public void WrittenTablesReadBackToTheBitInAnyLocale(params string[] names)
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (
            culture.NumberFormat.NumberDecimalSeparator,
            culture.NumberFormat.NumberGroupSeparator,
            culture.NumberFormat.NegativeSign
        ) = (",", ".", "~");
        CultureInfo.CurrentCulture = culture;
        var random = new Random(1);
        CopulaData data = CopulaData.FromUniform(
            names.Select(
                (_, place) =>
                    (double[])
                        [random.NextDouble(), double.Epsilon, 2.2250738585072014E-308, place == 0 ? double.NaN : 1]
            ),
            names
        );
        CsvWriter.Save(data, PathOf("t.csv"));
        Assert.DoesNotMatch("(^|,)\"? *[-=+@]", File.ReadLines(PathOf("t.csv")).First());
        CopulaData back = Table.Load(PathOf("t.csv")).ToCopulaData(Scale.Copula);
        Assert.Equal(names, back.Names);
        Assert.Equal(data.ToMatrix(), back.ToMatrix());
    }

    [Fact]
    public void AMutatedFileEndsInATableOrAnErrorThatNamesIt()
    {
        const string Letters = ",;\t\"\r\n .-0e9x\0%$(|#'";
        var random = new Random(7);
        int tables = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            var text = new StringBuilder("date,a,\"b\"\n2024-01-01,1.5,2\n2024-01-02,3,\"4\"\n2024-01-03,5,6.5\n");
            for (int edit = random.Next(4); edit >= 0; edit--)
            {
                text.Remove(random.Next(text.Length - 3), random.Next(4))
                    .Insert(random.Next(text.Length), Letters[random.Next(Letters.Length)]);
            }

            Exception? error = Record.Exception(() => Load(text.ToString()).ToCopulaData(Scale.Prices));
            Assert.True(
                error is null
                    || (
                        error is FormatException or ArgumentException
                        && error.Message.StartsWith(Folder, StringComparison.Ordinal)
                    ),
                $"{text}\n{error}"
            );
            tables += error is null ? 1 : 0;
        }

        Assert.InRange(tables, 1, 1499);
    }

    private static Table AssertClean(Table table)
    {
        Assert.Equal(["a", "b"], table.Names);
        Assert.Equal([1.5, 3, -2, 4000], [.. table.Column("a"), .. table.Column("b")]);
        return table;
    }

    private Table Load(string text, TableOptions? options = null) => Table.Load(Write("t.csv", text), options);
}
