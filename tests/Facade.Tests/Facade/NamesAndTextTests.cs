namespace VineFunctional.Tests;

public sealed class NamesAndTextTests
{
    [Fact]
    public void AVinePrintsAsATable()
    {
        Vine vine = Vine.FromStructure(VineStructure.DVine([0, 1, 2]), edge =>
            PairCopula.FromTau(Family.Clayton, 0.5 / edge.Tree, Rotation.By180)
        );
        string[] lines = vine.ToString().Split('\n');
        Assert.Equal(5, lines.Length);
        Assert.Matches(@"^2 +V[13], V[13] \| V2 +[Cc]layton 180 +0\.6667 +0\.250$", lines[4]);
        Vine large = Vine.FromStructure(VineStructure.DVine([.. Enumerable.Range(0, 10)]), _ =>
            PairCopula.FromTau(Family.Gaussian, 0.1)
        );
        Assert.EndsWith("and 15 more dependent pairs", large.ToString());
    }

    [Fact]
    public void ColumnsMeetVariablesInAnyLetterCaseThatLeavesNoDoubt()
    {
        double[][] columns =
        [
            [0.1, 0.5, 0.8],
            [0.2, 0.7, 0.6],
        ];
        Vine vine = Vine.FromStructure(VineStructure.DVine([0, 1]), _ =>
                PairCopula.FromTau(Family.Clayton, -0.5, Rotation.By90)
            )
            .WithNames(["ab", "c"]);
        double expected = vine.LogLikelihood(CopulaData.FromUniform(columns, ["ab", "c"]));
        Assert.Equal(expected, vine.LogLikelihood(CopulaData.FromUniform([columns[1], columns[0]], ["C", "AB"])));
        Assert.Throws<ArgumentException>(() =>
            vine.LogLikelihood(CopulaData.FromUniform([.. columns, columns[0]], ["Ab", "c", "AB"]))
        );
    }

    [Fact]
    public void AccentsMeetInEitherEncoding()
    {
        double[][] columns =
        [
            [0.1, 0.5, 0.8],
            [0.2, 0.7, 0.6],
        ];
        Vine vine = Vine.FromStructure(VineStructure.DVine([0, 1]), _ =>
            PairCopula.FromTau(Family.Clayton, -0.5, Rotation.By90)
        );
        CopulaData data = CopulaData.FromUniform([columns[1], columns[0]], ["c", "NESTLE\u0301 "]);
        Assert.Equal(columns[0], data.Column("Nestl\u00e9"));
        Assert.Equal(
            vine.LogLikelihood(CopulaData.FromUniform(columns)),
            vine.WithNames(["Nestl\u00e9", "c"]).LogLikelihood(data)
        );
    }
}
