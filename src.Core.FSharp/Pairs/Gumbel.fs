/// Gumbel's copula, for theta >= 1. With x = -ln u, y = -ln v and the norm A = (x^theta + y^theta)^(1 / theta):
///
///     C(u, v)  = exp -A
///     c(u, v)  = C / (u v) * (x y / A^2)^(theta - 1) * (1 + (theta - 1) / A)
///     h(v | u) = C / u * (x / A)^(theta - 1)
///
/// For precision, all is computed from ln x and ln y, and A as its ratio to the larger of x and y. With g = ln (A / x),
/// -ln h = x (exp g - 1) + (theta - 1) g is a sum of positive terms, so h keeps its digits near 1.
module internal VineFunctional.Core.Gumbel

open System.Runtime
open System.Runtime.CompilerServices

/// ln ln (A / x), from ln x and ln y.
let logLogGrowth (theta: Lanes) (logX: Lanes) (logY: Lanes) : Lanes = logSoftplus (theta * (logY - logX)) - log theta

/// The norm A, in the forms that the densities built on it need.
[<Struct>]
type Norm = {
    Log: Lanes
    /// ln (A / max (x, y))
    Growth: Lanes
    /// ln (x y / A^2)
    Balance: Lanes
}

let norm (theta: Lanes) (logX: Lanes) (logY: Lanes) : Norm =
    let high = larger logX logY
    let gap = smaller logX logY - high
    let growth = log1p (exp (theta * gap)) * (1.0 / theta)
    { Log = high + growth; Growth = growth; Balance = fma (constant -2.0) growth gap }

/// x + y - A, from -x and -y.
let overlap (a: Norm) (minusX: Lanes) (minusY: Lanes) : Lanes =
    smaller minusX minusY * expm1 a.Growth - larger minusX minusY

/// ln (1 + (theta - 1) / A)
let logBracket (theta: Lanes) (a: Norm) : Lanes = softplus (log (theta - 1.0) - a.Log)

let logDensity (theta: Lanes) (u: Prob) (v: Prob) : Lanes =
    let a = norm theta u.LogLog v.LogLog
    fma (theta - 1.0) a.Balance (overlap a u.Log v.Log) + logBracket theta a

/// C(u, v) / u, and h.
let cdfRatioAndH (theta: Lanes) (u: Prob) (v: Prob) : Prob * Prob =
    let growth = logLogGrowth theta u.LogLog v.LogLog
    let ratio = Prob.ofLogLog (u.LogLog + logExpm1Exp growth)
    ratio, Prob.product ratio (Prob.ofLogLog (growth + log (theta - 1.0)))

/// h, from -ln h in plain doubles in the rows where they hold it.
let private h (theta: Lanes) (u: Prob) (v: Prob) : Prob =
    let g = softplus (theta * (v.LogLog - u.LogLog)) * (1.0 / theta)
    let plain = log ((theta - 1.0) * g - u.Log * expm1 g)

    unlessBeyond Ordinary (abs plain + abs u.LogLog) plain (fun () -> (snd (cdfRatioAndH theta u v)).LogLog)
    |> Prob.ofLogLog

/// ln (y / x), from g = ln (A / x).
let gapOfGrowth (theta: Lanes) (g: Lanes) : Lanes = g + log -(expm1 (-theta * g)) / theta

/// g = ln (A / x) and its derivative, from ln (y / x).
let growthOfGap (theta: Lanes) (gap: Lanes) : Lanes * Lanes =
    let scaled = softplus (theta * gap)
    scaled / theta, -(expm1 -scaled)

/// Halley's step, at most twice Newton's, for a function whose slope is `excess` plus its second derivative `bend`.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private halleyStep (miss: Lanes) (bend: Lanes) (excess: Lanes) : Lanes =
    (miss, bend, excess)
    |||> Loop.map3 (fun f second a ->
        let slope = a + second
        let square = slope * slope
        f * slope / Pack.atLeast (Pack.splat 0.5 * square) (square - Pack.splat 0.5 * f * second))

/// Inverse h from the root g of -ln h = (theta - 1) g + x (exp g - 1), with the last step of its search as a share of g.
let private plainInverse (theta: Lanes) (u: Prob) (level: Prob) : Prob * Lanes =
    let excess, x, total = theta - 1.0, -u.Log, -level.Log

    let stepAt (g: Lanes) : Lanes =
        let surplus = x * expm1 g
        halleyStep (fma excess g (surplus - total)) (x + surplus) excess

    let improve (g: Lanes) : Lanes = g - stepAt g
    let near = smaller (total / (excess + x)) (log1p (total / x)) |> improve |> improve |> improve
    let last = stepAt near
    Prob.power (gapOfGrowth theta (near - last)) u, last / smaller (constant 1.0) near

let formulas (theta: Lanes) : Formulas =
    let searched =
        InverseSearch.formulas
            (fun u level -> fst (plainInverse theta u level))
            (logDensity theta)
            (h theta)
            (fun u v -> Prob.ofLogLog (norm theta u.LogLog v.LogLog).Log)

    // The error after a step is about its cube, so the search on the exact h is needed only far out in the tails.
    let inverseH (u: Prob) (level: Prob) : Prob =
        let plain, last = plainInverse theta u level
        let doubt = fma (constant (1e6 * Ordinary)) (abs last) (abs u.LogLog + abs level.LogLog)

        unlessBeyond Ordinary doubt plain.LogLog (fun () -> (searched.InverseH u level).LogLog)
        |> Prob.ofLogLog

    { searched with InverseH = inverseH }

let thetaOfTau (tau: float) : float = 1.0 / (1.0 - tau)

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| 1.0 |] -> Some(Independence.definition, [||])
    | _ -> None

let definition: Definition = {
    Name = "gumbel"
    Parameters = [ atLeast 1.0 "theta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0])
    Tau = fun p -> (p[0] - 1.0) / p[0]
    WithTau = fun tau _ -> Some [| thetaOfTau tau |]
    Tails = fun p -> diagonalTails 0.0 (logisticTail p[0])
    Reduces = reduces
    Searches = fun _ tau -> [ Axis.search [ Axis.above 1.0 100.0, thetaOfTau (max 0.0 tau) ] ]
    ByTau = Some(fun _ tau -> formulas (1.0 + oddsOfTau tau))
    Vinecopulib = Peer.vinecopulib "Gumbel" [ Limit.between 1.0 50.0 ]
    VineCopula = Peer.vineCopula (Peer.code 4 [ Limit.between 1.0 17.0 ])
    Special = { Special.none with LimitExponent = Some(fun _ -> 0.0) }
}
