namespace VineFunctional.Reports;

/// <summary>What qualifies a result that has no list of warnings, in the words of pages and commands alike.</summary>
internal static class Caveats
{
    /// <summary>A sentence if no replicate reached the data's statistic, and otherwise null.</summary>
    public static string? Floor(double pValue, int replicates) =>
        IsFloor(pValue, replicates)
            ? $"This p-value is only the floor: {replicates} replicates can give none smaller."
            : null;

    public static bool IsFloor(double pValue, int replicates) => pValue * (replicates + 1) < 1.5;

    public static IEnumerable<string> Failures(TestResult test) =>
        test
            .Failures.Take(1)
            .Select(first =>
                $"{test.Failures.Count} of {test.Failures.Count + test.Replicates.Count} replicates failed and were "
                + $"left out; the first: {first}"
            );

    public static IEnumerable<string> Undecided(TestResult test) =>
        test.Decided
            ? []
            : [$"the distance is within the critical value's interval after {test.Replicates.Count} replicates"];

    public static string Imprecision(Distance distance) =>
        $"kl stopped at {distance.Draws} draws, short of its precision";

    public static IEnumerable<string> Of(Distance distance) =>
        !double.IsFinite(distance.Value) ? ["the distance is not finite: the models are too far apart for it"]
        : distance.ReachedPrecision ? []
        : [Imprecision(distance)];
}
