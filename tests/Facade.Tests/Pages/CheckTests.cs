using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.Distributions;
using VineFunctional.Reports;

namespace VineFunctional.Tests;

/// <summary>The checks on a fit's page, against closed forms and data whose faults are known.</summary>
public sealed class CheckTests
{
    private static readonly Vine s_clayton = Copulas.Clayton(2, VineStructure.DVine([0, 1]));

    private static readonly ModelOptions s_gaussian = new() { VineOptions = new() { Families = [Family.Gaussian] } };

    [Fact]
    public void TheFittedTauAndTailsAreThoseOfTheClaytonCopula()
    {
        CopulaData data = s_clayton.Simulate(500);
        Report page = Report.ForModel(s_clayton, data);
        double[] row = FirstPair(page);
        (double[] u, double[] v) = (data.Column(0), data.Column(1));
        double Diagonal(double level) => 1 / Math.Sqrt((2 / (level * level)) - 1);
        Assert.Equal(Tau(u, v), row[0], 0.0006);
        Assert.Equal(0.5, row[1], 0.015);
        Assert.Equal(u.Zip(v).Count(own => own is { First: <= 0.1, Second: <= 0.1 }) / 500.0, row[2], 0.0006);
        Assert.Equal(Diagonal(0.1), row[3], 0.006);
        Assert.Equal(1 - 1.8 + Diagonal(0.9), row[5], 0.004);
        Assert.StartsWith("Model and data agree", Finding(page, "Joint tails"));
        Assert.Contains("within the", Finding(page, "Residuals"));
    }

    [Fact]
    public void AWrongModelIsFoundOut()
    {
        CopulaData data = s_clayton.Simulate(3000);
        Report gaussian = Report.ForModel(s_clayton.ToMatchedGaussian(), data);
        Assert.StartsWith("Model and data agree", Finding(gaussian, "Kendall's tau"));
        Assert.StartsWith("Model and data differ", Finding(gaussian, "Joint tails"));
        Report independent = Report.ForModel(s_clayton.ToIndependence(), data);
        Assert.StartsWith("Model and data differ", Finding(independent, "Kendall's tau"));
        Assert.Contains("beyond the", Finding(independent, "Residuals"));
    }

    [Fact]
    public void WeightsCountAsRepeatedRows()
    {
        CopulaData data = s_clayton.Simulate(100);
        (double[] u, double[] v) = (data.Column(0), data.Column(1));
        double[] weights = [.. v.Select((level, row) => level < 0.5 ? row % 4 : 1.0)];
        int[] rows = [.. weights.SelectMany((count, row) => Enumerable.Repeat(row, (int)count))];
        Report page = Report.ForModel(s_clayton, CopulaData.FromUniform([u, v]).WithWeights(weights));
        Assert.Equal(Tau([.. rows.Select(row => u[row])], [.. rows.Select(row => v[row])]), FirstPair(page)[0], 0.0006);
    }

    [Fact]
    public void DrawsGetTheTiesOfDiscreteData()
    {
        // For two fair coins tau-b is 4 C(1/2, 1/2) - 1, well away from the copula's own tau of 0.9.
        Vine strong = Copulas.Clayton(18, VineStructure.DVine([0, 1]));
        CopulaData drawn = strong.Simulate(400);
        double[] Coin(int column, double shift) => [.. drawn.Column(column).Select(u => (u <= 0.5 ? 0 : 0.5) + shift)];
        CopulaData coins = CopulaData
            .FromUniform([Coin(0, 0.5), Coin(1, 0.5)])
            .WithLeftLimits(0, Coin(0, 0))
            .WithLeftLimits(1, Coin(1, 0));
        double expected = (4 * Math.Pow(Math.Pow(2, 19) - 1, -1.0 / 18)) - 1;
        Assert.Equal(expected, FirstPair(Report.ForModel(strong, coins))[1], 0.01);
    }

    [Fact]
    public void AMarginIsDrawnAgainstTheDatasOwnValuesAndABadOneIsNamed()
    {
        CopulaData data = s_clayton.Simulate(400);
        double[] humps = [.. data.Column(0).Select(u => u < 0.5 ? 1 + u : 10 + u)];
        double[] waits = [.. data.Column(1).Select(u => -Math.Log(1 - u))];
        Report page = Report.ForFit(
            ModelFit.FromColumns(
                [waits, humps],
                ["waits", "humps"],
                s_gaussian with
                {
                    MarginKind = MarginKind.Parametric,
                }
            )
        );
        Assert.Matches("^1 of the 2 margins is further .* that of humps", Finding(page, "Margins"));
        View worst = page.Figures.Single(plot => plot.Title == "Margins against the data").WithPoints!().Views[0];
        JsonElement seen = JsonSerializer
            .SerializeToElement(worst.Traces.Last(), JsonSerializerOptions.Web)
            .GetProperty("y");
        Assert.Equal(humps.Min(), seen[0].GetDouble(), 1e-6);
        Assert.Equal(humps.Max(), seen[seen.GetArrayLength() - 1].GetDouble(), 1e-6);
    }

    [Fact]
    public void NormalInnovationsAreFoundWrongOnlyForHeavyTails()
    {
        CopulaData data = s_clayton.Simulate(1500);
        double[] normal = [.. data.Column(0).Select(u => 3 + Normal.InvCDF(0, 2, u))];
        double[] heavy = [.. data.Column(1).Select(u => StudentT.InvCDF(0, 1, 2.5, u))];
        var filters = new FilterOptions { MaxOrder = 0, Innovations = [Innovations.Normal] };
        ModelFit fit = ModelFit.FromColumns(
            [normal, heavy],
            ["normal", "heavy"],
            s_gaussian with
            {
                Filters = filters,
            }
        );
        Assert.Matches("^1 of the 2 margins is further .* that of heavy", Finding(Report.ForFit(fit), "Margins"));
    }

    [Fact]
    public void TheHeldOutScoreIsThatOfFiveFoldsOrElseThePageSaysHowToGetIt()
    {
        string Of(CopulaData data, ModelOptions options) =>
            Finding(Report.ForFit(ModelFit.FromColumns(Columns(data), null, options)), "Held-out score");
        CopulaData small = s_clayton.Simulate(200);
        Validation asked = ModelFit
            .FromColumns(Columns(small), null, s_gaussian with { Validation = new() })
            .Validation!;
        Assert.Contains(FormattableString.Invariant($"is {asked.LogLikelihood.Value:F3} ±"), Of(small, s_gaussian));
        Assert.StartsWith("In 3-fold", Of(small, s_gaussian with { Validation = new() { Folds = 3 } }));
        CopulaData wide = Copulas.Clayton(1, VineStructure.DVine(Enumerable.Range(0, 60))).Truncate(1).Simulate(50);
        Assert.StartsWith(
            "None was computed. To get one, fit with --validate 5",
            Of(wide, new() { VineOptions = s_gaussian.VineOptions with { Truncation = 1 } })
        );
    }

    private static IEnumerable<double[]> Columns(CopulaData data) =>
        Enumerable.Range(0, data.Dimension).Select(data.Column);

    private static string Finding(Report page, string label) =>
        page.Details.Checks.Single(own => own.Label == label).Value;

    private static double[] FirstPair(Report page) =>
        [
            .. page
                .Details.Numbers.OfType<Grid>()
                .Single(grid => grid.Rows[0][0] == "pair")
                .Rows[1][1..]
                .Select(cell => double.Parse(cell.TrimEnd('*', ' '), CultureInfo.InvariantCulture)),
        ];

    // By its definition, for values that tie only where a row is repeated.
    private static double Tau(double[] x, double[] y) =>
        x.Zip(y)
            .SelectMany(_ => x.Zip(y), (a, b) => Math.Sign((a.First - b.First) * (a.Second - b.Second)))
            .Where(sign => sign != 0)
            .Average();
}
