using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class FitCommandTests : InFolder
{
    private static readonly FitOptions s_quick = new() { Families = Families.OneParameter };

    private static readonly Dictionary<string, FitOptions> s_options = new()
    {
        ["--criterion bic"] = s_quick with { Criterion = Criterion.Bic },
        ["--criterion loglik"] = s_quick with { Criterion = Criterion.LogLikelihood },
        ["--criterion mbicv --dependence-prior 1e-9"] = s_quick with
        {
            Criterion = Criterion.Mbicv,
            DependencePrior = 1e-9,
        },
        ["--structure cvine --truncate 2"] = s_quick with { Shape = Shape.CVine, Truncation = 2 },
        ["--structure dvine --estimator itau"] = s_quick with
        {
            Shape = Shape.DVine,
            Estimator = Estimator.TauInversion,
        },
        ["--edge-weight rho --threshold 0.2"] = s_quick with { EdgeWeight = EdgeWeight.Rho, Threshold = 0.2 },
        ["--independence-test 1e-12 --no-rotations"] = s_quick with { IndependenceLevel = 1e-12, Rotations = false },
        ["--truncate 0 --threads 1"] = s_quick with { Truncation = 0 },
    };

    public static TheoryData<string> OptionLines => [.. s_options.Keys];

    [Theory]
    [InlineData("classic", -9821.3)]
    [InlineData("one-parameter", -9454.5)]
    public void DaxReachesThePeersAicAndItsModelHasADistance(string families, double aic)
    {
        string dax = Files.Shared("data/dax-copula-data.csv");
        JsonElement fit = Tool.Json(
            "fit",
            dax,
            "--method",
            "dissmann",
            "--scale",
            "copula",
            "--families",
            families,
            "--out",
            PathOf("m.json")
        );
        Assert.InRange(fit.Number("aic"), -9900, aic);
        Assert.Equal(
            fit.Number("logLikelihood"),
            Tool.Json("score", PathOf("m.json"), dax, "--scale", "copula").Number("logLikelihood"),
            1e-6
        );

        JsonElement distance = Tool.Json("distance", PathOf("m.json"), "gaussian", "--measure", "sdkl");
        Assert.InRange(distance.Number("value"), 0.1, 100);
        Assert.Equal(fit.Number("sdklToGaussian"), distance.Number("value"));
        Assert.Equal(JsonValueKind.Null, distance.GetProperty("standardError").ValueKind);
    }

    [Theory]
    [MemberData(nameof(OptionLines))]
    public void OptionsReachTheFit(string line)
    {
        Tool.Succeeds([
            "fit",
            Files.Sample,
            "--method",
            "dissmann",
            "--families",
            "one-parameter",
            "--margins",
            "empirical",
            "--out",
            PathOf("m.json"),
            .. line.Split(' '),
        ]);
        Assert.Equal(Vine.Fit(Table.Load(Files.Sample).ToCopulaData(), s_options[line]), Vine.Load(PathOf("m.json")));
    }

    [Fact]
    public void JsonNamesTheVariablesAndLeavesIndependenceOut()
    {
        JsonElement fit = Tool.Json("fit", Files.Sample, "--structure", Files.Model, "--criterion", "bic");
        Assert.Equal(Vine.Load(Files.Model).Names, fit.Strings("variables"));
        Assert.Equal(1000, fit.Number("rows"));
        Assert.Equal((2 * fit.Number("parameters")) - (2 * fit.Number("logLikelihood")), fit.Number("aic"), 1e-9);
        Assert.True(
            fit.Number("aic") < fit.Number("gic") && fit.Number("gic") < fit.Number("bic") && fit.Number("seconds") > 0
        );

        JsonElement[] edges = [.. fit.GetProperty("edges").EnumerateArray()];
        Assert.Equal([1.0, 1, 1, 1, 1, 2, 2, 2], edges.Select(edge => edge.Number("tree")));
        Assert.Equal(["bonds", "banks"], edges[0].Strings("pair"));
        Assert.Equal(["energy"], edges[5].Strings("given"));
        Assert.Equal(("clayton", 270.0), (edges[0].GetProperty("family").GetString(), edges[0].Number("rotation")));
        double theta = edges[0].GetProperty("parameters")[0].GetDouble();
        Assert.Equal(-theta / (theta + 2), edges[0].Number("tau"), 1e-12);
    }

    [Fact]
    public void ColumnsAreChosenInOrder()
    {
        string path = Write("t.csv", File.ReadAllText(Files.Sample).Replace("banks", "\"big, banks\""));
        Assert.Equal(
            ["energy", "big, banks"],
            Tool.Json("fit", path, "--columns", "energy, \"big, banks\"", "--families", "t,frank").Strings("variables")
        );
    }

    [Fact]
    public void TheTableStaysShortForManyVariablesAndEndsWithTheDistance()
    {
        CsvWriter.Save(Copulas.Clayton(2, VineStructure.DVine(Enumerable.Range(0, 40))).Simulate(50), PathOf("t.csv"));
        string[] lines = Tool.Succeeds("fit", PathOf("t.csv"), "--families", "clayton", "--truncate", "2")
            .Out.TrimEnd()
            .Split('\n');
        Assert.InRange(lines.Length, 10, 32);
        Assert.StartsWith("sdKL to Gaussian", lines[^1]);
    }

    [Fact]
    public void NotesAndWarningsGoToStandardError()
    {
        string rows = string.Concat(
            Enumerable.Range(1, 9).Select(day => $"2024-01-{day:00},{day * 7 % 23}.5,{day * 5 % 23}.5\n")
        );
        Outcome outcome = Tool.Succeeds("fit", Write("t.csv", "day,a,b\n" + rows), "--json");
        Assert.Contains("set aside column 'day'", outcome.Error);
        Assert.Contains("9 rows are too few", outcome.Error);
        Assert.Equal(9, JsonElement.Parse(outcome.Out).Number("rows"));
    }

    [Theory]
    [InlineData("a,b\n1,2\n1,3\n", "raw", "t.csv: column 'a' is constant")]
    [InlineData("a,b\n1,2\n", "raw", "only one row")]
    [InlineData("a\n1\n2\n", "raw", "t.csv: the data has one column")]
    [InlineData("a,b\n1,1\n\n3,NA\n4,5\n", "prices", "t.csv: column 'b' has no values")]
    [InlineData("a,b\n0.1,0.2\n0.3,4\n", "copula", "t.csv: line 3, column 'b' is 4")]
    [InlineData("a,b\n0.1,0.2\n0.3,1\n", "copula", "t.csv: line 3, column 'b' is exactly 1")]
    public void BadDataLeavesTheOldModelWhole(string text, string scale, string cause)
    {
        Tool.Fails(
            1,
            cause,
            "fit",
            Write("t.csv", text),
            "--scale",
            scale,
            "--margins",
            "empirical",
            "--json",
            "--out",
            Write("m.json", "old")
        );
        Assert.Equal("old", File.ReadAllText(PathOf("m.json")));
        Assert.Equal(["m.json", "t.csv"], Listing);
    }

    [Fact]
    public void TheDestinationIsCheckedFirst()
    {
        string data = Write("t.csv", "not a table");
        Tool.Fails(1, "folder does not exist", "fit", data, "--out", PathOf("no/m.json"));
        Tool.Fails(1, "is a folder", "fit", data, "--out", Folder);
        Tool.Fails(1, "is an input", "fit", data, "--out", PathOf("./t.csv"));
        if (!OperatingSystem.IsWindows())
        {
            Directory.CreateSymbolicLink(PathOf("again"), Folder);
            Tool.Fails(1, "is an input", "fit", data, "--out", PathOf("again/t.csv"));
        }
    }
}
