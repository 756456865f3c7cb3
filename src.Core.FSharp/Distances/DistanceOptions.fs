namespace VineFunctional.Core

/// A way to measure the Kullback-Leibler distance from a reference vine to another (Killiches 2017, section 3.2).
[<RequireQualifiedAccess>]
type Measure =
    /// KL itself, for any two structures: exact between Gaussian vines, and otherwise by randomised Sobol points.
    | KullbackLeibler
    /// KL by a deterministic rule, for up to four variables.
    | Quadrature
    /// MCKL: the mean over random draws. It takes any two structures.
    | MonteCarlo
    /// aKL: a full grid, for a handful of variables.
    | Approximate
    /// dKL: the grid's diagonals, for up to about twenty variables. It is on a scale of its own.
    | Diagonal
    /// sdKL: the heaviest diagonal only. It is on a scale of its own.
    | SingleDiagonal

    member internal this.ShortName: string =
        match this with
        | KullbackLeibler -> "kl"
        | Quadrature -> "quadrature"
        | MonteCarlo -> "mckl"
        | Approximate -> "akl"
        | Diagonal -> "dkl"
        | SingleDiagonal -> "sdkl"

/// Start from `Distance.defaults`.
type DistanceOptions = {
    /// The measure.
    Measure: Measure
    /// Whether to add the distance in the other direction, which gives the Jeffreys distance.
    Symmetric: bool
    /// Points on each axis or diagonal of a grid.
    GridPoints: int
    /// The share of each conditioning range that a grid spans: the thesis's beta.
    Coverage: float
    /// Draws of MCKL. Without a `Precision`, KL runs until it is as precise as this many plain draws.
    Draws: int
    /// The standard error that KL runs to.
    Precision: float option
    /// The draws, in each direction, at which KL stops short of its precision.
    MaxDraws: int
    /// Whether KL between two Gaussian vines is exact instead of sampled.
    ExactGaussian: bool
    /// Fixes the draws.
    Seed: int64
}
