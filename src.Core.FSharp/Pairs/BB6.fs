/// The BB6 (Joe-Gumbel) copula, for theta >= 1 and delta >= 1. With a = 1 - (1 - u)^theta, b = 1 - (1 - v)^theta, and
/// Gumbel's copula G(a, b) of parameter delta with its density g:
///
///     C(u, v)  = 1 - (1 - G)^(1 / theta)
///     c(u, v)  = theta ((1 - u) (1 - v))^(theta - 1) (1 - G)^(1 / theta - 1)
///                * (g + (1 - 1 / theta) (dG/da) (dG/db) / (1 - G))
///     h(v | u) = dG/da * ((1 - a) / (1 - G))^(1 - 1 / theta)
///
/// For precision, g is factored out of the density by (dG/da) (dG/db) = g G / (1 + (delta - 1) / A), where A = -ln G.
/// Each factor is then Gumbel's or Joe's, on the log scale.
module internal VineFunctional.Core.BB6

let formulas (theta: Lanes) (delta: Lanes) : Formulas =
    let logDensity (u: Prob) (v: Prob) : Lanes =
        let a, b = Joe.warp theta u, Joe.warp theta v
        let s = Gumbel.norm delta a.LogLog b.LogLog
        let bracket = Gumbel.logBracket delta s
        let inner = fma (delta - 1.0) s.Balance (Gumbel.overlap s a.Log b.Log) + bracket
        inner + Joe.outerLogDensity theta u v (Prob.ofLogLog s.Log) -bracket

    let h (u: Prob) (v: Prob) : Prob =
        let a = Joe.warp theta u
        Gumbel.cdfRatioAndH delta a (Joe.warp theta v) ||> Joe.outerH theta a

    // With Gumbel's x and g at a, and t = x (exp g - 1):
    // -ln h = (delta - 1) g + t + (1 - 1 / theta) ln (1 + (1 - exp -t) a / (1 - a)).
    let estimate (u: Prob) (level: Prob) : Prob =
        let a = Joe.warp theta u
        let logX = InverseSearch.ordinary a.LogLog
        let x, bend = exp logX, 1.0 - 1.0 / theta
        let odds = 1.0 / expm1 x

        let totalAndSlope (gap: Lanes) : Lanes * Lanes =
            let g, rise = Gumbel.growthOfGap delta gap
            let t = x * expm1 g
            let outer = -odds * expm1 -t
            let slopeInT = fma bend ((odds - outer) / (1.0 + outer)) (constant 1.0)
            fma bend (log1p outer) (fma (delta - 1.0) g t), rise * fma slopeInT (t + x) (delta - 1.0)

        let start = (InverseSearch.ordinary level.LogLog - log (x + delta - 1.0 + bend)) / delta
        Joe.unwarp theta (Prob.power (InverseSearch.reaching level totalAndSlope start) a)

    InverseSearch.formulas estimate logDensity h (fun u v ->
        Joe.unwarp theta ((Gumbel.formulas delta).Cdf (Joe.warp theta u) (Joe.warp theta v)))

let private tau (p: float[]) : float = 1.0 - (1.0 - Joe.tau p[0]) / p[1]

let private searches (sampleTau: float) : ParameterSearch list = [
    Axis.search [ Axis.above 1.0 6.0, 1.0; Axis.above 1.0 8.0, Gumbel.thetaOfTau (max 0.0 sampleTau) ]
]

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| 1.0; delta |] -> Some(Gumbel.definition, [| delta |])
    | [| theta; 1.0 |] -> Some(Joe.definition, [| theta |])
    | _ -> None

let definition: Definition = {
    Name = "bb6"
    Parameters = [ atLeast 1.0 "theta"; atLeast 1.0 "delta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0]) (constant p[1])
    Tau = tau
    WithTau = solveForTau tau 0 1.0
    Tails = fun p -> diagonalTails 0.0 (logisticTail (p[0] * p[1]))
    Reduces = reduces
    Searches = fun _ -> searches
    ByTau = None
    Vinecopulib = Peer.vinecopulib "BB6" [ Limit.between 1.0 6.0; Limit.between 1.0 8.0 ]
    VineCopula = Peer.vineCopula (Peer.code 8 [ Limit.between 1.0 6.0; Limit.between 1.0 8.0 ])
    Special = { Special.none with LimitExponent = Some(fun _ -> 0.0) }
}
