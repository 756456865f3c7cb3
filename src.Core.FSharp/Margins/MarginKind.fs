namespace VineFunctional.Core

/// How a variable's own distribution is estimated. Every continuous kind but `Empirical` gives a value that very many
/// rows share, or one on a bound, a probability of its own.
[<RequireQualifiedAccess>]
type MarginKind =
    /// The sample's own, so the copula is fitted to ranks. Simulated values stay within the sample's range.
    | Empirical
    /// A Gaussian kernel estimate, inside any bounds that are given.
    | Kernel
    /// The best by AIC of normal, logistic, t and, for positive data, gamma, lognormal, log-logistic, Weibull and Lomax.
    /// Between two bounds it is beta.
    | Parametric
    /// Whichever suits the column: constant, category, discrete, or continuous by held-out fit, with its point masses.
    | Auto
    /// The sample's own, with generalised Pareto tails.
    | Pareto
    /// A kernel estimate with generalised Pareto tails.
    | KernelPareto
    /// The sample's own values with their shares, in their order.
    | Discrete
    /// The same for values that have no order. A column of text is always a category.
    | Category
    /// The normal distribution.
    | Normal
    /// The logistic distribution.
    | Logistic
    /// Student's t, with a location and a scale.
    | Student
    /// The gamma distribution.
    | Gamma
    /// The lognormal distribution.
    | Lognormal
    /// The log-logistic distribution.
    | Loglogistic
    /// The Weibull distribution.
    | Weibull
    /// The beta distribution, between the column's bounds or else 0 and 1.
    | Beta
    /// The generalised extreme value distribution, for block maxima.
    | Gev
    /// The Lomax distribution, which is Pareto's of the second kind.
    | Lomax

/// What is asked of one column's margin.
[<NoEquality; NoComparison>]
type internal MarginRequest = {
    Kind: MarginKind
    Bounds: (float * float) option
    /// The texts that its values stand for.
    Levels: string[] option
    Own: OwnMargin option
    /// The share of the rows in each Pareto tail.
    TailShare: float option
} with

    member this.IsCategory: bool = this.Levels.IsSome || this.Kind.IsCategory
    member this.MayBeConstant: bool = this.Kind.IsAuto || this.IsCategory || this.Own.IsSome
    member this.Ends: float * float = defaultArg this.Bounds (-infinity, infinity)

    /// The one family that its kind names.
    member this.Law: Law option =
        let name = this.Kind.ToString().ToLowerInvariant()
        Laws.all |> List.tryFind (fun law -> law.Name = name)
