using System.Globalization;
using System.Text.Json;

namespace VineFunctional.Tests;

public sealed class VisitCommandTests : InFolder
{
    private const string Chicks =
        "data/chick-weights.csv --subject Chick --time Time --response weight --categorical Diet";
    private const string Valves =
        "data/heart-valve.csv --subject num --time time --response log.lvmi --covariates size,sex,bsa,time";

    [Fact]
    public void MissedVisitsAreIntegratedOut()
    {
        JsonElement gumbel = Case("gumbel-gaps");
        Assert.Equal(-2327.05, gumbel.Number("logLikelihood"), 0.05);
        Assert.InRange(gumbel.Number("logLikelihoodError"), 1e-6, 0.05);
        Assert.Equal(["D-vine"], gumbel.Strings("best"));
        JsonElement normal = Case("ar-gaps");
        Assert.Equal(-1365.2, normal.Number("logLikelihood"), 0.05);
        Assert.Equal(-1366.909, Named(normal, "alternatives", "model", "mixed, AR(1)").Number("logLikelihood"), 0.001);
    }

    [Theory]
    [InlineData("one-late-visit")]
    [InlineData("five-late-visits")]
    public void ALateVisitCountsAsItsScheduledOne(string name)
    {
        JsonElement late = Case(name, $"--out {PathOf("model.json")}");
        Assert.Equal(Case("ar-gaps").Number("bic"), late.Number("bic"));
        Assert.Contains("off the schedule", Assert.Single(late.Strings("warnings")));
        JsonElement Predict(string time) =>
            Tool.Json(
                "repeated",
                "predict",
                PathOf("model.json"),
                Write("new.csv", $"id,t,y\n1,1,0\n1,{time},2\n1,3,\n")
            );
        Assert.Equal($"{Predict("2").GetProperty("predictions")}", $"{Predict("2.2").GetProperty("predictions")}");
        Assert.Contains("off the schedule", Assert.Single(Predict("2.2").Strings("warnings")));
        Tool.Fails(
            1,
            "the time 2.1 is not among",
            "repeated",
            "predict",
            PathOf("model.json"),
            Write("near.csv", "id,t,y\n1,2,0\n1,2.1,\n")
        );
    }

    [Fact]
    public void DropoutDoesNotBiasMarginsByVisit()
    {
        JsonElement fit = Case("dropout", "--margins by-visit");
        Assert.All(
            fit.GetProperty("coefficients").EnumerateArray().Where(own => $"{own.GetProperty("name")}" == "intercept"),
            own => Assert.Equal(0, own.Number("value"), 0.1)
        );
        Assert.All(fit.GetProperty("edges").EnumerateArray(), edge =>
            Assert.Equal(0.8, edge.GetProperty("parameters")[0].GetDouble(), 0.03)
        );
    }

    // From R's nlme. The last is lme with corExp(form = ~time, nugget = TRUE).
    [Theory]
    [InlineData(
        Chicks + " --covariates Time,Diet --random Time --margins independent",
        -2408.041,
        9,
        "Time",
        8.4439,
        0.5349
    )]
    [InlineData(
        Chicks + " --covariates Time,Diet,Time:Diet --random Time --margins independent",
        -2400.116,
        12,
        "Time:Diet=3",
        5.1430,
        1.2508
    )]
    [InlineData(
        Chicks + " --covariates Time,Diet --random Time --no-random-intercept --variance power",
        -1976.767,
        9,
        "Time",
        0.4554,
        0.48743
    )]
    [InlineData(Valves + " --random time --margins independent", -92.848, 9, "time", -0.00975, 0.00494)]
    [InlineData(Valves + " --fade", -86.932, 9, "time", -0.008925, 0.004672)]
    public void MixedModelsMeetNlme(
        string arguments,
        double logLikelihood,
        int parameters,
        string name,
        double value,
        double error
    )
    {
        JsonElement fit = Fit(arguments + " --model mixed --standard-errors --truncate 1");
        Assert.Equal(logLikelihood, fit.Number("logLikelihood"), 0.002);
        Assert.Equal(parameters, fit.Number("parameters"));
        JsonElement coefficient = Named(fit, "coefficients", "name", name);
        Assert.Equal(value, coefficient.Number("value"), 0.01 * error);
        Assert.Equal(error, coefficient.Number("standardError"), 0.002 * error);
    }

    [Fact]
    public void ADVineBeatsTheBestMixedModelOfTheChicks()
    {
        JsonElement fit = Fit(
            $"{Chicks} --covariates Time,Diet --variance power --out {PathOf("model.json")} "
                + $"--report {PathOf("fit.html")}"
        );
        Assert.InRange(fit.Number("aic"), 3000, 3971.5);
        Tool.Succeeds(
            "repeated",
            "predict",
            PathOf("model.json"),
            Files.Shared("data/chick-weights.csv"),
            "--predict",
            "all",
            "--out",
            PathOf("all.csv")
        );
        string[][] rows = [.. File.ReadLines(PathOf("all.csv")).Select(line => line.Split(','))];
        Assert.Equal(["subject", "visit", "time", "observed"], rows[0][..4]);
        double[] lowest =
        [
            .. rows.Where(row => row[2] == "0").Select(row => double.Parse(row[4], CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(50, lowest.Count(value => value is > 35 and < 42));
    }

    [Fact]
    public void AColumnMayStillHaveAColonInItsName()
    {
        CopulaData sample = Vine.Load(Files.Model).Simulate(40);
        string data = Write(
            "wide.csv",
            string.Join(
                '\n',
                Enumerable
                    .Range(0, 40)
                    .Select(row =>
                        FormattableString.Invariant($"{row % 2},{row % 3},{sample[row, 0]},{sample[row, 1]}")
                    )
                    .Prepend("a:b,arm,y1,y2")
            )
        );
        string[] Names(string covariates) =>
            [
                .. Tool.Json("repeated", "fit", data, "--response", "y1,y2", "--time", "t", "--covariates", covariates)
                    .GetProperty("coefficients")
                    .EnumerateArray()
                    .Select(own => $"{own.GetProperty("name")}"),
            ];
        Assert.Equal(["intercept", "a:b", "sd"], Names("a:b"));
        Assert.Equal(["intercept", "arm", "arm:t", "t", "sd"], Names("t,arm,arm:t"));
        Tool.Fails(1, "'dose'", "repeated", "fit", data, "--response", "y1,y2", "--covariates", "arm:dose");
    }

    [Fact]
    public void ScalingMeetsTheThesisTables()
    {
        JsonElement scaled = Tool.Json(
            "scaling",
            "--lambdas",
            "4,3,3",
            "--block",
            "1000",
            "--families",
            "clayton",
            "--out",
            PathOf("scaled.json")
        );
        Assert.Equal((32, 10), (scaled.Number("condition"), scaled.Number("smallestBlock")));
        Assert.Equal(
            [0.28, 0.38, 0.29],
            Vine.Load(PathOf("scaled.json")).Edges.Select(edge => Math.Round(edge.Copula.Tau, 2))
        );
        Tool.Fails(2, "three numbers", "scaling", "--lambdas", "4,3", "--block", "1000");
    }

    private static JsonElement Fit(string arguments) =>
        arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [string data, .. string[] rest]
            ? Tool.Json(["repeated", "fit", Files.Shared(data), .. rest])
            : default;

    private static JsonElement Case(string name, string more = "") =>
        Fit($"cases/visits/{name}.csv --subject id --time t --response y {more}");

    private static JsonElement Named(JsonElement json, string list, string field, string name) =>
        json.GetProperty(list).EnumerateArray().Single(own => own.GetProperty(field).GetString() == name);
}
