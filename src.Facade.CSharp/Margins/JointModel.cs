namespace VineFunctional;

/// <summary>
/// An immutable joint distribution on the data's own scale: a copula, and one margin for each variable.
/// </summary>
public sealed partial class JointModel
{
    private readonly Core.JointModel _inner;

    internal JointModel(Core.JointModel inner, Mixture copula) => (_inner, Copula) = (inner, copula);

    /// <summary>The copula of any model: a mixture of vines, or of just one.</summary>
    public Mixture Copula { get; }

    /// <summary>The copula of a model with a single vine.</summary>
    /// <exception cref="InvalidOperationException">It has several; use <see cref="Copula"/>.</exception>
    public Vine Vine => Copula.Members is [MixtureMember only] ? only.Vine : new(_inner.Vine);

    /// <summary>Whether it was fitted to prices, so that its margins describe their log returns.</summary>
    public bool FromPrices => _inner.FromPrices;

    /// <summary>Whether it is more than a copula, whose margins are all uniform.</summary>
    public bool HasMargins => _inner.HasMargins;

    /// <summary>Each variable's margin or filter, in the order of the copula's names.</summary>
    public IReadOnlyList<MarginSummary> Margins =>
        field ??= _inner.Summaries.Select(MarginSummary.FromCore).ToReadOnly();

    /// <summary>
    /// For each variable that is a category of text, its texts, and otherwise null. Its value in a row is the place of
    /// its text, from 0.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<string>?> Levels =>
        field ??= _inner.Levels.Select(IReadOnlyList<string>? (own) => own?.Value.ToReadOnly()).ToReadOnly();

    /// <summary>What the fit found doubtful. It is saved with the model, and holds for all its answers.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>Each group of rows that has margins and a vine of its own, with its weight.</summary>
    public IReadOnlyList<(string Title, double Weight)> Groups =>
        field ??= _inner.Groups.Select(own => own.ToValueTuple()).ToReadOnly();

    /// <summary>What every row of its data keeps, in plain words. Its draws and imputations keep it too.</summary>
    public IReadOnlyList<string> Rules => field ??= _inner.Rules.ToReadOnly();

    /// <summary>The columns that mark censored values, in any table that has them.</summary>
    public IReadOnlyList<Censoring> Censoring =>
        field ??= _inner.Censoring.Select(VineFunctional.Censoring.FromCore).ToReadOnly();

    /// <summary>Whether its margins are filters, which read rows in the order of time.</summary>
    public bool HasFilters => _inner.HasFilters;

    /// <summary>These margins, joined by a vine of some or all of their variables.</summary>
    /// <param name="margins">Margins that include one for each of the vine's variables.</param>
    /// <param name="vine">The copula.</param>
    /// <returns>The joint model of the vine's variables.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/noMargin/*"/>
    public static JointModel FromMargins(MarginFit margins, Vine vine) => FromMixture(vine).WithMargins(margins);

    /// <summary>The vine with uniform margins.</summary>
    /// <inheritdoc cref="FromMixture" path="/returns"/>
    /// <param name="vine">The copula.</param>
    public static JointModel FromVine(Vine vine) => FromMixture(vine);

    /// <summary>The mixture with uniform margins.</summary>
    /// <param name="mixture">The copula.</param>
    /// <returns>A model whose values are on the copula scale.</returns>
    public static JointModel FromMixture(Mixture mixture) =>
        new(Core.JointModelModule.ofMixture(NotNull(mixture).Inner), mixture);

    /// <summary>
    /// The distribution of the next period's returns: these filters, joined by a vine of their residuals.
    /// </summary>
    /// <param name="filters">Filters that include one for each of the vine's variables.</param>
    /// <param name="vine">The copula of their residuals.</param>
    /// <returns>The joint model of the vine's variables.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/noMargin/*"/>
    public static JointModel FromFilters(FilterFit filters, Vine vine) => FromMixture(vine).WithFilters(filters);

    /// <summary>
    /// Reads this library's JSON, vinecopulib's, or VineCopula's matrices as JSON, told apart by content.
    /// </summary>
    /// <returns>The model. Its margins are uniform if the text holds none.</returns>
    /// <exception cref="FormatException">The text is not a valid model.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/json/*"/>
    public static JointModel FromJson(string json) =>
        FromCore(Core.ModelFile.read(NotNull(json).TrimStart('\uFEFF')).OrBadFormat());

    /// <summary>Reads a model file of any kind that <see cref="FromJson"/> reads.</summary>
    /// <returns>The model. Its margins are uniform if the file holds none.</returns>
    /// <exception cref="FormatException">The file is not a valid model.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*"/>
    public static JointModel Load(string path) => InputFile.ReadText(path, FromJson);

    /// <inheritdoc cref="Load"/>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public static Task<JointModel> LoadAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => Load(path), cancellationToken);

    /// <summary>The same copula with these margins.</summary>
    /// <param name="margins">Margins that include one for each of the copula's variables.</param>
    /// <returns>A new model.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/noMargin/*"/>
    public JointModel WithMargins(MarginFit margins) =>
        new(Core.JointModelModule.withMargins(NotNull(margins).Inner, _inner).OrThrow(), Copula);

    /// <summary>The same copula with margins of your own for these variables. The others keep theirs.</summary>
    /// <param name="margins">The new margins, by the variables' names.</param>
    /// <returns>A new model.</returns>
    /// <exception cref="ArgumentException">A name is not one of the model's variables.</exception>
    public JointModel WithOwnMargins(IReadOnlyDictionary<string, OwnMargin> margins) =>
        new(Core.JointModelModule.withOwnMargins(OwnMargin.ToCore(margins), _inner).OrThrow(), Copula);

    /// <summary>The same copula with these filters as its margins.</summary>
    /// <param name="filters">Filters that include one for each of the copula's variables.</param>
    /// <returns>A new model, of the next period's returns.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/noMargin/*"/>
    public JointModel WithFilters(FilterFit filters) =>
        new(Core.JointModelModule.withFilters(NotNull(filters).Inner, _inner).OrThrow(), Copula);

    /// <summary>The text of a model file.</summary>
    /// <returns>JSON in this library's own format, with the margins.</returns>
    public string ToJson() => Core.ModelFile.write(_inner);

    /// <summary>
    /// The model as the text of a format. For a peer, empirical margins are left out with a warning, and others are
    /// refused.
    /// </summary>
    /// <exception cref="ArgumentException">The format cannot hold some part, which the message names.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/export/*"/>
    public ExportedModel Export(ModelFormat format) =>
        new(Core.Export.joint(format.ToCase<Core.ModelFormat>(), _inner).OrThrow());

    /// <summary>
    /// The vine and which of its variables are discrete, without the margins, as the text of a format.
    /// </summary>
    /// <exception cref="ArgumentException">The format cannot hold some part, which the message names.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/export/*"/>
    public ExportedModel ExportCopula(ModelFormat format) =>
        new(Core.Export.copula(format.ToCase<Core.ModelFormat>(), _inner).OrThrow());

    /// <inheritdoc cref="Vine.Save(string)"/>
    public void Save(string path) => OutputFile.WriteText(path, ToJson);

    /// <inheritdoc cref="Vine.Save(string)"/>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public Task SaveAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => OutputFile.WriteText(path, ToJson, cancellationToken), cancellationToken);

    /// <summary>The margins' quantiles at rows on the copula scale, as one array for each variable.</summary>
    /// <returns>The values in the data's units, indexed [variable][row] in the model's order.</returns>
    /// <exception cref="ArgumentException">The data lacks one of the model's variables, or has gaps.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/rows/*|*/run/*"/>
    public double[][] ValuesOf(CopulaData data, RunOptions? options = null) =>
        new Job<double[][]>(options, execution =>
            Core.JointModelModule.valuesOf(execution, _inner, NotNull(data).Inner).OrThrow()
        ).Run();

    /// <summary>
    /// Rows on the margins' scale, as one array for each variable. With filters, each row is one draw of the next
    /// period's returns.
    /// </summary>
    /// <returns>The values in the data's units, indexed [variable][row] in the model's order.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/draws/*|*/simulationOptions/*"/>
    public double[][] Simulate(int rows, SimulationOptions? options = null) =>
        SimulationJob(rows, options ?? new()).Run();

    /// <inheritdoc cref="Simulate"/>
    public Task<double[][]> SimulateAsync(
        int rows,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SimulationJob(rows, options ?? new()).RunAsync(progress, cancellationToken);

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    private Job<double[][]> SimulationJob(int rows, SimulationOptions options) =>
        new(options, execution => Core.JointModelModule.sample(execution, options.ToCore(), rows, _inner).OrThrow());
}
