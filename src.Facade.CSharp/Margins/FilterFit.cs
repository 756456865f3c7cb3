namespace VineFunctional;

/// <summary>
/// An ARMA-GARCH filter for each column of a table, whose rows run from the oldest to the newest. A table that cannot
/// be filtered is refused with an <see cref="ArgumentException"/> that names the place and the cause.
/// </summary>
public sealed class FilterFit
{
    internal FilterFit(Core.FilterFit inner) => Inner = inner;

    /// <summary>One for each column, in order.</summary>
    public IReadOnlyList<SeriesFit> Series =>
        field ??= Inner.Series.Select(series => new SeriesFit(series)).ToReadOnly();

    /// <summary>The ranks of the standardised residuals, to which a vine can be fitted.</summary>
    public CopulaData Data => field ??= new(Inner.Data);

    /// <summary>What the user should know about the data, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= Inner.Warnings.ToReadOnly();

    internal Core.FilterFit Inner { get; }

    /// <summary>Filters the log returns of prices, and takes a mean that is within its noise for 0.</summary>
    /// <param name="columns">One array of prices for each series, oldest first, all of one length.</param>
    /// <returns>Each series' filter, and the ranks of the residuals, which have one row fewer.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, a price is not positive or looks like a split, or a series cannot be filtered.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/names/*|*/filterOptions/*"/>
    public static FilterFit FromPrices(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        FilterOptions? options = null
    ) => Job(ModelFit.Table(columns, names), true, options).Run();

    /// <inheritdoc cref="FromPrices"/>
    public static Task<FilterFit> FromPricesAsync(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        FilterOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Job(ModelFit.Table(columns, names), true, options).RunAsync(progress, cancellationToken);

    internal static Job<FilterFit> Job(Core.RawTable table, bool? fromPrices, FilterOptions? options) =>
        new(options, execution =>
            new(Core.Filter.ofTable(execution, (options ?? new()).ToCore(), fromPrices.ToOption(), table).OrThrow())
        );

    /// <summary>Each series' filter, and any warnings.</summary>
    public override string ToString() => Inner.ToString();
}
