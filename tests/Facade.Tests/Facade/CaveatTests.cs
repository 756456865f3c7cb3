namespace VineFunctional.Tests;

/// <summary>What qualifies a result comes with it, so a program is told what the command prints.</summary>
public sealed class CaveatTests
{
    private static readonly Vine s_truth = Copulas.Clayton(3, VineStructure.DVine([0, 1, 2]));
    private static readonly CopulaData s_rows = s_truth.Simulate(300);
    private static readonly FitOptions s_fit = new() { Families = [Family.Clayton] };

    [Fact]
    public void ATestSaysThatItRanMoreReplicatesAndKnowsItsLeastPValue()
    {
        TestResult test = ModelTest.Gaussian(s_rows, s_fit, new() { Replicates = 5, MaxReplicates = 19 });
        Assert.Contains("5 replicates could never reject", test.Notes[0]);
        Assert.Equal((0.05, 0.05), (test.PValue, test.LeastPValue));
        Assert.Empty(test.Warnings);
        Assert.Equal(0.1, new GoodnessOfFitOptions { Replicates = 9 }.LeastPValue);
    }

    [Fact]
    public void ATruncationSaysOnceWhatItsLevelsShare()
    {
        var options = new TruncationOptions
        {
            Test = new() { Replicates = 5, MaxReplicates = 19 },
        };
        Assert.StartsWith("level 0, 1: 5 replicates", Vine.ChooseTruncation(s_rows, s_fit, options).Notes[0]);
    }

    [Fact]
    public void ADistanceSaysWhenItFellShortOfItsPrecision()
    {
        Vine other = s_truth.ToMatchedGaussian();
        Assert.Empty(s_truth.DistanceTo(other, new() { Precision = 0.1 }).Warnings);
        Distance rough = s_truth.DistanceTo(other, new() { Precision = 1e-9, MaxDraws = 1024 });
        Assert.Contains("short of its precision", Assert.Single(rough.Warnings));
    }

    [Fact]
    public void AModelOfPricesNeedsItsRowsTogetherAndRefusesPricesInPlaceOfReturns()
    {
        double[][] prices = [.. s_rows.Names.Select(name => s_rows.Column(name).Select(u => 100 + u).ToArray())];
        ModelOptions options = new() { Scale = InputScale.Prices, MarginKind = MarginKind.Student };
        JointModel model = ModelFit.FromColumns(prices, null, options).Model;
        Assert.Contains(
            "look like prices",
            Assert.Throws<ArgumentException>(() => model.Predict("V1", [0.5], prices)).Message
        );
        Assert.Empty(model.Predict("V1", [0.5], model.Simulate(20)).Warnings);
        Assert.False(new RowOptions().KeepsRowsApart(model));
        Assert.True(new RowOptions { Scale = InputScale.Raw }.KeepsRowsApart(model));
        Assert.False(new RowOptions { Scale = InputScale.Raw }.KeepsRowsApart(JointModel.FromVine(s_truth)));
    }
}
