/// Inverse h where it has no closed form. A family estimates it from a cheap equation for -ln h in plain doubles.
/// A search on the exact h then confirms the estimate, usually in one step, so a poor one costs only time.
module internal VineFunctional.Core.InverseSearch

/// The g > 0 at which a g + b ln (1 + w (exp g - 1)) is `total`, for a >= 0, b > 0 and w in (0, 1]. The function is
/// convex, so Halley's method starts from the least of three upper bounds.
let growth (a: Lanes) (b: Lanes) (w: Lanes) (total: Lanes) : Lanes =
    let improve (g: Lanes) : Lanes =
        let inner = w * expm1 g
        let share = (inner + w) / (inner + 1.0)
        let slope = fma b share a
        let step = fma b (log1p inner) (fma a g -total) / slope
        g - step / larger (constant 0.5) (1.0 - 0.5 * step * (slope - a) * (1.0 - share) / slope)

    total / fma b w a
    |> smaller (log1p (expm1 (total / b) / w))
    |> smaller ((total - b * log w) / (a + b))
    |> improve
    |> improve
    |> improve

/// Clamps a logarithm to the range in which the estimates' equations neither overflow nor vanish.
let ordinary (logarithm: Lanes) : Lanes = logarithm |> larger (constant -200.0) |> smaller (constant 200.0)

/// Solves f(x) = -ln `level` by Newton's method on ln f, for a positive, increasing f given with its derivative.
let reaching (level: Prob) (totalAndSlope: Lanes -> Lanes * Lanes) (start: Lanes) : Lanes =
    let target = ordinary level.LogLog

    start
    |> Roots.risingOnLanes (fun point ->
        let total, slope = totalAndSlope point
        log total - target, slope / total)

/// The search is on the logit scale of both v and h, where h is close to a straight line.
let formulas
    (estimate: Prob -> Prob -> Prob)
    (logDensity: Prob -> Prob -> Lanes)
    (h: Prob -> Prob -> Prob)
    (cdf: Prob -> Prob -> Prob)
    : Formulas =
    let inverseH (u: Prob) (level: Prob) : Prob =
        let target = level.Logit
        u.Prepare()
        let estimated = (estimate u level).Logit

        // Far in the tails an estimate can be infinite or NaN.
        ifBelow (abs estimated) 700.0 estimated (0.5 * (u.Logit + target))
        |> Roots.risingOnLanes (fun logit ->
            let v = Prob.ofLogit logit
            let reached = h u v
            let logSlope = logDensity u v + v.Log + v.Complement.Log - reached.Log - reached.Complement.Log
            reached.Logit - target, exp logSlope)
        |> Prob.ofLogit

    { LogDensity = logDensity; H = h; InverseH = inverseH; Cdf = cdf; RoughCdf = None }
