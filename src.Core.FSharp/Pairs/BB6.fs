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

    withNumericInverse (0.5 * delta * (theta + 1.0)) logDensity h (fun u v ->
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
