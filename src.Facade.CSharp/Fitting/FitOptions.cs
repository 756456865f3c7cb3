using Microsoft.FSharp.Collections;
using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>
/// How to fit. The defaults try every parametric family and rotation, by maximum likelihood and AIC, on all trees of an
/// R-vine chosen by τ.
/// </summary>
public sealed record FitOptions : RunOptions
{
    /// <summary>The candidates. Independence is one only if it is listed.</summary>
    public IReadOnlyList<Family> Families
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = VineFunctional.Families.Parametric;

    /// <summary>What chooses among the candidates.</summary>
    public Criterion Criterion { get; init; }

    /// <summary>How their parameters are found.</summary>
    public Estimator Estimator { get; init; }

    /// <summary>Whether families may be rotated.</summary>
    public bool Rotations { get; init; } = true;

    /// <summary>If set, a pair is independent unless Kendall's test rejects that at this level.</summary>
    public double? IndependenceLevel { get; init; }

    /// <summary>A pair is independent when |τ| is below this; |ρ| when that is the edge weight.</summary>
    public double Threshold { get; init; }

    /// <summary>Which structures may be chosen, when none is given.</summary>
    public Shape Shape { get; init; }

    /// <summary>
    /// If set, the structure to fit, with the variables in the data's order. See <see cref="Vine.StructureFor"/>.
    /// </summary>
    public VineStructure? Structure { get; init; }

    /// <summary>What each tree maximises.</summary>
    public EdgeWeight EdgeWeight { get; init; }

    /// <summary>If set, the most trees to fit.</summary>
    public int? Truncation { get; init; }

    /// <summary>
    /// mBICv's prior probability that a pair of tree 1 is dependent, by default 0.9. Tree m has its mth power.
    /// </summary>
    public double DependencePrior { get; init; } = Core.FitOptionsModule.defaults.DependencePrior;

    /// <summary>
    /// Variables that are to form a vine of their own within an R-vine, so that simulation given them is exact.
    /// </summary>
    public IReadOnlyList<int>? Given
    {
        get;
        init => field = value?.ToReadOnly();
    }

    /// <summary>Whether to choose the number of trees by mBICv, up to <see cref="Truncation"/>.</summary>
    public bool ChooseTruncation { get; init; }

    /// <summary>Whether to choose <see cref="Threshold"/> by mBICv.</summary>
    public bool ChooseThreshold { get; init; }

    /// <summary>
    /// When false, a conditional pair's tau may be a smooth function of its conditioning variables. The default is
    /// true.
    /// </summary>
    public bool Simplified { get; init; } = true;

    internal static Core.Criterion ToCore(Criterion criterion) =>
        criterion switch
        {
            Criterion.Aic => Core.Criterion.Aic,
            Criterion.Bic => Core.Criterion.Bic,
            Criterion.LogLikelihood => Core.Criterion.LogLikelihood,
            Criterion.Mbicv => Core.Criterion.Mbicv,
            _ => throw Undefined(criterion),
        };

    internal Core.FitOptions ToCore() =>
        ChooseTruncation || ChooseThreshold
            ? throw new ArgumentException("only a plain fit can choose its truncation or threshold by mBICv")
            : Settings();

    internal Core.FitOptions Settings() =>
        new(
            families: ListModule.OfSeq(Families.Select(family => family.ToCore())),
            criterion: ToCore(Criterion),
            estimator: Estimator switch
            {
                Estimator.MaximumLikelihood => Core.Estimator.MaximumLikelihood,
                Estimator.TauInversion => Core.Estimator.TauInversion,
                _ => throw Undefined(Estimator),
            },
            rotations: Rotations,
            independenceLevel: IndependenceLevel.ToOption(),
            threshold: Threshold,
            shape: Shape switch
            {
                Shape.RVine when Given is not null && Structure is null => Core.Shape.NewRVineAround(
                    ListModule.OfSeq(Given)
                ),
                _ when Given is not null => throw new ArgumentException(
                    "variables can be given only when an R-vine is chosen freely"
                ),
                Shape.RVine => Structure is null ? Core.Shape.RVine : Core.Shape.NewGiven(Structure.Inner),
                _ when Structure is not null => throw new ArgumentException(
                    $"set a structure or the shape {Shape}, not both"
                ),
                Shape.CVine => Core.Shape.CVine,
                Shape.DVine => Core.Shape.DVine,
                _ => throw Undefined(Shape),
            },
            edgeWeight: EdgeWeight switch
            {
                EdgeWeight.Tau => Core.EdgeWeight.Tau,
                EdgeWeight.Rho => Core.EdgeWeight.Rho,
                EdgeWeight.Aic => Core.EdgeWeight.Aic,
                EdgeWeight.Hoeffding => Core.EdgeWeight.Hoeffding,
                EdgeWeight.Chatterjee => Core.EdgeWeight.Chatterjee,
                _ => throw Undefined(EdgeWeight),
            },
            truncation: Truncation.ToOption(),
            dependencePrior: DependencePrior,
            simplified: Simplified
        );
}
