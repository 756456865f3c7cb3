namespace VineFunctional.Core

/// The values of a parameter that a peer accepts.
[<NoEquality; NoComparison>]
type internal Limit = { Range: string; Accepts: float -> bool }

[<RequireQualifiedAccess>]
module internal Limit =
    let any: Limit = { Range = "of any size"; Accepts = fun _ -> true }

    let between (lower: float) (upper: float) : Limit = {
        Range = $"from {show lower} to {show upper}"
        Accepts = fun x -> x >= lower && x <= upper
    }

    let above (lower: float) (upper: float) : Limit = {
        Range = $"above {show lower}" + (if upper < infinity then $" and up to {show upper}" else "")
        Accepts = fun x -> x > lower && x <= upper
    }

/// A family as vinecopulib knows it: its `fam`, and the limits of its parameters in order.
[<NoEquality; NoComparison>]
type internal VinecopulibFamily = { Fam: string; Bounds: Limit list }

/// One family code of R's VineCopula. Its `sign` is -1 for a quarter turn, and otherwise 1.
[<NoEquality; NoComparison>]
type internal VineCopulaCode = {
    /// The code without rotation.
    Code: int
    Limits: Limit list
    /// Whether this is the code for these parameters.
    Holds: float[] -> bool
    /// Gives `par` and `par2` from the sign and the parameters.
    ToPars: float -> float[] -> float * float
    /// Gives the parameters from the sign, `par` and `par2`. Any beyond the family's number are ignored.
    OfPars: float -> float -> float -> float list
    /// Where `ToPars` changes a value, the warning about the pair of a given name.
    Caveat: float[] -> (string -> string) option
}

/// A family as R's VineCopula knows it, with the reason for refusing parameters that no code holds.
[<NoEquality; NoComparison>]
type internal VineCopulaFamily = { Codes: VineCopulaCode list; Otherwise: string }

[<RequireQualifiedAccess>]
module internal Peer =
    let vinecopulib (name: string) (limits: Limit list) : VinecopulibFamily option =
        Some { Fam = name; Bounds = limits }

    /// A code whose `par` and `par2` are the parameters in order, negated for a quarter turn.
    let code (number: int) (limits: Limit list) : VineCopulaCode = {
        Code = number
        Limits = limits
        Holds = fun _ -> true
        ToPars =
            fun sign p ->
                let signed (index: int) : float = if index < p.Length then sign * p[index] else 0.0
                signed 0, signed 1
        OfPars = fun sign par par2 -> [ sign * par; sign * par2 ]
        Caveat = fun _ -> None
    }

    /// A family with one code for all its parameters.
    let vineCopula (only: VineCopulaCode) : VineCopulaFamily option = Some { Codes = [ only ]; Otherwise = "" }
