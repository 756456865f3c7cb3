using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>What a fit gives when no option is set.</summary>
public sealed partial class DefaultMarginTests : InFolder
{
    private string Model => PathOf("model.json");

    [Fact]
    public void TwoBinaryColumnsComeTogetherAsInTheData()
    {
        Table table = Table.Load(Case("binary"));
        double both = table.Column("a").Zip(table.Column("b")).Average(row => row.First * row.Second);
        Assert.Equal(
            both,
            table.Fit().Model.ProbabilityOf(above: new Dictionary<string, double> { ["a"] = 0.5, ["b"] = 0.5 }).Value,
            0.003
        );
    }

    [Fact]
    public void TextIsACategory()
    {
        Fit("text");
        JsonElement found = Tool.Json("predict", Model, Write("row.csv", "smoker,age\nyes,40\n"), "--response", "cost");
        Assert.Equal(24_000, found.GetProperty("predictions")[0].GetProperty("quantiles")[1].GetDouble(), 1000.0);
    }

    [Theory]
    [InlineData("lognormal", "0.999", 48, 8)]
    [InlineData("id", "0.99", 61, 3)]
    public void AShortfallGoesBeyondTheDataAndSumsNoCounter(string table, string level, double truth, double error)
    {
        Fit(table);
        Assert.Equal(
            truth,
            Tool.Json("risk", Model, "--levels", level).GetProperty("levels")[0].Number("expectedShortfall"),
            error
        );
    }

    [Fact]
    public void FarValuesGetTheirMassAndLeaveTheBodyNormal()
    {
        Assert.StartsWith("normal", Fit("far-values").GetProperty("margins")[0].GetProperty("type").GetString());
        Assert.Equal(4 / 700.0, Tool.Json("probability", Model, "--above", "x=1000").Number("value"), 0.0015);
        Assert.Equal(0.683, Tool.Json("probability", Model, "--above", "x=-1", "--below", "x=1").Number("value"), 0.04);
    }

    [Fact]
    public void AValueBetweenRoundedOnesIsPossibleAndDrawsKeepTheStep()
    {
        Fit("one-decimal");
        Assert.InRange(
            Tool.Json("score", Model, Case("one-decimal-rows"), "--with-margins").Number("logLikelihood"),
            -40,
            0
        );
        double[] drawn = JointModel.Load(Model).Simulate(5000)[1];
        Assert.All(drawn, value => Assert.Equal(Math.Round(value, 1), value));
        Assert.Equal(
            drawn.Average(value => value == 0.9 ? 1.0 : 0),
            Tool.Json("probability", Model, "--at", "creat=0.9").Number("value"),
            0.02
        );
    }

    [Fact]
    public void APositiveQuantityIsNeverDrawnNegative()
    {
        var random = new Random(1);
        double[] Column() =>
            [.. Enumerable.Range(0, 200).Select(_ => 1 + Enumerable.Range(0, 3).Sum(_ => random.NextDouble()))];
        JointModel model = ModelFit.FromColumns([Column(), Column()]).Model;
        Assert.True(model.Given([]).Quantiles("V1", [1e-10])[0] > 0);
    }

    [Fact]
    public void ASurveysWeightsAreNoCounts() =>
        Assert.InRange(Fit("survey-weights", "--row-weights", "w").Number("sampleSize"), 200, 300);

    [Fact]
    public void ACopiedColumnIsRefused() => Tool.Fails(1, "--exclude a2", "fit", Case("copy"));

    [Theory]
    [InlineData("private")]
    [InlineData("far-values")]
    [InlineData("text")]
    public void AModelFileHoldsNoContinuousValueOfTheData(string name)
    {
        Fit(name);
        Table table = Table.Load(Case(name));
        double[] held =
        [
            .. Fractions()
                .Matches(File.ReadAllText(Model))
                .Select(found => double.Parse(found.Value, CultureInfo.InvariantCulture)),
        ];
        Assert.NotEmpty(held);
        Assert.DoesNotContain(table.Names.SelectMany(table.Column), value =>
            held.Any(own => Math.Abs(own - value) <= 1e-9 * Math.Abs(value))
        );
    }

    [Fact]
    public void AFitsDoubtsAreRepeatedBesideItsAnswers()
    {
        Tool.Succeeds("fit", Write("few.csv", "a,b\n1.5,2.5\n2.25,1.5\n3.75,4.1\n4.3,3.2\n"), "--out", Model);
        Assert.Contains("too few", Assert.Single(JointModel.Load(Model).Warnings));
        Assert.Contains("too few", Tool.Succeeds("simulate", Model).Error);
    }

    [Fact]
    public void AFileOfVersion3IsReadWhole()
    {
        string path = Files.Reference("models/version-3.json");
        JointModel model = JointModel.Load(path);
        Assert.Equal(File.ReadAllText(path), model.ToJson());
        Assert.Equal(["8 rows are too few for a fit to be trusted"], model.Warnings);
        Assert.Equal(1.3, model.Given([]).Quantiles("dose", [0.9])[0]);
        Assert.Equal(5 + (100 * Math.Log(2)), model.Given([]).Quantiles("loss", [0.995])[0], 1e-9);
    }

    [GeneratedRegex(@"-?\d+\.\d+(E-?\d+)?")]
    private static partial Regex Fractions();

    private static string Case(string name) => Files.Reference($"cases/defaults/{name}.csv");

    private JsonElement Fit(string name, params string[] options) =>
        Tool.Json(["fit", Case(name), "--out", Model, .. options]);
}
