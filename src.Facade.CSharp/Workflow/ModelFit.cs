namespace VineFunctional;

/// <summary>
/// A model that was fitted to a table, with all that the fit found out. It is what <c>vine fit</c> prints.
/// </summary>
public sealed partial class ModelFit
{
    private readonly Core.ModelFit _inner;

    private ModelFit(Core.ModelFit inner)
    {
        _inner = inner;
        Mixture copula = inner.Summary?.Value is { } summary ? Vine.OfFit(summary) : new Mixture(inner.Model.Copula);
        Model = new(inner.Model, copula);
    }

    /// <summary>The copula with its margins, which are uniform for data on the copula scale.</summary>
    public JointModel Model { get; }

    /// <summary>The model's vine. Its <see cref="Vine.FitSummary"/> has the log-likelihood and the criteria.</summary>
    /// <exception cref="InvalidOperationException">
    /// The model is an ensemble; use <see cref="JointModel.Copula"/>.
    /// </exception>
    public Vine Vine => Model.Vine;

    /// <summary>The table on the copula scale.</summary>
    public CopulaData Data => field ??= new(_inner.Data);

    /// <summary>The ranks of <see cref="Data"/>, for a bootstrap test or a truncation.</summary>
    /// <returns>The ranks, with the same gaps, weights, discrete values and point masses.</returns>
    /// <exception cref="ArgumentException">The rows do not settle the order of a category's levels.</exception>
    public CopulaData ToTestData() => new(Core.TestData.ofFit(_inner).OrThrow());

    /// <summary>What the default fit or a search chose.</summary>
    public SearchFit? Search => field ??= _inner.Search?.Value is { } found ? new(found) : null;

    /// <summary>The members of an ensemble.</summary>
    public EnsembleFit? Ensemble => field ??= _inner.Ensemble?.Value is { } found ? new(found) : null;

    /// <summary>The graph behind a sparse vine.</summary>
    public ClusterFit? Sparse => field ??= _inner.Sparse?.Value is { } found ? new(found) : null;

    /// <summary>Each column's filter, with its residuals.</summary>
    public FilterFit? Filters => field ??= _inner.Filters?.Value is { } found ? new(found) : null;

    /// <summary>If they were asked for, a copy of them, as <see cref="Vine.StandardErrors"/> gives them.</summary>
    public double?[][]? StandardErrors =>
        _inner.StandardErrors?.Value.Select(edge => edge.Select(error => error?.Value).ToArray()).ToArray();

    /// <summary>If it was asked for, unless a fold could not be fitted, which is a warning.</summary>
    public Validation? Validation => field ??= _inner.Validation?.Value is { } found ? new(found) : null;

    /// <summary>What the user should know about the data, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>Which columns were set aside or are constant, in plain words.</summary>
    public IReadOnlyList<string> Notes => field ??= _inner.Notes.ToReadOnly();

    /// <summary>
    /// The sdKL from a single vine to its matched Gaussian vine, if that takes no more than about a second.
    /// </summary>
    public double? SdklToGaussian => _inner.SdklToGaussian?.Value;

    internal bool IsRegression => _inner.Options.Method.IsRegression;

    /// <summary>
    /// Puts columns on the copula scale, fits their copula, and joins that to the margins. Rows run from the oldest.
    /// </summary>
    /// <returns>The model, the data on the copula scale, and any warnings.</returns>
    /// <exception cref="ArgumentException">
    /// The options contradict each other, or the data does not suit them.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/columns/*|*/names/*|*/modelOptions/*"/>
    public static ModelFit FromColumns(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        ModelOptions? options = null
    ) => Job(Table(columns, names), options).Run();

    /// <inheritdoc cref="FromColumns"/>
    public static Task<ModelFit> FromColumnsAsync(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        ModelOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Job(Table(columns, names), options).RunAsync(progress, cancellationToken);

    /// <inheritdoc cref="Vine.Save(string)"/>
    public void Save(string path) => Model.Save(path);

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    internal static Job<ModelFit> Job(Core.RawTable table, ModelOptions? options)
    {
        options ??= new();
        Core.ModelOptions settings = options.ToCore();
        return new(options.Around(options.Inner), execution =>
            new(Core.ModelFitModule.ofTable(execution, settings, table).OrThrow())
        );
    }

    internal static Core.RawTable Table(IEnumerable<double[]> columns, IEnumerable<string>? names) =>
        Core.RawTableModule.ofColumns(names ?? [], NotNull(columns).Select(column => NotNull(column))).OrThrow();
}
