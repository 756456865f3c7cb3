using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class HeldOutCommandTests : InFolder
{
    private static readonly string[] s_quick =
    [
        "--effort",
        "3",
        "--margins",
        "empirical",
        "--families",
        "gaussian,student,gumbel",
    ];

    private static readonly SearchOptions s_options = new()
    {
        Effort = 3,
        Families = [Family.Gaussian, Family.Student, Family.Gumbel],
    };

    private static CopulaData Sample => Table.Load(Files.Sample).ToCopulaData();

    [Fact]
    public void TheCommandsGiveWhatTheLibraryGives()
    {
        string model = PathOf("model.json");
        JsonElement search = Tool.Json(["fit", Files.Sample, "--method", "search", .. s_quick, "--out", model]);
        SearchFit found = Vine.Search(Sample, s_options);
        Assert.Equal(found.Vine, Vine.Load(model));
        Assert.Equal(found.Choice, search.GetProperty("choice").GetString());

        JsonElement ensemble = Tool.Json(["fit", Files.Sample, "--method", "ensemble", .. s_quick, "--out", model]);
        Assert.Equal(Mixture.Fit(Sample, s_options).Mixture, JointModel.Load(model).Copula);
        Assert.Equal(1, ensemble.GetProperty("members").EnumerateArray().Sum(member => member.Number("weight")), 12);
        Assert.Equal(
            ensemble.Number("logLikelihood"),
            Tool.Json("score", model, Files.Sample).Number("logLikelihood"),
            9
        );

        // A block of one row has the rows' own copula.
        string[] two = [.. Sample.Names.Take(2)];
        JsonElement maxima = Tool.Json(
            "maxima",
            model,
            "--block",
            "1",
            "--columns",
            string.Join(',', two),
            "--at",
            "0.3,0.6"
        );
        double[][] drawn = JointModel.FromMixture(JointModel.Load(model).Copula).Simulate(100_000);
        double below = drawn[0].Zip(drawn[1]).Average(row => row is (<= 0.3, <= 0.6) ? 1.0 : 0.0);
        Assert.Equal(below, maxima.Number("cdf"), 0.005);
    }

    [Fact]
    public void ValidationScoresTheModelBesideBothBaselines()
    {
        JsonElement heldOut = Tool.Json(
                "fit",
                Files.Sample,
                "--method",
                "dissmann",
                "--families",
                "classic",
                "--margins",
                "empirical",
                "--validate",
                "3"
            )
            .GetProperty("heldOut");
        Validation expected = CrossValidation.Run(
            Sample,
            rows => Vine.Fit(rows, new() { Families = Families.Classic }),
            new() { Folds = 3 }
        );

        // The folds are the same, but the command also fits the margins in each.
        Assert.Equal(expected.LogLikelihood.Value, heldOut.Number("logLikelihood"), 0.02);
        Assert.Equal(expected.LogLikelihood.Error, heldOut.Number("standardError"), 0.005);
        Assert.Equal(expected.Student!.Lead.Value, heldOut.GetProperty("student").Number("lead"), 0.02);
        Assert.Contains("better than a t copula", heldOut.GetProperty("finding").GetString());

        // The true model's likelihood is the most that a fit can expect.
        double truth = Vine.Load(Files.Model).LogLikelihood(Sample) / Sample.Rows;
        Assert.InRange(expected.LogLikelihood.Value, truth - 0.06, truth + 0.01);
    }

    [Fact]
    public void TheFoldsOfPricesFollowTime()
    {
        // Two assets move together in the first half and apart in the second, so each half mispredicts the other.
        CopulaData draws = Vine.Load(Files.Model).ToIndependence().Simulate(400);
        (double a, double b) = (100, 100);
        IEnumerable<string> lines = Enumerable
            .Range(0, 400)
            .Select(day =>
            {
                a *= Math.Exp(0.02 * (draws[day, 0] - 0.5));
                b *= Math.Exp(((day < 200 ? 0.02 : -0.02) * (draws[day, 0] - 0.5)) + (0.01 * (draws[day, 1] - 0.5)));
                return FormattableString.Invariant($"{a},{b}");
            });
        string prices = Write("prices.csv", string.Join('\n', lines.Prepend("a,b")));
        JsonElement fit = Tool.Json(
            "fit",
            prices,
            "--scale",
            "prices",
            "--order",
            "oldest",
            "--families",
            "gaussian",
            "--validate",
            "2"
        );
        Assert.True(fit.GetProperty("heldOut").Number("logLikelihood") < -1);
    }

    [Fact]
    public void AnEnsembleAnswersLikeAnyModelOrSaysWhatItCannotDo()
    {
        string model = Files.Reference("models/version-2-mixture.json");
        string rows = PathOf("rows.csv");
        Tool.Succeeds("simulate", model, "--rows", "4000", "--out", rows);
        Table drawn = Table.Load(rows);
        double share = drawn.Column("a").Zip(drawn.Column("b")).Count(row => row is (<= 1, <= 0.5)) / 4000.0;

        // Three quarters of a t pair's orthant, 1/4 + asin(1/2) / 2 pi, and a quarter of independence's.
        Assert.Equal(0.3125, Tool.Json("probability", model, "--below", "a=1,b=0.5").Number("value"), 4);
        Assert.InRange(share, 0.29, 0.335);
        JsonElement risk = Tool.Json("risk", model, "--sum", "a=1", "--levels", "0.975").GetProperty("levels")[0];
        Assert.Equal(1 + (2 * 1.959964), risk.Number("valueAtRisk"), 0.01);
        JsonElement predicted = Tool.Json("predict", model, Write("x.csv", "b,c\n0.5,0.2\n"), "--response", "a");
        Assert.Equal(1, predicted.GetProperty("predictions")[0].GetProperty("quantiles")[1].GetDouble(), 0.001);
        Assert.True(Tool.Json("simulate", model, "--given", "a=3").GetProperty("exact").GetBoolean());
        Assert.InRange(Tool.Json("distance", model, "independence", "--draws", "10000").Number("value"), 0.2, 0.5);
        Assert.Equal(
            File.ReadAllText(model).Replace("\"version\": 2", "\"version\": 3"),
            Tool.Succeeds("convert", model).Out
        );
        Assert.Contains("mixes 2 vines", Tool.Succeeds("report", model, "--out", PathOf("page.html")).Out);

        Assert.True(Tool.Json("test", "fit", model, rows, "--new-data", "--replicates", "39").Number("pValue") > 0.05);
        Assert.True(Tool.Json("test", "fit", model, rows, "--replicates", "39").Number("pValue") > 0.05);
        Tool.Fails(1, "--structure needs a single vine", "fit", rows, "--structure", model);
        Tool.Fails(1, "the matched Gaussian vine needs a single vine", "distance", model, "gaussian");
        Tool.Fails(1, "VineCopula needs a single vine", "convert", model, "--to", "vinecopula");
        Assert.Contains("read it as a JointModel", Assert.Throws<FormatException>(() => Vine.Load(model)).Message);
    }

    [Theory]
    [InlineData("search")]
    [InlineData("ensemble")]
    public void ACheckpointResumesTheSameJobAndRefusesAnother(string method)
    {
        string[] command = ["fit", Files.Sample, "--method", method, .. s_quick, "--truncate", "2", "--validate", "2"];
        string[] kept = [.. command, "--checkpoint", PathOf("job")];
        string expected = Jobs.Result(command);
        Assert.Equal(expected, Jobs.Result(kept));
        long length = new FileInfo(PathOf("job")).Length;
        Assert.Equal(expected, Jobs.Result(kept));
        Assert.Equal(length, new FileInfo(PathOf("job")).Length);
        Tool.Fails(1, "other data or options", [.. kept, "--seed", "1"]);
    }

    [Fact]
    public void OptionsThatDoNotApplyAreRefusedOrListedAsWarnings()
    {
        Tool.Fails(2, "--effort needs --method search or ensemble", "fit", Files.Sample, "--effort", "3");
        Tool.Fails(2, "--criterion does not go with", "fit", Files.Sample, "--method", "search", "--criterion", "bic");
        Tool.Fails(2, "neither a joint fit", "fit", Files.Sample, "--method", "ensemble", "--joint");
        Tool.Fails(2, "cannot be cross-validated", "fit", Files.Sample, "--response", "banks", "--validate", "3");
        JsonElement fit = Tool.Json("fit", Files.Sample, "--truncate", "1", "--edge-weight", "xi", "--seed", "1");
        Assert.StartsWith("--seed has no effect", Assert.Single(fit.Strings("warnings")));
    }
}
