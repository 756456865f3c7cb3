/// Joe's copula of theta >= 1 around Clayton's of delta > 0: C(u, v) = 1 - (1 - G(a, b))^(1 / theta).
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

/// 1 + 4 * integral of generator / its derivative, which is -a (1 - a^delta) / (delta theta (1 - t)^(theta - 1)).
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

let definition: Definition = {
    Name = "bb7"
    Parameters = [ atLeast 1.0 "theta"; atLeast 0.0 "delta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0]) (constant p[1])
    Tau = tau
    WithTau = solveForTau tau 1 0.0
    Tails = fun p -> diagonalTails (2.0 ** (-1.0 / p[1])) (logisticTail p[0])
}
