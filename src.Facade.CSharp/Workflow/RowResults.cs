namespace VineFunctional;

/// <summary>A table's rows on the copula scale, or after a Rosenblatt transform or its inverse.</summary>
/// <param name="Data">A column for each of the model's variables.</param>
/// <param name="Notes">How the table was read, in plain words.</param>
/// <param name="Warnings">What puts the result in doubt, in plain words.</param>
public sealed record Transformed(CopulaData Data, IReadOnlyList<string> Notes, IReadOnlyList<string> Warnings)
{
    internal static Transformed FromCore(Core.Transformed rows) =>
        new(new(rows.Data), rows.Notes.ToReadOnly(), rows.Warnings.ToReadOnly());
}

/// <summary>Whether one of two models fits a table better. A statistic is positive when the first does.</summary>
/// <param name="Vuong">Vuong's test of the mean gain in log density.</param>
/// <param name="Clarke">Clarke's test of the median gain.</param>
/// <param name="WithMargins">Whether the margins differ, so that their densities counted too.</param>
/// <param name="Warnings">What puts the result in doubt, in plain words.</param>
public sealed record ModelComparison(
    Significance Vuong,
    Significance Clarke,
    bool WithMargins,
    IReadOnlyList<string> Warnings
);
