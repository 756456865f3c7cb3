using System.Text.Json;

namespace VineFunctional.Tests;

public sealed class RepeatedCommandTests : InFolder
{
    private static readonly string[] s_heartValve =
    [
        "--subject",
        "num",
        "--time",
        "time",
        "--response",
        "log.lvmi",
        "--covariates",
        "size,sex,bsa,time",
        "--visits",
        "5",
    ];

    [Fact]
    public void HeartValvesMeetTheReference()
    {
        string data = Files.Shared("data/heart-valve.csv");
        JsonElement fit = Tool.Json(["repeated", "fit", data, .. s_heartValve, "--out", PathOf("model.json")]);
        JsonElement[] edges = [.. fit.GetProperty("edges").EnumerateArray()];
        Assert.Equal(
            ["frank 0", "gumbel 180", "gumbel 180", "frank 0"],
            edges.Select(edge => $"{edge.GetProperty("family")} {edge.GetProperty("rotation")}")
        );
        Assert.Equal(
            [5.5148, 2.1246, 2.2543, 9.5383],
            edges.Select(edge => edge.GetProperty("parameters")[0].GetDouble()),
            (a, b) => Math.Abs(a - b) < 1e-3
        );
        Assert.Equal(-85.185, fit.Number("logLikelihood"), 0.02);
        Assert.Equal(190.37, fit.Number("aic"), 0.02);
        Assert.Equal(230.4, fit.Number("bic"), 0.05);
        var others = fit.GetProperty("alternatives")
            .EnumerateArray()
            .ToDictionary(other => other.GetProperty("model").GetString()!);
        foreach (
            (string model, double logLikelihood, int parameters) in new[]
            {
                ("mixed, independent", -128.505, 7),
                ("mixed, AR(1)", -108.895, 8),
                ("mixed, general, without time", -99.446, 16),
                ("D-vine, Gaussian pairs", -102.652, 11),
            }
        )
        {
            Assert.Equal(logLikelihood, others[model].Number("logLikelihood"), 0.02);
            Assert.Equal(parameters, others[model].Number("parameters"));
        }

        Assert.Equal(270.4, others["mixed, AR(1)"].Number("bic"), 0.05);
        Assert.Equal(305.3, others["mixed, general, without time"].Number("bic"), 0.05);
        var fourth = Tool.Json("repeated", "predict", PathOf("model.json"), data)
            .GetProperty("predictions")
            .EnumerateArray()
            .Where(own => own.Number("visit") == 4)
            .ToDictionary(own => own.GetProperty("subject").GetString()!, Quantiles);
        Assert.Equal(
            [4.476, 4.712, 5.098, 4.685, 5.001, 5.411, 5.049, 5.480, 5.902],
            [.. fourth["64"], .. fourth["3"], .. fourth["16"]],
            (double a, double b) => Math.Abs(a - b) < 0.005
        );
    }

    [Fact]
    public void ModelAHasAVineForEachNumberOfVisits()
    {
        string data = Files.Shared("data/heart-valve.csv");
        Tool.Succeeds(["repeated", "fit", data, .. s_heartValve, "--model", "a", "--out", PathOf("a.json")]);
        JsonElement vines = JsonElement.Parse(File.ReadAllText(PathOf("a.json"))).GetProperty("vines");
        Assert.Equal([2, 3, 4, 5], vines.EnumerateArray().Select(vine => vine.Strings("variables").Length));
        Assert.NotEmpty(
            Tool.Json("repeated", "predict", PathOf("a.json"), data).GetProperty("predictions").EnumerateArray()
        );
    }

    [Fact]
    public void TheOriginOfTimeChangesNoEffectAndAConstantVisitIsRefused()
    {
        // Subjects with a low response drop out.
        string[] Command(int origin, bool fromBaseline = false)
        {
            var noise = new MathNet.Numerics.Distributions.Normal(new MathNet.Numerics.Random.Xorshift(1));
            List<string> lines = ["id,t,arm,y"];
            for (int id = 0; id < 120; id++)
            {
                (double own, double y) = (noise.Sample(), 0);
                for (int visit = 0; visit < 4 && y > -1.2; visit++)
                {
                    y = fromBaseline && visit == 0 ? 0 : own + (0.5 * noise.Sample()) + (0.3 * visit * (id % 2));
                    lines.Add(FormattableString.Invariant($"{id},{origin + visit},{id % 2},{y}"));
                }
            }

            string data = Write($"{origin}.csv", string.Join('\n', lines));
            return
            [
                "repeated",
                "fit",
                data,
                "--subject",
                "id",
                "--time",
                "t",
                "--response",
                "y",
                "--covariates",
                "arm,t,t:arm",
                "--families",
                "gaussian",
            ];
        }

        double Fit(int origin, string how) =>
            Tool.Json([.. Command(origin), "--margins", "normal", "--estimate", how]).Number("logLikelihood");
        Assert.Equal(Fit(0, "together"), Fit(2015, "together"), 0.02);
        Assert.True(Fit(0, "together") > Fit(0, "separately"));
        Tool.Fails(1, "at visit 1 is the same", [.. Command(0, fromBaseline: true), "--variance", "by-visit"]);
    }

    [Fact]
    public void AStoredModelPredictsANewSubjectByTheNormalFormula()
    {
        string model = Path.Join(Path.GetDirectoryName(Files.Model), "..", "tests", "reference", "repeated-v1.json");
        string data = Write("new.csv", "id,month,y,arm\nP 7,6,,b\nP 7,0,3.5,b\n");
        JsonElement only = Assert.Single(
            Tool.Json("repeated", "predict", model, data, "--quantiles", "0.5,0.975")
                .GetProperty("predictions")
                .EnumerateArray()
        );
        Assert.Equal([2.7, 2.7 + (1.6 * 1.959963985)], Quantiles(only), (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Equal(
            3,
            Tool.Json("repeated", "predict", model, data, "--draws", "3")
                .GetProperty("predictions")[0]
                .GetProperty("draws")
                .GetArrayLength()
        );
        Tool.Fails(1, "the level 'c'", "repeated", "predict", model, Write("level.csv", "id,month,y,arm\n1,0,1,c\n"));
        Tool.Fails(2, "--seed needs --draws", "repeated", "predict", model, data, "--seed", "1");
        Tool.Fails(
            1,
            "two visits at time 0",
            "repeated",
            "predict",
            model,
            Write("twice.csv", "id,month,y,arm\n1,0,1,a\n1,0,2,a\n")
        );
        string withMargins = File.ReadAllText(model)
            .Replace("\"diagonal\"", "\"margins\": [], \"diagonal\"", StringComparison.Ordinal);
        Tool.Fails(
            1,
            "has no place in a vine of visits",
            "repeated",
            "predict",
            Write("margins.json", withMargins),
            data
        );
        Tool.Fails(1, "not a model of repeated measurements", "repeated", "predict", Files.Model, data);
    }

    [Fact]
    public void AWideTableGivesTheFitOfItsLongForm()
    {
        CopulaData sample = Vine.Load(Files.Model).Simulate(80);
        string Cell(int row, int visit) =>
            (row + visit) % 9 == 0 ? "NA" : FormattableString.Invariant($"{sample[row, visit]:R}");
        string Group(int row) => row % 2 == 0 ? "even" : "odd";
        IEnumerable<int> rows = Enumerable.Range(0, 80);
        string wide = Write(
            "wide.csv",
            string.Join(
                '\n',
                rows.Select(row => $"s{row},{Group(row)},{Cell(row, 0)},{Cell(row, 1)},{Cell(row, 2)}")
                    .Prepend("id,g,a,b,c")
            )
        );
        string tall = Write(
            "long.csv",
            string.Join(
                '\n',
                Enumerable
                    .Range(0, 3)
                    .SelectMany(visit => rows.Select(row => $"s{row},{Group(row)},{visit + 1},{Cell(row, visit)}"))
                    .Prepend("id,g,t,y")
            )
        );
        string[] common = ["--subject", "id", "--time", "t", "--covariates", "g,t"];
        Assert.Equal(
            Tool.Json(["repeated", "fit", tall, "--response", "y", .. common]).Number("bic"),
            Tool.Json(["repeated", "fit", wide, "--response", "a,b,c", .. common]).Number("bic")
        );
        double Likelihood(string model) =>
            Tool.Json(
                    "repeated",
                    "fit",
                    Write(
                        "whole.csv",
                        string.Join(
                            '\n',
                            File.ReadLines(wide).Where(line => !line.Contains("NA", StringComparison.Ordinal))
                        )
                    ),
                    "--subject",
                    "id",
                    "--response",
                    "a,b,c",
                    "--model",
                    model
                )
                .Number("logLikelihood");
        Assert.Equal(Likelihood("b"), Likelihood("a"), 1e-9);
        Tool.Fails(2, "--subject is missing", "repeated", "fit", tall, "--response", "y");
    }

    private static double[] Quantiles(JsonElement prediction) =>
        [.. prediction.GetProperty("quantiles").EnumerateArray().Select(value => value.GetDouble())];
}
