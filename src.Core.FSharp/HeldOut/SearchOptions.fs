namespace VineFunctional.Core

/// How a search or an ensemble is made. Start from `HeldOutFit.defaults`.
type SearchOptions = {
    /// How many structures to try, each of which is fitted once for each fold at most.
    Effort: int
    /// The families that pairs may have.
    Families: Family list
    /// The most trees to fit.
    Truncation: int option
    /// Whether the rows follow time, so that each fold is a block of consecutive rows.
    InTimeOrder: bool
    /// Fixes the folds and the random structures.
    Seed: int64
}
