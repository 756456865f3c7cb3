namespace VineFunctional;

/// <summary>
/// How a variable's own distribution is estimated. Every continuous kind but <see cref="Empirical"/> gives a value that
/// very many rows share, or one on a bound, a probability of its own.
/// </summary>
public enum MarginKind
{
    /// <summary>
    /// The sample's own, so the copula is fitted to ranks. Simulated values stay within the sample's range.
    /// </summary>
    Empirical,

    /// <summary>A Gaussian kernel estimate, inside any bounds that are given.</summary>
    Kernel,

    /// <summary>
    /// The best by AIC of normal, logistic, t and, for positive data, gamma, lognormal, log-logistic and Weibull.
    /// Between two bounds it is beta.
    /// </summary>
    Parametric,

    /// <summary>
    /// Whichever suits the column: constant, category, discrete, or continuous by held-out fit, with its point masses.
    /// </summary>
    Auto,

    /// <summary>The sample's own, with generalised Pareto tails.</summary>
    Pareto,

    /// <summary>A kernel estimate with generalised Pareto tails.</summary>
    KernelPareto,

    /// <summary>The sample's own values with their shares, in their order.</summary>
    Discrete,

    /// <summary>The same for values that have no order. A column of text is always a category.</summary>
    Category,

    /// <summary>The normal distribution.</summary>
    Normal,

    /// <summary>The logistic distribution.</summary>
    Logistic,

    /// <summary>Student's t, with a location and a scale.</summary>
    Student,

    /// <summary>The gamma distribution.</summary>
    Gamma,

    /// <summary>The lognormal distribution.</summary>
    Lognormal,

    /// <summary>The log-logistic distribution.</summary>
    Loglogistic,

    /// <summary>The Weibull distribution.</summary>
    Weibull,

    /// <summary>The beta distribution, between the column's bounds or else 0 and 1.</summary>
    Beta,

    /// <summary>The generalised extreme value distribution, for block maxima.</summary>
    Gev,

    /// <summary>The Lomax distribution, which is Pareto's of the second kind.</summary>
    Lomax,
}
