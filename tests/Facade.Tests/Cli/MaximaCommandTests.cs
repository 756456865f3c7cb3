using System.Text.Json;

namespace VineFunctional.Tests;

public sealed class MaximaCommandTests : InFolder
{
    private static readonly PairCopula s_gumbel = new(Family.Gumbel, 2);

    [Fact]
    public void AGumbelPairIsItsOwnMaximum()
    {
        string model = Save(2);
        JsonElement found = Tool.Json("maxima", model, "--block", "1e50", "--at", "0.99,0.99");
        double cdf = Math.Pow(0.99, Math.Sqrt(2));
        Assert.Equal(cdf, found.Number("cdf"), 1e-12);
        Assert.Equal(Math.Exp(s_gumbel.LogDensity(0.99, 0.99)), found.Number("density"), 1e-9);
        Assert.Equal(1 / (1 - 1.98 + cdf), found.GetProperty("allExceed").Number("returnPeriod"), 1e-6);
        Assert.All(Tool.Json("maxima", model, "--block", "5").GetProperty("taus").EnumerateArray(), tau =>
            Assert.Equal(0.5, tau.Number("tau"), 0.01)
        );
    }

    [Fact]
    public void RowsAndGridsComeAsCsv()
    {
        Assert.Equal(
            6,
            Tool.Succeeds("maxima", Save(3), "--block", "30", "--minima", "--rows", "5")
                .Out.TrimEnd()
                .Split('\n')
                .Length
        );
        string[] lines = Tool.Succeeds("maxima", Save(3), "--block", "30", "--grid", "3").Out.TrimEnd().Split('\n');
        double centre =
            BlockExtremes.FromVine(Vine.Load(Save(3)), 30).Density([0.5, 0.5, 0.5]).Value / Math.Pow(2 * Math.PI, 1.5);
        Assert.Equal(
            centre,
            double.Parse(lines[14]["0,0,0,".Length..], System.Globalization.CultureInfo.InvariantCulture),
            1e-7
        );
    }

    [Fact]
    public void BadRequestsAreRefused()
    {
        Tool.Fails(1, "at most 6 variables", "maxima", Save(7), "--block", "10");
        Tool.Fails(2, "whole number", "maxima", Save(3), "--block", "1.5");
        Tool.Fails(1, "the point has 1 values", "maxima", Save(2), "--block", "2", "--at", "0.5");
        Tool.Fails(2, "--block is missing", "maxima", Save(2));
    }

    [Fact]
    public void TheFacadeTakesDerivativesScalingsAndVaryingPairs()
    {
        BlockExtremes independent = BlockExtremes.FromDerivatives(
            2,
            q => q[0] + q[1] - (q[0] * q[1]),
            (variables, q) => variables.Count == 2 ? 1 : 1 - q[1 - variables[0]],
            1e20
        );
        Assert.Equal(1, independent.Density([0.2, 0.7]).Value, 1e-10);
        var scaling = new HuslerReissScaling(4, 3, 3);
        Assert.Equal(10, scaling.SmallestBlock());
        Vine varying = scaling
            .ToVine(1000, Family.Gaussian, Family.Clayton, Family.Frank)
            .WithVaryingPair(0, 2, new(s_gumbel, [1], u => u[0] - 0.5));
        Assert.Equal(
            0.25,
            varying.ConditionalTaus(
                0,
                2,
                CopulaData.FromUniform([
                    [0.1],
                    [0.75],
                    [0.3],
                ])
            )[0],
            1e-12
        );
        Assert.Empty(varying.WithPairs(pair => pair).VaryingEdges);
    }

    private string Save(int dimension) =>
        Write(
            $"{dimension}.json",
            Vine.FromStructure(VineStructure.DVine(Enumerable.Range(0, dimension)), _ => s_gumbel).ToJson()
        );
}
