/// C(u, v) = u^(1 - psi1) v^(1 - psi2) exp -A, with A = (x^theta + y^theta)^(1 / theta), x = -psi1 ln u,
/// y = -psi2 ln v, psi1 and psi2 in (0, 1], and theta >= 1. It is the one family whose arguments cannot be exchanged.
module internal VineFunctional.Core.Tawn

let formulas (psi1: Lanes) (psi2: Lanes) (theta: Lanes) : Formulas =
    let logDensity (u: Prob) (v: Prob) : Lanes =
        let logX, logY = u.LogLog + log psi1, v.LogLog + log psi2
        let a = Gumbel.norm theta logX logY
        let slope (psi: Lanes) (logSide: Lanes) : Lanes = fma (theta - 1.0) (logSide - a.Log) (log psi)
        let slopeX, slopeY = slope psi1 logX, slope psi2 logY
        let smooth = logAddExp (log1p -psi1) slopeX + logAddExp (log1p -psi2) slopeY
        let bent = slopeX + slopeY + (log (theta - 1.0) - a.Log)
        Gumbel.overlap a (psi1 * u.Log) (psi2 * v.Log) + logAddExp smooth bent

    let h (u: Prob) (v: Prob) : Prob =
        let logX, logY = u.LogLog + log psi1, v.LogLog + log psi2
        let growth = Gumbel.logLogGrowth theta logX logY
        // ln (A - x) as ln A + ln (1 - x / A): starting from ln x would cancel as u goes to 1.
        let logSurplus = (Gumbel.norm theta logX logY).Log + (Prob.ofLogLog growth).Complement.Log
        let cdfRatio = Prob.product (Prob.power (log1p -psi2) v) (Prob.ofLogLog logSurplus)
        let slope = Prob.ofLogLog (growth + log (theta - 1.0))
        Prob.product cdfRatio (Prob.scaled psi1 slope.Complement).Complement

    let cdf (u: Prob) (v: Prob) : Prob =
        let a = Gumbel.norm theta (u.LogLog + log psi1) (v.LogLog + log psi2)
        Prob.product (Prob.product (Prob.power (log1p -psi1) u) (Prob.power (log1p -psi2) v)) (Prob.ofLogLog a.Log)

    // With g = ln (A / x): -ln h = x (exp g - 1) + (1 / psi2 - 1) y - ln (1 + psi1 (exp ((1 - theta) g) - 1)).
    let estimate (u: Prob) (level: Prob) : Prob =
        let logX = InverseSearch.ordinary (u.LogLog + log psi1)
        let x, logRest = exp logX, logX + log1p -psi2 - log psi2

        let totalAndSlope (gap: Lanes) : Lanes * Lanes =
            let g, rise = Gumbel.growthOfGap theta gap
            let surplus, rest = x * expm1 g, exp (gap + logRest)
            let decay = exp ((1.0 - theta) * g)
            let kept = fma psi1 decay (1.0 - psi1)
            let slopeInG = fma (psi1 * (theta - 1.0)) (decay / kept) (surplus + x)
            surplus + rest - logEither kept (psi1 * expm1 ((1.0 - theta) * g)), fma rise slopeInG rest

        // The lesser of the roots without the middle term, roughly, and with it alone.
        let target = InverseSearch.ordinary level.LogLog
        let g = exp target / fma psi1 (theta - 1.0) x
        let start = smaller (Gumbel.gapOfGrowth theta g) (target - logRest) |> InverseSearch.ordinary
        Prob.ofLogLog (InverseSearch.reaching level totalAndSlope start + logX - log psi2)

    InverseSearch.formulas estimate logDensity h cdf

/// The integral of t (1 - t) A'' / A, taken over z = y^theta / A^theta, in which it is smooth for every theta.
let private tau (p: float[]) : float =
    let psi1, psi2, theta = p[0], p[1], p[2]

    let logIntegrand (z: Prob) : Lanes =
        -(log1p ((1.0 / psi1 - 1.0) * exp (z.Complement.Log / theta) + (1.0 / psi2 - 1.0) * exp (z.Log / theta)))

    if psi1 = 0.0 || psi2 = 0.0 then
        0.0
    else
        (theta - 1.0) / theta * Quadrature.overUnitInterval logIntegrand

let private upperTail (p: float[]) : float =
    let low, high = min p[0] p[1], max p[0] p[1]

    if low = 0.0 then
        0.0
    else
        low - high * Scalar.expm1 (Scalar.log1p ((low / high) ** p[2]) / p[2])

let private weight (name: string) : Parameter = {
    Name = name
    Domain = "between 0 and 1"
    Allows = fun x -> x >= 0.0 && x <= 1.0
}

let definition: Definition = {
    Name = "tawn"
    Parameters = [ weight "psi1"; weight "psi2"; atLeast 1.0 "theta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0]) (constant p[1]) (constant p[2])
    Tau = tau
    WithTau = solveForTau tau 2 1.0
    Tails = fun p -> diagonalTails 0.0 (upperTail p)
}
