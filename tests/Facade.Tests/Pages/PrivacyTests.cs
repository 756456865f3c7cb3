using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using VineFunctional.Reports;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class PrivacyTests : InFolder
{
    [Theory]
    [InlineData("empirical")]
    [InlineData("auto")]
    public void APageHoldsValuesOfTheDataOnlyOnRequest(string margins)
    {
        string data = Files.Shared("cases/defaults/private.csv");
        Table table = Table.Load(data);
        double[] values = [.. table.Column("salary"), .. table.Column("debt")];
        bool HasValue(params string[] options) =>
            Regex
                .Matches(Page(["fit", data, "--margins", margins, "--families", "gaussian", .. options]), @"\d+\.\d+")
                .Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))
                .Any(number => values.Any(value => Math.Abs(number - value) < 0.005));
        Assert.False(HasValue());
        Assert.True(HasValue("--points"));
    }

    [Fact]
    public void BinnedPlotsOfPairsDoNotChangeWithTheOrderOfRows()
    {
        Vine vine = Vine.Load(Files.Model);
        CopulaData data = vine.Simulate(300);
        double[][] columns = [.. Enumerable.Range(0, data.Dimension).Select(data.Column)];
        string Html(bool reversed, bool points) =>
            Report
                .ForVine(vine, CopulaData.FromUniform(columns.Select(own => reversed ? [.. own.Reverse()] : own)))
                .ToHtml(points);
        Assert.True(Html(false, points: false) == Html(true, points: false));
        Assert.False(Html(false, points: true) == Html(true, points: true));
    }

    [Fact]
    public void AFiltersResidualsAreCountedUnlessPointsAreAskedFor()
    {
        string[] filter = ["filter", Files.Sample, "--columns", "banks,energy", "--max-arma", "0"];
        Assert.Equal(2, Regex.Count(Page(filter), "\"heatmap\""));
        Assert.DoesNotContain("\"heatmap\"", Page([.. filter, "--points"]));
        Tool.Fails(2, "--points needs --report", [.. filter, "--points"]);
    }

    [Fact]
    public void SubjectsAreDrawnOnlyOnRequest()
    {
        string trial = Path.Join(Path.GetDirectoryName(Files.Sample), "simulated-trial.csv");
        string[] fit = ["repeated", "fit", trial, "--subject", "patient", "--time", "month", "--response", "score"];
        Assert.DoesNotContain(@"lines\u002Bmarkers", Page(fit));
        Assert.Contains(@"lines\u002Bmarkers", Page([.. fit, "--points"]));
    }

    [Fact]
    public void CellsCountEveryPointWithoutAGap()
    {
        Trace cells = Bins.Counts([(0.1, 0.1), (0.4, 0.2), (-0.1, 0.7), (double.NaN, 0)], Bins.OfScores);
        Assert.Equal([-0.75, -0.25, 0.25, 0.75], cells.X.Cast<double>());
        Assert.Equal("[[null,null,2,null],[null,1,null,null]]", JsonSerializer.Serialize(cells.Z![1..^1]));
    }

    /// <summary>A command's page without the code of its scripts.</summary>
    private string Page(string[] command)
    {
        Tool.Succeeds([.. command, "--report", PathOf("page.html")]);
        return Regex.Replace(File.ReadAllText(PathOf("page.html")), "(?s)<script>.*?</script>", "");
    }
}
