using System.Globalization;
using System.Text.Json;

namespace VineFunctional.Tests;

public sealed class IntervalTests : InFolder
{
    private static string Case(string name) => Files.Reference($"cases/intervals/{name}.csv");

    private static double[] Ends(JsonElement json) => [.. json.EnumerateArray().Select(end => end.GetDouble())];

    private static void Holds(JsonElement value, JsonElement interval)
    {
        Assert.InRange(value.GetDouble(), Ends(interval)[0], Ends(interval)[1]);
        Assert.True(Ends(interval)[0] < Ends(interval)[1]);
    }

    [Fact]
    public void WithoutResamplesTheErrorIsCalledNumericalAndTheOptionIsNamed()
    {
        Tool.Succeeds("fit", Case("sample-of-300"), "--margins", "parametric", "--out", PathOf("m.json"));
        string[] question = ["probability", PathOf("m.json"), "--above", "a=3,b=6"];
        Assert.Matches(@"probability +0\.001\d?\d?\r?\nnumerical error .*\n.*--resamples", Tool.Succeeds(question).Out);
        Assert.Equal(JsonValueKind.Null, Tool.Json(question).GetProperty("valueInterval").ValueKind);
    }

    [Fact]
    public void EveryAnswerHasItsInterval()
    {
        string model = PathOf("m.json");
        Tool.Succeeds("fit", Case("sample-of-300"), "--margins", "parametric", "--resamples", "40", "--out", model);
        JsonElement chance = Tool.Json("probability", model, "--above", "a=3,b=6");
        Holds(chance.GetProperty("value"), chance.GetProperty("valueInterval"));
        Assert.True(Ends(chance.GetProperty("valueInterval"))[1] > 3 * chance.Number("value"));

        JsonElement risk = Tool.Json("risk", model, "--report", PathOf("risk.html")).GetProperty("levels")[1];
        Holds(risk.GetProperty("valueAtRisk"), risk.GetProperty("valueAtRiskInterval"));
        Holds(risk.GetProperty("expectedShortfall"), risk.GetProperty("expectedShortfallInterval"));
        Assert.Contains("95% interval", File.ReadAllText(PathOf("risk.html")));

        string[] maxima = ["maxima", model, "--block", "12", "--columns", "a,b", "--units"];
        JsonElement all = Tool.Json([.. maxima, "--at", "3,6"]).GetProperty("allExceed");
        Holds(all.GetProperty("returnPeriod"), all.GetProperty("returnPeriodInterval"));
        JsonElement curve = Tool.Json([.. maxima, "--return-period", "100"]);
        Holds(curve.GetProperty("mostLikely")[1], curve.GetProperty("mostLikelyIntervals")[1]);

        JsonElement distance = Tool.Json("distance", model, "independence");
        Holds(distance.GetProperty("value"), distance.GetProperty("valueInterval"));

        string[] predict = ["predict", model, Write("rows.csv", "a,c\n1,1\n2,0.5\n"), "--response", "b"];
        JsonElement row = Tool.Json([.. predict, "--out", PathOf("p.csv")]).GetProperty("predictions")[1];
        Holds(row.GetProperty("quantiles")[2], row.GetProperty("quantileIntervals")[2]);
        Assert.EndsWith("b 95% lower,b 95% upper", File.ReadLines(PathOf("p.csv")).First());
    }

    [Theory]
    [InlineData("patient")]
    [InlineData("school", "--subject", "school")]
    public void ASubjectsRowsAreResampledTogetherWhereverTheyStand(string name, params string[] option)
    {
        var random = new Random(1);
        double[] own = [.. Enumerable.Range(0, 100).Select(_ => random.NextDouble())];
        IEnumerable<string> rows = Enumerable
            .Range(0, 900)
            .Select(row =>
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"P{row % 100},{own[row % 100] + (0.01 * random.NextDouble())},{random.NextDouble()}\n"
                )
            );
        string table = Write("visits.csv", $"{name},a,b\n" + string.Concat(rows));
        string[] fit = ["fit", table, "--columns", "a,b", "--margins", "normal", "--families", "gaussian", .. option];
        Assert.Contains("100 subjects", Tool.Succeeds([.. fit, "--resamples", "100", "--out", PathOf("m.json")]).Error);
        (double lower, double upper) = JointModel
            .Load(PathOf("m.json"))
            .IntervalOf(model => model.Given([]).Quantiles("a", [0.5])[0]);
        Assert.InRange((upper - lower) / 3.92 / Math.Sqrt(1.0 / 12 / 100), 0.75, 1.25);
    }

    [Fact]
    public void FewSubjectsAreRefusedAndALevelOfOneRowGivesNoInterval()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 120)
            .Select(row => $"P{row * 7 % 6},{(row == 50 ? "rare" : "ab"[row * 31 % 7 % 2])},{row * 37 % 101}\n");
        string[] fit = ["--margins", "auto,x=normal", "--families", "gaussian", "--resamples", "40"];
        Assert.Contains(
            "10 subjects",
            Tool.Run(["fit", Write("few.csv", "patient,kind,x\n" + string.Concat(rows)), .. fit]).Error
        );
        string table = Write("rare.csv", "other,kind,x\n" + string.Concat(rows));
        Tool.Succeeds(["fit", table, .. fit, "--exclude", "other", "--out", PathOf("m.json")]);
        JsonElement found = Tool.Json("probability", PathOf("m.json"), "--above", "x=50", "--given", "kind=rare");
        Assert.Equal(JsonValueKind.Null, found.GetProperty("valueInterval").ValueKind);
    }

    [Fact]
    public void ACheckpointServesMoreResamples()
    {
        string[] fit = ["fit", Case("sample-of-300"), "--margins", "parametric", "--resamples"];
        Tool.Succeeds([.. fit, "3", "--checkpoint", PathOf("c")]);
        Tool.Succeeds([.. fit, "5", "--checkpoint", PathOf("c"), "--out", PathOf("a.json")]);
        Tool.Succeeds([.. fit, "5", "--threads", "1", "--out", PathOf("b.json")]);
        Assert.Equal(File.ReadAllText(PathOf("a.json")), File.ReadAllText(PathOf("b.json")));
    }

    [Fact]
    public void LevelsThatAreNoiseGainNothingOnHeldOutOrNewRows()
    {
        JsonElement fit = Tool.Json("fit", Case("many-levels"), "--validate", "3", "--out", PathOf("m.json"));
        Assert.InRange(fit.GetProperty("heldOut").Number("logLikelihood"), -0.01, 0.005);
        JsonElement score = Tool.Json("score", PathOf("m.json"), Case("many-levels-new"));
        Assert.InRange(score.Number("logLikelihood") / score.Number("rows"), -0.01, 0.01);
    }

    [Fact]
    public void ManyLevelsThatMatterKeepTheirDependence()
    {
        var random = new Random(2);
        double Normal() => Math.Sqrt(-2 * Math.Log(random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        double[] means = [.. Enumerable.Range(0, 60).Select(_ => Normal())];
        string Rows(int count) =>
            "shop,x\n"
            + string.Concat(
                Enumerable
                    .Range(0, count)
                    .Select(row => FormattableString.Invariant($"s{row % 60},{means[row % 60] + Normal()}\n"))
            );
        Tool.Succeeds("fit", Write("old.csv", Rows(1200)), "--out", PathOf("m.json"));

        // Known means give half of ln (1 + their variance) a row.
        double most = 0.5 * Math.Log(1 + means.Average(mean => Math.Pow(mean - means.Average(), 2)));
        Assert.InRange(
            Tool.Json("score", PathOf("m.json"), Write("new.csv", Rows(3000))).Number("logLikelihood") / 3000,
            most - 0.07,
            most + 0.03
        );
    }
}
