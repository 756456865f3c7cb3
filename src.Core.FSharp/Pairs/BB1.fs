/// The BB1 (Clayton-Gumbel) copula, for theta > 0 and delta >= 1. With x = u^-theta - 1, y = v^-theta - 1 and
/// s = (x^delta + y^delta)^(1 / delta):
///
///     C(u, v)  = (1 + s)^(-1 / theta)
///     c(u, v)  = (u v)^(-1 - theta) (1 + s)^(-2 - 1 / theta) (x y / s^2)^(delta - 1)
///                * (1 + theta delta + theta (delta - 1) / s)
///     h(v | u) = (C / u)^(1 + theta) (x / s)^(delta - 1)
///
/// For precision, x and y are Clayton's generators on the log scale, s is Gumbel's norm of them, and C / u is taken as
/// (1 + (s / x - 1) x / (1 + x))^(-1 / theta).
module internal VineFunctional.Core.BB1

let formulas (theta: Lanes) (delta: Lanes) : Formulas =
    let norm (u: Prob) (v: Prob) : Gumbel.Norm =
        Gumbel.norm delta (Clayton.logGenerator theta u) (Clayton.logGenerator theta v)

    let logDensity (u: Prob) (v: Prob) : Lanes =
        let s = norm u v
        let bracket = logAddExp (log1p (theta * delta)) (log (theta * (delta - 1.0)) - s.Log)
        let margins = fma (-1.0 - theta) (u.Log + v.Log) bracket
        fma (-2.0 - 1.0 / theta) (softplus s.Log) (fma (delta - 1.0) s.Balance margins)

    let h (u: Prob) (v: Prob) : Prob =
        let logX = Clayton.logGenerator theta u
        let growth = Gumbel.logLogGrowth delta logX (Clayton.logGenerator theta v)
        let cdfRatio = Clayton.ofLogGenerator theta (logExpm1Exp growth - softplus -logX)
        Prob.product (Prob.power (log1p theta) cdfRatio) (Prob.ofLogLog (growth + log (delta - 1.0)))

    // With g = ln (s / x), -ln h = (delta - 1) g + (1 + 1 / theta) ln (1 + (1 - u^theta) (exp g - 1)).
    let estimate (u: Prob) (level: Prob) : Prob =
        let g = InverseSearch.growth (delta - 1.0) (1.0 + 1.0 / theta) -(expm1 (theta * u.Log)) -level.Log
        Clayton.ofLogGenerator theta (Clayton.logGenerator theta u + Gumbel.gapOfGrowth delta g)

    InverseSearch.formulas estimate logDensity h (fun u v -> Clayton.ofLogGenerator theta (norm u v).Log)

/// A tau within rounding of Gumbel's, the least there is, gives theta = 0.
let private withTau (tau: float) (p: float[]) : float[] option =
    let surplus = tau - (p[1] - 1.0) / p[1]
    if surplus < -1e-14 then None else Some [| 2.0 * max 0.0 surplus / (1.0 - tau); p[1] |]

let private searches (sampleTau: float) : ParameterSearch list =
    let half = halfOfTau sampleTau

    [
        Axis.search [ Axis.above 0.0 7.0, Clayton.thetaOfTau half; Axis.above 1.0 7.0, Gumbel.thetaOfTau half ]
    ]

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| Vanishing; delta |] -> Some(Gumbel.definition, [| delta |])
    | [| theta; 1.0 |] -> Some(Clayton.definition, [| theta |])
    | _ -> None

let definition: Definition = {
    Name = "bb1"
    Parameters = [ atLeast 0.0 "theta"; atLeast 1.0 "delta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0]) (constant p[1])
    Tau = fun p -> 1.0 - 2.0 / (p[1] * (p[0] + 2.0))
    WithTau = withTau
    Tails = fun p -> diagonalTails (2.0 ** (-1.0 / (p[0] * p[1]))) (logisticTail p[1])
    Reduces = reduces
    Searches = fun _ -> searches
    ByTau = None
    Vinecopulib = Peer.vinecopulib "BB1" [ Limit.above 0.0 7.0; Limit.between 1.0 7.0 ]
    VineCopula = Peer.vineCopula (Peer.code 7 [ Limit.above 0.0 7.0; Limit.between 1.0 7.0 ])
    Special = Special.none
}
