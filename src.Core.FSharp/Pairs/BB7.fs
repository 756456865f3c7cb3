/// The BB7 (Joe-Clayton) copula, for theta >= 1 and delta > 0. With a = 1 - (1 - u)^theta, b = 1 - (1 - v)^theta, and
/// Clayton's copula G(a, b) of parameter delta with its density g:
///
///     C(u, v)  = 1 - (1 - G)^(1 / theta)
///     c(u, v)  = theta ((1 - u) (1 - v))^(theta - 1) (1 - G)^(1 / theta - 1)
///                * (g + (1 - 1 / theta) (dG/da) (dG/db) / (1 - G))
///     h(v | u) = dG/da * ((1 - a) / (1 - G))^(1 - 1 / theta)
///
/// For precision, g is factored out of the density by (dG/da) (dG/db) = g G / (1 + delta). Each factor is then
/// Clayton's or Joe's, on the log scale.
module internal VineFunctional.Core.BB7

let formulas (theta: Lanes) (delta: Lanes) : Formulas =
    let inner = Clayton.formulas delta

    let logDensity (u: Prob) (v: Prob) : Lanes =
        let a, b = Joe.warp theta u, Joe.warp theta v
        inner.LogDensity a b + Joe.outerLogDensity theta u v (inner.Cdf a b) -(log1p delta)

    let h (u: Prob) (v: Prob) : Prob =
        let a = Joe.warp theta u
        let ratio = Clayton.cdfRatio delta a (Joe.warp theta v)
        Joe.outerH theta a ratio (Prob.power (log1p delta) ratio)

    let estimate (u: Prob) (level: Prob) : Prob =
        let a = Joe.warp theta u
        let ratio = Joe.estimateRatio theta (1.0 + delta) a level
        Joe.unwarp theta (Clayton.ofLogGenerator delta (fma -delta a.Log (Clayton.logGenerator delta ratio)))

    InverseSearch.formulas estimate logDensity h (fun u v ->
        Joe.unwarp theta (inner.Cdf (Joe.warp theta u) (Joe.warp theta v)))

/// Kendall's tau is 1 + 4 times the integral of the generator over its derivative, which is
/// -a (1 - a^delta) / (delta theta (1 - t)^(theta - 1)).
let private tau (p: float[]) : float =
    let theta, delta = p[0], p[1]

    let logRatio (t: Prob) : Lanes =
        let a = Joe.warp (constant theta) t
        a.Log + (Prob.power (constant (log delta)) a).Complement.Log - (theta - 1.0) * t.Complement.Log

    // Beyond this theta the integrand cancels, and tau is Joe's to 1e-9.
    if delta < 1e-200 || theta > 1e12 then
        Joe.tau theta
    else
        max 0.0 (1.0 - 4.0 * Quadrature.overUnitInterval logRatio / (theta * delta))

let private searches (sampleTau: float) : ParameterSearch list =
    let half = halfOfTau sampleTau

    [
        Axis.search [ Axis.above 1.0 6.0, Joe.roughThetaOfTau half; Axis.above 0.0 25.0, Clayton.thetaOfTau half ]
    ]

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| theta; Vanishing |] -> Some(Joe.definition, [| theta |])
    | [| 1.0; delta |] -> Some(Clayton.definition, [| delta |])
    | _ -> None

let definition: Definition = {
    Name = "bb7"
    Parameters = [ atLeast 1.0 "theta"; atLeast 0.0 "delta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0]) (constant p[1])
    Tau = tau
    WithTau = solveForTau tau 1 0.0
    Tails = fun p -> diagonalTails (2.0 ** (-1.0 / p[1])) (logisticTail p[0])
    Reduces = reduces
    Searches = fun _ -> searches
    ByTau = None
    Vinecopulib = Peer.vinecopulib "BB7" [ Limit.between 1.0 6.0; Limit.between 0.01 25.0 ]
    VineCopula = Peer.vineCopula (Peer.code 9 [ Limit.between 1.0 6.0; Limit.above 0.0 75.0 ])
    Special = Special.none
}
