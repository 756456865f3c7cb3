namespace VineFunctional.Core

// These stand before FitOptions. Both records have a Criterion, and where a caller leaves out the type, F# chooses by
// the order of the files.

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
}
