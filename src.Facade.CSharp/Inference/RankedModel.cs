namespace VineFunctional;

/// <summary>A model's distance to independence, beside how well it fits the data.</summary>
public sealed class RankedModel
{
    private readonly Core.RankedModel _inner;

    internal RankedModel(Core.RankedModel inner) => _inner = inner;

    /// <summary>Its place among the models as they were given, from 0.</summary>
    public int Index => _inner.Index;

    /// <summary>Its distance to independence. More is better.</summary>
    public Distance Distance => field ??= new(_inner.Distance);

    /// <summary>Its log-likelihood on the data, ln L.</summary>
    public double LogLikelihood => _inner.LogLikelihood;

    /// <summary>Its number of parameters, p.</summary>
    public double ParameterCount => _inner.ParameterCount;

    /// <summary>−2 ln L + 2p</summary>
    public double Aic => _inner.Aic;

    /// <summary>−2 ln L + p ln n</summary>
    public double Bic => _inner.Bic;

    /// <summary>Whether the models' margins differ, so that the likelihood and the parameters include them.</summary>
    public bool WithMargins => _inner.WithMargins;

    /// <summary>What puts its log-likelihood in doubt, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>The distance and the criteria.</summary>
    public override string ToString() => _inner.ToString();
}
