namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>
    /// How well it fitted, for a vine that a fit returned; null for one that was loaded, built or changed.
    /// </summary>
    public FitSummary? FitSummary { get; internal init; }

    /// <summary>
    /// Chooses a structure, a family for each edge and its parameters, tree by tree (Dißmann's algorithm).
    /// </summary>
    /// <returns>
    /// The vine, with the data's names. Its <see cref="FitSummary"/> has the criteria and any warnings.
    /// </returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or the data has a constant column or a 0 or 1.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/fitData/*|*/fitOptions/*"/>
    public static Vine Fit(CopulaData data, FitOptions? options = null) =>
        FitJob(NotNull(data), options ?? new()).Run();

    /// <inheritdoc cref="Fit"/>
    public static Task<Vine> FitAsync(
        CopulaData data,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => FitJob(NotNull(data), options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>
    /// The structure with its variables in the places that the data gives them, for <see cref="FitOptions.Structure"/>.
    /// </summary>
    /// <param name="data">Data with this vine's variables and no others, in any order.</param>
    /// <returns>The same trees, with each variable numbered by its column in the data.</returns>
    /// <exception cref="ArgumentException">The data's variables are not the vine's.</exception>
    public VineStructure StructureFor(CopulaData data) =>
        new(Core.VineModule.structureFor(NotNull(data).Inner, Inner).OrThrow());

    private static Job<Vine> FitJob(CopulaData data, FitOptions options) =>
        new(options, execution => OfFit(Core.Fit.vine(execution, options.ToCore(), data.Inner).OrThrow()));

    internal static Vine OfFit(Core.VineFit fit) => new(fit.Vine) { FitSummary = new(fit) };
}
