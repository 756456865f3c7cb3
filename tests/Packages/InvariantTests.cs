// A user's xunit project, which check.fsx builds from the packages.
using VineFunctional;
using VineFunctional.Testing;
using Xunit;

public sealed class InvariantTests
{
    [Fact]
    public void MyModelSatisfiesEveryInvariant()
    {
        var trial = new VineTrial
        {
            Vines = VineArbitraries.Only(Vine.Load("model.json")),
            Cases = 2,
            Seed = 1,
        };
        Assert.All(Invariants.All, trial.Run);
    }

    [Fact]
    public void AWrongHIsCaughtAndShrunk()
    {
        var trial = new VineTrial
        {
            Vines = VineArbitraries.Vines(2, 8),
            H1 = (pair, u, v) => pair.H2(u, v),
            Seed = 1,
        };
        var failure = Assert.Throws<InvariantException>(() => trial.Run(Invariants.DensityFollowsRecursion));
        Assert.InRange(failure.Counterexample.Dimension, 2, 3);
        Assert.Contains($"seed to {failure.Seed}", failure.Message);
    }
}
