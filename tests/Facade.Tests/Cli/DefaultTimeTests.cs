using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Return periods and repeated measurements follow time with no option.</summary>
public sealed class DefaultTimeTests : InFolder
{
    private static readonly string[] s_visits = ["--subject", "id", "--time", "t", "--response", "y"];

    private string Model => PathOf("model.json");

    [Fact]
    public void SeriallyDependentRowsHaveNoReturnPeriod()
    {
        Tool.Succeeds("fit", Case("ar"), "--out", Model);
        Tool.Fails(1, "serially dependent", "maxima", Model, "--block", "365", "--units", "--at", "12.5,12.5");

        Table.Load(Case("ar")).Fit().Model.Save(Model);
        Assert.ThrowsAny<ArgumentException>(() => BlockExtremes.FromModel(JointModel.Load(Model), 365));
    }

    [Fact]
    public void ABlockCountsDaysWhereTheStepChanges()
    {
        var options = new ModelOptions { MarginKind = MarginKind.Pareto, Decluster = new() };
        JointModel model = Table.Load(Case("uneven-steps")).Fit(options).Model;
        Assert.Equal(10.2, BlockExtremes.FromModel(model, 365.25).BlockSize, 0.05);
        Assert.Contains("count days", Assert.Single(model.Warnings));
    }

    [Fact]
    public void ABlockOfWorkingDaysCountsRows()
    {
        string[] lines = [.. File.ReadLines(Case("uneven-steps")).Skip(1).Take(2000)];
        string Dated(string line, int row) =>
            $"{new DateOnly(2010, 1, 4).AddDays((row / 5 * 7) + (row % 5)):O}{line[line.IndexOf(',')..]}";
        File.WriteAllLines(PathOf("days.csv"), lines.Select(Dated).Prepend("date,north,south"));
        ModelFit fit = Table.Load(PathOf("days.csv")).Fit(new() { Decluster = new() });
        Assert.Equal(fit.Data.Rows, BlockExtremes.FromModel(fit.Model, 2000).BlockSize, 1e-9);
    }

    [Fact]
    public void IrregularVisitsFadeWithTheTimeBetweenThem()
    {
        Tool.Succeeds(["repeated", "fit", Case("irregular"), .. s_visits, "--out", Model]);
        JsonElement found = Tool.Json("repeated", "predict", Model, Case("irregular-new"), "--quantiles", "0.5");
        double Median(string subject) =>
            found
                .GetProperty("predictions")
                .EnumerateArray()
                .Single(own => own.GetProperty("subject").GetString() == subject)
                .GetProperty("quantiles")[0]
                .GetDouble();
        Assert.Equal(1.90, Median("soon"), 0.03);
        Assert.Equal(0.04, Median("late"), 0.1);
    }

    [Fact]
    public void GammaMarginsTakeAVerySmallShape()
    {
        Tool.Succeeds(["repeated", "fit", Case("gamma-skewed"), .. s_visits, "--margins", "gamma", "--out", Model]);
        using JsonDocument saved = JsonDocument.Parse(File.ReadAllText(Model));
        Assert.Equal(
            0.14,
            saved.RootElement.GetProperty("margins").GetProperty("regressions")[0].Number("dispersion"),
            0.01
        );
    }

    private static string Case(string name) => Files.Reference($"cases/defaults/{name}.csv");
}
