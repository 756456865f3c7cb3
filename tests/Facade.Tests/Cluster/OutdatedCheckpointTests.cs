namespace VineFunctional.Tests;

/// <summary>Version 0.1.0 fitted Tawn pairs to spikes, and gave its replicates no ties.</summary>
public sealed class OutdatedCheckpointTests : InFolder
{
    [Theory]
    [InlineData("tawn", "t-copula-8", "parametric")]
    [InlineData("ties", "gaussian-rounded", "classic")]
    public void ATestOfTheGaussianCopulaComputesItsReplicatesAgain(string name, string table, string families)
    {
        string[] command = ["test", "gaussian", Files.Reference($"cases/{table}.csv"), "--families", families];
        ComputesAgain($"{name}-v1", 19, [.. command, "--replicates", "19", "--max-replicates", "19"]);
    }

    [Fact]
    public void SoDoesATestOfFit()
    {
        static string Cut(string line) => string.Join(',', line.Split(',').Select(cell => cell[..4]));
        string[] lines = File.ReadAllLines(Files.Sample);
        string table = Write("cut.csv", string.Join('\n', [lines[0], .. lines.Skip(1).Select(Cut)]));
        ComputesAgain("tied-fit-v1", 5, ["test", "fit", Files.Model, table, "--scale", "raw", "--replicates", "5"]);
    }

    [Theory]
    [InlineData("tawn", "--scale", "copula")]
    [InlineData("ties", "--scale", "copula", "--new-data")]
    public void ThoseOfVersion02AreKept(string name, params string[] options)
    {
        File.Copy(Files.Reference($"{name}-0.2.checkpoint"), PathOf("job"));
        string table = Files.Reference($"cases/{name}-pair.csv");
        string[] command =
        [
            "test",
            "fit",
            Files.Reference("models/tawn-pair.json"),
            table,
            "--replicates",
            "5",
            .. options,
        ];
        Outcome resumed = Tool.Succeeds([.. command, "--checkpoint", PathOf("job"), "--json"]);
        Assert.Equal(5, Jobs.ResumedIn(resumed));
        Assert.Equal(Jobs.Result(command), Jobs.ResultOf(resumed));
    }

    [Fact]
    public void ABacktestOfVersion02ComputesItsWindowWithGapsAgain()
    {
        string[] command =
        [
            "backtest",
            Files.Reference("../../samples/simulated-prices.csv"),
            .. "--scale prices --window 750 --refit 500 --families gaussian --draws 16384".Split(' '),
        ];
        ComputesAgain("backtest-0.2", 1, command);
    }

    private void ComputesAgain(string name, int tasks, string[] command)
    {
        File.Copy(Files.Reference($"{name}.checkpoint"), PathOf("job"));
        string[] resuming = [.. command, "--checkpoint", PathOf("job"), "--json"];
        Outcome first = Tool.Succeeds(resuming);
        Assert.DoesNotContain("tasks were taken", first.Error);
        Assert.Contains($"the {tasks} results in", first.Error);
        Assert.Equal(Jobs.Result(command), Jobs.ResultOf(first));
        Assert.Equal(tasks, Jobs.ResumedIn(Tool.Succeeds(resuming)));
    }
}
