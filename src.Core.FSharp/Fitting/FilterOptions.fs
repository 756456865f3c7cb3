namespace VineFunctional.Core

/// The distribution of a filter's standardised residuals. Each has mean 0 and variance 1.
[<RequireQualifiedAccess>]
type Innovations =
    /// The normal distribution.
    | Normal
    /// Student's t.
    | Student
    /// The skewed t of Fernandez and Steel (1998).
    | SkewStudent

/// Start from `Filter.defaults`.
type FilterOptions = {
    /// The largest p and q of ARMA(p, q) to try, from 0 to 5.
    MaxOrder: int
    /// The distributions to try.
    Innovations: Innovations list
    /// What chooses each series' model: AIC, BIC or the log-likelihood.
    Criterion: Criterion
    /// Whether to fit the GJR model, in which a fall raises the variance by another weight than a rise.
    Gjr: bool
}
