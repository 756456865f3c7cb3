using Microsoft.FSharp.Collections;

namespace VineFunctional;

/// <summary>What makes a row a subject's jth visit.</summary>
public enum VisitRule
{
    /// <summary>By time when the subjects kept to a schedule, and otherwise by order.</summary>
    Automatic,

    /// <summary>It is the subject's jth row in time.</summary>
    ByOrder,

    /// <summary>It is nearest to the jth of the times that subjects share, so an absent row is a gap.</summary>
    ByTime,
}

/// <summary>How the standard deviation of a mixed model's errors changes with time.</summary>
public enum ErrorVariance
{
    /// <summary>It does not.</summary>
    Constant,

    /// <summary>It is a power of 1 + the time since the study's earliest visit.</summary>
    Power,

    /// <summary>Each visit has its own.</summary>
    ByVisit,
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
    /// 5%. Each of the three holds until it is set.
    /// </summary>
    public FitOptions Pairs
    {
        get;
        init => field = NotNull(value).Over(Core.RepeatedOptionsModule.defaults.Pairs);
    } = new FitOptions().Over(Core.RepeatedOptionsModule.defaults.Pairs);

    /// <summary>The planned times. Each row counts as the nearest. By default they are found in the data.</summary>
    public IReadOnlyList<double>? Schedule
    {
        get;
        init => field = value?.ToReadOnly();
    }

    /// <summary>
    /// Whether dependence fades with the time between visits, in the D-vine and in the mixed models' errors. Where the
    /// times follow no schedule it does so anyway, unless visits go by order or their number is set.
    /// </summary>
    public bool Fade { get; init; }

    /// <summary>The covariates whose effect differs from subject to subject in a mixed model.</summary>
    public IReadOnlyList<string> RandomSlopes
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = new ValueList<string>([]);

    /// <summary>Whether a mixed model's intercept does. By default it does.</summary>
    public bool RandomIntercept { get; init; } = true;

    /// <summary>How the variance of a mixed model's errors changes.</summary>
    public ErrorVariance Variance { get; init; }

    /// <summary>
    /// Whether to estimate the margins together with the copula. By default they are where that guards against dropout:
    /// a regression's if any visit is missing, and a mixed model's if missing follows the response before.
    /// </summary>
    public bool? Together { get; init; }

    /// <summary>Whether the vines of model A share their families, and differ only in their parameters.</summary>
    public bool SharedFamilies { get; init; }

    internal Core.RepeatedOptions ToCore() =>
        new(
            Visits.ToOption(),
            VisitRule.ToCase<Core.VisitRule>(),
            NotNull(Margins).Inner,
            VinePerLength,
            Joint,
            NotNull(Pairs).ToCore(),
            Schedule is null ? null : new(ListModule.OfSeq(Schedule)),
            Fade,
            ListModule.OfSeq(RandomSlopes.Select(name => NotNull(name))),
            RandomIntercept,
            Variance.ToCase<Core.ErrorVariance>(),
            Together.ToOption(),
            SharedFamilies
        );
}
