using System.Net;
using System.Text.RegularExpressions;
using VineFunctional.Reports;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class PageContentTests : InFolder
{
    [Fact]
    public void APageNamesItsSourceAndHasTheRowsThatTheTerminalLeavesOut()
    {
        Vine vine = Copulas.Clayton(2, VineStructure.DVine(Enumerable.Range(0, 30))).Truncate(1);
        vine.Save(PathOf("a model.json"));
        string printed = Tool.Succeeds(
            "distance",
            PathOf("a model.json"),
            "independence",
            "--measure",
            "kl",
            "--draws",
            "500",
            "--seed",
            "7",
            "--report",
            PathOf("d.html")
        ).Out;
        string page = Page("d.html");
        Assert.Contains("smaller; --json lists them all", printed);
        Assert.DoesNotContain("--json lists", page);
        Assert.All(vine.Names, name => Assert.Contains($"<td>{name}</td>", page));
        Assert.Contains($"<dt>Data</dt><dd>{PathOf("a model.json")}</dd>", page);
        Assert.Contains($"<dd>vine distance '{PathOf("a model.json")}' independence --measure kl", page);
        Assert.Contains("<dt>Seed</dt><dd>7</dd>", page);
        Assert.Contains($"VineFunctional {typeof(Vine).Assembly.GetName().Version!.ToString(3)}", page);
    }

    [Fact]
    public void APageHidesThePasswordOfRedis()
    {
        string[] fit = ["fit", Files.Sample, "--families", "gaussian", "--report", PathOf("f.html")];
        Tool.Succeeds([.. fit, "--workers", "127.0.0.1:1,Password=secret-word,ssl=false"]);
        Assert.DoesNotContain("secret-word", Page("f.html"));
        Assert.Contains("127.0.0.1:1,Password=(hidden),ssl=false", Page("f.html"));
    }

    [Fact]
    public void ATruncationThatReachesItsLimitSaysAtLeast()
    {
        Tool.Succeeds("truncate", Files.Sample, "--rule", "vuong", "--truncate", "1", "--report", PathOf("t.html"));
        Assert.Contains("needs at least 1 of the 5 possible trees", Page("t.html"));
    }

    [Fact]
    public void APageFromTheLibraryHasTheResultsWarnings()
    {
        Table table = Table.Load(Files.Sample);
        double[][] columns = [table.Column("banks")[..100], table.Column("energy")[..100]];
        Array.Fill(columns[0], double.NaN, 8, 92);
        ModelFit fit = ModelFit.FromColumns(columns, null, new() { VineOptions = new() { Families = [Family.Frank] } });
        string warning = Assert.Single(fit.Warnings);
        Scripting.Report.save(PathOf("script.html")).Invoke(fit.ToCore());
        Assert.All([Report.ForFit(fit).ToHtml(), Report.ForVine(fit.Vine).ToHtml(), Page("script.html")], page =>
            Assert.Equal(1, Regex.Count(WebUtility.HtmlDecode(page), Regex.Escape($"</strong> {warning}")))
        );
    }

    [Theory]
    [InlineData(Family.Clayton, true)]
    [InlineData(Family.Gaussian, false)]
    public void ATestSaysWhenNoReplicateReachedTheData(Family family, bool isFloor)
    {
        Vine truth = Vine.FromStructure(VineStructure.DVine([0, 1]), _ => PairCopula.FromTau(family, 0.6));
        TestResult test = ModelTest.Gaussian(
            truth.Simulate(300),
            new() { Families = [Family.Gaussian, Family.Clayton] },
            new() { Replicates = 19, MaxReplicates = 19 }
        );
        Assert.Equal(isFloor, test.Replicates.Max() < test.Distance);
        Assert.Equal(isFloor, Report.ForTest(test).Finding.Contains("only the floor", StringComparison.Ordinal));
    }

    [Fact]
    public void AnOutlineHasEachNodeOnceBelowTheOtherEndOfItsLink()
    {
        (int First, int Second)[] links = [.. Enumerable.Range(1, 80).Select(node => (node, node * 7 % 11 % node))];
        (int Node, int Depth, int Link)[] rows = TreeLayout.Outline(links);
        Assert.Equal(Enumerable.Range(0, 81), rows.Select(row => row.Node).Order());
        foreach ((int place, (int node, int depth, int link)) in rows.Index().Skip(1))
        {
            int parent = rows[..place].Last(row => row.Depth == depth - 1).Node;
            Assert.True(links[link] == (node, parent) || links[link] == (parent, node));
        }
    }

    private string Page(string name) => WebUtility.HtmlDecode(File.ReadAllText(PathOf(name)));
}
