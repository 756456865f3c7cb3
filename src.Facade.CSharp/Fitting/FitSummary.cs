namespace VineFunctional;

/// <summary>How well a vine fitted its data. With p parameters and n rows, less is better for each criterion.</summary>
public sealed class FitSummary
{
    private readonly Core.VineFit _fit;

    internal FitSummary(Core.VineFit fit) => _fit = fit;

    /// <summary>The number of rows, n.</summary>
    public int Rows => _fit.Rows;

    /// <summary>The threshold, if mBICv chose it.</summary>
    public double? ChosenThreshold => _fit.ChosenThreshold?.Value;

    /// <summary>The n of the criteria: the rows, or the sum of their weights.</summary>
    public double SampleSize => _fit.SampleSize;

    /// <summary>How many rows each pair could use, in the order of <see cref="Vine.Edges"/>.</summary>
    public IReadOnlyList<int> PairRows => field ??= _fit.PairRows.ToReadOnly();

    /// <summary>The log-likelihood, ln L.</summary>
    public double LogLikelihood => _fit.LogLikelihood;

    /// <summary>−2 ln L + 2p</summary>
    public double Aic => _fit.Aic;

    /// <summary>−2 ln L + p ln n</summary>
    public double Bic => _fit.Bic;

    /// <summary>−2 ln L + p ln p ln ln n (Fan and Tang 2013)</summary>
    public double Gic => _fit.Gic;

    /// <summary>BIC less twice the log prior of which pairs are independent (Nagler, Bumann and Czado 2019).</summary>
    public double Mbicv => _fit.Mbicv;

    /// <summary>What the user should know about the data, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _fit.Warnings.ToReadOnly();

    /// <summary>The vine's table, the criteria and any warnings.</summary>
    public override string ToString() => _fit.ToString();
}
