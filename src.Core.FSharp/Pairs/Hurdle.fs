/// The copula of two variables that leave their lowest values together, such as a count of claims and their amount.
/// It is an ordinal sum: both are at most p and independent, or both are above p and joined by a Gaussian
/// copula G. A share e of the rows is independent instead. With u' = (u - p) / (1 - p), and v' alike:
///
///     C(u, v)  = e u v + (1 - e) (min (u, p) min (v, p) / p + (1 - p) G(u', v'))
///     c(u, v)  = e + (1 - e) / p where both are at most p, e + (1 - e) g(u', v') / (1 - p) where both are above, else
/// e
///     h(v | u) = e v + (1 - e) min (v / p, 1) for u <= p, and e v + (1 - e) h_G(v' | u') above
///
/// G is 0 unless both are above p. For precision, h and 1 - h are summed apart, as logarithms.
module internal VineFunctional.Core.Hurdle

open System

let private formulas (p: float) (rho: float) (leak: float) : Formulas =
    let inner, never, kept = Gaussian.formulas (constant rho), constant -1e6, Scalar.log1p -leak
    let rise (u: Prob) : Lanes = u.Value - p
    let above (u: Prob) : Prob = Prob.ofLogit (log (larger (constant 1e-300) (rise u)) - u.Complement.Log)
    let bySide (u: Prob) (low: Lanes) (high: Lanes) : Lanes = ifAbove (rise u) 0.0 high low

    let logDensity (u: Prob) (v: Prob) : Lanes =
        let upper = inner.LogDensity (above u) (above v) - log (1.0 - p)
        logAddExp (constant (log leak)) (kept + bySide u (bySide v (constant -(log p)) never) (bySide v never upper))

    let h (u: Prob) (v: Prob) : Prob =
        let own, zero = inner.H (above u) (above v), constant 0.0
        let below = bySide u (smaller zero (v.Log - log p)) (bySide v never own.Log)
        let beyond = bySide u (larger never (log (larger zero -(rise v) / p))) (bySide v zero own.Complement.Log)

        Prob.ofLogit (
            logAddExp (log leak + v.Log) (kept + below)
            - logAddExp (log leak + v.Complement.Log) (kept + beyond)
        )

    let cdfBy (inside: Prob -> Prob -> Lanes) (u: Prob) (v: Prob) : Lanes =
        let capped (x: Prob) : Lanes = smaller x.Value (constant p)
        let upper = ifAbove (smaller (rise u) (rise v)) 0.0 (inside (above u) (above v)) (constant 0.0)
        leak * u.Value * v.Value + (1.0 - leak) * (capped u * capped v / p + (1.0 - p) * upper)

    let cdf (u: Prob) (v: Prob) : Prob = Prob.ofUniform (cdfBy (fun a b -> (inner.Cdf a b).Value) u v)

    let estimate (u: Prob) (level: Prob) : Prob =
        let own = inner.InverseH (above u) level
        Prob.ofUniform (bySide u (p * level.Value) (p + (1.0 - p) * own.Value))

    {
        InverseSearch.formulas estimate logDensity h cdf with
            RoughCdf = Option.map cdfBy inner.RoughCdf
    }

/// Two rows of the ordinal sum have its tau, and one of them with an independent row a third of its Spearman's rho.
let private tau (parameters: float[]) : float =
    let p, rho, leak = parameters[0], parameters[1], parameters[2]
    let own = 1.0 - p * p - pown (1.0 - p) 2 * (1.0 - Elliptical.tau [| rho |])
    let spearman = 1.0 - pown p 3 - pown (1.0 - p) 3 * (1.0 - 6.0 / Math.PI * asin (0.5 * rho))
    (1.0 - leak) * ((1.0 - leak) * own + 2.0 * leak * spearman / 3.0)

let private share (name: string) : Parameter = parameter name "strictly between 0 and 1" (fun x -> x > 0.0 && x < 1.0)

/// The hurdle and the leak are counted from the rows, so a search moves only rho.
let axes (parameters: float[]) : Axis[] = [|
    Axis.held parameters[0]
    fst (Elliptical.searchForRho 0.0)
    Axis.held parameters[2]
|]

let definition: Definition = {
    Name = "hurdle"
    Parameters = [ share "hurdle"; Elliptical.correlation; share "leak" ]
    Rotates = true
    Formulas = fun p () -> formulas p[0] p[1] p[2]
    Tau = tau
    WithTau = fun _ _ -> None
    Tails = fun _ -> diagonalTails 0.0 0.0
    Reduces = fun _ -> None
    Searches = fun _ _ -> []
    ByTau = None
    Vinecopulib = None
    VineCopula = None
    Special = { Special.none with Count = (fun _ -> 2.0); FittedAxes = fun _ -> axes }
}
