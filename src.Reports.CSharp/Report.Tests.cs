namespace VineFunctional.Reports;

public sealed partial class Report
{
    /// <summary>Whether a simpler model is enough.</summary>
    /// <param name="test">The result of a bootstrap test.</param>
    /// <param name="simpler">What to call the simpler model, such as "the Gaussian copula".</param>
    /// <param name="curves">The test's <see cref="TestResult.TauCurves"/>, to draw with their bands, or null.</param>
    /// <returns>The page, which says so if replicates failed or the p-value is the smallest possible.</returns>
    /// <exception cref="ArgumentNullException">The test is null.</exception>
    public static Report ForTest(
        TestResult test,
        string simpler = "the simpler model",
        IReadOnlyList<TauCurve>? curves = null
    )
    {
        string verdict = NotNull(test).Rejected ? "needs more than" : "gives no reason to go beyond";
        string floor = $" This p-value is only the floor: {test.Replicates.Count} replicates can give none smaller.";
        return new Report(
            "Test of a simpler model",
            $"The data {verdict} {simpler} (p = {Short(test.PValue, 2)})."
                + (test.PValue <= test.LeastPValue ? floor : "")
                + (test.Decided ? "" : " The decision is close, and more replicates could change it."),
            Plots.Bootstrap(test),
            curves is [_, ..] ? Plots.TauBands(test.Richer, curves) : Plots.ConditionalTau(test.Richer)
        ).WithWarnings(test.Warnings);
    }

    /// <summary>How many trees the data needs.</summary>
    /// <param name="result">The chosen level, with the test of each level.</param>
    /// <returns>The page, which names the levels whose replicates failed or whose decision is close.</returns>
    /// <exception cref="ArgumentNullException">The result is null.</exception>
    public static Report ForTruncation(TruncationResult result) =>
        new(
            "Truncation level",
            IsCapped(NotNull(result))
                ? $"The data needs at least {result.Level} of the {result.Vine.Dimension - 1} possible trees. Every "
                    + "lower level had too few, and no more were allowed."
                : $"The data needs {result.Level} of the {result.Vine.Dimension - 1} possible trees.",
            Plots.Truncation(result),
            Plots.Trees(result.Vine)
        )
        {
            Details = new() { Warnings = result.Warnings, Notes = result.Notes },
        };

    private static bool IsCapped(TruncationResult result) =>
        result.Level < result.Vine.Dimension - 1 && result.Steps.All(step => step.Rejected);
}
