namespace VineFunctional;

/// <summary>The vine that a search chose.</summary>
public sealed class SearchFit
{
    private readonly Core.SearchFit _fit;

    internal SearchFit(Core.SearchFit fit) => _fit = fit;

    /// <summary>The vine, fitted to all rows. Its <see cref="Vine.FitSummary"/> has the warnings.</summary>
    public Vine Vine => field ??= Vine.OfFit(_fit.Fit);

    /// <summary>Its pairs and its kind of structure, in a few words.</summary>
    public string Choice => _fit.Choice;

    /// <summary>How many vines were fitted on the way.</summary>
    public int Fits => _fit.Fits;

    /// <summary>The choice and its fit.</summary>
    public override string ToString() => _fit.ToString();
}

public sealed partial class Vine
{
    /// <summary>The one vine that is best on held-out rows, among structures, families, shrinkage and depths.</summary>
    /// <returns>The chosen vine, fitted to all rows, and what was chosen.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or the data has fewer than 20 rows, a constant column, or a 0 or 1.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/fitData/*|*/searchOptions/*"/>
    public static SearchFit Search(CopulaData data, SearchOptions? options = null) =>
        SearchJob(NotNull(data), options ?? new()).Run();

    /// <inheritdoc cref="Search"/>
    public static Task<SearchFit> SearchAsync(
        CopulaData data,
        SearchOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SearchJob(NotNull(data), options ?? new()).RunAsync(progress, cancellationToken);

    private static Job<SearchFit> SearchJob(CopulaData data, SearchOptions options) =>
        new(options, execution => new(Core.HeldOutFit.search(execution, options.ToCore(), data.Inner).OrThrow()));
}
