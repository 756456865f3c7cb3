/// C(u, v) = (u^-theta + v^-theta - 1)^(-1 / theta), theta > 0.
module internal VineFunctional.Core.Clayton

/// ln (u^-theta - 1)
let logGenerator (theta: Lanes) (u: Prob) : Lanes = logExpm1Exp (u.LogLog + log theta)

let ofLogGenerator (theta: Lanes) (generator: Lanes) : Prob = Prob.ofLogLog (logSoftplus generator - log theta)

/// C(u, v) / u
let cdfRatio (theta: Lanes) (u: Prob) (v: Prob) : Prob = ofLogGenerator theta (fma theta u.Log (logGenerator theta v))

let logDensity (theta: Lanes) (u: Prob) (v: Prob) : Lanes =
    let high = larger u.Log v.Log
    let gap = theta * (smaller u.Log v.Log - high)
    let excess = log1p -(exp gap * expm1 (theta * high))
    fma (-2.0 - 1.0 / theta) excess (gap - high) + log1p theta

let formulas (theta: Lanes) : Formulas = {
    LogDensity = logDensity theta
    H = fun u v -> Prob.power (log1p theta) (cdfRatio theta u v)
    InverseH = fun u level -> ofLogGenerator theta (fma -theta u.Log (logGenerator (theta / (1.0 + theta)) level))
    Cdf = fun u v -> Prob.product u (cdfRatio theta u v)
}

let thetaOfTau (tau: float) : float = 2.0 * tau / (1.0 - tau)

let definition: Definition = {
    Name = "clayton"
    Parameters = [ atLeast 0.0 "theta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0])
    Tau = fun p -> p[0] / (p[0] + 2.0)
    WithTau = fun tau _ -> Some [| thetaOfTau tau |]
    Tails = fun p -> diagonalTails (2.0 ** (-1.0 / p[0])) 0.0
}
