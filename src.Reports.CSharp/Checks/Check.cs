namespace VineFunctional.Reports;

/// <summary>One answer to "can I trust it?": in words, and with the plots and tables behind it.</summary>
internal sealed record Check(string Label, string Finding)
{
    public IReadOnlyList<Plot> Plots { get; init; } = [];

    public IReadOnlyList<Block> Numbers { get; init; } = [];

    /// <summary>What the model misses, if the check fails by more than chance explains.</summary>
    public string? Failure { get; init; }

    public static string NameOf(FitCheck check) => string.Join(", ", check.Variables);

    /// <summary>How far the observed value is from the expected one.</summary>
    public static double GapOf(FitCheck check) => Math.Abs(check.Observed - check.Expected);
}
