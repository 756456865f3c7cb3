namespace VineFunctional;

/// <summary>
/// A conditional pair's Kendall's tau along one conditioning variable, with the others at their medians.
/// </summary>
public sealed class TauCurve
{
    private readonly Core.TauCurve _inner;

    internal TauCurve(Core.TauCurve inner) => _inner = inner;

    /// <summary>The pair.</summary>
    public Edge Edge => field ??= new(_inner.Edge);

    /// <summary>The conditioning variable.</summary>
    public int Along => _inner.Along;

    /// <summary>Its quantiles at which the curves are given.</summary>
    public IReadOnlyList<double> Levels => field ??= _inner.Levels.ToReadOnly();

    /// <summary>The non-simplified fit's tau.</summary>
    public IReadOnlyList<double> Taus => field ??= _inner.Taus.ToReadOnly();

    /// <summary>The simplified fit's.</summary>
    public double Constant => _inner.Constant;

    /// <summary>The 2.5% quantile of the curves that are fitted to samples from the simplified vine.</summary>
    public IReadOnlyList<double> Lower => field ??= _inner.Lower.ToReadOnly();

    /// <summary>Their 97.5% quantile.</summary>
    public IReadOnlyList<double> Upper => field ??= _inner.Upper.ToReadOnly();

    /// <summary>The curve's range, and how much of it is outside the band.</summary>
    public override string ToString() => _inner.ToString();
}

public sealed partial class TestResult
{
    /// <summary>
    /// The curves of the richer fit to this data, each with the pointwise 95% band that chance gives it when the
    /// simplifying assumption holds. A simplified fit has none.
    /// </summary>
    /// <param name="data">The rows that the test was run on.</param>
    /// <param name="replicates">The number of samples behind each band, at least 39.</param>
    /// <returns>The curves of each pair whose tau varies, along its conditioning variables.</returns>
    /// <exception cref="ArgumentException">
    /// There are too few replicates, or the data has gaps, weights or discrete variables.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/seed/*|*/run/*"/>
    public IReadOnlyList<TauCurve> TauCurves(
        CopulaData data,
        int replicates = 199,
        long seed = 0,
        RunOptions? options = null
    ) => CurvesJob(NotNull(data), replicates, seed, options).Run();

    /// <inheritdoc cref="TauCurves"/>
    public Task<IReadOnlyList<TauCurve>> TauCurvesAsync(
        CopulaData data,
        int replicates = 199,
        long seed = 0,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => CurvesJob(NotNull(data), replicates, seed, options).RunAsync(progress, cancellationToken);

    private Job<IReadOnlyList<TauCurve>> CurvesJob(CopulaData data, int replicates, long seed, RunOptions? options) =>
        new(options, execution =>
            Core.TauBands.ofTest(execution, seed, replicates, _inner, data.Inner)
                .OrThrow()
                .Select(own => new TauCurve(own))
                .ToReadOnly()
        );
}
