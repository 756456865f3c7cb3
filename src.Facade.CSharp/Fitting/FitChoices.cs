namespace VineFunctional;

/// <summary>What chooses a pair's family, with p parameters and n rows.</summary>
public enum Criterion
{
    /// <summary>−2 ln L + 2p</summary>
    Aic,

    /// <summary>−2 ln L + p ln n</summary>
    Bic,

    /// <summary>−2 ln L</summary>
    LogLikelihood,

    /// <summary>BIC with a prior that favours independence in later trees (Nagler, Bumann and Czado 2019).</summary>
    Mbicv,
}

/// <summary>How a family's parameters are found.</summary>
public enum Estimator
{
    /// <summary>Maximum likelihood, one pair at a time.</summary>
    MaximumLikelihood,

    /// <summary>
    /// From Kendall's τ, with the t copula's ν by likelihood. It leaves out the BB and Tawn families.
    /// </summary>
    TauInversion,
}

/// <summary>What each tree maximises the sum of.</summary>
public enum EdgeWeight
{
    /// <summary>The absolute value of Kendall's τ.</summary>
    Tau,

    /// <summary>The absolute value of Spearman's ρ.</summary>
    Rho,

    /// <summary>The negated AIC of the best pair, which takes a fit of every candidate edge.</summary>
    Aic,

    /// <summary>Hoeffding's D, which also sees dependence that is not monotone.</summary>
    Hoeffding,

    /// <summary>Chatterjee's ξ in its larger direction: how nearly one variable is a function of the other.</summary>
    Chatterjee,
}

/// <summary>Which structures a fit may choose.</summary>
public enum Shape
{
    /// <summary>Any regular vine.</summary>
    RVine,

    /// <summary>Each tree is a star.</summary>
    CVine,

    /// <summary>Each tree is a path.</summary>
    DVine,
}
