namespace VineFunctional;

/// <summary>A fitted mixture of vines.</summary>
public sealed class EnsembleFit
{
    private readonly Core.EnsembleFit _fit;

    internal EnsembleFit(Core.EnsembleFit fit) => _fit = fit;

    /// <summary>The mixture, with its heaviest member first.</summary>
    public Mixture Mixture => field ??= new(_fit.Mixture);

    /// <summary>Each member's pairs and its kind of structure, in a few words.</summary>
    public IReadOnlyList<string> Choices => field ??= _fit.Choices.ToReadOnly();

    /// <summary>The log-likelihood of the rows that it was fitted to, which flatters it.</summary>
    public double LogLikelihood => _fit.LogLikelihood;

    /// <summary>How many vines were fitted on the way.</summary>
    public int Fits => _fit.Fits;

    /// <summary>What the user should know about the data, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _fit.Warnings.ToReadOnly();

    /// <summary>The members' weights and choices, and any warnings.</summary>
    public override string ToString() => _fit.ToString();
}

public sealed partial class Mixture
{
    /// <summary>An ensemble: vines on many structures, with weights that are learnt on held-out rows.</summary>
    /// <inheritdoc cref="Vine.Search" path="/exception"/>
    /// <returns>The mixture, and how each member was chosen.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/fitData/*|*/searchOptions/*"/>
    public static EnsembleFit Fit(CopulaData data, SearchOptions? options = null) =>
        FitJob(NotNull(data), options ?? new()).Run();

    /// <inheritdoc cref="Fit"/>
    public static Task<EnsembleFit> FitAsync(
        CopulaData data,
        SearchOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => FitJob(NotNull(data), options ?? new()).RunAsync(progress, cancellationToken);

    private static Job<EnsembleFit> FitJob(CopulaData data, SearchOptions options) =>
        new(options, execution => new(Core.HeldOutFit.ensemble(execution, options.ToCore(), data.Inner).OrThrow()));
}
