using Microsoft.FSharp.Collections;

namespace VineFunctional;

/// <summary>What a table's numbers are, and so how they reach the copula scale.</summary>
public enum InputScale
{
    /// <summary>Values on any scale, which get margins.</summary>
    Raw,

    /// <summary>Values in [0, 1], taken as they are.</summary>
    Copula,

    /// <summary>Prices, whose log returns get margins.</summary>
    Prices,

    /// <summary>Not said. A fit then takes raw values unless they look like prices, and a backtest prices.</summary>
    Auto,
}

/// <summary>How a model's copula is chosen.</summary>
public sealed record FitMethod
{
    private FitMethod(Core.FitMethod inner, RunOptions? options = null) => (Inner, Options) = (inner, options);

    /// <summary>
    /// The default: Dißmann's vine, unless a few cheap kinds of copula have one that is clearly better on held-out
    /// rows. What is set in <see cref="ModelOptions.VineOptions"/> restricts those kinds.
    /// </summary>
    public static FitMethod Auto { get; } = new(Core.ModelFitModule.defaults.Method);

    /// <summary>One vine, tree by tree.</summary>
    public static FitMethod Dissmann { get; } = new(Core.FitMethod.Dissmann);

    internal Core.FitMethod Inner { get; }

    internal RunOptions? Options { get; }

    /// <summary>A D-vine regression of this column, on the covariates that forward selection keeps.</summary>
    /// <param name="response">The name of the column to predict.</param>
    /// <include file="../api/SharedDocs.xml" path="*/method/*"/>
    public static FitMethod Regression(string response) => new(Core.FitMethod.NewRegression(NotNull(response)));

    /// <summary>The one vine that is best on held-out rows.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/method/*|*/searchOptions/*"/>
    public static FitMethod Search(SearchOptions? options = null) =>
        new(Core.FitMethod.NewSearch((options ?? new()).ToCore()), options ?? new());

    /// <summary>A mixture of vines.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/method/*|*/searchOptions/*"/>
    public static FitMethod Ensemble(SearchOptions? options = null) =>
        new(Core.FitMethod.NewEnsemble((options ?? new()).ToCore()), options ?? new());

    /// <summary>A sparse vine of hundreds or thousands of variables.</summary>
    /// <param name="options">How to divide the variables and join them again. With null, held-out rows choose.</param>
    /// <include file="../api/SharedDocs.xml" path="*/method/*"/>
    public static FitMethod Sparse(ClusterSelectOptions? options = null) =>
        new(Core.FitMethod.NewSparse((options ?? new()).ToCore()));

    /// <summary>A factor vine: a few hidden variables, and small groups among what they leave.</summary>
    /// <param name="count">The number of factors. With null, held-out rows choose.</param>
    /// <include file="../api/SharedDocs.xml" path="*/method/*"/>
    public static FitMethod Factors(int? count = null) => new(Core.FitMethod.NewFactors(count.ToOption()));

    /// <inheritdoc/>
    public override string ToString() => Inner.ToString();
}

/// <summary>
/// How to get from a table to a model. The defaults are those of the command, and columns are given by name.
/// </summary>
public sealed record ModelOptions : RunOptions
{
    /// <summary>What the numbers are. By default they are raw values, or in a backtest prices.</summary>
    public InputScale Scale { get; init; } = (InputScale)Core.ModelFitModule.defaults.Scale.Tag;

    /// <summary>
    /// The margin of each column that no other option names. <see cref="MarginKind.Auto"/> also takes in a table's
    /// text, and sets its identifiers aside.
    /// </summary>
    public MarginKind MarginKind { get; init; } = (MarginKind)Core.ModelFitModule.defaults.MarginKind.Tag;

    /// <summary>Columns with a kind of margin of their own.</summary>
    public IReadOnlyDictionary<string, MarginKind> ColumnMargins
    {
        get;
        init => field = NotNull(value).ToReadOnlyMap();
    } = new ValueMap<string, MarginKind>([]);

    /// <summary>Columns whose distribution you supply.</summary>
    public IReadOnlyDictionary<string, OwnMargin> OwnMargins
    {
        get;
        init => field = NotNull(value).ToReadOnlyMap();
    } = new ValueMap<string, OwnMargin>([]);

    /// <summary>
    /// The share of the rows in each tail of a Pareto margin: by default 0.05, or up to 0.2 for 30 rows.
    /// </summary>
    public double? TailShare { get; init; }

    /// <summary>The columns whose ties are real.</summary>
    public IReadOnlyList<string> DiscreteColumns
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = new ValueList<string>([]);

    /// <summary>The support of some columns. Either end may be infinite.</summary>
    public IReadOnlyDictionary<string, (double Lower, double Upper)> ColumnBounds
    {
        get;
        init => field = NotNull(value).ToReadOnlyMap();
    } = new ValueMap<string, (double, double)>([]);

    /// <summary>A column that weighs the rows, and is no variable.</summary>
    public string? WeightColumn { get; init; }

    /// <summary>A column of years or dates with which the margins move. The model is that of its last.</summary>
    public string? TrendColumn { get; init; }

    /// <summary>The columns that mark censored values, and are no variables.</summary>
    public IReadOnlyList<Censoring> Censoring
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = new ValueList<Censoring>([]);

    /// <summary>
    /// If set, each column's margin is an ARMA-GARCH filter. Prices and backtests have one by default.
    /// </summary>
    public FilterOptions? Filters { get; init; }

    /// <summary>Whether to do without the filters that prices and backtests have by default.</summary>
    public bool NoFilter { get; init; }

    /// <summary>What to do with jumps of prices that look like splits or bad ticks.</summary>
    public Jumps Jumps { get; init; }

    /// <summary>The order in time of rows without dates. A file of prices needs it.</summary>
    public bool? NewestFirst { get; init; }

    /// <summary>If set, the rows are a series, and the model is fitted to the peaks of its events.</summary>
    public DeclusterOptions? Decluster { get; init; }

    /// <summary>How the copula is chosen. The default is <see cref="FitMethod.Auto"/>.</summary>
    public FitMethod Method
    {
        get;
        init => field = NotNull(value);
    } = FitMethod.Auto;

    /// <summary>
    /// The pairs and trees of any method but a search or an ensemble, which have options of their own.
    /// </summary>
    public FitOptions VineOptions
    {
        get;
        init => field = NotNull(value);
    } = new();

    /// <summary>A vine whose structure to keep. Its variables meet the columns by name.</summary>
    public Vine? StructureOf { get; init; }

    /// <summary>Columns that are to form a vine of their own, so that simulation given them is exact.</summary>
    public IReadOnlyList<string> GivenColumns
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = new ValueList<string>([]);

    /// <summary>Whether to go on to the maximum likelihood over all parameters at once.</summary>
    public bool FitJointly { get; init; }

    /// <summary>Whether to give each parameter's standard error.</summary>
    public bool StandardErrors { get; init; }

    /// <summary>
    /// If set, the fit is cross-validated. With prices, filters or dates, its folds and a search's follow time.
    /// </summary>
    public ValidationOptions? Validation { get; init; }

    /// <summary>
    /// How many times the whole fit is repeated on a random half of the rows, so that the model's answers have
    /// intervals. 200 serve well, and the default is none.
    /// </summary>
    public int Resamples { get; init; }

    /// <summary>Fixes those halves. The default is 0.</summary>
    public long ResampleSeed { get; init; }

    /// <summary>Whether the halves keep long runs of rows together, as they do with prices, filters or dates.</summary>
    public bool ResampleBlocks { get; init; }

    internal RunOptions?[] Inner => [Method.Options, VineOptions, Filters, Validation];

    /// <summary>Refuses at once what a fit would refuse of these options, whatever its data.</summary>
    /// <exception cref="ArgumentException">An option is out of range, idle, or contradicts another.</exception>
    public void Check() => Core.ModelOptionsModule.check(ToCore()).OrThrow();

    internal Core.ModelOptions ToCore() =>
        new(
            scale: Scale.ToCase<Core.InputScale>(),
            marginKind: MarginKind.ToCase<Core.MarginKind>(),
            columnMargins: ListModule.OfSeq(
                ColumnMargins.Select(own => Tuple.Create(own.Key, own.Value.ToCase<Core.MarginKind>()))
            ),
            ownMargins: OwnMargin.ToCore(OwnMargins),
            tailShare: TailShare.ToOption(),
            discreteColumns: ListModule.OfSeq(DiscreteColumns.Select(name => NotNull(name))),
            columnBounds: ListModule.OfSeq(
                ColumnBounds.Select(bound => Tuple.Create(bound.Key, bound.Value.Lower, bound.Value.Upper))
            ),
            weightColumn: WeightColumn.OrNone(),
            trendColumn: TrendColumn.OrNone(),
            censoring: ListModule.OfSeq(Censoring.Select(VineFunctional.Censoring.ToCore)),
            filters: (Filters?.ToCore()).OrNone(),
            noFilter: NoFilter,
            jumps: Jumps.ToCase<Core.Jumps>(),
            newestFirst: NewestFirst.ToOption(),
            decluster: (
                Decluster is null ? null : new Core.DeclusterOptions(Decluster.QuietRows, Decluster.EventLevel)
            ).OrNone(),
            method: Method.Inner.IsAuto && VineOptions.HasFamilies ? Core.FitMethod.NewAuto(false) : Method.Inner,
            vineOptions: VineOptions.ToCore(),
            structureOf: (StructureOf?.Inner).OrNone(),
            givenColumns: ListModule.OfSeq(GivenColumns.Select(name => NotNull(name))),
            fitJointly: FitJointly,
            standardErrors: StandardErrors,
            validation: (Validation?.ToCore()).OrNone(),
            resamples: Resamples,
            resampleSeed: ResampleSeed,
            resampleBlocks: ResampleBlocks
        );
}
