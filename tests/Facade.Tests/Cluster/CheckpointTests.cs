namespace VineFunctional.Tests;

public sealed class CheckpointTests : InFolder
{
    private static readonly string[] s_small =
    [
        "test",
        "fit",
        Files.Model,
        Files.Sample,
        "--replicates",
        "5",
        "--new-data",
        "--scale",
        "copula",
    ];

    private static readonly int s_firstResult = 28 + 45 + TaskRunner.Version.Length;

    private string Job => PathOf("job");

    [Fact]
    public void AKilledJobResumesWithTheSameBits()
    {
        string[] command = [.. Jobs.Bootstrap(300), "--threads", "1", "--checkpoint", Job, "--json"];
        Jobs.KillUnderWay(Job, command);
        Outcome resumed = Tool.Succeeds(command);
        Assert.Equal(Jobs.Result(Jobs.Bootstrap(300)), Jobs.ResultOf(resumed));
        Assert.InRange(Jobs.ResumedIn(resumed), 10, 299);

        // A task that ran twice would be in the file twice.
        const int Replicate = 55;
        Assert.Equal(s_firstResult + (300 * Replicate), new FileInfo(Job).Length);
        Assert.Equal(300, Jobs.ResumedIn(Tool.Succeeds(command)));
    }

    [Fact]
    public void OneFileServesTheFiltersAndTheComponentsOfAFit()
    {
        string[] command =
        [
            "fit",
            Files.Sample,
            "--filter",
            "--max-arma",
            "0",
            "--method",
            "sparse",
            "--max-cluster",
            "3",
        ];
        string expected = Jobs.Result(command);
        Assert.Equal(expected, Jobs.Result([.. command, "--checkpoint", Job]));
        long length = new FileInfo(Job).Length;
        Assert.Equal(expected, Jobs.Result([.. command, "--checkpoint", Job]));
        Assert.Equal(length, new FileInfo(Job).Length);
        Assert.Contains("other data or options", Tool.Run([.. command, "--fill", "1", "--checkpoint", Job]).Error);
    }

    [Fact]
    public void OtherDataOrOptionsAreRefusedAndTheFileIsKept()
    {
        string[] command = [.. Jobs.Bootstrap(19), "--checkpoint", Job];
        Tool.Succeeds(command);
        byte[] kept = File.ReadAllBytes(Job);
        string fewerRows = Write("fewer.csv", string.Join('\n', File.ReadLines(Files.Sample).SkipLast(1)));
        string[][] others =
        [
            [.. command, "--seed", "1"],
            [.. command, "--level", "0.1"],
            [.. command, "--criterion", "bic"],
            [.. Jobs.Bootstrap(20), "--checkpoint", Job],
            [.. command.Select(word => word == Files.Sample ? fewerRows : word)],
            [
                .. command.Select(word =>
                    word == Files.Sample ? Write("renamed.csv", "x" + File.ReadAllText(word)) : word
                ),
            ],
            [.. s_small, "--checkpoint", Job],
        ];
        Assert.All(others, other =>
            Tool.Fails(1, $"{Job}: this checkpoint is of a job with other data or options", other)
        );
        Assert.Equal(kept, File.ReadAllBytes(Job));
        Assert.Equal(19, Jobs.ResumedIn(Tool.Succeeds([.. command, "--threads", "1"])));
    }

    // At this level 19 replicates cannot decide the test, so it goes on to the most that it may take.
    [Fact]
    public void TheMostReplicatesMayBeRaised()
    {
        string[] AtMost(int most) => [.. Jobs.Bootstrap(19)[..^1], $"{most}"];
        Assert.Equal(19, Tool.Json([.. AtMost(19), "--checkpoint", Job]).Number("replicates"));
        Outcome raised = Tool.Succeeds([.. AtMost(30), "--checkpoint", Job, "--json"]);
        Assert.Equal(19, Jobs.ResumedIn(raised));
        Assert.Contains("\"replicates\":30,", raised.Out);
        Assert.Equal(Jobs.Result(AtMost(30)), Jobs.ResultOf(raised));
    }

    [Fact]
    public void AFileCutOffAnywhereIsTakenUpAgain()
    {
        string[] command = [.. s_small, "--threads", "1", "--checkpoint", Job];
        Tool.Succeeds(command);
        byte[] whole = File.ReadAllBytes(Job);
        for (int length = 0; length < whole.Length; length += 23)
        {
            File.WriteAllBytes(Job, [.. whole[..length], .. new byte[length > 28 && length % 2 == 0 ? 500 : 0]]);
            Tool.Succeeds(command);
            Assert.Equal(whole, File.ReadAllBytes(Job));
        }
    }

    [Fact]
    public void DamageAndOtherFilesAreNamedAndLeftAlone()
    {
        Tool.Succeeds([.. s_small, "--checkpoint", Job]);
        byte[] whole = File.ReadAllBytes(Job);
        (int Place, string Cause)[] changes =
        [
            (0, "not a checkpoint"),
            (26, "needs a later release"),
            (30, "damaged after its first 28 bytes"),
            (s_firstResult + 43, $"damaged after its first {s_firstResult} bytes"),
        ];
        foreach ((int place, string cause) in changes)
        {
            byte[] changed = [.. whole];
            changed[place] ^= 3;
            File.WriteAllBytes(Job, changed);
            Tool.Fails(1, cause, [.. s_small, "--checkpoint", Job]);
            Assert.Equal(changed, File.ReadAllBytes(Job));
        }

        Tool.Fails(1, "is an input of the command", [.. s_small, "--checkpoint", Files.Sample]);
        Tool.Fails(1, "is a folder", [.. s_small, "--checkpoint", Folder]);
        using Checkpoint open = Checkpoint.Open(PathOf("busy"));
        Tool.Fails(1, "used by another process", [.. s_small, "--checkpoint", PathOf("busy")]);
    }

    [Fact]
    public void ACommandWithoutTasksSaysSo() =>
        Assert.Contains(
            "--checkpoint has no effect",
            Tool.Succeeds("fit", Files.Sample, "--truncate", "1", "--checkpoint", Job).Error
        );

    // These replicates are drawn from a fitted vine, and are reused only where that fit has the same bits.
    [Fact]
    public void ABootstrapOfVersion1IsStillTheSameJob()
    {
        File.Copy(Files.Reference("bootstrap-v1.checkpoint"), Job);
        Assert.Equal(19, Tool.Json([.. Jobs.Bootstrap(19), "--checkpoint", Job]).Number("replicates"));
    }

    [Theory]
    [InlineData("filter", 6)]
    [InlineData("cluster", 1)]
    [InlineData("test", 5)]
    public void AFileOfVersion1IsResumedWhole(string name, int tasks)
    {
        File.Copy(Files.Reference($"{name}-v1.checkpoint"), Job);
        string[] command = name switch
        {
            "filter" => ["filter", Files.Sample],
            "cluster" => ["fit", Files.Sample, "--method", "sparse", "--max-cluster", "3"],
            _ => s_small,
        };
        Outcome outcome = Tool.Succeeds([.. command, "--checkpoint", Job]);
        Assert.Equal(tasks, Jobs.ResumedIn(outcome));
        Assert.Contains("which version 0.1.0+", outcome.Error);
    }
}
