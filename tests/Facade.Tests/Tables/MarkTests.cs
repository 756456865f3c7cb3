using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class MarkTests
{
    [Theory]
    [InlineData(".|.a|.Z|._|..|:|--|n.a.|#NULL!|#DIV/0!|\\N|NaT|-nan|None|missing|@NA")]
    [InlineData("#N/A N/A|#N/A Invalid Security|#NA|$$ER: E100 INVALID CODE|#NV")]
    public void OtherToolsMarksAreMissing(string marks) => Assert.All(marks.Split('|'), mark =>
        {
            Table table = Tabular.Read($"a,b\n{mark},{mark}\n{mark},1\n{mark},2\n4,3\n");
            Assert.Equal([double.NaN, double.NaN, double.NaN, 4, double.NaN, 1, 2, 3], table.Cells());
            table.AssertTells("read as missing");
        });

    [Theory]
    [InlineData("ND")]
    [InlineData("n.d.")]
    [InlineData("<LOD")]
    [InlineData("BDL")]
    public void AValueThatWasNotDetectedIsNoGapUntilTheUserSaysSo(string mark)
    {
        string text = $"a,b\n1.5,2\n{mark},3\n4,6\n";
        Assert.Contains($"as in <0.5, if it is censored, or give --missing '{mark}'", Tabular.Refusal(text));
        Assert.Equal([1.5, double.NaN, 4], Tabular.Read(text, new() { Missing = [mark] }).Column("a"));
    }

    [Theory]
    [InlineData("a,b\n1.5,2\nND,ND\n4,6\n")]
    [InlineData("a,b\n-1.5,2\nND,3\n4,6\n")]
    public void NoDataIsAGapOnAHolidayAndAmongNegatives(string text) =>
        Assert.Equal(double.NaN, Tabular.Read(text).Column("a")[1]);

    [Fact]
    public void AMarkThatIsAWordStaysALevel() =>
        Assert.Equal(
            ["ND", "None", "SD"],
            Tabular.Read("s,x\nND,1\nSD,2\nNone,3\nND,4\n", new() { Categories = true }).Levels("s")
        );

    [Theory]
    [InlineData("-999", "-999,0")]
    [InlineData("-999.9", "-999,90")]
    [InlineData("9999", "9.999")]
    [InlineData("K.A.", "k.a.")]
    [InlineData("-", "-")]
    public void AGivenMarkIsMetInAnySpelling(string mark, string cell) =>
        Assert.Equal(
            [double.NaN, 1.5, double.NaN, 2],
            Tabular.Read($"a;b\n{cell};{cell}\n1,5;2\n", new() { Missing = [mark] }).Cells()
        );

    [Theory]
    [InlineData("-999,3,5000,-999,70", "-999")]
    [InlineData("-99.99,3.5,-7,2,1", "-99.99")]
    [InlineData("1,5,99,2,99,4", "99")]
    [InlineData("1e30,5,1e30,2,4", "1E+30")]
    [InlineData("12,99,70,99,95", null)]
    [InlineData("-9,4,-9,-7,8", null)]
    public void ASentinelIsRefusedUntilTheUserSaysWhatItIs(string cells, string? mark)
    {
        string text = "a\n" + cells.Replace(',', '\n');
        double[] values =
        [
            .. cells.Split(',').Select(cell => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(values, Tabular.Read(text, new() { NotMissing = mark is null ? [] : [mark] }).Cells());
        if (mark is not null)
        {
            Assert.EndsWith($"--missing {mark} for a gap, or --not-missing {mark}", Tabular.Refusal(text));
            Assert.Contains(double.NaN, Tabular.Read(text, new() { Missing = [mark] }).Cells());
        }
    }

    [Theory]
    [InlineData(" $-   | $(33.00)| $1,200.50 ")]
    [InlineData("$ -|($33.00)|$ 1,200.50")]
    [InlineData("-   €|(33,00) €|1.200,50 €")]
    [InlineData("€ –|€ 33,00-|€ 1.200,50")]
    [InlineData(" -   | (33.00)| 1,200.50 ")]
    public void AccountsHaveZerosAndNegatives(string cells) =>
        Assert.Equal([0, -33, 1200.5], Tabular.Read($"a;b\n{cells.Replace("|", ";1\n")};1\n").Column("a"));

    [Fact]
    public void TheRemediesForAStrayCellWork()
    {
        const string Text = "a,b\n1,2\n3,-\n5,6\n";
        Assert.EndsWith(
            "write 0 if it is zero, or give --missing '-' if it marks a missing value; "
                + "--exclude 'b' leaves the column out",
            Tabular.Refusal(Text)
        );
        Assert.Equal([2, double.NaN, 6], Tabular.Read(Text, new() { Missing = ["-"] }).Column("b"));
        Assert.Equal(["a"], Tabular.Read(Text, new() { Exclude = ["B"] }).Names);
        Assert.Contains("no column 'c'", Tabular.Refusal(Text, new() { Exclude = ["c"] }));
        Assert.Contains("is needed", Tabular.Refusal(Text, new() { Columns = ["a"], Exclude = ["a"] }));
        Assert.Contains("leaves no column", Tabular.Refusal(Text, new() { Exclude = ["a", "b"] }));
    }

    [Fact]
    public void AColumnIsNotLostToAnUnknownMark()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 70)
            .Select(row => $"{row % 7},{(row < 40 ? "closed" : row * row)}");
        Assert.Contains("--missing 'closed'", Tabular.Refusal($"a,b\n{string.Join('\n', rows)}"));
    }
}
