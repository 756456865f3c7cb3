using System.Net;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class ModelKindTests : InFolder
{
    private readonly Random _random = new(1);

    [Fact]
    public void AYesOrNoColumnHasWordsAndBarsAndNoContours()
    {
        double z;
        string page = PageOf(
            "fit",
            Rows("smoker,cost", () => $"{((z = Noise()) > 0.5 ? "yes" : "no")},{z + Noise()}"),
            "--method",
            "dissmann"
        );
        Assert.Matches(
            "cost is (highest if smoker is yes, and lowest if it is no"
                + "|lowest if smoker is no, and highest if it is yes)",
            page
        );
        Assert.Contains("Pairs with a category or a count", page);
        Assert.DoesNotContain("Pairs on the normal scale", page);
        Assert.DoesNotContain("Extreme lows", page);
    }

    [Fact]
    public void AFailedCheckLeadsThePage()
    {
        Table table = Table.Load(Files.Sample);
        Assert.StartsWith(
            "The model misses Kendall's tau in ",
            VineFunctional
                .Reports.Report.ForModel(Vine.Load(Files.Model).ToIndependence(), table.ToCopulaData())
                .Finding
        );
        Assert.StartsWith(
            "In this model",
            VineFunctional.Reports.Report.ForModel(Vine.Load(Files.Model), table.ToCopulaData()).Finding
        );
    }

    [Fact]
    public void GroupsAreShownAndCheckedAsTheyAreDrawn()
    {
        string page = PageOf("fit", Files.Reference("cases/synthetic/interaction.csv"));
        Assert.Matches(@"The rows form \d+ groups", page);
        Assert.DoesNotContain("The model misses", page);
    }

    [Fact]
    public void FactorsHaveTheirPlot() =>
        Assert.Contains("Hidden factors", PageOf("fit", Files.Sample, "--scale", "copula", "--factors", "1"));

    [Fact]
    public void ACensoredMarginIsHeldAgainstKaplanAndMeier()
    {
        string table = Rows("time,other,lost", () =>
        {
            (double time, double limit) = (Math.Exp(Noise()), Math.Exp(0.5 + Noise()));
            return $"{Math.Min(time, limit)},{Noise()},{(limit < time ? 1 : 0)}";
        });
        Assert.Matches(
            @"Of time, 3\d% is censored, and its margin is within 0\.0[0-4]",
            PageOf("fit", table, "--censored", "time=lost", "--margins", "time=lognormal")
        );
    }

    [Fact]
    public void SyntheticRowsStandBesideRealOnesWithoutARareLevel()
    {
        int row = 0;
        string table = Rows("town,x", () => $"{(row++ == 7 ? "Rarewick" : row % 2 == 0 ? "Ash" : "Elm")},{Noise()}");
        string page = PageOf("synthesize", table, "--out", PathOf("s.csv"));
        Assert.Contains("Real and synthetic rows", page);
        Assert.Contains("Elm", page);
        Assert.DoesNotContain("Rarewick", page);
    }

    private double Noise() =>
        Math.Sqrt(-2 * Math.Log(_random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble());

    private string Rows(string header, Func<FormattableString> row) =>
        Write(
            "t.csv",
            header + "\n" + string.Join('\n', Enumerable.Range(0, 600).Select(_ => FormattableString.Invariant(row())))
        );

    private string PageOf(params string[] arguments)
    {
        Tool.Succeeds([.. arguments, "--report", PathOf("page.html")]);
        return WebUtility.HtmlDecode(File.ReadAllText(PathOf("page.html")));
    }
}
