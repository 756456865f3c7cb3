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
        Tool.Fails(1, cause, ["filter", Case(table), .. options]);
    }

    [Fact]
    public void EveryCommandRefusesPricesWithoutAScaleAndCopies()
    {
        foreach (
            string[] command in (string[][])
                [
                    ["truncate"],
                    ["test", "gaussian"],
                ]
        )
        {
            Tool.Fails(1, "--scale prices", [.. command, Case("prices")]);
            Tool.Fails(1, "identical ranks", [.. command, Case("copy")]);
        }
    }

    [Theory]
    [InlineData("--jumps", "adjust", "only prices")]
    [InlineData("--order", "newest", "matters only for prices")]
    public void AnOptionOfPricesNeedsThem(string option, string value, string cause) =>
        Tool.Fails(2, cause, "fit", Case("lognormal"), option, value);

    [Fact]
    public void ManySplitsTellTheOrderOfUndatedPrices()
    {
        CopulaData steps = Vine.FromStructure(VineStructure.DVine(Enumerable.Range(0, 10)), _ =>
                PairCopula.FromTau(Family.Gaussian, 0.1)
            )
            .Simulate(120);
        double Price(int stock, int day) =>
            (day > 50 + stock ? 50 : 100) * Math.Exp(0.02 * steps.Column(stock).Take(day).Sum(u => u - 0.5));
        string[] rows =
        [
            .. Enumerable
                .Range(0, 120)
                .Select(day => string.Join(',', Enumerable.Range(0, 10).Select(stock => Price(stock, day)))),
        ];
        string Series(IEnumerable<string> lines)
        {
            File.WriteAllLines(PathOf("p.csv"), lines.Prepend("a,b,c,d,e,f,g,h,i,j"));
            return Tool.Json("filter", PathOf("p.csv"), "--scale", "prices", "--jumps", "real", "--max-arma", "0")
                .GetProperty("series")
                .ToString();
        }

        Assert.Equal(Series(rows), Series(Enumerable.Reverse(rows)));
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

        File.WriteAllText(
            PathOf("late.csv"),
            File.ReadAllText(Case("split-today-adjusted")).Replace("2022-04", "2022-09")
        );
        Tool.Fails(1, "days after the model's last", "update", Model, PathOf("late.csv"), "--out", PathOf("next.json"));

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
