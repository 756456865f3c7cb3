namespace VineFunctional;

/// <summary>
/// Margins for each visit, and a D-vine on the visits in their order. It predicts any subject, new ones too.
/// </summary>
public sealed class RepeatedModel
{
    private readonly Core.RepeatedModel _inner;

    internal RepeatedModel(Core.RepeatedModel inner) => _inner = inner;

    /// <summary>The number of visits.</summary>
    public int Visits => _inner.Visits;

    /// <summary>
    /// The times of the visits, when all subjects share them. Otherwise a visit is a subject's first, second and so on.
    /// </summary>
    public IReadOnlyList<double>? Schedule => _inner.Schedule?.Value.ToReadOnly();

    /// <summary>Each covariate's name, with its levels if it is categorical.</summary>
    public IReadOnlyList<(string Name, IReadOnlyList<string>? Levels)> Covariates =>
        field ??= _inner.Covariates.Select(term => (term.Item1, term.Item2?.Value.ToReadOnly())).ToReadOnly();

    /// <summary>
    /// The one D-vine of model B; for model A, one for each number of visits that subjects had. Where the copula
    /// follows a subject's times or covariates, it is the vine of a subject with the median ones.
    /// </summary>
    public IReadOnlyList<Vine> Vines => field ??= _inner.Vines.Select(vine => new Vine(vine)).ToReadOnly();

    /// <summary>The margins' parameters; none for the caller's own margins.</summary>
    public IReadOnlyList<MarginCoefficient> Coefficients =>
        field ??= _inner
            .Coefficients.Select(own => new MarginCoefficient(own.Visit?.Value, own.Name, own.Value))
            .ToReadOnly();

    /// <summary>
    /// By name, what makes the copula follow a subject's times: a fading D-vine's correlations and range, or the
    /// correlation of a mixed model's errors. Empty when <see cref="Vines"/> say it all.
    /// </summary>
    public IReadOnlyList<(string Name, double Value)> DependenceParameters =>
        field ??= _inner.DependenceParameters.Select(own => own.ToValueTuple()).ToReadOnly();

    /// <summary>Text that is saved with the model, such as the names of the columns that it was fitted to.</summary>
    public IReadOnlyDictionary<string, string> Notes => field ??= _inner.Notes.ToDictionary().AsReadOnly();

    /// <summary>Reads a model. One that was fitted with the caller's own margins needs them again.</summary>
    /// <returns>The model.</returns>
    /// <exception cref="FormatException">The text is not a valid model.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/customMargins/*|*/json/*"/>
    public static RepeatedModel FromJson(string json, ICustomMargins? margins = null) =>
        new(
            Core.RepeatedFile.read((margins is null ? null : ResponseMargins.ToCore(margins)).OrNone(), NotNull(json))
                .OrBadFormat()
        );

    /// <summary>Reads a model file, as <see cref="FromJson"/> does.</summary>
    /// <returns>The model.</returns>
    /// <exception cref="FormatException">The file is not a valid model.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/customMargins/*|*/path/*"/>
    public static RepeatedModel Load(string path, ICustomMargins? margins = null) =>
        InputFile.ReadText(path, json => FromJson(json, margins));

    /// <summary>The text of a model file, with the margins.</summary>
    /// <returns>JSON that <see cref="FromJson"/> reads. The caller's own margins are only marked in it.</returns>
    public string ToJson() => Core.RepeatedFile.write(_inner);

    /// <summary>Writes a model file, whole or not at all.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/savePath/*"/>
    public void Save(string path) => OutputFile.WriteText(path, ToJson);

    /// <summary>The same model with these notes.</summary>
    /// <param name="notes">Text to save with the model, by name.</param>
    /// <returns>A new model.</returns>
    public RepeatedModel WithNotes(IReadOnlyDictionary<string, string> notes) =>
        new(
            Core.RepeatedModelModule.withNotes(
                NotNull(notes).Select(note => Tuple.Create(note.Key, NotNull(note.Value))),
                _inner
            )
        );

    /// <summary>What the user should know about how the model reads this data, in plain words.</summary>
    /// <param name="data">Measurements that the model is to score or predict.</param>
    /// <returns>One sentence for each warning, such as that visits after the model's last are left out.</returns>
    public IReadOnlyList<string> Warnings(RepeatedData data) =>
        Core.RepeatedModelModule.warnings(_inner, NotNull(data).Inner).ToReadOnly();

    /// <summary>Each response's probability under its margin: a row a subject, and a gap for a missed visit.</summary>
    /// <returns>Data on the copula scale, with a column for each of the model's visits.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/subjects/*"/>
    public CopulaData ToCopulaData(RepeatedData data) =>
        CopulaData.FromUniform(
            Core.RepeatedModelModule.probabilities(_inner, NotNull(data).Inner).OrThrow(),
            Vines[^1].Names
        );

    /// <summary>Conditional quantiles of the subjects' visits, given their earlier responses.</summary>
    /// <returns>For each predicted visit of each subject, its quantiles in the order of the options' levels.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/subjects/*|*/predictionOptions/*"/>
    public IReadOnlyList<VisitPrediction> Predict(RepeatedData data, PredictionOptions? options = null) =>
        PredictionJob(NotNull(data), options ?? new()).Run();

    /// <inheritdoc cref="Predict"/>
    public Task<IReadOnlyList<VisitPrediction>> PredictAsync(
        RepeatedData data,
        PredictionOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => PredictionJob(NotNull(data), options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Draws of each subject's future visits. A subject's kth draws form one path.</summary>
    /// <param name="draws">The number of draws of each visit, from 1 to 1,000,000.</param>
    /// <returns>For each future visit of each subject, its draws in the response's units.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/subjects/*|*/seed/*|*/run/*"/>
    public IReadOnlyList<VisitPrediction> Simulate(
        RepeatedData data,
        int draws,
        long seed = 0,
        RunOptions? options = null
    ) => SimulationJob(NotNull(data), draws, seed, options).Run();

    /// <inheritdoc cref="Simulate"/>
    public Task<IReadOnlyList<VisitPrediction>> SimulateAsync(
        RepeatedData data,
        int draws,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SimulationJob(NotNull(data), draws, seed, options).RunAsync(progress, cancellationToken);

    private static IReadOnlyList<VisitPrediction> Wrap(IEnumerable<Core.VisitPrediction> found) =>
        found.Select(own => new VisitPrediction(own)).ToReadOnly();

    private Job<IReadOnlyList<VisitPrediction>> PredictionJob(RepeatedData data, PredictionOptions options) =>
        new(options, execution =>
            Wrap(
                Core.RepeatedPrediction.quantiles(
                        execution,
                        options.Targets.ToCase<Core.PredictionTargets>(),
                        options.Levels,
                        _inner,
                        data.Inner
                    )
                    .OrThrow()
            )
        );

    private Job<IReadOnlyList<VisitPrediction>> SimulationJob(
        RepeatedData data,
        int draws,
        long seed,
        RunOptions? options
    ) =>
        new(options, execution =>
            Wrap(Core.RepeatedPrediction.simulate(execution, seed, draws, _inner, data.Inner).OrThrow())
        );

    /// <summary>The coefficients and the vine.</summary>
    public override string ToString() => _inner.ToString();
}
