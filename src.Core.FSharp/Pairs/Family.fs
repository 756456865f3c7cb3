namespace VineFunctional.Core

/// A family of pair copulas. Each case lists its parameters in order, with their domains.
[<RequireQualifiedAccess>]
type Family =
    /// No parameters.
    | Independence
    /// rho in (-1, 1).
    | Gaussian
    /// rho in (-1, 1), nu > 0.
    | Student
    /// theta >= 0.
    | Clayton
    /// theta >= 1.
    | Gumbel
    /// Any theta.
    | Frank
    /// theta >= 1.
    | Joe
    /// theta >= 0, delta >= 1.
    | BB1
    /// theta >= 1, delta >= 1.
    | BB6
    /// theta >= 1, delta >= 0.
    | BB7
    /// theta >= 1, delta in (0, 1].
    | BB8
    /// psi1 in [0, 1], psi2 in [0, 1], theta >= 1.
    | Tawn
    /// Nonparametric: the effective degrees of freedom, then the density on a square grid, the first argument running
    /// fastest. A fit estimates it by transformation local likelihood.
    | Tll

/// The limiting probability that one variable is extreme, given that the other is, in each corner of the square.
type TailDependence = {
    /// Both near 0.
    Lower: float
    /// Both near 1.
    Upper: float
    /// The first near 0 and the second near 1.
    LowerUpper: float
    /// The first near 1 and the second near 0.
    UpperLower: float
}

/// A family's functions on lanes, for given parameters. Each takes (u, v).
[<NoEquality; NoComparison>]
type internal Formulas = {
    LogDensity: Prob -> Prob -> Lanes
    /// P(V <= v | U = u)
    H: Prob -> Prob -> Prob
    /// The v at which `H u v` is the second argument.
    InverseH: Prob -> Prob -> Prob
    Cdf: Prob -> Prob -> Prob
}

[<NoEquality; NoComparison>]
type internal Parameter = { Name: string; Domain: string; Allows: float -> bool }

/// All that the library knows about a family.
[<NoEquality; NoComparison>]
type internal Definition = {
    Name: string
    Parameters: Parameter list
    /// False for families that their own parameter mirrors.
    Rotates: bool
    /// Takes the parameters, sets up what can be kept, and gives the formulas for use in the calling scope.
    Formulas: float[] -> unit -> Formulas
    Tau: float[] -> float
    /// The parameters with this tau, moving one of those given; None when it is out of reach.
    WithTau: float -> float[] -> float[] option
    Tails: float[] -> TailDependence
}

/// Pieces that several families share.
[<AutoOpen>]
module internal FamilyParts =
    let atLeast (bound: float) (name: string) : Parameter = {
        Name = name
        Domain = $"at least {show bound}"
        Allows = fun x -> x >= bound
    }

    let correlation: Parameter = { Name = "rho"; Domain = "strictly between -1 and 1"; Allows = fun x -> abs x < 1.0 }

    let diagonalTails (lower: float) (upper: float) : TailDependence = {
        Lower = lower
        Upper = upper
        LowerUpper = 0.0
        UpperLower = 0.0
    }

    /// 2 - 2^(1 / exponent)
    let logisticTail (exponent: float) : float = 2.0 - 2.0 ** (1.0 / exponent)

    /// Inverts tau in the parameter at `index`, in which it rises from `lower`.
    let solveForTau (tau: float[] -> float) (index: int) (lower: float) (target: float) (p: float[]) : float[] option =
        Roots.rising (fun x -> tau (Array.updateAt index x p)) target lower
        |> Option.map (fun x -> Array.updateAt index x p)
