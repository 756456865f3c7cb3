namespace VineFunctional.Reports;

public sealed partial class Report
{
    /// <summary>Whether a simpler model is enough.</summary>
    /// <param name="test">The result of a bootstrap test.</param>
    /// <param name="simpler">What to call the simpler model, such as "the Gaussian copula".</param>
    /// <returns>The page, which says so if replicates failed or the p-value is the smallest possible.</returns>
    /// <exception cref="ArgumentNullException">The test is null.</exception>
    public static Report ForTest(TestResult test, string simpler = "the simpler model") => ForTest(test, simpler, []);

    /// <summary>Whether a simpler model is enough, with the bands of <see cref="TestResult.TauCurves"/>.</summary>
    /// <param name="test">The result of a bootstrap test.</param>
    /// <param name="simpler">What to call the simpler model, such as "the Gaussian copula".</param>
    /// <param name="curves">The test's curves of tau.</param>
    /// <returns>The page, which says so if replicates failed or the p-value is the smallest possible.</returns>
    /// <exception cref="ArgumentNullException">The test or the curves are null.</exception>
    public static Report ForTest(TestResult test, string simpler, IReadOnlyList<TauCurve> curves) =>
        new Report(
            "Test of a simpler model",
            (
                NotNull(test).Rejected
                    ? $"The data needs more than {simpler}"
                    : $"The data gives no reason to go beyond {simpler}"
            )
                + $" (p = {Short(test.PValue, 2)})."
                + (
                    test.PValue <= test.LeastPValue
                        ? $" This p-value is only the floor: {test.Replicates.Count} replicates can give none smaller."
                        : ""
                )
                + (test.Decided ? "" : " The decision is close, and more replicates could change it."),
            Plots.Bootstrap(test),
            NotNull(curves).Count > 0 ? Plots.TauBands(test.Richer, curves) : Plots.ConditionalTau(test.Richer)
        ).WithWarnings(test.Warnings);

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
