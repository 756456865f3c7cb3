using System.Globalization;
using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed partial class JointCommandTests : InFolder
{
    private const string First = "a";
    private const string Second = "b";
    private readonly Table _returns;

    /// <summary>Writes returns with logistic margins.</summary>
    public JointCommandTests()
    {
        CopulaData rows = Table.Load(Files.Sample).ToCopulaData();
        using (StreamWriter file = File.CreateText(Data))
        {
            new TableWriter(file).Write(
                [First, Second, "c", "d"],
                [
                    .. Enumerable
                        .Range(0, 4)
                        .Select(column => rows.Column(column).Select(u => 0.01 * Math.Log(u / (1 - u))).ToArray()),
                ]
            );
        }

        _returns = Table.Load(Data);
    }

    private string Data => PathOf("returns.csv");

    private string Model => PathOf("m.json");

    [Theory]
    [InlineData("empirical")]
    [InlineData("kernel")]
    [InlineData("parametric")]
    public void AFitScoresItsOwnDataAndSimulatesInItsUnits(string margins)
    {
        JsonElement fit = Fit("--margins", margins);
        Assert.Equal(fit.Number("logLikelihood"), Tool.Json("score", Model, Data).Number("logLikelihood"), 1e-6);
        Tool.Succeeds("simulate", Model, "--rows", "20000", "--out", PathOf("x.csv"));
        (double[] real, double[] drawn) = (_returns.Column(First), Table.Load(PathOf("x.csv")).Column(First));
        Assert.Equal(1, drawn.Average(Math.Abs) / real.Average(Math.Abs), 0.08);
        Tool.Succeeds("simulate", Model, "--scale", "copula", "--out", PathOf("u.csv"));
        Assert.Equal(0.5, Table.Load(PathOf("u.csv")).Column(First).Average(), 0.04);
    }

    [Fact]
    public void WholeWeightsEqualRepeatedRows()
    {
        string[] lines =
        [
            .. _returns
                .Column(First)
                .Zip(_returns.Column(Second), (a, b) => string.Create(CultureInfo.InvariantCulture, $"{a},{b}"))
                .Take(200),
        ];
        string weighted = Write("w.csv", "a,b,w\n" + string.Concat(lines.Select((line, row) => $"{line},{row % 3}\n")));
        string repeated = Write(
            "r.csv",
            "a,b\n" + string.Concat(lines.SelectMany((line, row) => Enumerable.Repeat(line + "\n", row % 3)))
        );
        double expected = Tool.Json("fit", repeated, "--margins", "empirical", "--families", "frank")
            .Number("logLikelihood");
        Assert.Equal(
            expected,
            Tool.Json(
                    "fit",
                    weighted,
                    "--row-weights",
                    "w",
                    "--margins",
                    "empirical",
                    "--families",
                    "frank",
                    "--out",
                    Model
                )
                .Number("logLikelihood"),
            1e-6
        );
        Assert.Equal(expected, Tool.Json("score", Model, weighted, "--row-weights", "W").Number("logLikelihood"), 1e-6);
        Tool.Succeeds(
            "fit",
            repeated,
            "--margins",
            "empirical",
            "--families",
            "gaussian",
            "--out",
            PathOf("other.json")
        );
        double Vuong(params string[] data) =>
            Tool.Json(["compare", Model, PathOf("other.json"), .. data]).GetProperty("vuong").Number("statistic");
        Assert.Equal(Vuong(repeated), Vuong(weighted, "--row-weights", "w"), 1e-6);
    }

    [Fact]
    public void GivenVariablesAreHeldAndTheirStructureIsExact()
    {
        Fit("--given", $"{First},{Second}");
        JsonElement result = Tool.Json(
            "simulate",
            Model,
            "--given",
            $"{First}=-0.01,{Second}=0",
            "--out",
            PathOf("x.csv")
        );
        Assert.True(result.GetProperty("exact").GetBoolean());
        Assert.All(Table.Load(PathOf("x.csv")).Column(First), value => Assert.Equal(-0.01, value));
        Tool.Fails(1, "there is no variable 'nobody'", "simulate", Model, "--given", "nobody=1");
        Tool.Fails(2, "named twice", "simulate", Model, "--given", "a=1,a=2");
    }

    [Fact]
    public void ARegressionsQuantilesCoverTheirShareOfTheRows()
    {
        Fit("--response", First, "--joint");
        JsonElement result = Tool.Json("predict", Model, Data, "--response", First, "--quantiles", "0.2");
        double share = result
            .GetProperty("predictions")
            .EnumerateArray()
            .Zip(_returns.Column(First), (row, value) => value <= row.GetProperty("quantiles")[0].GetDouble() ? 1 : 0)
            .Average();
        Assert.Equal(0.2, share, 0.04);
    }

    [Fact]
    public void TheValueAtRiskOfOneVariableHasItsTailProbability()
    {
        Fit("--margins", "parametric");
        double loss = Tool.Json("risk", Model, "--sum", $"{First}=1", "--gains", "--levels", "0.95")
            .GetProperty("levels")[0]
            .Number("valueAtRisk");
        Assert.Equal(
            0.05,
            Tool.Json("probability", Model, "--below", string.Create(CultureInfo.InvariantCulture, $"{First}={-loss}"))
                .Number("value"),
            1e-3
        );
    }

    [Fact]
    public void TestsPreferAFittedVineToIndependence()
    {
        JsonElement edge = Fit("--standard-errors").GetProperty("edges")[0];
        Assert.InRange(edge.GetProperty("standardErrors")[0].GetDouble(), 1e-3, 0.5);
        Tool.Succeeds("fit", Data, "--truncate", "0", "--out", PathOf("none.json"));
        JsonElement tests = Tool.Json("compare", Model, PathOf("none.json"), Data);
        Assert.True(
            tests.GetProperty("vuong").Number("statistic") > 5 && tests.GetProperty("clarke").Number("pValue") < 1e-6
        );
        Assert.Equal(
            0.05,
            Tool.Json("test", "fit", PathOf("none.json"), Data, "--replicates", "19").Number("pValue"),
            1e-12
        );
    }

    [Fact]
    public void RealPricesFitWithTheirGaps()
    {
        JsonElement fit = Tool.Json(
            "fit",
            Files.Shared("data/eurostoxx50-prices.csv"),
            "--no-filter",
            "--jumps",
            "real",
            "--scale",
            "prices",
            "--families",
            "gaussian",
            "--truncate",
            "2"
        );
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
        Assert.Subset(
            Table.Load(data, new() { Columns = ["loss"] }).Column("loss").ToHashSet(),
            Table.Load(PathOf("x.csv")).Column("loss").ToHashSet()
        );
        Assert.NotEqual(
            Tool.Succeeds("transform", Model, data).Out,
            Tool.Succeeds("transform", Model, data, "--seed", "1").Out
        );
    }

    [Theory]
    [InlineData("k=2")]
    [InlineData("k=0", "--given", "b=0.01")]
    public void GivenADiscreteVariableSimulationAndPredictionAgree(params string[] given)
    {
        string data = Write(
            "k.csv",
            "a,k,b\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 400)
                        .Select(row =>
                            string.Create(
                                CultureInfo.InvariantCulture,
                                $"{_returns.Column(First)[row]},"
                                    + $"{Math.Clamp(Math.Round(50 * _returns.Column("c")[row]) + 1, 0, 2)},"
                                    + $"{_returns.Column(Second)[row]}\n"
                            )
                        )
                )
        );
        Tool.Succeeds(
            "fit",
            data,
            "--columns",
            given.Length == 1 ? "a,k" : "a,k,b",
            "--discrete",
            "k",
            "--families",
            "gaussian",
            "--out",
            Model
        );
        Tool.Succeeds(["simulate", Model, "--rows", "10000", "--out", PathOf("x.csv"), "--given", .. given]);
        JsonElement quantiles = Tool.Json(
                "predict",
                Model,
                Write("new.csv", $"k,b\n{given[0][2..]},0.01\n"),
                "--response",
                First,
                "--quantiles",
                "0.1,0.5,0.9"
            )
            .GetProperty("predictions")[0]
            .GetProperty("quantiles");
        double[] drawn = Table.Load(PathOf("x.csv")).Column(First);
        Assert.Equal(
            [0.1, 0.5, 0.9],
            quantiles.EnumerateArray().Select(level => drawn.Average(value => value <= level.GetDouble() ? 1 : 0)),
            (a, b) => Math.Abs(a - b) < 0.03
        );
        Tool.Fails(2, "only the values of its sample", "simulate", Model, "--given", "k=0.5");
    }

    [Fact]
    public void RankingCountsEachModelsOwnMargins()
    {
        Fit("--margins", "normal");
        Tool.Succeeds("fit", Data, "--margins", "logistic", "--families", "frank", "--out", PathOf("l.json"));
        foreach (
            JsonElement ranked in Tool.Json("rank", Data, PathOf("l.json"), Model, "--measure", "sdkl")
                .GetProperty("models")
                .EnumerateArray()
        )
        {
            string model = ranked.GetProperty("model").GetString()!;
            Assert.Equal(
                Tool.Json("score", model, Data, "--with-margins").Number("logLikelihood"),
                ranked.Number("logLikelihood"),
                1e-6
            );
            Assert.Equal(JointModel.Load(model).Vine.ParameterCount + 8, ranked.Number("parameters"));
        }
    }

    [Fact]
    public void ATruncatedModelKeepsItsUnitsAndItsFitsWarnings()
    {
        string tied = Write(
            "t.csv",
            "a,b,c\n" + string.Concat(Enumerable.Range(100, 40).Select(row => $"{row},{row % 3},{row * 7 % 40}\n"))
        );
        Assert.Contains(
            "share one value",
            Tool.Succeeds("truncate", tied, "--rule", "vuong", "--families", "frank", "--out", Model).Error
        );
        Tool.Succeeds("simulate", Model, "--out", PathOf("x.csv"));
        Assert.All(Table.Load(PathOf("x.csv")).Column(First), value => Assert.InRange(value, 50, 200));
    }

    [Fact]
    public void AGapInPricesIsNamedAtItsOwnLine()
    {
        string prices = Write(
            "p.csv",
            "a,b\n"
                + string.Concat(
                    Enumerable
                        .Range(2, 30)
                        .Select(line => $"{(line == 9 ? "" : 10 + (line * 7 % 11))},{20 + (line * 5 % 13)}\n")
                )
        );
        Tool.Succeeds("fit", prices, "--scale", "prices", "--order", "oldest", "--out", Model);
        Tool.Fails(1, "line 9, column 'a' is missing", "transform", Model, prices);
    }

    private JsonElement Fit(params string[] options) =>
        Tool.Json(["fit", Data, "--families", "one-parameter", "--out", Model, .. options]);
}
