namespace VineFunctional.Core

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
    /// What to do with jumps of prices that look like splits or bad ticks. A model has this in its own options.
    Jumps: Jumps
    /// The order in time of rows without dates. A file of prices needs it. A model has this in its own options.
    NewestFirst: bool option
}
