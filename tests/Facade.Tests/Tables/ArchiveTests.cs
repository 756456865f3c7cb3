using System.Text;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class ArchiveTests
{
    private static readonly byte[] s_table = "a,b\n1,2\n3,4\n"u8.ToArray();

    [Fact]
    public void AnArchiveOfOneTableIsRead()
    {
        byte[][] archives =
        [
            Tabular.Gzip(s_table),
            [.. Tabular.Gzip(s_table[..6]), .. Tabular.Gzip(s_table[6..])],
            Tabular.Zip(("t.txt", s_table)),
            Tabular.Zip(("data/t.CSV", s_table), ("README.txt", [65]), ("__MACOSX/data/._t.CSV", [0])),
        ];
        Assert.All(archives, archive => Assert.Equal([1.0, 3, 2, 4], Tabular.Read(archive).Cells()));
        Assert.Contains("'t.csv', 'u.csv'", Tabular.Refusal(Tabular.Zip(("t.csv", s_table), ("u.csv", s_table))));
    }

    [Fact]
    public void ACutOrChangedArchiveNeverGivesOtherNumbers()
    {
        var random = new Random(3);
        byte[] text = Encoding.ASCII.GetBytes(
            "a\n" + string.Join('\n', Enumerable.Range(0, 40).Select(_ => random.Next(1000)))
        );
        double[] clean = Tabular.Read(text).Cells();
        foreach (byte[] archive in (byte[][])[Tabular.Gzip(text), Tabular.Zip(("t.csv", text))])
        {
            for (int place = 4; place < archive.Length; place++)
            {
                Tabular.Refusal(archive[..place]);
                byte[] changed = [.. archive];
                changed[place] ^= 16;
                Exception? error = Record.Exception(() => Assert.Equal(clean, Tabular.Read(changed).Cells()));
                Assert.True(error is null or FormatException, $"{place}: {error}");
            }
        }
    }

    [Theory]
    [InlineData("<stata_dta><header><release>118</release><byteorder>LSF</byteorder><K>\u0003\0")]
    [InlineData("RDX3\nX\n\0\0")]
    [InlineData("<html><table>")]
    [InlineData("{\n \"format\": 1 }")]
    public void AnotherFormatIsRefusedPackedOrNot(string start)
    {
        Assert.Matches("no table|not text", Tabular.Refusal(Encoding.Latin1.GetBytes(start)));
        Assert.Matches("no table|not text", Tabular.Refusal(Tabular.Gzip(Encoding.Latin1.GetBytes(start))));
    }

    [Fact]
    public void OtherSpreadsheetsAreRefused()
    {
        Assert.Contains("save it as CSV", Tabular.Refusal(Tabular.Zip(("mimetype", []), ("content.xml", []))));
        Assert.Contains("workbook", Tabular.Refusal(Tabular.Zip(("[Content_Types].xml", []), ("xl/workbook.bin", []))));
    }

    [Theory]
    [InlineData("shift_jis", "終値")]
    [InlineData("shift_jis", "価格")]
    [InlineData("gb18030", "收盘价")]
    [InlineData("big5", "收盤價")]
    [InlineData("euc-kr", "종가")]
    [InlineData("windows-1251", "Цена")]
    public void AnotherCodePagePointsToItsOption(string page, string name)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(page)!;
        byte[] bytes = encoding.GetBytes($"{name},b\n1,2\n3,4\n");
        Assert.Contains("--encoding", Tabular.Refusal(bytes, new() { Columns = [name] }));
        Assert.Equal([name, "b"], Tabular.Read(bytes, new TableOptions { Encoding = encoding }).Names);
    }
}
