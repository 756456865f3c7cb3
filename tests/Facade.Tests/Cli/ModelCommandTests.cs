using System.Text.Json;
using VineFunctional.Cli;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class ModelCommandTests : InFolder
{
    private static readonly Vine s_model = Vine.Load(Files.Model);

    [Theory]
    [InlineData("risk", "--draws", "5")]
    [InlineData("risk", "--horizon", "5000")]
    [InlineData("risk", "--levels", "1.5")]
    [InlineData("maxima", "--block", "0.5")]
    [InlineData("distance", "gaussian", "--measure", "dkl", "--coverage", "2")]
    public void AnOptionOutOfRangeIsAWrongCommandLine(string command, params string[] options)
    {
        Outcome outcome = Tool.Run([command, Files.Model, .. options]);
        Assert.Equal(2, outcome.Code);
        Assert.DoesNotContain("Parameter", outcome.Error);
    }

    [Theory]
    [InlineData("", "it is empty")]
    [InlineData("{ \"format\": \"vinefunc", "it may have been cut short")]
    public void ABrokenModelIsToldInOurOwnWords(string text, string cause)
    {
        string error = Tool.Run("simulate", Write("broken.json", text)).Error;
        Assert.EndsWith(cause, error.TrimEnd());
        Assert.DoesNotContain("isFinalBlock", error);
    }

    [Fact]
    public void TheSampleIsWhatItsCommandMakes()
    {
        string csv = Tool.Succeeds("simulate", Files.Model, "--rows", "1000", "--seed", "1").Out;
        Assert.Equal(Values(Files.Sample), Values(Write("t.csv", csv)), Near);
    }

    [Theory]
    [InlineData("random", Sampler.PseudoRandom)]
    [InlineData("sobol", Sampler.Sobol)]
    public void PiecesJoinIntoOneSimulation(string word, Sampler sampler)
    {
        Assert.Equal(
            100_000,
            Tool.Json(
                    "simulate",
                    Files.Model,
                    "--rows",
                    "1e5",
                    "--seed",
                    "-4",
                    "--sampler",
                    word,
                    "--out",
                    PathOf("t.csv")
                )
                .Number("rows")
        );
        Assert.Equal(
            s_model.Simulate(100_000, new() { Seed = -4, Sampler = sampler }).ToMatrix().Cast<double>(),
            Values(PathOf("t.csv"))
        );
    }

    [Fact]
    public void JsonWithoutAFileHoldsNoRows()
    {
        Outcome outcome = Tool.Succeeds("simulate", Files.Model, "--rows", "5", "--json");
        Assert.Equal(5, JsonElement.Parse(outcome.Out).Number("rows"));
        Assert.Contains("--out", outcome.Error);
    }

    [Fact]
    public void ScoringNeedsOnlyTheModelsColumns()
    {
        string model = PathOf("m.json");
        Vine.Gaussian(
                new[,]
                {
                    { 1, 0.6 },
                    { 0.6, 1 },
                }
            )
            .WithNames(["a", "b"])
            .Save(model);
        JsonElement score = Tool.Json(
            "score",
            model,
            Write("t.csv", "b,junk,a\n0.5,12%,0.5\n"),
            "--scale",
            "copula",
            "--per-row"
        );
        Assert.Equal(-Math.Log(0.8), score.Number("logLikelihood"), 1e-14);
        Assert.Equal(
            score.Number("logLikelihood"),
            Assert.Single(score.GetProperty("logDensities").EnumerateArray()).GetDouble()
        );
        Tool.Fails(1, "--scale raw", "score", model, Write("t.csv", "a,b\n1,2\n"));
        Tool.Fails(1, "t.csv: there is no column 'a'", "score", model, Write("t.csv", "b,c\n1,2\n"));
    }

    [Theory]
    [InlineData("score")]
    [InlineData("transform")]
    public void AValueOfExactly0IsRefused(string command)
    {
        string data = Write("t.csv", File.ReadAllText(Files.Sample) + "0.5,0,0.5,0.5,1,0.5\n");
        Tool.Fails(1, "line 1002, column 'insurers' is exactly 0", command, Files.Model, data);
        Tool.Succeeds(command, Files.Model, data, "--scale", "raw");
    }

    [Fact]
    public void TheInverseTransformUndoesTheTransformWithoutRanking()
    {
        Tool.Succeeds("transform", Files.Model, Files.Sample, "--scale", "copula", "--out", PathOf("w.csv"));
        Table levels = Table.Load(PathOf("w.csv"));
        Assert.InRange(Concordance.KendallTau(levels.Column("banks"), levels.Column("insurers")), -0.07, 0.07);
        Assert.Equal(
            Values(Files.Sample),
            Values(Write("u.csv", Tool.Succeeds("transform", Files.Model, PathOf("w.csv"), "--inverse").Out)),
            Near
        );
        Tool.Fails(
            2,
            "only --scale is copula",
            "transform",
            Files.Model,
            PathOf("w.csv"),
            "--inverse",
            "--scale",
            "raw"
        );
    }

    [Theory]
    [InlineData("--draws 5000 --seed 3", Measure.KullbackLeibler)]
    [InlineData("--measure mckl --draws 5000 --seed 3", Measure.MonteCarlo)]
    [InlineData("--measure akl --grid 3 --coverage 0.9", Measure.Approximate)]
    [InlineData("--measure dkl --grid 3 --coverage 0.9", Measure.Diagonal)]
    [InlineData("--measure sdkl --grid 3 --coverage 0.9", Measure.SingleDiagonal)]
    public void OptionsReachTheDistance(string line, Measure measure)
    {
        Distance expected = s_model.DistanceTo(
            s_model.ToIndependence(),
            new()
            {
                Measure = measure,
                Draws = 5000,
                Seed = 3,
                GridPoints = 3,
                Coverage = 0.9,
            }
        );
        JsonElement json = Tool.Json(["distance", Files.Model, "independence", .. line.Split(' ')]);
        Assert.Equal(
            (expected.Value, expected.StandardError),
            (json.Number("value"), json.GetProperty("standardError").Deserialize<double?>())
        );
        Assert.Equal(0, Tool.Json(["distance", Files.Model, Files.Model, .. line.Split(' ')]).Number("value"), 1e-9);
    }

    [Fact]
    public void BadModelsAreNamed()
    {
        Tool.Fails(1, "use dkl", "distance", Files.Model, "gaussian", "--measure", "akl", "--grid", "1000");
        Tool.Fails(1, "gausian: there is no such file", "distance", Files.Model, "gausian");
        Tool.Fails(1, "m.json: ", "simulate", Write("m.json", File.ReadAllText(Files.Model)[..300]));
        Tool.Fails(1, "simulated-returns.csv: ", "score", Files.Sample, Files.Model);
    }

    [Theory]
    [InlineData("fitt", "no command 'fitt'")]
    [InlineData("fit", "DATA is missing")]
    [InlineData("fit --familes classic t.csv", "no option '--familes'")]
    [InlineData("fit t.csv --families gauss", "no family 'gauss'")]
    [InlineData("fit t.csv --criterion best", "aic, bic, loglik or mbicv")]
    [InlineData("fit t.csv --structure xvine", "rvine, cvine, dvine")]
    [InlineData("fit t.csv --threshold 0,5", "--threshold")]
    [InlineData("fit t.csv --out --json", "--out")]
    [InlineData("fit t.csv --columns a,,b", "--columns")]
    [InlineData("simulate m.json --rows 1.000", "--rows")]
    [InlineData("simulate m.json --rows 0", "--rows")]
    [InlineData("simulate m.json --rows 1 --rows 2", "--rows")]
    [InlineData("simulate m.json --threads -1", "--threads")]
    public void BadUsageGetsOneLine(string line, string cause) => Tool.Fails(2, cause, line.Split(' '));

    [Fact]
    public void HelpListsTheCommands() => Assert.Contains("simulate", Tool.Succeeds().Out);

    [Fact]
    public void ACancelledRunWritesNothing()
    {
        Assert.Equal(
            130,
            Tool.Run(new CancellationToken(canceled: true), "fit", Files.Sample, "--out", PathOf("m.json")).Code
        );
        Assert.Empty(Listing);
    }

    [Fact]
    public void SlowWorkShowsABar()
    {
        using var screen = new Screen();
        Assert.True(ProgressBar.Run("Fitting", screen, _ => screen.ShowsLabel.Task.Wait(TimeSpan.FromMinutes(1))));
    }

    private static bool Near(double a, double b) => Math.Abs(a - b) < 1e-9;

    private static IEnumerable<double> Values(string path) =>
        Table.Load(path).ToCopulaData(Scale.Copula).ToMatrix().Cast<double>();

    private sealed class Screen : StringWriter
    {
        public TaskCompletionSource ShowsLabel { get; } = new();

        public override void Write(string? value) =>
            _ = value?.Contains("Fitting") == true && ShowsLabel.TrySetResult();
    }
}
