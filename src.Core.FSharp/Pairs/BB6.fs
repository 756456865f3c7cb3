/// Joe's copula of theta >= 1 around Gumbel's of delta >= 1: C(u, v) = 1 - (1 - G(a, b))^(1 / theta).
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

let definition: Definition = {
    Name = "bb6"
    Parameters = [ atLeast 1.0 "theta"; atLeast 1.0 "delta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0]) (constant p[1])
    Tau = tau
    WithTau = solveForTau tau 0 1.0
    Tails = fun p -> diagonalTails 0.0 (logisticTail (p[0] * p[1]))
}
