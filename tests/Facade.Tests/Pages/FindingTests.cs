using System.Globalization;
using System.Net;
using MathNet.Numerics.Distributions;

namespace VineFunctional.Tests;

public sealed class FindingTests : InFolder
{
    [Fact]
    public void ARegressionSaysWhatItIs()
    {
        string[] kept = Tool.Json(
                "fit",
                Files.Sample,
                "--response",
                "banks",
                "--families",
                "gaussian",
                "--truncate",
                "2",
                "--report",
                PathOf("r.html")
            )
            .Strings("variables");
        Assert.Contains(
            $"This is a quantile regression of banks on 2 covariates, in the order chosen: {kept[1]}, {kept[2]}.",
            Page("r.html")
        );
        Tool.Succeeds("fit", Files.Sample, "--response", "banks", "--truncate", "0", "--report", PathOf("none.html"));
        Assert.Contains("regression of banks without covariates", Page("none.html"));
    }

    [Fact]
    public void APredictionGivesTheGaussianQuantilesWhateverTheResponsesLetterCase()
    {
        Vine.Gaussian(
                new[,]
                {
                    { 1, 0.6 },
                    { 0.6, 1 },
                }
            )
            .WithNames(["y", "x"])
            .Save(PathOf("m.json"));
        Tool.Succeeds(
            "predict",
            PathOf("m.json"),
            Write("x.csv", "x\n0.9\n0.5\n"),
            "--response",
            "Y",
            "--quantiles",
            "0.9,0.5",
            "--report",
            PathOf("p.html")
        );
        double top = Normal.CDF(0, 1, 0.6 * Normal.InvCDF(0, 1, 0.9));
        Assert.Contains(
            string.Create(
                CultureInfo.InvariantCulture,
                $"the 50% quantile of y runs from 0.5 to {top:G4} over the 2 rows. The band from 50% to 90%"
            ),
            Page("p.html")
        );
        Assert.Contains("\"hovertext\":[\"row 2\",\"row 1\"]", Page("p.html"));
        Assert.Contains("The numbers", Page("p.html"));
    }

    [Fact]
    public void FiltersCountTheSeriesWhoseVolatilityComesInSpells()
    {
        double[] shocks = [.. Normal.Samples(new Random(1), 0, 1).Take(3000)];
        string rows = string.Concat(
            shocks.Select(
                (z, row) => string.Create(CultureInfo.InvariantCulture, $"{z * (row / 100 % 2 == 0 ? 1 : 5)},{z}\n")
            )
        );
        Tool.Succeeds(
            "filter",
            Write("r.csv", "wild,calm\n" + rows),
            "--max-arma",
            "0",
            "--innovations",
            "normal",
            "--report",
            PathOf("f.html")
        );
        Assert.Contains("Volatility comes in spells in 1 of the 2 series", Page("f.html"));
        Assert.Contains("<option>wild: ARMA(0, 0)", Page("f.html"));
    }

    private string Page(string name) => WebUtility.HtmlDecode(File.ReadAllText(PathOf(name)));
}
