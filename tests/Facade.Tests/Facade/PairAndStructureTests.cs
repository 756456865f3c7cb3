namespace VineFunctional.Tests;

public sealed class PairAndStructureTests
{
    [Fact]
    public void ClaytonMeetsItsClosedForms()
    {
        var pair = new PairCopula(Family.Clayton, 2);
        (double u, double v) = (0.3, 0.8);
        double sum = (1 / (u * u)) + (1 / (v * v)) - 1;
        Assert.Equal(Math.Pow(sum, -0.5), pair.Cdf(u, v), 1e-13);
        Assert.Equal(Math.Log(3 * Math.Pow(u * v, -3) * Math.Pow(sum, -2.5)), pair.LogDensity(u, v), 1e-13);
        Assert.Equal(Math.Pow(u * u * sum, -1.5), pair.H1(u, v), 1e-13);
        Assert.Equal(Math.Pow(v * v * sum, -1.5), pair.H2(u, v), 1e-13);
        Assert.Equal(v, pair.InverseH1(u, pair.H1(u, v)), 1e-12);
        Assert.Equal(u, pair.InverseH2(pair.H2(u, v), v), 1e-12);
        Assert.Equal([pair.H1(u, v), pair.H1(v, u)], pair.H1([u, v], [v, u]));
        Assert.Equal(Math.Sqrt(0.5), pair.TailDependence.Lower, 1e-15);
        Assert.Equal(Math.Sqrt(0.5), pair.WithRotation(Rotation.By90).TailDependence.UpperLower, 1e-15);
        Assert.Equal(Math.Sqrt(0.5), PairCopula.FromTau(Family.Gaussian, pair.Tau).Parameters[0], 1e-15);
        Assert.Equal(2, PairCopula.FromTau(Family.Clayton, -0.5, Rotation.By270).Parameters[0], 1e-12);
        Assert.Equal(6, pair.WithTau(0.75).Parameters[0], 1e-12);
        Assert.Equal(pair.WithRotation(Rotation.By270), pair.WithRotation(Rotation.By90).Swap());
    }

    [Fact]
    public void BadArgumentsThrowStandardExceptions()
    {
        Assert.Contains(
            "at least 1",
            Assert.Throws<ArgumentException>(() => new PairCopula(Family.Gumbel, 0.5)).Message
        );
        Assert.Throws<ArgumentException>(() => new PairCopula(Family.Independence).Cdf(0.5, 2));
        Assert.Throws<ArgumentOutOfRangeException>(() => new PairCopula((Family)99));
        Assert.Throws<FormatException>(() => Families.Parse("normal"));
        Assert.Throws<ArgumentNullException>(() => VineStructure.CVine(null!));
        Assert.Throws<ArgumentOutOfRangeException>(() => new FitOptions { Threads = -1 });
        Assert.Contains(
            "entry (",
            Assert
                .Throws<ArgumentException>(() =>
                    VineStructure.FromMatrix(
                        new[,]
                        {
                            { 1, 2 },
                            { 2, 2 },
                        }
                    )
                )
                .Message
        );
    }

    [Fact]
    public void StructuresSurviveEveryForm()
    {
        VineStructure structure = VineStructure.Random(7, seed: 3);
        Assert.All(Enum.GetValues<MatrixLayout>(), layout =>
            Assert.Equal(structure, VineStructure.FromMatrix(structure.ToMatrix(layout), layout))
        );
        Assert.Equal(structure, WithDiagonal(VineStructure.FromTrees(7, structure.ToTrees()), structure.Diagonal));
    }

    [Fact]
    public void SmallStructuresAreAsWrittenByHand()
    {
        VineStructure path = VineStructure.DVine([0, 1, 2]);
        Assert.Equal([new Edge(0, 1), new Edge(1, 2), new Edge(0, 2, 1)], path.Edges);
        Assert.Equal(
            new[,]
            {
                { 1, 0, 0 },
                { 3, 2, 0 },
                { 2, 3, 3 },
            },
            path.ToMatrix()
        );
        Assert.Equal(path, WithDiagonal(VineStructure.CVine([1, 0, 2]), path.Diagonal));
        Assert.Equal(WithDiagonal(path, [2, 1, 0]), path.Relabel([2, 1, 0]));
        Assert.Equal(path.Truncate(1), VineStructure.DVine([0, 1, 2], trees: 1));
    }

    [Fact]
    public void DataIsRankedAndCopied()
    {
        double[,] rows =
        {
            { 5, 1 },
            { 7, double.NaN },
            { 5, 0 },
        };
        CopulaData data = CopulaData.FromRanks(rows, ["a", "b"]);
        Assert.Equal([0.375, 0.75, 0.375], data.Column("a"));
        Assert.Equal([2.0 / 3, double.NaN, 1.0 / 3], data.Column(1));
        Assert.Equal(
            [2.0 / 3, 1.0 / 3],
            CopulaData
                .FromPrices([
                    [1, 4, 5],
                ])
                .Column(0)
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => data[3, 0]);

        double[] column = [0.1, 0.2];
        CopulaData uniform = CopulaData.FromUniform([column]);
        column[0] = uniform.Column(0)[1] = 0.9;
        Assert.Equal([0.1, 0.2], uniform.Column(0));
    }

    [Fact]
    public void ConcordanceMeetsHandCounts()
    {
        Assert.Equal(4.0 / 6, Concordance.KendallTau([1, 2, 3, 4], [1, 3, 2, 4]), 1e-15);
        Assert.Equal(0.8, Concordance.SpearmanRho([1, 2, 3, 4], [1, 3, 2, 4]), 1e-15);
        Assert.Equal(1, Concordance.IndependencePValue([1, 2, 3, 4], [2, 4, 1, 3]), 1e-15);
    }

    private static VineStructure WithDiagonal(VineStructure structure, IEnumerable<int> diagonal) =>
        VineStructure.FromCore(Core.StructureModule.withDiagonal(diagonal, structure.ToCore()).OrThrow());
}
