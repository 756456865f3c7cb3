/// Clayton's copula, for theta > 0. With S = u^-theta + v^-theta - 1:
///
///     C(u, v)  = S^(-1 / theta)
///     c(u, v)  = (1 + theta) (u v)^(-1 - theta) S^(-2 - 1 / theta)
///     h(v | u) = (C / u)^(1 + theta)
///
/// The powers overflow near 0 and cancel near 1. So there the generator u^-theta - 1 is held as its logarithm, C / u is taken
/// as (1 + u^theta (v^-theta - 1))^(-1 / theta), and the density divides S by its largest term.
module internal VineFunctional.Core.Clayton

/// ln (u^-theta - 1)
let logGenerator (theta: Lanes) (u: Prob) : Lanes = logExpm1Exp (u.LogLog + log theta)

let ofLogGenerator (theta: Lanes) (generator: Lanes) : Prob = Prob.ofLogLog (logSoftplus generator - log theta)

/// The probability whose generator is exp `logFactor` times that of v under the parameter `other`.
let private ofScaledGenerator (theta: Lanes) (logFactor: Lanes) (other: Lanes) (v: Prob) : Prob =
    let plain = log (log1p (exp logFactor * expm1 (-other * v.Log)))

    let logLog =
        unlessBeyond Ordinary (abs plain + abs logFactor) plain (fun () ->
            logSoftplus (logFactor + logGenerator other v))

    Prob.ofLogLog (logLog - log theta)

/// C(u, v) / u
let cdfRatio (theta: Lanes) (u: Prob) (v: Prob) : Prob = ofScaledGenerator theta (theta * u.Log) theta v

let logDensity (theta: Lanes) (u: Prob) (v: Prob) : Lanes =
    let high = larger u.Log v.Log
    let gap = theta * (smaller u.Log v.Log - high)
    let excess = log1p -(exp gap * expm1 (theta * high))
    fma (-2.0 - 1.0 / theta) excess (gap - high) + log1p theta

let formulas (theta: Lanes) : Formulas = {
    LogDensity = logDensity theta
    H = fun u v -> Prob.power (log1p theta) (cdfRatio theta u v)
    InverseH = fun u level -> ofScaledGenerator theta (-theta * u.Log) (theta / (1.0 + theta)) level
    RoughCdf = None
    Cdf = fun u v -> Prob.product u (cdfRatio theta u v)
}

let thetaOfTau (tau: float) : float = 2.0 * tau / (1.0 - tau)

/// The formulas divide by theta, and reach independence to the last digit long before this floor.
let private byTau (tau: Lanes) : Formulas = formulas (larger (constant 1e-40) (2.0 * oddsOfTau tau))

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| Vanishing |] -> Some(Independence.definition, [||])
    | _ -> None

let definition: Definition = {
    Name = "clayton"
    Parameters = [ atLeast 0.0 "theta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0])
    Tau = fun p -> p[0] / (p[0] + 2.0)
    WithTau = fun tau _ -> Some [| thetaOfTau tau |]
    Tails = fun p -> diagonalTails (2.0 ** (-1.0 / p[0])) 0.0
    Reduces = reduces
    Searches = fun _ tau -> [ Axis.search [ Axis.above 0.0 100.0, thetaOfTau (max 0.0 tau) ] ]
    ByTau = Some(fun _ -> byTau)
    Vinecopulib = Peer.vinecopulib "Clayton" [ Limit.between 1e-10 28.0 ]
    VineCopula = Peer.vineCopula (Peer.code 3 [ Limit.above 0.0 28.0 ])
    Special = Special.none
}
