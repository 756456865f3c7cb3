using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>What a table of prices leaves open is settled before any number is given.</summary>
public sealed class DefaultPriceTests : InFolder
{
    private string Model => PathOf("model.json");

    [Theory]
    [InlineData("prices", "--scale prices")]
    [InlineData("undated-prices", "--order newest", "--scale", "prices")]
    [InlineData("split", "'a' on 2022-11-02 (a factor of 0.5)", "--scale", "prices")]
    [InlineData("price-100x", "2020-02-25 (a bad tick), 'alpha' on 2021-05-18 (a bad tick)", "--scale", "prices")]
    [InlineData("misaligned", "have different dates", "--scale", "prices")]
    public void AnOpenQuestionIsRefused(string table, string cause, params string[] options)
    {
        Tool.Fails(1, cause, ["fit", Case(table), .. options]);
        Tool.Fails(1, cause, ["backtest", Case(table), "--window", "300", .. options]);
    }

    [Theory]
    [InlineData("prices", "--holdings a=1000,b=1000", 32, 2)]
    [InlineData("garch-prices", "--holdings a=1000", 92.5, 15)]
    [InlineData("undated-prices", "--sum a=1", 0.0347, 0.001, "--order", "newest")]
    public void PricesAreFilteredInTheirOrder(
        string table,
        string held,
        double truth,
        double error,
        params string[] options
    )
    {
        Fit(table, options);
        Assert.Equal(truth, Risk(held.Split(' ')).Number("valueAtRisk"), error);
    }

    [Fact]
    public void TheLossOfFilteredReturnsIsTheirFall()
    {
        JointModel model = Table.Load(Case("skew-returns")).Fit(new() { Filters = new() }).Model;
        Assert.Equal(0.0347, model.Risk(new Dictionary<string, double> { ["a"] = 1 })[1].ValueAtRisk.Value, 0.001);
    }

    [Fact]
    public void AnAdjustedSplitLeavesTheRiskOfTheCleanPrices()
    {
        Fit("prices");
        double clean = Risk("--holdings", "a=1000").Number("expectedShortfall");
        Fit("split", "--jumps", "adjust");
        Assert.Equal(clean, Risk("--holdings", "a=1000").Number("expectedShortfall"), 0.01);
    }

    [Fact]
    public void AnUpdateSavesNoModelThatASplitWouldRuin()
    {
        Fit("split-history");
        Tool.Fails(1, "'a' on 2022-04-19", "update", Model, Case("split-today"), "--out", PathOf("next.json"));
        Assert.Equal(["model.json"], Listing);

        JointModel model = JointModel.Load(Model);
        double Next(string table, Jumps jumps) =>
            Table.Load(Case(table)).Update(model, jumps).Model.Given([]).Quantiles("a", [0.01])[0];
        Assert.Equal(Next("split-today-adjusted", Jumps.Refuse), Next("split-today", Jumps.Adjust), 1e-6);
    }

    [Fact]
    public void AShortSeriesHasATailBeyondItsData()
    {
        Fit("38-returns", "--filter");
        JsonElement risk = Risk();
        Assert.True(risk.Number("expectedShortfall") > 1.05 * risk.Number("valueAtRisk"));
    }

    private static string Case(string name) => Files.Reference($"cases/defaults/{name}.csv");

    private void Fit(string name, params string[] options) =>
        Tool.Succeeds(["fit", Case(name), "--scale", "prices", "--out", Model, .. options]);

    private JsonElement Risk(params string[] held) =>
        Tool.Json(["risk", Model, "--levels", "0.99", .. held]).GetProperty("levels")[0];
}
