using VineFunctional.Tables;

namespace VineFunctional.Reports;

public sealed partial class Report
{
    /// <summary>How well synthetic rows match real ones, and how near they come.</summary>
    /// <param name="synthesis">The rows.</param>
    /// <returns>The page, with their warnings.</returns>
    /// <exception cref="ArgumentNullException">The rows are null.</exception>
    public static Report ForSynthesis(Synthesis synthesis)
    {
        (string worst, double distance) = NotNull(synthesis).ColumnDistances.MaxBy(own => own.Distance);
        string finding =
            $"The distribution that differs most from the real one is that of {worst}, by {Short(distance)}. Rank "
            + $"correlations differ by {Short(synthesis.DependenceDistance)} on average. Of the synthetic rows, "
            + $"{Percent(synthesis.Nearness)} lie as near to a real row as 5% of held-out real rows do. That is no "
            + $"formal guarantee of privacy.";
        return new Report(
            "Synthetic rows",
            finding,
            Plots.RealAndSynthetic(synthesis),
            Plots.ColumnDistances(synthesis)
        ).WithWarnings(synthesis.Warnings);
    }
}
