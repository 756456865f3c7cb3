using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class DefaultFitTests : InFolder
{
    private static string Case(string name) => Files.Reference($"cases/fits/{name}.csv");

    [Fact]
    public void ATCopulaIsPredictedAsWellAsByASearch()
    {
        string model = PathOf("model.json");
        JsonElement found = Tool.Json("fit", Case("t-copula-10-train"), "--scale", "copula", "--out", model);
        Assert.StartsWith("shrunk elliptical pairs", found.GetProperty("choice").GetString());
        Assert.InRange(Tool.Json("score", model, Case("t-copula-10-test")).Number("logLikelihood"), 5900, 6100);
        Assert.Equal(
            Table.Load(Case("t-copula-10-train")).Fit(new() { Scale = InputScale.Copula }).Vine,
            Vine.Load(model)
        );

        Tool.Succeeds("fit", Case("t-copula-10-train"), "--scale", "copula", "--method", "dissmann", "--out", model);
        Assert.Equal(5670, Tool.Json("score", model, Case("t-copula-10-test")).Number("logLikelihood"), 1.0);
    }

    [Fact]
    public void NoiseIsIndependent()
    {
        string model = PathOf("model.json");
        Assert.Contains("chosen", Tool.Succeeds("fit", Case("noise-20"), "--out", model).Out);
        Vine vine = JointModel.Load(model).Vine;
        Assert.InRange(vine.ToIndependence().DistanceTo(vine, new() { Draws = 20_000 }).Value, 0, 0.05);
    }

    [Theory]
    [InlineData("sp30", 5.193)]
    [InlineData("concrete", 2.973)]
    public void RealTablesArePredictedBetterThanByAPlainModel(string name, double plain)
    {
        string model = PathOf("model.json");
        Tool.Succeeds("fit", Files.Shared($"data/held-out/{name}-train.csv"), "--scale", "copula", "--out", model);
        JsonElement score = Tool.Json("score", model, Files.Shared($"data/held-out/{name}-test.csv"));
        Assert.True(score.Number("logLikelihood") / score.Number("rows") > plain);
    }

    [Fact]
    public void AFactorVineIsSavedAndServesTheCommands()
    {
        (string model, string data, string page) = (PathOf("m.json"), Case("t-copula-10-train"), PathOf("page.html"));
        JsonElement found = Tool.Json("fit", data, "--scale", "copula", "--factors", "2", "--out", model);
        Assert.Equal(2, found.Number("factors"));
        var options = new ModelOptions { Scale = InputScale.Copula, Method = FitMethod.Factors(2) };
        Assert.Equal(Table.Load(data).Fit(options).Vine, Vine.Load(model));
        Assert.Equal(found.Number("logLikelihood"), Tool.Json("score", model, data).Number("logLikelihood"), 6);
        Assert.Contains("2 hidden factors", Tool.Succeeds("report", model, data, "--out", page).Out);

        // Another library gets the C-vine that the factors stand for.
        string peer = PathOf("peer.json");
        Tool.Succeeds("convert", model, "--to", "vinecopulib", "--out", peer);
        Assert.Equal(found.Number("logLikelihood"), Tool.Json("score", peer, data).Number("logLikelihood"), 5);

        Tool.Fails(2, "expected auto or a whole number", "fit", data, "--factors", "0");
        Tool.Fails(2, "a method of its own", "fit", data, "--factors", "auto", "--method", "sparse");
    }
}
