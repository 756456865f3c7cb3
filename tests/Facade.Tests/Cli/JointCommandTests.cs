using System.Globalization;
using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class JointCommandTests : InFolder
{
    private static readonly Table s_sample = Table.Load(Files.Sample);
    private static readonly string s_first = s_sample.Names[0];
    private static readonly string s_second = s_sample.Names[1];

    private string Model => PathOf("m.json");

    [Theory]
    [InlineData("empirical")]
    [InlineData("kernel")]
    [InlineData("parametric")]
    public void AFitScoresItsOwnDataAndSimulatesInItsUnits(string margins)
    {
        JsonElement fit = Fit("--margins", margins);
        Assert.Equal(fit.Number("logLikelihood"), Tool.Json("score", Model, Files.Sample).Number("logLikelihood"), 1e-6);
        Tool.Succeeds("simulate", Model, "--rows", "20000", "--out", PathOf("x.csv"));
        (double[] real, double[] drawn) = (s_sample.Column(s_first), Table.Load(PathOf("x.csv")).Column(s_first));
        Assert.Equal(1, drawn.Average(Math.Abs) / real.Average(Math.Abs), 0.08);
        Tool.Succeeds("simulate", Model, "--scale", "copula", "--out", PathOf("u.csv"));
        Assert.Equal(0.5, Table.Load(PathOf("u.csv")).Column(s_first).Average(), 0.04);
    }

    [Fact]
    public void WholeWeightsEqualRepeatedRows()
    {
        string[] lines = [.. s_sample.Column(s_first).Zip(s_sample.Column(s_second), (a, b) => string.Create(CultureInfo.InvariantCulture, $"{a},{b}")).Take(200)];
        string weighted = Write("w.csv", "a,b,w\n" + string.Concat(lines.Select((line, row) => $"{line},{row % 3}\n")));
        string repeated = Write("r.csv", "a,b\n" + string.Concat(lines.SelectMany((line, row) => Enumerable.Repeat(line + "\n", row % 3))));
        double expected = Tool.Json("fit", repeated, "--families", "frank").Number("logLikelihood");
        Assert.Equal(expected, Tool.Json("fit", weighted, "--weights", "w", "--families", "frank", "--out", Model).Number("logLikelihood"), 1e-6);
        Assert.Equal(expected, Tool.Json("score", Model, weighted, "--weights", "w").Number("logLikelihood"), 1e-6);
    }

    [Fact]
    public void GivenVariablesAreHeldAndTheirStructureIsExact()
    {
        Fit("--given", $"{s_first},{s_second}");
        JsonElement result = Tool.Json("simulate", Model, "--given", $"{s_first}=-0.01,{s_second}=0", "--out", PathOf("x.csv"));
        Assert.True(result.GetProperty("exact").GetBoolean());
        Assert.All(Table.Load(PathOf("x.csv")).Column(s_first), value => Assert.Equal(-0.01, value));
        Tool.Fails(1, "there is no variable 'nobody'", "simulate", Model, "--given", "nobody=1");
        Tool.Fails(2, "named twice", "simulate", Model, "--given", "a=1,a=2");
    }

    [Fact]
    public void ARegressionsQuantilesCoverTheirShareOfTheRows()
    {
        Fit("--response", s_first, "--joint");
        JsonElement result = Tool.Json("predict", Model, Files.Sample, "--response", s_first, "--quantiles", "0.2");
        double share = result.GetProperty("predictions").EnumerateArray()
            .Zip(s_sample.Column(s_first), (row, value) => value <= row.GetProperty("quantiles")[0].GetDouble() ? 1 : 0).Average();
        Assert.Equal(0.2, share, 0.04);
    }

    [Fact]
    public void TheValueAtRiskOfOneVariableHasItsTailProbability()
    {
        Fit("--margins", "parametric");
        double loss = Tool.Json("risk", Model, "--weights", $"{s_first}=1", "--gains", "--levels", "0.95").GetProperty("levels")[0].Number("valueAtRisk");
        Assert.Equal(0.05, Tool.Json("probability", Model, "--below", string.Create(CultureInfo.InvariantCulture, $"{s_first}={-loss}")).Number("value"), 1e-3);
    }

    [Fact]
    public void TestsPreferAFittedVineToIndependence()
    {
        JsonElement edge = Fit("--standard-errors").GetProperty("edges")[0];
        Assert.InRange(edge.GetProperty("standardErrors")[0].GetDouble(), 1e-3, 0.5);
        Tool.Succeeds("fit", Files.Sample, "--truncate", "0", "--out", PathOf("none.json"));
        JsonElement tests = Tool.Json("compare", Model, PathOf("none.json"), Files.Sample);
        Assert.True(tests.GetProperty("vuong").Number("statistic") > 5 && tests.GetProperty("clarke").Number("pValue") < 1e-6);
        Assert.Equal(0.05, Tool.Json("test", "fit", PathOf("none.json"), Files.Sample, "--replicates", "19").Number("pValue"), 1e-12);
    }

    [Fact]
    public void RealPricesFitWithTheirGaps()
    {
        JsonElement fit = Tool.Json("fit", Files.Shared("data/eurostoxx50-prices.csv"), "--scale", "prices", "--families", "gaussian", "--truncate", "2");
        double[] rows = [.. fit.GetProperty("edges").EnumerateArray().Select(edge => edge.Number("rows"))];
        Assert.True(rows.Min() < rows.Max() && rows.Max() <= fit.Number("rows"));
    }

    [Fact]
    public void ADiscreteVariableIsSimulatedOnItsValuesAndItsResidualsAreRandomised()
    {
        string data = Files.Shared("data/loss-alae.csv");
        JsonElement fit = Tool.Json("fit", data, "--columns", "loss,alae", "--discrete", "loss", "--out", Model);
        Assert.Equal(fit.Number("logLikelihood"), Tool.Json("score", Model, data).Number("logLikelihood"), 1e-6);
        Tool.Succeeds("simulate", Model, "--out", PathOf("x.csv"));
        Assert.Subset(Table.Load(data).Column("loss").ToHashSet(), Table.Load(PathOf("x.csv")).Column("loss").ToHashSet());
        Assert.NotEqual(Tool.Succeeds("transform", Model, data).Out, Tool.Succeeds("transform", Model, data, "--seed", "1").Out);
    }

    private JsonElement Fit(params string[] options) => Tool.Json(["fit", Files.Sample, "--families", "one-parameter", "--out", Model, .. options]);
}
