namespace VineFunctional;

/// <summary>
/// The ARMA(p, q)-GARCH(1, 1) filter that was chosen for a series of returns r:
/// r[t] − mean = Σ ar[i] (r[t−i] − mean) + Σ ma[j] e[t−j] + e[t], with e[t] = √h[t] z[t] and h[t] = ω + α e[t−1]² + β
/// h[t−1].
/// </summary>
public sealed class SeriesFit
{
    private readonly Core.SeriesFit _fit;

    internal SeriesFit(Core.SeriesFit fit) => _fit = fit;

    /// <summary>The series' name.</summary>
    public string Name => _fit.Name;

    /// <summary>The distribution of z.</summary>
    public Innovations Innovations => (Innovations)_fit.Filter.Innovations.Tag;

    /// <summary>The long-run mean of the returns.</summary>
    public double Mean => _fit.Filter.Mean;

    /// <summary>The p autoregressive coefficients.</summary>
    public IReadOnlyList<double> Ar => field ??= _fit.Filter.Ar.ToReadOnly();

    /// <summary>The q moving-average coefficients.</summary>
    public IReadOnlyList<double> Ma => field ??= _fit.Filter.Ma.ToReadOnly();

    /// <summary>The variance's constant, ω.</summary>
    public double Omega => _fit.Filter.Omega;

    /// <summary>The weight of the last squared error, α.</summary>
    public double Alpha => _fit.Filter.Alpha;

    /// <summary>What a negative error adds to α in the GJR model, γ. Otherwise 0.</summary>
    public double Gamma => _fit.Filter.Gamma;

    /// <summary>Whether forecasts take z from the residuals' own distribution, since no t describes them.</summary>
    public bool HasOwnResiduals => _fit.Filter.HasOwnResiduals;

    /// <summary>The weight of the last variance, β.</summary>
    public double Beta => _fit.Filter.Beta;

    /// <summary>The degrees of freedom of t and skewed t innovations.</summary>
    public double? Degrees => _fit.Filter.Degrees?.Value;

    /// <summary>The skew of skewed t innovations. Below 1 the left tail is the longer.</summary>
    public double? Skew => _fit.Filter.Skew?.Value;

    /// <summary>The mean of the next period's return.</summary>
    public double NextMean => _fit.Filter.NextMean;

    /// <summary>The standard deviation of the next period's return.</summary>
    public double NextDeviation => _fit.Filter.NextDeviation;

    /// <summary>The log-likelihood of the returns.</summary>
    public double LogLikelihood => _fit.LogLikelihood;

    /// <summary>−2 ln L + 2p</summary>
    public double Aic => _fit.Aic;

    /// <summary>−2 ln L + p ln n</summary>
    public double Bic => _fit.Bic;

    /// <summary>False when the search for the best model failed, so that the filter is a simpler one.</summary>
    public bool Converged => _fit.Converged;

    /// <summary>The returns, counted from 0, that look like unadjusted splits of the prices.</summary>
    public IReadOnlyList<int> Splits => field ??= _fit.Splits.ToReadOnly();

    /// <summary>The standardised residuals z.</summary>
    /// <returns>A new array, oldest first.</returns>
    public double[] Residuals() => _fit.Residuals();

    internal string Kind => _fit.Filter.Kind;

    /// <summary>The filter, its parameters and the criteria.</summary>
    public override string ToString() => _fit.ToString();
}
