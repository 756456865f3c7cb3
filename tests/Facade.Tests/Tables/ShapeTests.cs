using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class ShapeTests
{
    private const string Rows = "1.5,-2\n3,40\n5,6\n";
    private const string Dated = "2024-01-01,1.5,-2\n2024-01-02,3,40\n2024-01-03,5,6\n";
    private const string Named = "x,1.5,-2\ny,3,40\nz,5,6\n";

    [Theory]
    [InlineData("a,b\nkg,cm\n" + Rows, "a|b", "passed over line 2")]
    [InlineData("a,b\n[m/s],%\nfloat64,float64\n" + Rows, "a|b", "passed over line 3")]
    [InlineData("day,a,b\n,,-\n" + Dated, "a|b", "passed over line 2")]
    [InlineData("a,b\n---,-----\n" + Rows, "a|b", "passed over line 2")]
    [InlineData("Title,a,b\nMultiplier,1,1000\nReleased,2024-02-01,\nNotes,,\n" + Dated, "a|b", "over line 4")]
    [InlineData("time,a,b\nUTC,1,m\n" + Dated, "a|b", "passed over line 2")]
    [InlineData("time,a,b\n,(m),\n" + Dated, "a|b", "passed over line 2")]
    [InlineData("Gauge, daily\n\nday,a,b\n,kg,cm\n" + Dated, "a|b", "title above line 3")]
    [InlineData("Price,Close,Close\nTicker,A,B\nDate,,\n" + Dated, "Close A|Close B", "lines 1 to 3")]
    [InlineData(",Close,Open\n,A,A\nDate,,\n" + Dated, "Close A|Open A", "lines 1 to 3")]
    [InlineData(",Close,Close\n,A,B\n" + Dated, "Close A|Close B", "lines 1 to 2")]
    [InlineData(",A,B\nDates,PX_LAST,PX_LAST\n" + Dated, "A|B", "passed over line 2")]
    [InlineData("Day,Close,\n,A,B\n" + Dated, "Close A|Close B", "lines 1 to 2")]
    [InlineData("# a,b\n" + Rows, "a|b", "")]
    [InlineData("#a,b\n#kg,cm\n" + Rows, "a|b", "passed over line 2")]
    [InlineData("# made by us, today\n# a b\n" + Rows, "a|b", "title above line 2")]
    [InlineData("# made by us today\n# a b\n1.5 -2\n3 40\n5 6\n", "a|b", "title above line 2")]
    [InlineData("#\ta\tb\n1.5\t-2\n3\t40\n5\t6\n", "a|b", "")]
    [InlineData("# of days,b\n" + Rows, "# of days|b", "")]
    [InlineData("a,b\n1.5,-2\n# a pause\n3,40\n5,6\n# end\n", "a|b", "passed over line 3")]
    [InlineData("a,b\n1.5,-2\na,b\n3,40\n5,6\n", "a|b", "passed over line 3")]
    [InlineData("a,b\n" + Rows + "(3 rows)\n", "a|b", "line 5, under the table")]
    [InlineData("a,b\n" + Rows + "\nSource: us,2024\nAll rights reserved\n", "a|b", "lines 6, 7, under")]
    [InlineData("day,a,b\n" + Dated + "Total,9.5,44\nMean,3.2,14.7\n", "a|b", "lines 5, 6 (summaries")]
    [InlineData("day,a,b\n" + Dated + "Downloaded on 2024-01-05,,\n", "a|b", "line 5, under")]
    [InlineData("day,a,b\n" + Dated + "1) provisional\n", "a|b", "line 5, under")]
    [InlineData("n,a,b\n" + Named + "Source: our own work,,\n", "a|b", "line 5, under")]
    [InlineData("n,a,b\n" + Named + ",,\nTotal,9.5,44\n", "a|b", "line 6 (summaries")]
    [InlineData("a,b\n\n1.5,-2\n\n3,40\n\n5,6\n\n", "a|b", "")]
    [InlineData("lat,lon,height\n52.5,13.4,38\n\ntime,a,b\n" + Dated, "a|b", "title above line 4")]
    [InlineData(Dated, "V2|V3", "line 1 is data")]
    [InlineData("# three days\n" + Dated, "V2|V3", "line 2 is data")]
    [InlineData(",,a,b\n0,7,1.5,-2\n0,8,3,40\n1,7,5,6\n", "a|b", "(row names)")]
    [InlineData("site_no,a,b\n017,1.5,-2\n017,3,40\n017,5,6\n", "a|b", "(one identifier)")]
    public void AShapeGivesTheCleanNumbers(string text, string names, string note)
    {
        Table table = Tabular.Read(text);
        Assert.Equal(names, string.Join('|', table.Names));
        Assert.Equal([1.5, 3, 5, -2, 40, 6], table.Cells());
        table.AssertTells(note);
    }

    [Theory]
    [InlineData("a,b\noops,\n1,2\n3,4\n", "line 2, column 'a'")]
    [InlineData("a,b\n1,2\nn.v.,n.v.\n3,4\n", "--missing 'n.v.'")]
    [InlineData("a,b\n1,2\n\nn.v.,n.v.\n3,4\n", "--missing 'n.v.'")]
    [InlineData("a,b\n1,2\n3,4\nc,d\n5,6\n", "line 4, column 'a'")]
    [InlineData("a,b\n1,2\n3,4\nx,5\n", "line 4, column 'a'")]
    [InlineData("a,b\n1,2\n3,4\n\nx,5\n6,7\n", "line 5, column 'a'")]
    [InlineData("day,a,b\n" + Dated + "2024-01-04,7", "line 5 has 2 cells")]
    [InlineData("day,a,b\n" + Dated + "Other,9,45\n2024-01-04,7,8", "--drop-lines 5 or --keep-lines 5")]
    [InlineData("0.25,0.75\n0.1234,0.2345\n0.3456,0.4567\n0.5678,0.6789\n0.7891,0.8912\n", "--header")]
    [InlineData("0,1\n0.1,0.2\n0.3,0.4\n0.5,0.6\n0.7,0.8\n", "--header")]
    [InlineData("2019,2020\n1500,2300\n1700,2100\n1900,2500\n2000,2200\n", "--header")]
    public void DamageIsNoFooterAndNamesAreNoData(string text, string cause) =>
        Assert.Contains(cause, Tabular.Refusal(text));

    [Theory]
    [InlineData(",a,b\n" + Dated + "\n Annual\n,a,b\n2023,7,8\n2024,9,9\n", 6, 2)]
    [InlineData("a,b\n" + Rows + "\nc,d,e\n7,8,9\n", 5, 1)]
    [InlineData("a,b\n" + Rows + "\nc,d\nkg,cm\n7,8\n", 5, 1)]
    public void OfTwoTablesTheUserNamesOne(string text, int skip, int rows)
    {
        Assert.EndsWith($"--skip 0 reads the first, and --skip {skip} the second", Tabular.Refusal(text));
        Assert.Equal([1.5, 3, 5, -2, 40, 6], Tabular.Read(text, new() { SkipLines = 0 }).Cells());
        Assert.Equal(rows, Tabular.Read(text, new() { SkipLines = skip }).Rows);
    }

    [Fact]
    public void ManyCommentsMayStandAboveATable() =>
        Assert.Equal(
            [1.5, -2],
            Tabular.Read(string.Concat(Enumerable.Repeat("# one, of many\n", 200)) + "a\tb\n1.5\t-2\n").Cells()
        );

    [Theory]
    [InlineData("day,n,v,w\n2/1/2024,A,1,9\n2/1/2024,B,4,8\n13/1/2024,A,2,7\n1/2/2024,A,3,6\n1/2/2024,B,6,5\n")]
    [InlineData("n,day,v\nA,20240201,3\nA,20240113,2\nA,20240102,1\nB,20240201,6\nB,20240102,4\n")]
    [InlineData("n,year,month,v\nA,2023,12,1\nB,2023,12,4\nA,2024,1,2\nA,2024,2,3\nB,2024,2,6\n")]
    [InlineData("n,year,month,v\nA,2023,12,1\nA,2024,1,2\nA,2024,2,3\nB,2023,12,4\nB,2024,2,6\n")]
    [InlineData("w,who,n,v\n0.1,x,A,1\n0.2,y,A,2\n0.3,z,A,3\n0.4,z,B,6\n0.5,x,B,4\n")]
    [InlineData("n,v\nA,1\nB,4\nA,2\nB,NA\nA,3\nB,6\n")]
    public void ALongTableGetsAColumnForEachName(string text)
    {
        Table table = Tabular.Read(text, new() { LongColumns = ("N", "v") });
        Assert.Equal(["A", "B"], table.Names);
        Assert.Equal([1, 2, 3, 4, double.NaN, 6], table.Cells());
        Assert.NotEqual(true, table.RunsNewestFirst());
        Assert.Equal(["B"], Tabular.Read(text, new() { LongColumns = ("n", "v"), Exclude = ["A"] }).Names);
    }

    [Theory]
    [InlineData("day,n,v\n2024-01-01,A,1\n2024-01-01,B,2\n2024-01-01,A,3\n", "lines 2 and 4 both give 'A'")]
    [InlineData("day,n,v\n2024-01-01,A,1\n2024-01-01,,2\n", "line 3, column 'n' names no variable")]
    [InlineData("day,n,v\n2024-01-01,A,1\n,B,2\n", "line 3 has no date")]
    [InlineData("day,n,v\n1/2/2024,A,1\n2/1/2024,A,2\n", "depends on whether")]
    [InlineData("n,v\nA,1\nB,2\nA,3\n", "different numbers of rows")]
    [InlineData("n,v\nA,1\nB,x\n", "line 3, column 'v'")]
    public void ALongTableThatDoesNotMatchIsRefused(string text, string cause) =>
        Assert.Contains(cause, Tabular.Refusal(text, new() { LongColumns = ("n", "v") }));
}
