namespace VineFunctional;

/// <summary>A coefficient of the margins of repeated measurements, with what a trial reports of it.</summary>
public sealed class CoefficientEstimate
{
    private readonly Core.CoefficientEstimate _inner;

    internal CoefficientEstimate(Core.CoefficientEstimate inner) => _inner = inner;

    /// <summary>Its name and value.</summary>
    public MarginCoefficient Coefficient =>
        new(_inner.Coefficient.Visit?.Value, _inner.Coefficient.Name, _inner.Coefficient.Value);

    /// <summary>
    /// Null for an effect that the model leaves out, and for a variance that the data does not tell from another or
    /// from 0.
    /// </summary>
    public double? StandardError => _inner.StandardError?.Value;

    /// <summary>
    /// From the t distribution. A dispersion's is taken on the log scale, and a correlation's on Fisher's.
    /// </summary>
    public (double Lower, double Upper)? Interval => _inner.Interval?.Value.ToValueTuple();

    /// <summary>Two-sided, for an effect of 0. Null for a dispersion.</summary>
    public double? PValue => _inner.PValue?.Value;

    /// <summary>The coefficient with its error, interval and p-value.</summary>
    public override string ToString() => _inner.ToString();
}
