using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Gaps and censored values count by their likelihood, with no option but the one that marks them.</summary>
public sealed class GapCaseTests : InFolder
{
    private string Model => PathOf("model.json");

    [Fact]
    public void AColumnThatIsMissingWhereAnotherIsHighKeepsItsMarginAndItsTau()
    {
        Assert.Equal(0.494, FirstTau(Tool.Json("fit", Case("half-missing"), "--out", Model)), 0.05);
        Assert.Equal(0.5, Tool.Json("probability", Model, "--above", "b=0").Number("value"), 0.04);
    }

    [Fact]
    public void ImputedValuesHaveTheMeanOfMaximumLikelihood()
    {
        Table table = Table.Load(Case("gaps-follow-another-column"));
        Imputation filled = table.Impute(table.Fit().Model, new() { Draws = 10 });
        Assert.Equal(130.06, Enumerable.Range(0, 10).Average(draw => filled.Column("temp", draw).Average()), 0.5);
    }

    [Fact]
    public void ASparseColumnCostsTheOthersNothing() =>
        Assert.InRange(
            Tool.Json("fit", Case("sparse-column"), "--families", "gaussian").Number("logLikelihood"),
            1017,
            1040
        );

    [Theory]
    [InlineData("one-limit", -0.020, 0.993, 0.495)]
    [InlineData("varied-limits", -0.014, 1.003, 0.497)]
    public void LossesAtTheirLimitsAreCensored(string name, double location, double scale, double tau)
    {
        string[] options =
        [
            "--censored",
            "loss=censored",
            "--margins",
            "lognormal",
            "--families",
            "gaussian",
            "--joint",
        ];
        Assert.Equal(tau, FirstTau(Tool.Json(["fit", Case(name), .. options, "--out", Model])), 0.002);
        using JsonDocument saved = JsonDocument.Parse(File.ReadAllText(Model));
        Assert.Equal(location, saved.RootElement.GetProperty("margins")[0].Number("location"), 0.001);
        Assert.Equal(scale, saved.RootElement.GetProperty("margins")[0].Number("scale"), 0.001);
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 12)]
    public void ValuesBelowADetectionLimitAreNegativeOnlyIfTheOthersShowIt(bool isGamma, int negativeColumns)
    {
        var random = new Random(1);
        double Gamma() => -Math.Log(random.NextDouble() * random.NextDouble());
        double Normal() => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 4.5;
        string Cell(int _) =>
            (isGamma ? Gamma() : Normal()) is var x && x < (isGamma ? 1.4 : 0.1)
                ? (isGamma ? "<1.4" : "<0.1")
                : FormattableString.Invariant($"{x:F4}");
        static string Row(Func<int, string> cell) => string.Join(',', Enumerable.Range(0, 12).Select(cell)) + "\n";
        string rows = string.Concat(Enumerable.Range(0, isGamma ? 100 : 400).Select(_ => Row(Cell)));
        string file = Write("lab.csv", Row(place => $"x{place}") + rows);
        Tool.Succeeds("fit", file, "--families", "independence", "--out", Model);
        Conditional all = JointModel.Load(Model).Given([]);
        Assert.Equal(
            negativeColumns,
            Enumerable.Range(0, 12).Count(place => all.Quantiles($"x{place}", [0.01])[0] < 0)
        );
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("empirical")]
    [InlineData("kernel")]
    [InlineData("pareto")]
    public void ADetectionLimitIsAnInterval(string margins)
    {
        JsonElement fit = Tool.Json("fit", Case("detection-limit"), "--margins", margins, "--out", Model);
        Assert.Equal(0.494, FirstTau(fit), 0.025);
        double share = File.ReadLines(Case("detection-limit")).Skip(1).Average(line => line.Contains(",<") ? 1 : 0);
        Assert.Equal(share, Tool.Json("probability", Model, "--below", "b=0.776").Number("value"), 0.02);
    }

    [Fact]
    public void AFirstRowOfLimitsIsData() =>
        Assert.Equal(61, Tool.Json("fit", Files.Reference("cases/cells/first-row-all-censored.csv")).Number("rows"));

    [Theory]
    [InlineData("a;b;hit\n1,5;<0,5;no\n2,5;> 3;no\n0,7;1,25;yes\n", ';')]
    [InlineData("a,b,hit\n1.5,<=0.5,0\n2.5,≥3,0\n0.7,1.25,1\n", ',')]
    public void ImputeDrawsWithinEachIntervalAndChangesNothingElse(string text, char separator)
    {
        Tool.Succeeds("fit", Case("detection-limit"), "--out", Model);
        Tool.Succeeds("impute", Model, Write("new.csv", text), "--censored", "a=hit", "--out", PathOf("out.csv"));
        Table filled = Table.Load(PathOf("out.csv"));
        Assert.Equal([1.5, 2.5], filled.Column("a")[..2]);
        Assert.True(filled.Column("a")[2] > 0.7 && filled.Column("b") is [> 0 and < 0.5, > 3, 1.25]);
        Assert.Equal(
            text.Split('\n')[..4].Select(line => line.Split(separator)[2]),
            File.ReadLines(PathOf("out.csv")).Select(line => line.Split(separator)[2])
        );
        Tool.Fails(1, "no column 'other'", "score", Model, PathOf("new.csv"), "--censored", "a=other");
    }

    [Fact]
    public void AMethodThatNeedsExactValuesNamesTheCensoredCell()
    {
        Tool.Fails(1, "line 8, column 'a' is censored", "test", "gaussian", Case("detection-limit"));
        Tool.Fails(1, "is censored", "fit", Case("detection-limit"), "--scale", "prices", "--order", "oldest");
        Assert.Throws<ArgumentException>(() => Table.Load(Case("detection-limit")).Column("b"));
    }

    // The reference values are maximum likelihood in SciPy, with a Gumbel copula.
    [Theory]
    [InlineData("loss-alae", "--columns loss,alae --censored loss=censored --margins lomax", 1.4466, -31749.091)]
    [InlineData(
        "loss-alae",
        "--columns loss,alae --censored loss=censored --margins lomax --joint",
        1.4533,
        -31748.812
    )]
    [InlineData("loss-alae", "--columns loss,alae --censored loss=censored --margins lognormal", 1.4534, -31785.416)]
    [InlineData(
        "kidney-infections",
        "--observed first=first_infected,second=second_infected --margins weibull",
        1.2156,
        -339.326
    )]
    [InlineData(
        "kidney-infections",
        "--observed first=first_infected,second=second_infected --margins weibull --joint",
        1.2287,
        -339.304
    )]
    public void CensoredFitsMeetTheReference(string name, string options, double theta, double logLikelihood)
    {
        string data = Files.Shared($"data/{name}.csv");
        JsonElement fit = Tool.Json([
            "fit",
            data,
            .. options.Split(' '),
            "--families",
            "gumbel",
            "--no-rotations",
            "--out",
            Model,
        ]);
        Assert.Equal(1 - (1 / theta), FirstTau(fit), 0.0005);
        Assert.Equal(logLikelihood, Tool.Json("score", Model, data, "--with-margins").Number("logLikelihood"), 0.005);
    }

    [Fact]
    public void RepeatedTimesAreCensoredByAColumnOrByTheirCells()
    {
        string[][] rows =
        [
            .. File.ReadLines(Files.Shared("data/kidney-infections.csv")).Skip(1).Select(line => line.Split(',')),
        ];
        string Cell(string time, string isSeen) => isSeen == "1" ? time : $">{time}";
        string cells = Write(
            "cells.csv",
            string.Join(
                '\n',
                rows.Select(row => $"{Cell(row[0], row[1])},{Cell(row[2], row[3])}").Prepend("first,second")
            )
        );
        string[] fit = ["repeated", "fit", "--response", "first,second", "--margins", "gamma"];
        string[] marks = ["--observed", "first=first_infected,second=second_infected"];
        double marked = Tool.Json([.. fit, Files.Shared("data/kidney-infections.csv"), .. marks])
            .Number("logLikelihood");
        Assert.Equal(marked, Tool.Json([.. fit, cells]).Number("logLikelihood"), 1e-9);
        Assert.InRange(marked, -343, -338);
    }

    private static double FirstTau(JsonElement fit) => fit.GetProperty("edges")[0].Number("tau");

    private static string Case(string name) => Files.Reference($"cases/gaps/{name}.csv");
}
