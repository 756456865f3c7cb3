/// Joe's copula, for theta >= 1. With a = 1 - (1 - u)^theta, b = 1 - (1 - v)^theta and S = 1 - a b:
///
///     C(u, v)  = 1 - S^(1 / theta)
///     c(u, v)  = ((1 - u) (1 - v))^(theta - 1) S^(1 / theta - 2) (theta - 1 + S)
///     h(v | u) = b ((1 - a) / S)^(1 - 1 / theta)
///
/// S underflows near (1, 1), so the density divides it by the larger of 1 - a and 1 - b, and h takes S / (1 - a) as
/// 1 + (1 - b) a / (1 - a). BB6 and BB7 put another copula G(a, b) in the place of the product a b.
module internal VineFunctional.Core.Joe

open MathNet.Numerics

/// Gives a = 1 - (1 - u)^theta.
let warp (theta: Lanes) (u: Prob) : Prob = (Prob.power (log theta) u.Complement).Complement

/// Gives u = 1 - (1 - a)^(1 / theta), the inverse of `warp`.
let unwarp (theta: Lanes) (a: Prob) : Prob = (Prob.power -(log theta) a.Complement).Complement

/// For C = 1 - (1 - G(a, b))^(1 / theta): dC/du = dG/da * ((1 - a) / (1 - G))^(1 - 1 / theta).
/// `cdfRatio` is G / a, and `innerH` is dG/da.
let outerH (theta: Lanes) (a: Prob) (cdfRatio: Prob) (innerH: Prob) : Prob =
    Prob.product innerH (Prob.ofLogLog (logSoftplus (a.Logit + cdfRatio.Complement.Log) + log ((theta - 1.0) / theta)))

/// Estimates the ratio G / a at which dC/du is `level`, where dG/da is ratio^`power`. With w = 1 - a and
/// 1 / ratio = 1 + w (exp g - 1), -ln h is (1 - 1 / theta) g + (power - 1 + 1 / theta) ln (1 / ratio).
let estimateRatio (theta: Lanes) (power: Lanes) (a: Prob) (level: Prob) : Prob =
    let g = InverseSearch.growth (1.0 - 1.0 / theta) (power - 1.0 + 1.0 / theta) a.Complement.Value -level.Log
    Prob.ofLogit -(a.Complement.Log + log (expm1 g))

/// For C = 1 - (1 - G(a, b))^(1 / theta), gives the log density of C less that of G.
/// `logShare` is ln ((dG/da) (dG/db) / (G times its density)).
let outerLogDensity (theta: Lanes) (u: Prob) (v: Prob) (g: Prob) (logShare: Lanes) : Lanes =
    let bend = (theta - 1.0) / theta
    let warps = fma (theta - 1.0) (u.Complement.Log + v.Complement.Log) (log theta)
    fma -bend g.Complement.Log warps + softplus (g.Logit + (logShare + log bend))

/// The log density from ln (1 - u) and ln (1 - v). `adjust` turns (1 - v)^theta into 1 - b, for the smaller of them.
let logDensityOfLogs (theta: Lanes) (adjust: Lanes -> Lanes -> Lanes) (first: Lanes) (second: Lanes) : Lanes =
    let low, high = smaller first second, larger first second
    let logPower = theta * high
    let gap = theta * (low - high)
    let excess = log1p (adjust low -(exp gap * expm1 logPower))
    fma (1.0 / theta - 2.0) excess (gap - low) + logAddExp (log (theta - 1.0)) (logPower + excess)

let formulas (theta: Lanes) : Formulas =
    let h (u: Prob) (v: Prob) : Prob =
        let logRest = theta * v.Complement.Log
        let struct (rest, minusB) = Elementary.expAndExpm1 logRest
        let bent = log1p (rest * expm1 (-theta * u.Complement.Log))
        let logB = logEither -minusB -rest
        let plain = log ((theta - 1.0) / theta * bent - logB)

        unlessBeyond Ordinary (abs plain - logRest - logB) plain (fun () ->
            let b = warp theta v
            (outerH theta (warp theta u) b b).LogLog)
        |> Prob.ofLogLog

    InverseSearch.formulas
        (fun u level -> unwarp theta (estimateRatio theta (constant 1.0) (warp theta u) level))
        (fun u v -> logDensityOfLogs theta (fun _ term -> term) u.Complement.Log v.Complement.Log)
        h
        (fun u v -> unwarp theta (Prob.product (warp theta u) (warp theta v)))

/// zeta k - 1 for k = 2, 3, ...
let private zetaLessOne: float list = [
    0.6449340668482264
    0.2020569031595943
    0.08232323371113819
    0.03692775514336993
    0.01734306198444914
    0.008349277381922827
    0.004077356197944339
    0.002008392826082214
    0.0009945751278180853
]

/// Kendall's tau is 1 - (2 / theta) (digamma (2 + e) - digamma 2) / e, with e = 2 / theta - 1. Near theta = 2 the
/// quotient is 0 / 0, and its Taylor series is used.
let tau (theta: float) : float =
    let e = 2.0 / theta - 1.0

    let slope =
        if abs e < 0.04 then
            List.foldBack (fun term rest -> term - e * rest) zetaLessOne 0.0
        else
            (SpecialFunctions.DiGamma(2.0 + e) - SpecialFunctions.DiGamma 2.0) / e

    if theta = 1.0 then 0.0 else 1.0 - 2.0 / theta * slope

let private withTau: float -> float[] -> float[] option = solveForTau (fun p -> tau p[0]) 0 1.0

let private thetaOfTau (target: float) : float = (withTau target [| 1.0 |]).Value[0]

/// Approximates the inverse of tau well enough for a starting value.
let roughThetaOfTau (target: float) : float = 1.0 + 1.8 * target / (1.0 - target)

let private excessOfTheta: Lanes -> Lanes = excessByTau (fun target -> thetaOfTau target - 1.0)

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| 1.0 |] -> Some(Independence.definition, [||])
    | _ -> None

let definition: Definition = {
    Name = "joe"
    Parameters = [ atLeast 1.0 "theta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0])
    Tau = fun p -> tau p[0]
    WithTau = withTau
    Tails = fun p -> diagonalTails 0.0 (logisticTail p[0])
    Reduces = reduces
    Searches = fun _ target -> [ Axis.search [ Axis.above 1.0 100.0, thetaOfTau (max 0.0 target) ] ]
    ByTau = Some(fun _ taus -> formulas (1.0 + excessOfTheta taus))
    Vinecopulib = Peer.vinecopulib "Joe" [ Limit.between 1.0 30.0 ]
    VineCopula = Peer.vineCopula (Peer.code 6 [ Limit.above 1.0 30.0 ])
    Special = Special.none
}
