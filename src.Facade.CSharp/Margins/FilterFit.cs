using Microsoft.FSharp.Core;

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

    /// <summary>Filters columns of returns.</summary>
    /// <param name="columns">One array of returns for each series, oldest first, all of one length.</param>
    /// <returns>Each series' filter, and the ranks of the residuals.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or a series is too short or cannot be filtered.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/names/*|*/filterOptions/*"/>
    public static FilterFit FromReturns(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        FilterOptions? options = null
    ) => Job(ModelFit.Table(columns, names), false, options).Run();

    /// <inheritdoc cref="FromReturns"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public static Task<FilterFit> FromReturnsAsync(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        FilterOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Job(ModelFit.Table(columns, names), false, options).RunAsync(progress, cancellationToken);

    /// <summary>Filters the log returns of prices, and looks for unadjusted splits.</summary>
    /// <param name="columns">One array of prices for each series, oldest first, all of one length.</param>
    /// <returns>Each series' filter, and the ranks of the residuals, which have one row fewer.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, a price is not positive, or a series is too short or cannot be filtered.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/names/*|*/filterOptions/*"/>
    public static FilterFit FromPrices(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        FilterOptions? options = null
    ) => Job(ModelFit.Table(columns, names), true, options).Run();

    /// <inheritdoc cref="FromPrices"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public static Task<FilterFit> FromPricesAsync(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        FilterOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Job(ModelFit.Table(columns, names), true, options).RunAsync(progress, cancellationToken);

    internal static Job<FilterFit> Job(Core.RawTable table, bool fromPrices, FilterOptions? options)
    {
        Core.FilterOptions settings = (options ?? new()).ToCore();
        return new(options, execution =>
            new(
                table
                    .Use(
                        true,
                        FuncConvert.FromFunc(
                            (Core.CopulaData rows) => Core.Filter.ofTable(execution, settings, fromPrices, rows)
                        )
                    )
                    .OrThrow()
            )
        );
    }

    /// <summary>Each series' filter, and any warnings.</summary>
    public override string ToString() => Inner.ToString();
}
