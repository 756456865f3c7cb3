namespace VineFunctional;

/// <summary>How a vine's parameters were found, for their standard errors.</summary>
public sealed record EstimationMethod : RunOptions
{
    /// <summary>By joint maximum likelihood, and not one pair at a time as by default.</summary>
    public bool Joint { get; init; }

    /// <summary>
    /// From ranks, whose own noise then counts. The default is true; false takes the margins as known.
    /// </summary>
    public bool FromRanks { get; init; } = true;
}

/// <summary>What a comparison of two vines charges for each parameter.</summary>
public enum Correction
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>1, as AIC does.</summary>
    Aic,

    /// <summary>ln n / 2, as BIC does.</summary>
    Bic,
}

/// <summary>A test's statistic and p-value.</summary>
/// <param name="Statistic">The statistic. Between two vines, it is positive when the first fits better.</param>
/// <param name="PValue">The p-value.</param>
public readonly record struct Significance(double Statistic, double PValue)
{
    /// <summary>The statistic and its p-value.</summary>
    public override string ToString() => new Core.Significance(Statistic, PValue).ToString();

    internal static Significance FromCore(Core.Significance test) => new(test.Statistic, test.PValue);
}

/// <summary>How to test a vine's fit.</summary>
public sealed record GoodnessOfFitOptions : RunOptions
{
    /// <summary>Samples drawn from the vine to find the statistic's distribution. The default is 200.</summary>
    public int Replicates { get; init; } = Core.GoodnessOfFit.defaults.Replicates;

    /// <summary>Fixes them. The default is 0.</summary>
    public long Seed { get; init; }

    /// <summary>
    /// Whether data on the copula scale is ranks, so that each sample is ranked too. The default is true. For a table,
    /// the model's margins decide.
    /// </summary>
    public bool FromRanks { get; init; } = Core.GoodnessOfFit.defaults.FromRanks;

    /// <summary>
    /// Whether the parameters were fitted to this data, so that they are fitted again to each sample. The default is
    /// true.
    /// </summary>
    public bool Refit { get; init; } = Core.GoodnessOfFit.defaults.Refit;

    /// <summary>The p-value when no replicate reaches the data's statistic. So many can give none smaller.</summary>
    public double LeastPValue => ToCore().LeastPValue;

    internal Core.GoodnessOfFitOptions ToCore() => new(Replicates, Seed, FromRanks, Refit);
}
