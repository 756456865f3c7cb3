using System.Text.Json;

namespace VineFunctional.Tests;

public sealed class ConvertCommandTests : InFolder
{
    [Theory]
    [InlineData("vinecopulib", true)]
    [InlineData("vinecopula", false)]
    public void AModelComesBackFromAPeersFormat(string format, bool warnsOfNames)
    {
        Outcome outcome = Tool.Succeeds("convert", Files.Model, "--to", format, "--out", PathOf("peer.json"));
        Assert.Equal(warnsOfNames, outcome.Error.Contains("names", StringComparison.Ordinal));
        Vine vine = Vine.Load(Files.Model),
            back = Vine.FromJson(Tool.Succeeds("convert", PathOf("peer.json"), "--to", "native").Out);
        Assert.Equal(vine.ToJson(), back.Truncate(vine.Structure.TreeCount).ToJson());
    }

    [Fact]
    public void ATllFitShowsItsDegreesAndVineCopulaRefusesIt()
    {
        string[] fit = ["fit", Files.Sample, "--families", "tll", "--truncate", "1", "--out", PathOf("tll.json")];
        JsonElement found = Tool.Json(fit);
        double degrees = found
            .GetProperty("edges")
            .EnumerateArray()
            .Sum(edge => Assert.Single(edge.GetProperty("parameters").EnumerateArray()).GetDouble());
        Assert.Equal(Vine.Load(PathOf("tll.json")).ParameterCount, degrees, 1e-9);
        Assert.Contains(" effective", Tool.Succeeds(fit).Out);
        Tool.Fails(
            1,
            "no nonparametric family",
            "convert",
            PathOf("tll.json"),
            "--to",
            "vinecopula",
            "--copula-only",
            "--out",
            PathOf("r.json")
        );
        Assert.Equal(["tll.json"], Listing);
    }

    [Fact]
    public void MarginsAreLeftOutWithAWarning()
    {
        Tool.Succeeds(
            "fit",
            Files.Sample,
            "--method",
            "dissmann",
            "--families",
            "gaussian",
            "--out",
            PathOf("joint.json")
        );
        Outcome outcome = Tool.Succeeds("convert", PathOf("joint.json"), "--to", "vinecopula");
        Assert.Contains("cannot hold the margins", outcome.Error);
        Assert.Equal(Vine.Load(PathOf("joint.json")), Vine.FromJson(outcome.Out));
    }

    [Fact]
    public void FiltersAreLeftOutOnlyOnRequest()
    {
        Tool.Succeeds("fit", Files.Sample, "--families", "gaussian", "--filter", "--out", PathOf("joint.json"));
        Assert.Contains("--copula-only", Tool.Run("convert", PathOf("joint.json"), "--to", "vinecopulib").Error);
        Assert.Equal(File.ReadAllText(PathOf("joint.json")), Tool.Succeeds("convert", PathOf("joint.json")).Out);
        Assert.Equal(
            Vine.Load(PathOf("joint.json")),
            Vine.FromJson(Tool.Succeeds("convert", PathOf("joint.json"), "--to", "vinecopulib", "--copula-only").Out)
        );
    }
}
