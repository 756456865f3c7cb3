using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class WeightTests : InFolder
{
    [Fact]
    public void AColumnOfWeightsEntersTheRanksAndIsNoVariable()
    {
        CopulaData data = Table.Load(Write("w.csv", "a,w,b\n1,1,9\n2,3,7\n3,1,8\n")).ToCopulaData(weights: "W");
        Assert.Equal(["a", "b"], data.Names);
        Assert.Equal([1, 3, 1], data.Weights!);
        Assert.Equal([2 / 6.0, 4 / 6.0, 5 / 6.0], data.Column("b").Order());
    }

    [Fact]
    public void WeightsTurnRoundWithTheirPricesAndStayWithTheirUniforms()
    {
        Table table = Table.Load(
            Write("p.csv", "date,a,w\n2020-01-04,0.5,4\n2020-01-03,0.2,3\n2020-01-02,0.4,2\n2020-01-01,0.3,1\n")
        );
        Assert.Equal([2, 3, 4], table.ToCopulaData(Scale.Prices, "w").Weights!);
        Assert.Equal([4, 3, 2, 1], table.ToCopulaData(Scale.Copula, "w").Weights!);
    }

    [Fact]
    public void ANegativeWeightIsNamedAtItsLine()
    {
        Table table = Table.Load(Write("w.csv", "a,w\n1,1\n2,-3\n3,1\n"));
        Assert.Contains(
            "line 3, column 'w' is no weight",
            Assert.Throws<ArgumentException>(() => table.ToCopulaData(weights: "w")).Message
        );
    }
}
