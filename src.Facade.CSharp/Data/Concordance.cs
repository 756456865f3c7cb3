namespace VineFunctional;

/// <summary>
/// Rank correlations of two columns on any scale. Columns that differ in length, are constant or have gaps are refused
/// with an <see cref="ArgumentException"/>.
/// </summary>
public static class Concordance
{
    /// <summary>Kendall's τ-b, in O(n log n).</summary>
    /// <returns>τ-b, from −1 to 1.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/twoColumns/*"/>
    public static double KendallTau(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Core.Concordance.kendallTau(x.ToArray(), y.ToArray()).OrThrow();

    /// <summary>Spearman's ρ, with average ranks for ties.</summary>
    /// <returns>ρ, from −1 to 1.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/twoColumns/*"/>
    public static double SpearmanRho(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Core.Concordance.spearmanRho(x.ToArray(), y.ToArray()).OrThrow();

    /// <summary>The two-sided p-value of the test of independence that is based on Kendall's τ.</summary>
    /// <returns>The p-value. A small one speaks against independence.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/twoColumns/*"/>
    public static double IndependencePValue(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Core.Concordance.independencePValue(x.ToArray(), y.ToArray()).OrThrow();
}
