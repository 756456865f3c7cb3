using System.Text.Json;
using MathNet.Numerics.Distributions;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Tables with zeros, ties, categories, bounds and gaps, simulated from known models.</summary>
public sealed class RealTableCommandTests : InFolder
{
    private string Model => PathOf("m.json");

    [Fact]
    public void ALargeMeanGetsANormalMargin()
    {
        JsonElement margin = Fit("large-mean", "--margins", "parametric").GetProperty("margins")[0];
        Assert.Equal("normal", margin.GetProperty("type").GetString());
        Assert.Equal(1699999988.67, margin.GetProperty("parameters")[0].Number("value"), 0.01);
    }

    [Fact]
    public void ClaimsThatAreMostlyZeroKeepTheirZerosAndTheirTail()
    {
        Fit("mostly-zero-claims", "--margins", "parametric");
        JsonElement risk = Tool.Json("risk", Model, "--sum", "claim=1", "--levels", "0.99").GetProperty("levels")[0];
        Assert.Equal(2318, risk.Number("valueAtRisk"), 0.1 * 2318);
        Assert.Equal(0.805, Simulate().Column("claim").Average(claim => claim == 0 ? 1 : 0), 0.01);
        Assert.Equal(0.805, Tool.Json("probability", Model, "--at", "claim=0").Number("value"), 1e-12);
    }

    [Fact]
    public void RainWarnsOfItsTiesAndAutoMarginsFindItsDependence()
    {
        Assert.Contains(
            "many rows share one value",
            Assert.Single(Fit("rain", "--margins", "empirical").Strings("warnings"))
        );
        JsonElement fit = Fit("rain", "--families", "gaussian");
        Assert.Empty(fit.Strings("warnings"));
        Assert.Equal(0.494, fit.GetProperty("edges")[0].Number("tau"), 0.04);
        Assert.Equal(0.0114, Tool.Json("probability", Model, "--above", "a=15,b=15").Number("value"), 0.003);
    }

    [Fact]
    public void CountedBinaryRowsHaveOneDistribution()
    {
        const double Both = 0.3976;
        JsonElement fit = Fit(
            "three-binary-counts",
            "--row-weights",
            "n",
            "--discrete",
            "a,b,c",
            "--families",
            "gaussian"
        );
        Assert.Empty(fit.Strings("warnings"));
        Assert.Equal(Both, Tool.Json("probability", Model, "--above", "b=0,c=0").Number("value"), 2e-4);
        Table rows = Simulate();
        Assert.Equal(Both, rows.Column("b").Zip(rows.Column("c"), (b, c) => b * c).Average(), 0.008);
        Tool.Succeeds(
            "score",
            Model,
            Write("x.csv", "a,b,c\n0,1,1\n1,1,1\n"),
            "--with-margins",
            "--out",
            PathOf("s.csv")
        );
        Assert.Equal(Both, Table.Load(PathOf("s.csv")).Column("logDensity").Sum(Math.Exp), 1e-4);
    }

    [Fact]
    public void TwoModesAreWarnedOfAndAutoKeepsTheGapBetweenThem()
    {
        Assert.Contains(
            "does not fit 'c'",
            Assert.Single(Fit("two-modes", "--margins", "parametric").Strings("warnings"))
        );
        Fit("two-modes", "--margins", "auto");
        Assert.InRange(Tool.Json("probability", Model, "--above", "c=3", "--below", "c=4.5").Number("value"), 0, 0.01);
    }

    [Theory]
    [InlineData("beta", "parametric", "--bounds", "p=0:1")]
    [InlineData("beta", "auto")]
    [InlineData("gamma", "auto,p=gamma")]
    [InlineData("empirical with Pareto tails", "P=pareto", "--tail-share", "0.1")]
    public void AProportionTakesTheMarginThatIsAskedFor(string kind, params string[] options) =>
        Assert.Equal(
            kind,
            Fit("proportion", ["--margins", .. options]).GetProperty("margins")[0].GetProperty("type").GetString()
        );

    [Fact]
    public void TrueAndFalseComeBackAsTheyWere()
    {
        Fit("true-false", "--discrete", "flag");
        Assert.Equal(["False", "True"], Simulate().Levels("flag"));
        Assert.All(
            Tool.Succeeds("simulate", Model, "--rows", "5", "--given", "flag=true").Out.Split('\n')[1..^1],
            line => Assert.EndsWith(",True", line)
        );
        Tool.Fails(1, "none of the levels of 'flag'", "simulate", Model, "--given", "flag=maybe");
    }

    [Theory]
    [InlineData("dissmann")]
    [InlineData("ensemble")]
    public void AConstantColumnIsCarriedThrough(string method)
    {
        Assert.Contains(
            "'c' has only one value",
            Tool.Succeeds("fit", Case("constant-column"), "--margins", "auto", "--method", method, "--out", Model).Error
        );
        Assert.Equal([1], Simulate().Column("c").Distinct());
    }

    [Fact]
    public void PoliciesKeepTheirTextTheirZerosAndTheirRules()
    {
        Assert.Contains(
            "'id' only identifies",
            Tool.Succeeds("fit", Case("policies"), "--margins", "auto", "--out", Model).Error
        );
        Table rows = Simulate();
        double[] amounts = rows.Column("amount");
        Assert.InRange(
            amounts.Zip(rows.Column("claims")).Average(row => row.First == 0 == (row.Second == 0) ? 0 : 1),
            0,
            0.01
        );
        Assert.Equal(0.583, amounts.Average(amount => amount == 0 ? 1 : 0), 0.01);
        Assert.All(rows.Column("income"), income => Assert.True(double.IsInteger(income)));
        Assert.Equal(["east", "north", "south"], rows.Levels("region"));
        foreach ((int region, double mean) in new[] { 2913.0, 565, 1369 }.Index())
        {
            Assert.Equal(
                mean,
                amounts.Zip(rows.Column("region")).Where(row => row.Second == region).Average(row => row.First),
                0.15 * mean
            );
        }

        // These rows have other levels, in another order and spelling, than the model.
        const string Header = "id,age,region,claims,amount,income,smoker\n";
        string gaps = Write(
            "gaps.csv",
            Header + "7,40,SOUTH,0,,30000,false\n8,40,,2,,30000,\n9,50,east,1,800,30000,TRUE\n"
        );
        JsonElement filled = Tool.Json("impute", Model, gaps, "--out", PathOf("f.csv"));
        Assert.Equal((3, 4), (filled.Number("rows"), filled.Number("filled")));
        Assert.Equal("7,40,SOUTH,0,0,30000,false", File.ReadAllLines(PathOf("f.csv"))[1]);
        Assert.True(Table.Load(PathOf("f.csv")).Column("amount")[1] > 0);
        Tool.Succeeds("impute", Model, gaps, "--draws", "3", "--out", PathOf("f.csv"));
        Assert.Equal([1, 1, 1, 2, 2, 2, 3, 3, 3], Table.Load(PathOf("f.csv")).Column("draw"));
        JsonElement predicted = Tool.Json("predict", Model, gaps, "--response", "amount").GetProperty("predictions");
        Assert.Equal(0, predicted[0].GetProperty("quantiles")[2].GetDouble());

        string unknown = Write("new.csv", Header + "9,40,west,0,0,30000,FALSE\n");
        Tool.Fails(1, "line 2, column 'region' is 'west'", "impute", Model, unknown);
        Assert.Contains("minus infinity", Tool.Succeeds("score", Model, unknown, "--with-margins").Error);
        Assert.Equal(0.177, Tool.Json("probability", Model, "--at", "region=east").Number("value"), 0.001);
    }

    [Fact]
    public void AFilledTableKeepsItsDatesItsIdentifiersAndItsOrder()
    {
        Fit("proportion", "--margins", "auto");
        string data = Write("gaps.csv", "day,p,who,x\n2024-01-01,,Ann,1\n2024-01-02,,Bo,-1\n2024-01-03,,Cy,0\n");
        string[] lines = Tool.Succeeds("impute", Model, data).Out.Split('\n');
        Assert.Equal("day,p,who,x", lines[0]);
        Assert.Matches(@"^2024-01-02,0\.\d+,Bo,-1$", lines[2]);
    }

    [Fact]
    public void ANewRowScoresTheSameAmongOthers()
    {
        Fit("proportion", "--margins", "empirical");
        Assert.Equal("", Tool.Succeeds("score", Model, Case("proportion")).Error);
        string fresh = Write("new.csv", "p,x\n0.5,2\n0.2,-1\n0.9,1\n");
        Assert.Equal(
            Tool.Json("score", Model, Write("one.csv", "p,x\n0.2,-1\n")).Number("logLikelihood"),
            Tool.Json("score", Model, fresh, "--per-row").GetProperty("logDensities")[1].GetDouble()
        );
        Tool.Fails(1, "--margins auto", "score", Model, fresh, "--with-margins");
    }

    [Fact]
    public void ATestTakesGapsOrOnRequestOnlyTheCompleteRows()
    {
        string data = Write("gaps.csv", File.ReadAllText(Case("proportion")) + "0.5,\n");
        string[] test =
        [
            "test",
            "gaussian",
            data,
            "--families",
            "gaussian,frank",
            "--replicates",
            "20",
            "--max-replicates",
            "20",
        ];
        Assert.InRange(Tool.Json(test).Number("pValue"), 0.01, 1);
        Assert.Contains("left out 1 of", Tool.Succeeds([.. test, "--complete-rows"]).Error);
    }

    [Fact]
    public async Task TheLibraryTakesOwnMarginsAndScoresAndFillsATable()
    {
        var table = Table.Load(Case("proportion"));
        var own = new Dictionary<string, OwnMargin> { ["x"] = OwnMargin.FromContinuous(new Normal()) };
        JointModel model = table.Fit(new() { MarginKind = MarginKind.Auto, OwnMargins = own }).Model;
        Assert.Equal(1.959964, model.Given([]).Quantiles("x", [0.975])[0], 1e-6);
        RowScores scores = await table.ScoreAsync(model, cancellationToken: TestContext.Current.CancellationToken);
        Assert.Equal(scores.LogDensities[3], scores.Share("p")[3] + scores.Share("x")[3], 1e-12);
        double median = model
            .Predict(
                "p",
                [0.5],
                [
                    [1.0],
                ],
                ["x"]
            )
            .Quantiles[0][0];
        Assert.Equal(median, Tabular.Read("x\n1\n").Impute(model).Column("p")[0], 0.002);
    }

    private static string Case(string name) => Files.Reference($"cases/{name}.csv");

    private JsonElement Fit(string name, params string[] options) =>
        Tool.Json(["fit", Case(name), "--out", Model, .. options]);

    private Table Simulate()
    {
        Tool.Succeeds("simulate", Model, "--rows", "30000", "--out", PathOf("drawn.csv"));
        return Table.Load(PathOf("drawn.csv"), new() { Categories = true });
    }
}
