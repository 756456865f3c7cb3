using System.Text.Json;

namespace VineFunctional.Tests;

/// <summary>Losses, events and portfolios on the command line.</summary>
public sealed class RiskCommandTests : InFolder
{
    // Two standard normal variables with correlation 0.5.
    private const string Normals = """
        {"format": "vinefunctional", "version": 2, "variables": ["load", "wall strength"],
         "diagonal": ["load", "wall strength"],
         "trees": [[{"pair": ["load", "wall strength"], "family": "gaussian", "parameters": [0.5]}]],
         "margins": [{"variable": "load", "type": "normal", "location": 0, "scale": 1},
                     {"variable": "wall strength", "type": "normal", "location": 0, "scale": 1}]}
        """;

    private string Model => Write("m.json", Normals);

    [Theory]
    [InlineData("heavy-tail.json", "cat=1", "0.99", 476.79)]
    [InlineData("heavy-tail.json", "cat=1", "0.999", 2216.42)]
    [InlineData("student-margins.json", "a=1,b=1", "0.99", 15.7467)]
    public void HeavyTailsMeetTheirClosedForms(string model, string sum, string level, double shortfall)
    {
        JsonElement found = Tool.Json("risk", Case(model), "--sum", sum, "--levels", level).GetProperty("levels")[0];
        Assert.Equal(shortfall, found.Number("expectedShortfall"), 3 * found.Number("expectedShortfallError"));
        Assert.InRange(found.Number("expectedShortfallError"), 0, 0.003 * shortfall);
    }

    [Fact]
    public void AStressAtBothEndsOfAChainEndsAfterFewDraws()
    {
        string chain = Write(
            "chain.json",
            """
            {"format": "vinefunctional", "version": 2, "variables": ["a", "b", "c", "d"],
             "diagonal": ["a", "b", "c", "d"], "trees": [[
              {"pair": ["a", "b"], "family": "frank", "parameters": [3]},
              {"pair": ["b", "c"], "family": "frank", "parameters": [3]},
              {"pair": ["c", "d"], "family": "frank", "parameters": [3]}]]}
            """
        );
        string[] given = [chain, "--given", "a=0.2,d=0.8"];

        // By symmetry, b and 1 - c have one distribution.
        JsonElement found = Tool.Json(["risk", .. given, "--loss", "b + c", "--precision", "1e-6"]);
        Assert.Equal(1, found.Number("mean"), 0.002);
        Assert.InRange(found.Number("draws"), 1, 1.25e6);
        Tool.Fails(1, "too rare for that", ["probability", .. given, "--event", "b > 1 - 1e-9"]);
    }

    [Fact]
    public void TheShortfallOfCauchyRowsIsInfinite()
    {
        Tool.Succeeds("fit", Case("cauchy.csv"), "--out", PathOf("c.json"));
        Assert.Matches(@"0\.99 .* infinite", Tool.Succeeds("risk", PathOf("c.json")).Out);
        JsonElement level = Tool.Json("risk", PathOf("c.json")).GetProperty("levels")[0];
        Assert.True(level.GetProperty("expectedShortfallIsInfinite").GetBoolean());
    }

    [Theory]
    [InlineData("1 + 2 * 3 - 8 / 4 / 2", 6)]
    [InlineData("-2^2 + 2**-1 + 2^3^2", 508.5)]
    [InlineData("min(3, 1e-1, 2) + MAX(.5, 0) + pow(2, 3)", 8.6)]
    [InlineData("abs(-2) * sqrt(9) + log(exp(1)) + floor(1.5) + round(2.5)", 11)]
    [InlineData("if(1 < 2 and not 2 <= 1, 5, log(-1)) + (1 == 1) + (1 != 1)", 6)]
    [InlineData("(1 > 0 or 1 > 0 and 0 > 1) + (0 > 1 && log(-1) > 0)", 1)]
    [InlineData("max(LOAD, 0)", 0.39894)]
    [InlineData("load * `wall strength` + \"wall strength\"^2 - 'load'", 1.5)]
    public void AnExpressionHasItsMean(string loss, double mean) =>
        Assert.Equal(mean, Tool.Json("risk", Model, "--loss", loss, "--draws", "32768").Number("mean"), 0.01);

    [Theory]
    [InlineData("load > (1", "at the end")]
    [InlineData("1 + lod > 3", "character 5 (\"lod > 3\"): there is no variable 'lod'")]
    [InlineData("load + 3", "expected a condition")]
    [InlineData("0 < load < 3", "character 10")]
    [InlineData("System.IO.File.Delete(load) > 0", "there is no function")]
    [InlineData("load > 1; 2", "character 9")]
    public void AFaultyExpressionPointsToItsPlace(string expression, string cause) =>
        Tool.Fails(2, cause, "probability", Model, "--event", expression);

    [Theory]
    [InlineData("(", 51, "50 levels")]
    [InlineData("2^", 4000, "50 levels")]
    [InlineData("not ", 2000, "50 levels")]
    [InlineData("1+", 5001, "limit is 10000")]
    public void AnExpressionHasLimits(string part, int times, string cause) =>
        Tool.Fails(2, cause, "risk", Model, "--loss", string.Concat(Enumerable.Repeat(part, times)) + "1");

    [Fact]
    public void ARareEventHasItsClosedForm()
    {
        JsonElement found = Tool.Json("probability", Model, "--event", "load > `wall strength` + 5.612");
        Assert.Equal(1e-8, found.Number("value"), 3e-10);
        Assert.Equal(
            0.5,
            Tool.Json("probability", Model, "--event", "load > 1", "--given", "wall strength=2").Number("value"),
            0.01
        );
    }

    [Fact]
    public void AnEventNamesTheLevelsOfACategory()
    {
        string model = PathOf("p.json");
        Tool.Succeeds("fit", Files.Reference("cases/policies.csv"), "--families", "gaussian", "--out", model);
        double box = Tool.Json("probability", model, "--at", "region=east", "--above", "amount=0").Number("value");
        Assert.Equal(
            box,
            Tool.Json("probability", model, "--event", "region == 'east' and amount > 0").Number("value"),
            0.03 * box
        );
        Tool.Fails(2, "expected a level of 'region'", "probability", model, "--event", "region == west2");
        Tool.Fails(2, "is a category", "risk", model, "--loss", "region + 1");
    }

    [Fact]
    public void ChosenWeightsKeepTheirBounds()
    {
        JsonElement found = Tool.Json(
            "risk",
            Model,
            "--minimise",
            "--weight-bounds",
            "-1:2,load=0:0.3",
            "--draws",
            "16384"
        );
        Assert.Equal(0.3, found.GetProperty("weights").Number("load"));
        Assert.Equal(0.7, found.GetProperty("weights").Number("wall strength"), 1e-12);
        Assert.Equal(2.6652 * Math.Sqrt(0.79), found.GetProperty("levels")[1].Number("expectedShortfall"), 0.01);
    }

    [Fact]
    public void ScenariosSumTheirPeriods()
    {
        Tool.Succeeds(
            "simulate",
            Model,
            "--rows",
            "20000",
            "--horizon",
            "4",
            "--given",
            "load=3",
            "--out",
            PathOf("s.csv")
        );
        double[] sums = Tables.Table.Load(PathOf("s.csv")).Column("load");
        Assert.Equal(3, sums.Average(), 0.05);
        Assert.Equal(3, sums.Average(sum => Math.Pow(sum - 3, 2)), 0.1);
    }

    // SciPy's maximum likelihood fit of a GEV with a linear location gives 8.605 and 15.35 years. The truth is 10.
    [Fact]
    public void RisingMaximaNeedTheirTrend()
    {
        string[] ask = ["maxima", PathOf("t.json"), "--block", "1", "--units"];
        string[] fit = ["fit", Case("rising-maxima.csv"), "--margins", "gev", "--out", PathOf("t.json")];
        double Period(params string[] more) =>
            Tool.Json([.. ask, .. more]).GetProperty("allExceed").Number("returnPeriod");
        Tool.Succeeds(fit);
        Tool.Fails(1, "--trend", [.. ask, "--at", "262,211.5"]);

        Assert.DoesNotContain("set aside", Tool.Succeeds([.. fit, "--trend", "year"]).Error);
        Assert.Equal(8.605, Period("--columns", "harbour", "--at", "262"), 0.2);
        Assert.Equal(15.35, Period("--columns", "estuary", "--at", "211.5"), 0.4);
        Assert.Equal(8.605, Period("--columns", "harbour", "--at", "306.1", "--given", "year=2124"), 0.4);
        Assert.InRange(JointModel.Load(PathOf("t.json")).Vine.Edges[0].Copula.Tau, -0.1, 0.1);

        // One gauge by itself, whose 100-year level is 291.0 by SciPy's fit.
        Tool.Succeeds([.. fit, "--trend", "year", "--columns", "harbour"]);
        Assert.Equal(
            291.0,
            Tool.Json([.. ask, "--return-period", "100"]).GetProperty("mostLikely")[0].GetDouble(),
            0.3
        );
    }

    [Fact]
    public void ATrendCountsDatesInYears()
    {
        var random = new Random(2);
        double Level(int month) => random.NextDouble() + random.NextDouble() - (month / 120.0);
        var rows = Enumerable
            .Range(0, 480)
            .Select(month =>
                FormattableString.Invariant(
                    $"{new DateTime(2020, 1, 1).AddMonths(-month):dd.MM.yyyy},{Level(month):F4}\n"
                )
            );
        Tool.Succeeds(
            "fit",
            Write("t.csv", "when,level\n" + string.Concat(rows)),
            "--trend",
            "when",
            "--out",
            PathOf("t.json")
        );
        JointModel model = JointModel.Load(PathOf("t.json"));
        Assert.Equal(("when", 2020), model.Time);
        Tool.Fails(2, "in years, as in when=2030", "risk", PathOf("t.json"), "--given", "when=2030-06-30");

        // The slope's error makes a standard error of 0.05 in that year.
        Assert.Equal(2, model.AtTime(2030).Given([]).Quantiles("level", [0.5])[0], 0.15);
    }

    private static string Case(string name) => Files.Reference($"cases/risk/{name}");
}
