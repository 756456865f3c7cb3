namespace VineFunctional;

/// <summary>
/// How to fit. The defaults try every parametric family and rotation, by maximum likelihood and AIC, on all trees of an
/// R-vine chosen by τ.
/// </summary>
public sealed record FitOptions : RunOptions
{
    private static readonly Core.FitOptions s_defaults = Core.FitOptionsModule.defaults;

    // What has not been set is null, so that a method with other defaults can tell it from a default that was restated.
    private IReadOnlyList<Family>? GivenFamilies { get; init; }
    private Criterion? GivenCriterion { get; init; }
    private ValueTuple<double?>? GivenLevel { get; init; }

    /// <summary>The candidates. Independence is one only if it is listed.</summary>
    public IReadOnlyList<Family> Families
    {
        get => GivenFamilies ?? FamiliesOf(s_defaults);
        init => GivenFamilies = NotNull(value).ToReadOnly();
    }

    /// <summary>What chooses among the candidates.</summary>
    public Criterion Criterion
    {
        get => GivenCriterion ?? (Criterion)s_defaults.Criterion.Tag;
        init => GivenCriterion = value;
    }

    /// <summary>How their parameters are found.</summary>
    public Estimator Estimator { get; init; } = (Estimator)s_defaults.Estimator.Tag;

    /// <summary>Whether families may be rotated.</summary>
    public bool Rotations { get; init; } = s_defaults.Rotations;

    /// <summary>If set, a pair is independent unless Kendall's test rejects that at this level.</summary>
    public double? IndependenceLevel
    {
        get => GivenLevel is { } given ? given.Item1 : s_defaults.IndependenceLevel?.Value;
        init => GivenLevel = new(value);
    }

    /// <summary>A pair is independent when |τ| is below this; |ρ| when that is the edge weight.</summary>
    public double Threshold { get; init; } = s_defaults.Threshold;

    /// <summary>Which structures may be chosen, when none is given.</summary>
    public Shape Shape { get; init; }

    /// <summary>
    /// If set, the structure to fit, with the variables in the data's order. See <see cref="Vine.StructureFor"/>.
    /// </summary>
    public VineStructure? Structure { get; init; }

    /// <summary>What each tree maximises.</summary>
    public EdgeWeight EdgeWeight { get; init; } = (EdgeWeight)s_defaults.EdgeWeight.Tag;

    /// <summary>If set, the most trees to fit.</summary>
    public int? Truncation { get; init; } = s_defaults.Truncation?.Value;

    /// <summary>
    /// mBICv's prior probability that a pair of tree 1 is dependent, by default 0.9. Tree m has its mth power.
    /// </summary>
    public double DependencePrior { get; init; } = s_defaults.DependencePrior;

    /// <summary>Whether to choose the number of trees by mBICv, up to <see cref="Truncation"/>.</summary>
    public bool ChooseTruncation { get; init; } = s_defaults.ChooseTruncation;

    /// <summary>Whether to choose <see cref="Threshold"/> by mBICv.</summary>
    public bool ChooseThreshold { get; init; } = s_defaults.ChooseThreshold;

    /// <summary>
    /// When false, a conditional pair's tau may be a smooth function of its conditioning variables. The default is
    /// true.
    /// </summary>
    public bool Simplified { get; init; } = s_defaults.Simplified;

    internal bool HasFamilies => GivenFamilies is not null;

    /// <summary>These options, with another method's defaults where they have not been set.</summary>
    internal FitOptions Over(Core.FitOptions defaults) =>
        this with
        {
            GivenFamilies = GivenFamilies ?? FamiliesOf(defaults),
            GivenCriterion = GivenCriterion ?? (Criterion)defaults.Criterion.Tag,
            GivenLevel = GivenLevel ?? new(defaults.IndependenceLevel?.Value),
        };

    internal Core.FitOptions ToCore() =>
        new(
            families: Families.ToCore(),
            criterion: Criterion.ToCase<Core.Criterion>(),
            estimator: Estimator.ToCase<Core.Estimator>(),
            rotations: Rotations,
            independenceLevel: IndependenceLevel.ToOption(),
            threshold: Threshold,
            shape: Structure is null ? Shape.ToCase<Core.Shape>()
                : Shape == Shape.RVine ? Core.Shape.NewGiven(Structure.Inner)
                : throw new ArgumentException($"set a structure or the shape {Shape}, not both"),
            edgeWeight: EdgeWeight.ToCase<Core.EdgeWeight>(),
            truncation: Truncation.ToOption(),
            dependencePrior: DependencePrior,
            simplified: Simplified,
            chooseTruncation: ChooseTruncation,
            chooseThreshold: ChooseThreshold
        );

    private static IReadOnlyList<Family> FamiliesOf(Core.FitOptions options) =>
        options.Families.Select(VineFunctional.Families.FromCore).ToReadOnly();
}
