using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>What makes a row a subject's jth visit.</summary>
public enum VisitRule
{
    /// <summary>By time when the data has few different times, and otherwise by order.</summary>
    Automatic,

    /// <summary>It is the subject's jth row in time.</summary>
    ByOrder,

    /// <summary>It is at the jth of the times that occur in the data, so an absent row is a gap.</summary>
    ByTime,
}

/// <summary>How to fit repeated measurements. The defaults follow section 5.6 of Killiches (2017).</summary>
public sealed record RepeatedOptions : RunOptions
{
    /// <summary>How many visits to model. By default, all that ten subjects reached.</summary>
    public int? Visits { get; init; }

    /// <summary>What makes a row the jth visit.</summary>
    public VisitRule VisitRule { get; init; }

    /// <summary>The margins. By default, those of the AR(1) mixed model.</summary>
    public ResponseMargins Margins { get; init; } = ResponseMargins.FromMixed(ErrorStructure.Autoregressive);

    /// <summary>
    /// Model A: a vine of its own for the subjects with each number of visits. By default, model B: one for all.
    /// </summary>
    public bool VinePerLength { get; init; }

    /// <summary>Whether to go on from the sequential estimates to the copula's joint maximum likelihood.</summary>
    public bool Joint { get; init; }

    /// <summary>
    /// How pairs are chosen. By default, from the parametric families but Tawn's, by BIC, with an independence test at
    /// 5%.
    /// </summary>
    public FitOptions Pairs { get; init; } =
        new()
        {
            Families = [.. Core.RepeatedOptionsModule.defaults.Pairs.Families.Select(Families.FromCore)],
            Criterion = Criterion.Bic,
            IndependenceLevel = Core.RepeatedOptionsModule.defaults.Pairs.IndependenceLevel?.Value,
        };

    internal Core.RepeatedOptions ToCore() =>
        new(
            Visits.ToOption(),
            VisitRule switch
            {
                VisitRule.Automatic => Core.VisitRule.Automatic,
                VisitRule.ByOrder => Core.VisitRule.ByOrder,
                VisitRule.ByTime => Core.VisitRule.ByTime,
                _ => throw Undefined(VisitRule),
            },
            NotNull(Margins).Inner,
            VinePerLength,
            Joint,
            NotNull(Pairs).ToCore()
        );
}
