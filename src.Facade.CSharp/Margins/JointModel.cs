using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>An immutable joint distribution on the data's own scale: a vine, and one margin for each of its variables.</summary>
public sealed partial class JointModel
{
    private readonly Core.JointModel _inner;

    private JointModel(Core.JointModel inner, Vine vine) => (_inner, Vine) = (inner, vine);

    /// <summary>The copula.</summary>
    public Vine Vine { get; }

    /// <summary>Whether it was fitted to prices, so that its margins describe their log returns.</summary>
    public bool FromPrices => _inner.FromPrices;

    /// <summary>Whether it puts data on the copula scale by ranks, and not by kernel or parametric margins.</summary>
    public bool RanksData => _inner.RanksData;

    /// <summary>Whether its margins are filters, which read rows in the order of time.</summary>
    internal bool HasFilters => _inner.HasFilters;

    /// <summary>These margins, joined by a vine of some or all of their variables.</summary>
    public static JointModel FromMargins(MarginFit margins, Vine vine) =>
        new(Core.JointModelModule.ofMargins(NotNull(margins).Inner, NotNull(vine).Inner).OrThrow(), vine);

    /// <summary>The vine with uniform margins.</summary>
    public static JointModel FromVine(Vine vine) => new(Core.JointModelModule.ofVine(NotNull(vine).Inner), vine);

    /// <summary>The distribution of the next period's returns: these filters, joined by a vine of their residuals.</summary>
    public static JointModel FromFilters(FilterFit filters, Vine vine) =>
        new(Core.JointModelModule.ofFilters(NotNull(filters).Inner, NotNull(vine).Inner).OrThrow(), vine);

    /// <summary>Reads the text of a model file that holds margins.</summary>
    /// <exception cref="FormatException">The text is not a valid model, or has no margins.</exception>
    public static JointModel FromJson(string json) =>
        Parse(json).Joint ?? throw new FormatException("the model has no margins; read it as a Vine");

    /// <summary>Reads a model file that holds margins.</summary>
    /// <exception cref="FormatException">The file is not a valid model, or has no margins.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static JointModel Load(string path) => InputFile.ReadText(path, FromJson);

    /// <inheritdoc cref="Load"/>
    public static Task<JointModel> LoadAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => Load(path), cancellationToken);

    /// <summary>The text of a model file, which <see cref="Vine.FromJson"/> reads too.</summary>
    public string ToJson() => Core.ModelFile.writeJoint(_inner);

    /// <summary>The model as the text of a format. For a peer, empirical margins are left out with a warning, and others are refused.</summary>
    /// <exception cref="ArgumentException">The format cannot hold some part, which the message names.</exception>
    public ExportedModel Export(ModelFormat format) => new(Core.Export.joint(ExportedModel.ToCore(format), _inner).OrThrow());

    /// <summary>The vine and which of its variables are discrete, without the margins, as the text of a format.</summary>
    /// <exception cref="ArgumentException">The format cannot hold some part, which the message names.</exception>
    public ExportedModel ExportCopula(ModelFormat format) => new(Core.Export.copula(ExportedModel.ToCore(format), _inner).OrThrow());

    /// <inheritdoc cref="Vine.Save(string)"/>
    public void Save(string path) => OutputFile.WriteText(path, ToJson, CancellationToken.None);

    /// <inheritdoc cref="Vine.Save(string)"/>
    public Task SaveAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => OutputFile.WriteText(path, ToJson, cancellationToken), cancellationToken);

    /// <summary>
    /// Values on the margins' scale, or with <paramref name="fromPrices"/> prices whose log returns are, put on the copula
    /// scale as the fit did it. Kernel and parametric margins are applied; other columns are ranked, a filter's as residuals.
    /// </summary>
    public CopulaData CopulaOf(
        IEnumerable<double[]> columns, IEnumerable<string>? names = null, bool fromPrices = false, IEnumerable<double>? weights = null, RunOptions? options = null)
    {
        (double[][] table, string[] labels) = CopulaData.Snapshot(columns, names);
        return new Job<CopulaData>(options, execution =>
            new(Core.JointModelModule.copulaOf(execution, fromPrices, MarginOptions.ToCore(weights), _inner, labels, table).OrThrow())).Run();
    }

    /// <summary>The margins' quantiles at rows on the copula scale, as one array for each variable.</summary>
    public double[][] ValuesOf(CopulaData data, RunOptions? options = null) =>
        new Job<double[][]>(options, execution => Core.JointModelModule.valuesOf(execution, _inner, NotNull(data).Inner).OrThrow()).Run();

    /// <summary>Rows on the margins' scale, as one array for each variable. With filters, each row is one draw of the next period's returns.</summary>
    public double[][] Simulate(int rows, SimulationOptions? options = null) => SimulationJob(rows, options).Run();

    /// <inheritdoc cref="Simulate"/>
    public Task<double[][]> SimulateAsync(
        int rows, SimulationOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        SimulationJob(rows, options).RunAsync(progress, cancellationToken);

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    /// <summary>The vine of any model file, and the joint model too if it holds margins.</summary>
    internal static (Vine Vine, JointModel? Joint) Parse(string json)
    {
        var read = Core.ModelFile.readWithMargins(NotNull(json).TrimStart('\uFEFF'));
        Vine vine = read.IsOk ? new(read.ResultValue.Item1) : throw new FormatException(read.ErrorValue.Message);
        return (vine, read.ResultValue.Item2 is { } joint ? new(joint.Value, vine) : null);
    }

    private Job<double[][]> SimulationJob(int rows, SimulationOptions? options)
    {
        Core.SimulationOptions settings = (options ?? new()).ToCore();
        return new(options, execution => Core.JointModelModule.sample(execution, settings, rows, _inner).OrThrow());
    }
}
