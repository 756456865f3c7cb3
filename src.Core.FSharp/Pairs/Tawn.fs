/// Tawn's asymmetric logistic copula, for psi1 and psi2 in (0, 1] and theta >= 1. With x = -psi1 ln u, y = -psi2 ln v,
/// A = (x^theta + y^theta)^(1 / theta), p = psi1 (x / A)^(theta - 1) and q = psi2 (y / A)^(theta - 1):
///
///     C(u, v)  = u^(1 - psi1) v^(1 - psi2) exp -A
///     c(u, v)  = C / (u v) * ((1 - psi1 + p) (1 - psi2 + q) + (theta - 1) p q / A)
///     h(v | u) = C / u * (1 - psi1 + p)
///
/// For precision, A is Gumbel's norm, the sums are taken on the log scale, and C / u is v^(1 - psi2) exp (x - A).
/// It is the one parametric family whose arguments cannot be exchanged. Type 1 has psi2 = 1, and type 2 has psi1 = 1.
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

        // Starting value: solve once without the psi2 term and once with only that term, and take the smaller root.
        let target = InverseSearch.ordinary level.LogLog
        let g = exp target / fma psi1 (theta - 1.0) x
        let start = smaller (Gumbel.gapOfGrowth theta g) (target - logRest) |> InverseSearch.ordinary
        Prob.ofLogLog (InverseSearch.reaching level totalAndSlope start + logX - log psi2)

    InverseSearch.formulas estimate logDensity h cdf

/// Kendall's tau is the integral of t (1 - t) P''(t) / P(t) for the Pickands dependence function P. It is taken over
/// z = y^theta / A^theta, in which the integrand is smooth for every theta.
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

let private weight (name: string) : Parameter = parameter name "between 0 and 1" (fun x -> x >= 0.0 && x <= 1.0)

let private isType1 (p: float[]) : bool = p[1] = 1.0
let private isType2 (p: float[]) : bool = p[0] = 1.0

/// As theta grows, a Tawn copula gathers a share psi of its mass on a curve. With a small psi that curve can be laid
/// through any few rows, which gives a spike of likelihood that no new row follows. So it must carry this many.
[<Literal>]
let private RidgeRows = 50.0

/// A fit tries type 1 and type 2.
let private searches (size: float) (sampleTau: float) : ParameterSearch list =
    let positive = max 0.0 sampleTau
    let asymmetry = Axis.logarithmic (System.Math.Clamp(RidgeRows / size, 0.01, 0.5)) 1.0
    let psi = Axis.bounded asymmetry (min 0.9 (positive + 0.15))
    let theta = Axis.above 1.0 60.0, Gumbel.thetaOfTau (min 0.95 (0.02 + positive / psi ** 0.7))

    [
        Axis.search [ asymmetry, psi; Axis.held 1.0, 1.0; theta ]
        Axis.search [ Axis.held 1.0, 1.0; asymmetry, psi; theta ]
    ]

/// A fitted pair keeps its type. In one of neither type, both psi may move.
let private fittedAxes (types: ParameterSearch list) (p: float[]) : Axis[] =
    if isType1 p then types[0].Axes
    elif isType2 p then types[1].Axes
    else Array.updateAt 1 types[0].Axes[0] types[0].Axes

/// VineCopula has a code for each type. Its `par` is theta, and its `par2` is the free psi, which is never negated.
let private vineCopula: VineCopulaFamily = {
    Codes = [
        {
            Peer.code 104 [] with
                Holds = isType1
                ToPars = fun sign p -> sign * p[2], p[0]
                OfPars = fun sign par par2 -> [ par2; 1.0; sign * par ]
        }
        {
            Peer.code 204 [] with
                Holds = isType2
                ToPars = fun sign p -> sign * p[2], p[1]
                OfPars = fun sign par par2 -> [ 1.0; par2; sign * par ]
        }
    ]
    Otherwise = "it has no Tawn family of three parameters, so psi1 or psi2 must be 1"
}

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| Vanishing; _; _ |]
    | [| _; Vanishing; _ |]
    | [| _; _; 1.0 |] -> Some(Independence.definition, [||])
    | [| 1.0; 1.0; theta |] -> Some(Gumbel.definition, [| theta |])
    | _ -> None

let definition: Definition = {
    Name = "tawn"
    Parameters = [ weight "psi1"; weight "psi2"; atLeast 1.0 "theta" ]
    Rotates = true
    Formulas = fun p () -> formulas (constant p[0]) (constant p[1]) (constant p[2])
    Tau = tau
    WithTau = solveForTau tau 2 1.0
    Tails = fun p -> diagonalTails 0.0 (upperTail p)
    Reduces = reduces
    Searches = searches
    ByTau = None
    Vinecopulib = Peer.vinecopulib "Tawn" [ Limit.any; Limit.any; Limit.between 1.0 60.0 ]
    VineCopula = Some vineCopula
    Special = {
        Special.none with
            Exchanged = Some(fun p -> [| p[1]; p[0]; p[2] |])
            Count = fun p -> if isType1 p || isType2 p then 2.0 else 3.0
            FittedAxes = fittedAxes
            LimitExponent = Some(fun p -> 1.0 - p[1])
    }
}
