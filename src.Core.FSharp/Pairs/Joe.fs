/// C(u, v) = 1 - (1 - a b)^(1 / theta), with a = 1 - (1 - u)^theta, b = 1 - (1 - v)^theta and theta >= 1.
/// BB6, BB7 and BB8 put something else in the place of the product a b.
module internal VineFunctional.Core.Joe

open MathNet.Numerics

/// 1 - (1 - u)^theta
let warp (theta: Lanes) (u: Prob) : Prob = (Prob.power (log theta) u.Complement).Complement

let unwarp (theta: Lanes) (a: Prob) : Prob = (Prob.power -(log theta) a.Complement).Complement

/// h of `unwarp G`, from G(a, b) / a and G's own h.
let outerH (theta: Lanes) (a: Prob) (cdfRatio: Prob) (innerH: Prob) : Prob =
    Prob.product innerH (Prob.ofLogLog (logSoftplus (a.Logit + cdfRatio.Complement.Log) + log ((theta - 1.0) / theta)))

/// Estimates the ratio at which `outerH` is `level`, where the inner h is ratio^`power`. With w = 1 - a and
/// 1 / ratio = 1 + w (exp g - 1), -ln h is (1 - 1 / theta) g + (power - 1 + 1 / theta) ln (1 / ratio).
let estimateRatio (theta: Lanes) (power: Lanes) (a: Prob) (level: Prob) : Prob =
    let g = InverseSearch.growth (1.0 - 1.0 / theta) (power - 1.0 + 1.0 / theta) a.Complement.Value -level.Log
    Prob.ofLogit -(a.Complement.Log + log (expm1 g))

/// What `unwarp G` adds to G's log density. `logShare` is ln (h1 h2 / (c G)) of G.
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
        let b = warp theta v
        outerH theta (warp theta u) b b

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

/// 1 - (2 / theta) (digamma (2 + e) - digamma 2) / e with e = 2 / theta - 1; a series bridges theta = 2.
let tau (theta: float) : float =
    let e = 2.0 / theta - 1.0

    let slope =
        if abs e < 0.04 then
            List.foldBack (fun term rest -> term - e * rest) zetaLessOne 0.0
        else
            (SpecialFunctions.DiGamma(2.0 + e) - SpecialFunctions.DiGamma 2.0) / e

    if theta = 1.0 then 0.0 else 1.0 - 2.0 / theta * slope

let definition: Definition = {
    Name = "joe"
    Parameters = [ atLeast 1.0 "theta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0])
    Tau = fun p -> tau p[0]
    WithTau = solveForTau (fun p -> tau p[0]) 0 1.0
    Tails = fun p -> diagonalTails 0.0 (logisticTail p[0])
}
