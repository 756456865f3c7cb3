using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class InferenceCommandTests : InFolder
{
    private static readonly CopulaData s_data = Copulas
        .Clayton(2, VineStructure.DVine([0, 1, 2]))
        .WithNames(["a", "b", "c"])
        .Simulate(150);
    private static readonly FitOptions s_fit = new() { Families = [Family.Gaussian, Family.Clayton] };
    private static readonly TestOptions s_test = new()
    {
        Replicates = 20,
        Level = 0.1,
        Seed = 4,
    };

    private string[] Data => [Save(), "--scale", "copula"];

    private string[] Options =>
        [.. Data, "--families", "gaussian,clayton", "--replicates", "20", "--level", "0.1", "--seed", "4"];

    [Theory]
    [InlineData("gaussian")]
    [InlineData("student")]
    [InlineData("simplifying")]
    public void ATestPrintsWhatTheLibraryFinds(string name)
    {
        TestResult expected = name switch
        {
            "gaussian" => ModelTest.Gaussian(s_data, s_fit, s_test),
            "student" => ModelTest.Student(s_data, s_fit, s_test),
            _ => ModelTest.Simplifying(s_data, s_fit, s_test),
        };
        JsonElement json = Tool.Json(["test", name, .. Options]);
        Assert.Equal(
            (expected.Distance, expected.CriticalValue, expected.PValue),
            (json.Number("distance"), json.Number("criticalValue"), json.Number("pValue"))
        );
        Assert.Equal(expected.Rejected, json.GetProperty("rejected").GetBoolean());
        Assert.Contains("rejected at 10%", Tool.Succeeds(["test", name, .. Options]).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void MarginsGiveATestItsCategoriesAndATruncationItsSavedMargins()
    {
        string path = Path.ChangeExtension(Save(), "text.csv");
        string model = Path.ChangeExtension(path, "json");
        string[] levels = ["north", "east", "south"];
        IEnumerable<string> rows = Enumerable
            .Range(0, s_data.Rows)
            .Select(row =>
                FormattableString.Invariant($"{s_data[row, 0]},{s_data[row, 1]},{levels[(int)(3 * s_data[row, 2])]}")
            );
        File.WriteAllLines(path, ["a,b,c", .. rows]);
        var noTrees = new ModelOptions
        {
            Method = FitMethod.Dissmann,
            VineOptions = new() { Truncation = 0 },
        };
        CopulaData ranks = Table.Load(path).Fit(noTrees).ToTestData();
        string[] options = [path, "--margins", "auto", .. Options[3..]];

        Assert.True(ranks.IsDiscrete(2));
        Assert.Equal(
            ModelTest.Gaussian(ranks, s_fit, s_test).Distance,
            Tool.Json(["test", "gaussian", .. options]).Number("distance")
        );
        Tool.Succeeds(["truncate", .. options, "--out", model]);
        Assert.Contains("north", Tool.Succeeds("simulate", model, "--rows", "50").Out, StringComparison.Ordinal);
    }

    [Fact]
    public void ACategoryWhoseOrderIsChanceIsRefused()
    {
        string plain = Save();
        string path = Path.ChangeExtension(plain, "shops.csv");
        File.WriteAllLines(
            path,
            File.ReadLines(plain).Select((line, row) => line + (row == 0 ? ",shop" : $",s{row % 15}"))
        );
        Tool.Fails(1, "15 levels of 'shop'", "truncate", path, "--margins", "auto");
    }

    [Fact]
    public void AFilterGivesATestTheResiduals()
    {
        string path = Save();
        var filtered = new ModelOptions
        {
            Filters = new() { MaxOrder = 0 },
            Method = FitMethod.Dissmann,
            VineOptions = new() { Truncation = 0 },
        };
        Assert.Equal(
            ModelTest.Gaussian(Table.Load(path).Fit(filtered).ToTestData(), s_fit, s_test).Distance,
            Tool.Json(["test", "gaussian", path, "--filter", "--max-arma", "0", .. Options[3..]]).Number("distance")
        );
        Tool.Fails(2, "needs --filter", ["test", "gaussian", .. Options, "--gjr"]);
    }

    [Fact]
    public void ARankingCountsEachRowByItsWeight()
    {
        string plain = Save();
        (string path, string model) = (Path.ChangeExtension(plain, "twice.csv"), Path.ChangeExtension(plain, "json"));
        File.WriteAllLines(path, File.ReadLines(plain).Select((line, row) => line + (row == 0 ? ",w" : ",2")));
        Tool.Succeeds(["fit", .. Data, "--families", "clayton", "--out", model]);
        static double Likelihood(params string[] arguments) =>
            Tool.Json(["rank", .. arguments, "--measure", "dkl"]).GetProperty("models")[0].Number("logLikelihood");
        Assert.Equal(2 * Likelihood(plain, model), Likelihood(path, model, "--row-weights", "w"), 8);
    }

    [Fact]
    public async Task ACallersClassIsTestedLikeTheOneThatItWraps()
    {
        ModelClass custom = ModelClass.Custom((data, _) => Vine.Fit(data, s_fit));
        TestResult test = await ModelTest.NestedAsync(
            s_data,
            ModelClass.Gaussian,
            custom,
            s_test,
            null,
            TestContext.Current.CancellationToken
        );
        Assert.Equal(ModelTest.Gaussian(s_data, s_fit, s_test).Replicates, test.Replicates);
    }

    [Theory]
    [InlineData("global", TruncationRule.Global)]
    [InlineData("sequential", TruncationRule.Sequential)]
    [InlineData("vuong", TruncationRule.Vuong)]
    [InlineData("vuong-aic", TruncationRule.VuongAic)]
    [InlineData("vuong-bic", TruncationRule.VuongBic)]
    public void TruncatePrintsEveryStepAndSavesTheVine(string word, TruncationRule rule)
    {
        TruncationResult expected = Vine.ChooseTruncation(
            s_data,
            s_fit,
            new()
            {
                Rule = rule,
                Test = s_test,
                AllLevels = true,
            }
        );
        JsonElement json = Tool.Json([
            "truncate",
            .. Options,
            "--rule",
            word,
            "--all-levels",
            "--out",
            PathOf("m.json"),
        ]);
        Assert.Equal(expected.Level, json.Number("level"));
        Assert.Equal(
            expected.Steps.Select(step => (step.Distance, step.Bound)),
            json.GetProperty("steps").EnumerateArray().Select(step => (step.Number("distance"), step.Number("bound")))
        );
        Assert.Equal(expected.Vine, Vine.Load(PathOf("m.json")));
    }

    [Fact]
    public void RankPutsTheTrueFamilyFirstAndNamesAModelThatDoesNotFit()
    {
        Vine.FromCore(
                Core.ModelClassModule.fit(
                    Core.ExecutionModule.defaults,
                    Core.ModelClass.Gaussian,
                    s_data.ToCore()
                ).ResultValue
            )
            .Save(PathOf("gaussian.json"));
        Vine.Fit(s_data, s_fit).Save(PathOf("clayton.json"));
        JsonElement first = Tool.Json(["rank", .. Data, PathOf("gaussian.json"), PathOf("clayton.json")])
            .GetProperty("models")[0];
        Assert.Equal((PathOf("clayton.json"), 1.0), (first.GetProperty("model").GetString(), first.Number("aicRank")));
        Tool.Fails(
            1,
            "model 2: the vines have 3 and 6 variables",
            ["rank", .. Data, PathOf("gaussian.json"), Files.Model]
        );
    }

    [Fact]
    public void TheJeffreysDistanceOfAGaussianPairIsCalibratedAndSplit()
    {
        Vine.Gaussian(
                new[,]
                {
                    { 1, 0.6 },
                    { 0.6, 1 },
                }
            )
            .Save(PathOf("m.json"));
        JsonElement json = Tool.Json("distance", PathOf("m.json"), "independence", "--symmetric");
        Assert.Equal(0.36 / 0.64, json.Number("value"), 1e-12);
        Assert.Equal(0.6, json.Number("equivalentCorrelation"), 1e-12);
        Assert.Equal(0.36 / 0.64, json.GetProperty("byTree")[0].GetDouble(), 1e-12);
        Assert.Equal(0.36 / 0.64, json.GetProperty("byColumn")[0].Number("value"), 1e-12);
    }

    [Fact]
    public void BadRequestsNameTheirCause()
    {
        Tool.Fails(2, "no command 'normal'", "test", "normal", Save());
        Tool.Fails(2, "cannot be fewer than the", ["test", "gaussian", .. Options, "--max-replicates", "5"]);
        Tool.Fails(1, "three variables", ["test", "simplifying", .. Options, "--columns", "a,b"]);
        Tool.Fails(2, "rotations", ["test", "simplifying", .. Data, "--families", "clayton", "--no-rotations"]);
        Tool.Fails(2, "above 0", "distance", Files.Model, "gaussian", "--precision", "0");
    }

    private string Save()
    {
        Tables.CsvWriter.Save(s_data, PathOf("data.csv"));
        return PathOf("data.csv");
    }
}
