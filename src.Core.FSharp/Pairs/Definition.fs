namespace VineFunctional.Core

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
} with

    override this.ToString() : string =
        Display.named [
            "lower", this.Lower
            "upper", this.Upper
            "lower-upper", this.LowerUpper
            "upper-lower", this.UpperLower
        ]

/// A family's functions on lanes, for given parameters. Each takes (u, v).
[<NoEquality; NoComparison>]
type internal Formulas = {
    LogDensity: Prob -> Prob -> Lanes
    /// P(V <= v | U = u)
    H: Prob -> Prob -> Prob
    /// The v at which `H u v` is the second argument.
    InverseH: Prob -> Prob -> Prob
    Cdf: Prob -> Prob -> Prob
    /// C with an absolute error near 1e-15, which is all that a cell needs, where that is quicker.
    RoughCdf: (Prob -> Prob -> Lanes) option
}

[<NoEquality; NoComparison>]
type internal Parameter = {
    Name: string
    Domain: string
    Allows: float -> bool
    /// Whether the formulas would overflow at a value in the domain.
    Overflows: float -> bool
}

/// The ways in which a few families differ from the rest. Start from `Special.none`.
[<NoEquality; NoComparison>]
type internal Special = {
    /// Gives the parameters of the copula of (v, u), where C(u, v) is not C(v, u).
    Exchanged: (float[] -> float[]) option
    /// Gives the parameters of the copula of (1 - u, 1 - v), where neither a rotation nor symmetry gives it.
    Reflected: float[] -> float[]
    /// The number of parameters that a criterion counts.
    Count: float[] -> float
    /// Checks parameters whose number is not fixed.
    Complaints: (float[] -> string seq) option
    /// Gives the axes along which fitted parameters may move, from the family's searches.
    FittedAxes: ParameterSearch list -> float[] -> Axis[]
    /// Gives e, where h tends to v^e as u goes to 0, but only like a power of ln u, too slowly to be computed.
    LimitExponent: (float[] -> float) option
}

/// All that the library knows about a family.
[<NoEquality; NoComparison>]
type internal Definition = {
    Name: string
    Parameters: Parameter list
    /// False for families whose own parameter gives negative dependence.
    Rotates: bool
    /// Takes the parameters, sets up what can be kept, and gives the formulas for use in the calling scope.
    Formulas: float[] -> unit -> Formulas
    Tau: float[] -> float
    /// The parameters with this tau, moving one of those given; None when it is out of reach.
    WithTau: float -> float[] -> float[] option
    Tails: float[] -> TailDependence
    /// The simpler family that it equals on the edge of its domain, where its own formulas would divide by zero.
    Reduces: float[] -> (Definition * float[]) option
    /// Where a fit looks, given the sample size and the data's tau after rotation. In the classic families, the first
    /// starting value inverts tau.
    Searches: float -> float -> ParameterSearch list
    /// The unrotated formulas for a tau in each row, if tau may vary. A family that rotates takes |tau|.
    ByTau: (float[] -> Lanes -> Formulas) option
    /// None when vinecopulib lacks the family.
    Vinecopulib: VinecopulibFamily option
    /// None when R's VineCopula lacks the family.
    VineCopula: VineCopulaFamily option
    Special: Special
}

[<RequireQualifiedAccess>]
module internal Special =
    let none: Special = {
        Exchanged = None
        Reflected = id
        Count = fun p -> float p.Length
        Complaints = None
        FittedAxes = fun searches _ -> searches.Head.Axes
        LimitExponent = None
    }

/// Pieces that several families share.
[<AutoOpen>]
module internal FamilyParts =
    let parameter (name: string) (domain: string) (allows: float -> bool) : Parameter = {
        Name = name
        Domain = domain
        Allows = allows
        Overflows = fun x -> abs x > 1e100
    }

    let atLeast (bound: float) (name: string) : Parameter =
        parameter name $"at least {show bound}" (fun x -> x >= bound)

    /// A parameter so small that it changes no digit of a formula, while its reciprocal may overflow.
    let (|Vanishing|_|) (value: float) : bool = abs value < 1e-200

    let oddsOfTau (tau: Lanes) : Lanes = abs tau / (1.0 - abs tau)

    /// Tabulates theta's excess over its value at independence, from that excess as a function of tau. It is nearly
    /// proportional to the odds of tau, so their ratio is a short polynomial.
    let excessByTau (excess: float -> float) : Lanes -> Lanes =
        let ratio = PiecewisePolynomial(0.5, Array.map (fun odds -> excess (odds / (1.0 + odds)) / odds))

        fun tau ->
            let odds = oddsOfTau tau
            odds * ratio.At odds

    /// For starting values: the tau of each of two mixed families, if 1 - tau is the product of their equal shares.
    let halfOfTau (tau: float) : float = 1.0 - sqrt (1.0 - max 0.0 tau)

    let diagonalTails (lower: float) (upper: float) : TailDependence = {
        Lower = lower
        Upper = upper
        LowerUpper = 0.0
        UpperLower = 0.0
    }

    /// The upper tail dependence of the Gumbel and Joe copulas, 2 - 2^(1 / exponent).
    let logisticTail (exponent: float) : float = 2.0 - 2.0 ** (1.0 / exponent)

    /// Inverts tau in the parameter at `index`, in which it rises from `lower`.
    let solveForTau (tau: float[] -> float) (index: int) (lower: float) (target: float) (p: float[]) : float[] option =
        Roots.rising (fun x -> tau (Array.updateAt index x p)) target lower
        |> Option.map (fun x -> Array.updateAt index x p)
