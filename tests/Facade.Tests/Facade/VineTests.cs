using System.Text;

namespace VineFunctional.Tests;

public sealed class VineTests : InFolder
{
    private static readonly Vine s_model = Vine.Load(Files.Model);
    private static readonly CopulaData s_rows = s_model.Simulate(2000);

    public static TheoryData<string> LongJobs =>
        ["fit", "pair", "score", "conditional", "transform", "inverse", "simulate", "distance"];

    [Fact]
    public void AGaussianVineKeepsItsCorrelationsAndItsKnownDistance()
    {
        double[,] correlation = Correlation.Random(4, seed: 2);
        double[,] back = Vine.Gaussian(correlation, VineStructure.Random(4, seed: 1)).ToCorrelationMatrix();
        Assert.Equal(correlation.Cast<double>(), back.Cast<double>(), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Throws<InvalidOperationException>(s_model.ToCorrelationMatrix);

        Vine pair = Vine.Gaussian(
            new[,]
            {
                { 1, 0.6 },
                { 0.6, 1 },
            }
        );
        Distance distance = pair.DistanceTo(
            pair.ToIndependence(),
            new() { Draws = 50_000, Measure = Measure.MonteCarlo }
        );
        Assert.Equal(-0.5 * Math.Log(0.64), distance.Value, 4 * distance.StandardError!.Value);
        Assert.Null(pair.DistanceTo(pair, new() { Measure = Measure.Diagonal }).StandardError);
    }

    [Fact]
    public void VinesAreBuiltAndRewritten()
    {
        VineStructure path = VineStructure.DVine([0, 1, 2]);
        Assert.Equal(Copulas.Clayton(1, path), Vine.FromStructure(path, edge => new(Family.Clayton, 1.0 / edge.Tree)));
        Assert.Equal(
            [4.0, 4, 5],
            Vine.FromCore(
                    Core.ClassicCopulas.student(Interop.ToRows(Correlation.Random(3)), 4, path.ToCore()).OrThrow()
                )
                .Edges.Select(edge => edge.Copula.Parameters[1])
        );
        Assert.Equal(
            s_model.ToMatchedGaussian(),
            s_model.WithPairs(pair => PairCopula.FromCore(Core.PairCopulaModule.matchedGaussian(pair.ToCore())))
        );
        Assert.Equal(
            s_model,
            Vine.FromEdges(6, s_model.Edges).WithNames(s_model.Names).WithDiagonal(s_model.Structure.Diagonal)
        );
        Assert.Equal(s_model.LogDensities(s_rows), s_model.Relabel([5, 4, 3, 2, 1, 0]).LogDensities(s_rows));
        Assert.Equal(
            s_model.LogLikelihood(s_rows),
            Vine.FromCore(Core.VineModule.trim(1, s_model.ToCore()).OrThrow()).LogLikelihood(s_rows)
                + s_model.ConditionalLogDensities(0, s_rows).Sum(),
            1e-8
        );
    }

    [Fact]
    public async Task AFitRecoversTheModelOnAnyNumberOfThreads()
    {
        var options = new FitOptions { Criterion = Criterion.Bic, Structure = s_model.StructureFor(s_rows) };
        Vine vine = await Vine.FitAsync(s_rows, options);
        Assert.Equal(vine, Vine.Fit(s_rows, options with { Threads = 1 }));
        Assert.Equal(
            s_model.Edges.Select(edge => edge.Copula.Tau),
            vine.Edges.Select(edge => edge.Copula.Tau),
            (a, b) => Math.Abs(a - b) < 0.05
        );
        Assert.Equal(vine.LogLikelihood(s_rows), vine.FitSummary!.LogLikelihood, 1e-6);
        Assert.Equal(
            (Math.Log(2000) * vine.ParameterCount) - (2 * vine.FitSummary.LogLikelihood),
            vine.FitSummary.Bic,
            1e-9
        );
        Assert.Null(vine.Truncate(1).FitSummary);
        Assert.Equal(Family.Student, PairCopula.Fit(s_rows.Column("banks"), s_rows.Column("insurers")).Copula.Family);
        Assert.Throws<ArgumentException>(() => Vine.Fit(s_rows, options with { Shape = Shape.CVine }));
    }

    [Theory]
    [MemberData(nameof(LongJobs))]
    public async Task ProgressRisesToOne(string job)
    {
        var shares = new List<double>();
        await Start(job, new Reports(shares.Add), CancellationToken.None);
        Assert.Equal(shares.Order(), shares);
        Assert.InRange(shares[0], 0, 1);
        Assert.Equal(1, Assert.Single(shares, share => share >= 1));
    }

    [Theory]
    [MemberData(nameof(LongJobs))]
    public async Task ACancelledJobNeverStarts(string job)
    {
        Task task = Start(job, new Reports(_ => Assert.Fail("it ran")), new CancellationToken(canceled: true));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => task);
        Assert.True(task.IsCanceled);
    }

    [Theory]
    [InlineData("fit")]
    [InlineData("simulate")]
    [InlineData("distance")]
    public async Task AJobStopsWhenCancelledMidway(string job)
    {
        using var source = new CancellationTokenSource();
        Task task = Start(job, new Reports(_ => source.Cancel()), source.Token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => task);
        Assert.True(task.IsCanceled);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    public async Task AModelLoadsFromAnyEncoding(string name, bool marked)
    {
        Vine vine = s_model.WithNames(["Zürich", "東京", "c", "d", "e", "f"]);
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(PathOf("m.json"), [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(vine.ToJson())]);
        Assert.Equal(vine, await Vine.LoadAsync(PathOf("m.json")));
    }

    [Fact]
    public async Task SavingReplacesAFileWholeOrNotAtAll()
    {
        string path = Write("m.json", "old");
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            s_model.SaveAsync(path, new CancellationToken(canceled: true))
        );
        Assert.StartsWith(path, Assert.Throws<FormatException>(() => Vine.Load(path)).Message);
        Assert.Equal("old", File.ReadAllText(path));
        s_model.Save(path);
        Assert.Equal(s_model, Vine.Load(path));
        Assert.Throws<DirectoryNotFoundException>(() => s_model.Save(PathOf("no/m.json")));
        Assert.Throws<FileNotFoundException>(() => Vine.Load(PathOf("absent.json")));
        Assert.Equal(["m.json"], Listing);
    }

    [Fact]
    public void SavingKeepsALinkAndThePermissions()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs Unix files");
        if (!OperatingSystem.IsWindows())
        {
            string path = Write("m.json", "old");
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            s_model.Save(File.CreateSymbolicLink(PathOf("link.json"), "m.json").FullName);
            Assert.Equal(s_model, Vine.Load(path));
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
        }
    }

    private static Task Start(string job, IProgress<double> progress, CancellationToken token) =>
        job switch
        {
            "fit" => Vine.FitAsync(s_rows, new() { Families = Families.OneParameter }, progress, token),
            "pair" => PairCopula.FitAsync(s_rows.Column(0), s_rows.Column(1), null, progress, token),
            "score" => s_model.LogLikelihoodAsync(s_rows, null, progress, token),
            "conditional" => s_model.ConditionalLogDensitiesAsync(0, s_rows, null, progress, token),
            "transform" => s_model.RosenblattAsync(s_rows, null, progress, token),
            "inverse" => s_model.InverseRosenblattAsync(s_rows, null, progress, token),
            "simulate" => s_model.SimulateAsync(100_000, null, progress, token),
            _ => s_model.DistanceToAsync(s_model.ToMatchedGaussian(), new() { Draws = 100_000 }, progress, token),
        };
}
