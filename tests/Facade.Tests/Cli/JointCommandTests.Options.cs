using System.Text.Json;

namespace VineFunctional.Tests;

// Options that have no effect, or only some.
public sealed partial class JointCommandTests
{
    [Fact]
    public void OptionsThatWouldBeIgnoredAreRefused()
    {
        Tool.Fails(2, "set a threshold or let mBICv", "fit", Data, "--choose-threshold", "--threshold", "0.3");
        Tool.Fails(2, "need a joint fit", "fit", Data, "--estimator", "itau", "--standard-errors");
        Tool.Fails(2, "an edge weight has no effect", "fit", Data, "--response", First, "--edge-weight", "aic");
        foreach (string[] command in new string[][] { ["fit"], ["truncate"], ["test", "gaussian"] })
        {
            Tool.Fails(
                2,
                "an edge weight has no effect",
                [.. command, Files.Sample, "--structure", Files.Model, "--edge-weight", "rho"]
            );
        }

        Tool.Fails(2, "--non-simplified has no effect", "test", "simplifying", Data, "--non-simplified");
        Tool.Fails(2, "size of the largest cluster", "fit", Data, "--method", "sparse", "--split");
        Tool.Fails(
            2,
            "no effect with a fill of 0",
            "fit",
            Data,
            "--method",
            "sparse",
            "--fill",
            "0",
            "--fill-families",
            "frank"
        );
        Tool.Fails(2, "--scale needs DATA", "report", Files.Model, "--scale", "copula", "--out", PathOf("m.html"));
        Tool.Fails(2, "--seed has no effect", "maxima", Files.Model, "--block", "10", "--grid", "3", "--seed", "1");
    }

    [Fact]
    public void OptionsThatCountInPartGetAWarning()
    {
        string Said(params string[] options) =>
            Tool.Succeeds(["fit", Data, "--truncate", "1", "--families", "frank,bb1", .. options]).Error;
        Assert.Contains("--estimator itau leaves out bb1", Said("--estimator", "itau"));
        Assert.Contains("--estimator itau leaves out bb1", Said("--estimator", "itau", "--method", "sparse"));
        Assert.Contains("--dependence-prior has no effect", Said("--dependence-prior", "0.5"));
        Assert.Empty(Said("--dependence-prior", "0.5", "--criterion", "mbicv"));
        Assert.Empty(Said("--response", First, "--edge-weight", "rho", "--threshold", "0.1"));
    }

    [Fact]
    public void AJointFitAndARegressionKeepThePriorOfMbicv()
    {
        foreach (string[] options in new string[][] { ["--joint"], ["--response", First] })
        {
            JsonElement fit = Fit([.. options, "--truncate", "1", "--columns", "a,b", "--dependence-prior", "0.2"]);
            Assert.Equal(-2 * Math.Log(0.2), fit.Number("mbicv") - fit.Number("bic"), 1e-9);
        }
    }
}
