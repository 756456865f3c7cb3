/// The BB8 (Joe-Frank) copula, for theta >= 1 and delta in (0, 1). With eta = 1 - (1 - delta)^theta,
/// a = 1 - (1 - delta u)^theta, b = (1 - (1 - delta v)^theta) / eta and S = 1 - a b:
///
///     C(u, v)  = (1 - S^(1 / theta)) / delta
///     c(u, v)  = delta / eta * ((1 - delta u) (1 - delta v))^(theta - 1) S^(1 / theta - 2) (theta - 1 + S)
///     h(v | u) = b ((1 - a) / S)^(1 - 1 / theta)
///
/// These have the form of Joe's, and are rearranged as his are. The code calls b the `share` of v. Its complement would
/// cancel as v goes to 1, so its logit is computed from both v and 1 - v.
module internal VineFunctional.Core.BB8

let private logEta (theta: Lanes) (delta: Lanes) : Lanes = log1mexp (theta * log1p -delta)

/// ln (1 - delta u)
let private logRest (delta: Lanes) (u: Prob) : Lanes =
    logEither (fma delta u.Complement.Value (1.0 - delta)) (-delta * u.Value)

/// Gives b = (1 - (1 - delta v)^theta) / eta, precisely near both 0 and 1.
let private share (theta: Lanes) (delta: Lanes) (v: Prob) : Prob =
    let remaining = Prob.ofLogit (v.Complement.Log + (log delta - log1p -delta))
    Prob.ofLogit ((Joe.warp theta (Prob.scaled delta v)).Logit - (Joe.warp theta remaining).Log)

let formulas (theta: Lanes) (delta: Lanes) : Formulas =
    let logDensity (u: Prob) (v: Prob) : Lanes =
        let eta = logEta theta delta
        let adjust (low: Lanes) (term: Lanes) : Lanes = term * expm1 (theta * (log1p -delta - low)) * -(exp -eta)
        Joe.logDensityOfLogs theta adjust (logRest delta u) (logRest delta v) + (log delta - eta)

    let a (u: Prob) : Prob = Joe.warp theta (Prob.scaled delta u)

    let h (u: Prob) (v: Prob) : Prob =
        let b = share theta delta v
        Joe.outerH theta (a u) b b

    // Solves for v, given b and eta b. Both v and 1 - v are computed, so that neither cancels.
    let ofShare (b: Prob) (scaled: Prob) : Prob =
        let logRemaining = b.Complement.Log + logEta theta delta - theta * log1p -delta
        let logComplement = logExpm1Exp (logSoftplus logRemaining - log theta) + log1p -delta
        Prob.ofLogit ((Joe.unwarp theta scaled).Log - logComplement)

    // The copula is Archimedean with the generator -ln b, so b(C) = b(u) b(v).
    let cdf (u: Prob) (v: Prob) : Prob =
        let b = share theta delta v
        ofShare (Prob.product (share theta delta u) b) (Prob.product (a u) b)

    let estimate (u: Prob) (level: Prob) : Prob =
        let b = Joe.estimateRatio theta (constant 1.0) (a u) level
        ofShare b (Prob.ofLogLog (log -(b.Log + logEta theta delta)))

    InverseSearch.formulas estimate logDensity h cdf

/// Kendall's tau is 1 + 4 times the integral of the generator over its derivative, which is b ln b / b'.
let private tau (p: float[]) : float =
    let logRatio (t: Prob) : Lanes =
        let theta, delta = constant p[0], constant p[1]
        let b = share theta delta t
        b.Log + b.LogLog + logEta theta delta - (theta - 1.0) * (Prob.scaled delta t).Complement.Log

    if p[0] = 1.0 then
        0.0
    elif p[0] * p[1] > 1e12 then
        // The integrand cancels here, and tau is within 1e-11 of its limit, Frank's.
        Frank.tau (p[0] * p[1])
    else
        max 0.0 (1.0 - 4.0 * Quadrature.overUnitInterval logRatio / (p[0] * p[1]))

let private searches (sampleTau: float) : ParameterSearch list =
    let joe = Joe.roughThetaOfTau (max 0.0 sampleTau)

    [
        Axis.search [ Axis.above 1.0 8.0, 2.6 * joe - 1.6; Axis.logarithmic 1e-4 1.0, 0.7 ]
        // Only delta = 1 has tail dependence, which can make a second peak there.
        Axis.search [ Axis.above 1.0 8.0, joe; Axis.held 1.0, 1.0 ]
    ]

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| 1.0; _ |]
    | [| _; Vanishing |] -> Some(Independence.definition, [||])
    | [| theta; 1.0 |] -> Some(Joe.definition, [| theta |])
    | _ -> None

let definition: Definition = {
    Name = "bb8"
    Parameters = [ atLeast 1.0 "theta"; parameter "delta" "above 0 and at most 1" (fun x -> x > 0.0 && x <= 1.0) ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0]) (constant p[1])
    Tau = tau
    WithTau = solveForTau tau 0 1.0
    Tails = fun p -> diagonalTails 0.0 (if p[1] = 1.0 then logisticTail p[0] else 0.0)
    Reduces = reduces
    Searches = fun _ -> searches
    ByTau = None
    Vinecopulib = Peer.vinecopulib "BB8" [ Limit.between 1.0 8.0; Limit.between 1e-4 1.0 ]
    VineCopula = Peer.vineCopula (Peer.code 10 [ Limit.between 1.0 8.0; Limit.between 1e-4 1.0 ])
    Special = Special.none
}
