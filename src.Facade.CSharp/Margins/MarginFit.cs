using Microsoft.FSharp.Collections;

namespace VineFunctional;

/// <summary>How to estimate margins.</summary>
public sealed record MarginOptions : RunOptions
{
    /// <summary>For the continuous variables. The default is empirical.</summary>
    public MarginKind Kind { get; init; } = (MarginKind)Core.Margins.defaults.Kind.Tag;

    /// <summary>The variables whose ties are real. Their margins are always the sample's own.</summary>
    public IReadOnlyList<int> Discrete
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = new ValueList<int>([]);

    /// <summary>A weight for each row. Whole numbers count as repeated rows; other weights are relative.</summary>
    public IReadOnlyList<double>? Weights
    {
        get;
        init => field = value?.ToReadOnly();
    }

    /// <summary>
    /// The support of some variables. Either end may be infinite; a parametric margin takes 0 to infinity, or two
    /// finite bounds.
    /// </summary>
    public IReadOnlyDictionary<int, (double Lower, double Upper)> Bounds
    {
        get;
        init => field = NotNull(value).ToReadOnlyMap();
    } = new ValueMap<int, (double, double)>([]);

    /// <summary>Whether the columns are prices, oldest first, whose log returns are to be modelled.</summary>
    public bool FromPrices { get; init; }

    internal Core.MarginOptions ToCore() =>
        new(
            Kind.ToCase<Core.MarginKind>(),
            new(ListModule.OfSeq(NotNull(Discrete)), Weights is null ? null : new(ListModule.OfSeq(Weights))),
            ListModule.OfSeq(
                NotNull(Bounds).Select(bound => Tuple.Create(bound.Key, bound.Value.Lower, bound.Value.Upper))
            ),
            FromPrices
        );
}

/// <summary>One variable's margin.</summary>
/// <param name="Kind">
/// Such as "empirical", "category" or a parametric family, followed by any tails, rounding and point masses.
/// </param>
/// <param name="Parameters">The parameters of a parametric margin or a filter, by name.</param>
public sealed record MarginSummary(string Kind, IReadOnlyList<(string Name, double Value)> Parameters)
{
    internal static MarginSummary FromCore(Tuple<string, FSharpList<Tuple<string, double>>> summary) =>
        new(summary.Item1, summary.Item2.Select(parameter => parameter.ToValueTuple()).ToReadOnly());

    /// <summary>The kind and its parameters.</summary>
    public override string ToString() =>
        Parameters.Count == 0 ? Kind : $"{Kind}: {Core.Display.named(Parameters.Select(item => item.ToTuple()))}";
}

/// <summary>A margin for each variable, and the data that they put on the copula scale.</summary>
public sealed class MarginFit
{
    private MarginFit(Core.MarginFit inner) => Inner = inner;

    /// <summary>The data on the copula scale, to fit a vine to.</summary>
    public CopulaData Data => field ??= new(Inner.Data);

    /// <summary>The margins that fit badly, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= Inner.Warnings.ToReadOnly();

    internal Core.MarginFit Inner { get; }

    /// <summary>Estimates each column's distribution. NaN marks a missing value.</summary>
    /// <returns>The margins, and the data that they put on the copula scale.</returns>
    /// <exception cref="ArgumentException">
    /// The columns or names do not form a table, an option names no variable, or a column does not suit its margin.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/columns/*|*/names/*|*/marginOptions/*"/>
    public static MarginFit Fit(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        MarginOptions? options = null
    ) => FitJob(columns, names, options).Run();

    /// <inheritdoc cref="Fit"/>
    public static Task<MarginFit> FitAsync(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        MarginOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => FitJob(columns, names, options).RunAsync(progress, cancellationToken);

    private static Job<MarginFit> FitJob(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names,
        MarginOptions? options
    )
    {
        (double[][] table, string[] labels) = CopulaData.Snapshot(columns, names);

        return new(options, execution =>
            new(Core.Margins.fit(execution, (options ?? new()).ToCore(), labels, table).OrThrow())
        );
    }

    /// <summary>Each variable's margin.</summary>
    public override string ToString() => Inner.ToString();
}
