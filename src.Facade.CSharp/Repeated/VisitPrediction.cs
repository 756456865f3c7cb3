namespace VineFunctional;

/// <summary>Which visits to predict.</summary>
public enum PredictionTargets
{
    /// <summary>
    /// The future ones; if the data has no row without a response after a subject's last, every visit.
    /// </summary>
    Automatic,

    /// <summary>
    /// Those after a subject's last response: rows without one, and the next visit where its covariates are known.
    /// </summary>
    Future,

    /// <summary>Also every earlier visit, each from the responses before it.</summary>
    All,
}

/// <summary>What to predict.</summary>
public sealed record PredictionOptions : RunOptions
{
    /// <summary>The quantiles' levels. The default is 0.05, 0.5 and 0.95.</summary>
    public IReadOnlyList<double> Levels
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = new ValueList<double>([0.05, 0.5, 0.95]);

    /// <summary>Which visits.</summary>
    public PredictionTargets Targets { get; init; }
}

/// <summary>Values for one visit of one subject, given that subject's earlier responses.</summary>
public sealed class VisitPrediction
{
    private readonly Core.VisitPrediction _inner;

    internal VisitPrediction(Core.VisitPrediction inner) => _inner = inner;

    /// <summary>The subject.</summary>
    public string Subject => _inner.Subject;

    /// <summary>The visit, from 1.</summary>
    public int Visit => _inner.Visit;

    /// <summary>Its time, if that is known.</summary>
    public double? Time => _inner.Time?.Value;

    /// <summary>Its response, if the data has one.</summary>
    public double? Observed => _inner.Observed?.Value;

    /// <summary>The quantiles, or the draws.</summary>
    public IReadOnlyList<double> Values => field ??= _inner.Values.ToReadOnly();

    /// <summary>
    /// Null for exact quantiles. Across a gap, or beyond the next visit, they come from this many effective draws.
    /// </summary>
    public double? EffectiveDraws => _inner.EffectiveDraws?.Value;

    /// <summary>What puts the values in doubt, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>The subject, the visit and the predicted values.</summary>
    public override string ToString() => _inner.ToString();
}

/// <summary>A coefficient of the margins of repeated measurements.</summary>
/// <param name="Visit">The visit, from 1, or null when all share it.</param>
/// <param name="Name">"intercept", a covariate, "covariate=level", "a:b", or a dispersion such as "sd".</param>
/// <param name="Value">Its value. A gamma model's coefficients are on the log scale.</param>
public sealed record MarginCoefficient(int? Visit, string Name, double Value)
{
    /// <summary>The visit, name and value.</summary>
    public override string ToString() =>
        new Core.MarginCoefficient(Visit is int visit ? new(visit) : null, Name, Value).ToString();
}
