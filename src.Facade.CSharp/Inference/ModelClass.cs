using Microsoft.FSharp.Core;
using Fitted = Microsoft.FSharp.Core.FSharpResult<VineFunctional.Core.Vine, VineFunctional.Core.VineError>;

namespace VineFunctional;

/// <summary>A set of models, given by how one of them is fitted to data.</summary>
public sealed class ModelClass
{
    private ModelClass(Core.ModelClass inner) => Inner = inner;

    /// <summary>The Gaussian copulas.</summary>
    public static ModelClass Gaussian { get; } = new(Core.ModelClass.Gaussian);

    /// <summary>The t copulas, with one ν.</summary>
    public static ModelClass Student { get; } = new(Core.ModelClass.Student);

    internal Core.ModelClass Inner { get; }

    /// <summary>The vines that a fit with these options can choose.</summary>
    /// <returns>The class, for <see cref="ModelTest.Nested"/>.</returns>
    /// <exception cref="ArgumentException">The options set the structure in more than one way.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/fitOptions/*"/>
    public static ModelClass Vines(FitOptions? options = null) =>
        new(Core.ModelClass.NewVines((options ?? new()).ToCore()));

    /// <summary>
    /// Whatever this function fits. It is called from several threads at once; a replicate in which it throws counts as
    /// failed.
    /// </summary>
    /// <param name="fit">Fits a vine to the rows that it is given, and should stop when its token is cancelled.</param>
    /// <returns>The class. It is code, so it can go neither to a cluster nor into a checkpoint.</returns>
    public static ModelClass Custom(Func<CopulaData, CancellationToken, Vine> fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        Fitted Fit(Core.Execution execution, Core.CopulaData data) =>
            Fitted.NewOk(NotNull(fit(new(data), execution.Cancellation)).Inner);
        return new(Core.ModelClass.NewCustom(FuncConvert.FromFunc<Core.Execution, Core.CopulaData, Fitted>(Fit)));
    }
}
