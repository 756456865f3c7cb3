namespace VineFunctional.Core

open System
open MathNet.Numerics
open MathNet.Numerics.Distributions

/// The parametric families of margins.
[<RequireQualifiedAccess>]
module internal Laws =
    /// The log density, distribution function and quantile function at location 0 and scale 1.
    type private Standard = (Lanes -> Lanes) * (Lanes -> Prob) * (Prob -> Lanes)

    /// Maximum likelihood for a location, a scale and perhaps a shape in its range. The search sees the values in units
    /// of their own spread, so their location and scale change neither its steps nor its end.
    let private locationAndScale
        (shape: (float * float * float) option)
        (toShape: float -> float)
        (standard: float[] -> Standard)
        (sample: Sample)
        : float[] =
        let weights = Array.map snd sample

        let climb (around: float[]) : float[] =
            let values = sample |> Array.map (fun (x, _) -> (x - around[0]) / around[1])

            let logLikelihood (t: float[]) : float =
                let density, _, _ = standard [| 0.0; 1.0; yield! Array.map toShape t[2..] |]
                let logs = Strip.convert (fun x -> density ((x - t[0]) / exp t[1])) values
                let total = Array.fold2 (fun sum weight x -> sum + weight * (x - t[1])) 0.0 weights logs
                if Double.IsNaN total then -infinity else total

            let ends (limit: float) (side: float * float * float -> float) : float[] = [|
                limit
                limit
                yield! Option.toArray (Option.map side shape)
            |]

            let lower, upper = ends -12.0 (fun (least, _, _) -> least), ends 12.0 (fun (_, _, most) -> most)
            let t = (Optimiser.maximise logLikelihood lower upper [| 0.0; 0.0; yield! around[2..] |]).Point
            [| around[0] + around[1] * t[0]; around[1] * exp t[1]; yield! t[2..] |]

        let mean, deviation = Sample.moments sample

        let best =
            [|
                mean
                0.8 * deviation
                for _, start, _ in Option.toList shape do
                    start
            |]
            |> climb
            |> climb

        Array.append best[..1] (Array.map toShape best[2..])

    /// location + scale * Z, or the exponential of that.
    let private shifted (name: string) (domain: Domain) (standard: float[] -> Standard) : Law =
        let toLine (x: Lanes) : Lanes = if domain.IsPositive then log x else x
        let standardised (p: float[]) (x: Lanes) : Lanes = (toLine x - p[0]) / p[1]

        let probabilities (side: Prob -> Prob) (p: float[]) : float[] -> float[] =
            let _, cdf, _ = standard p
            Strip.convert (fun x -> (side (cdf (standardised p x))).Value)

        let quantiles (side: Prob -> Prob) (p: float[]) : float[] -> float[] =
            let _, _, quantile = standard p

            Strip.convert (
                Prob.ofUniform
                >> side
                >> quantile
                >> Loop.affine p[1] p[0]
                >> (if domain.IsPositive then exp else id)
            )

        {
            Name = name
            Parameters = [ "location"; "scale" ]
            Domain = domain
            Estimate =
                fun _ sample ->
                    if domain.IsPositive then
                        sample |> Array.map (fun (x, weight) -> log x, weight)
                    else
                        sample
                    |> locationAndScale None id standard
            Support = fun _ -> (if domain.IsPositive then 0.0 else -infinity), infinity
            LogDensity =
                fun p ->
                    let density, _, _ = standard p

                    Strip.convert (fun x ->
                        density (standardised p x) - log p[1] - (if domain.IsPositive then log x else constant 0.0))
            Cdf = probabilities id
            Quantile = quantiles id
            Survival = probabilities _.Complement
            FromTop = quantiles _.Complement
        }

    let private normal (_: float[]) : Standard =
        (fun z -> -0.5 * (z * z + log (2.0 * Math.PI))), Prob.ofNormal, _.Normal

    let private logistic (_: float[]) : Standard = (fun z -> z - 2.0 * softplus z), Prob.ofLogit, _.Logit

    /// The logarithm of a standard exponential variable.
    let private leastExtreme (_: float[]) : Standard =
        (fun z -> z - exp z), (fun z -> (Prob.ofLogLog z).Complement), _.Complement.LogLog

    let private student (p: float[]) : Standard =
        let nu, scale = p[2], StudentScale p[2]
        let size (z: Lanes) : Lanes = log1p (z * z / nu)

        (fun z -> scale.LogPeak - 0.5 * (nu + 1.0) * size z),
        (fun z -> Prob.ofSignedDepth (withSignOf z (scale.Depth(nu * size z)))),
        (fun u -> withSignOf u.SignedDepth (sqrt (nu * expm1 (scale.Radius(abs u.SignedDepth) / nu))))

    /// The t distribution's quantile. Math.NET's throws beyond 800.
    let tQuantile (degrees: float) (level: float) : float =
        let _, _, quantile = student [| 0.0; 1.0; min degrees 1e12 |]
        (Strip.convert (Prob.ofUniform >> quantile) [| level |])[0]

    /// F(z) = exp (-(1 + shape z)^(-1 / shape)), which at shape 0 is Gumbel's exp (-exp (-z)).
    let private extreme (p: float[]) : Standard =
        let shape = if abs p[2] < 1e-100 then 1e-100 else p[2]
        let reduced (z: Lanes) : Lanes = log1p (larger (constant -1.0) (shape * z)) / shape

        (fun z -> ifAbove (shape * z) -1.0 (-(1.0 + shape) * reduced z - exp -(reduced z)) (constant -infinity)),
        (fun z -> Prob.ofLogLog (larger (constant -700.0) (smaller (constant 700.0) -(reduced z)))),
        (fun u -> expm1 (-shape * u.LogLog) / shape)

    /// The generalised extreme value distribution. Below a shape of -0.5 its likelihood is irregular.
    let gev: Law = {
        shifted "gev" Domain.Line extreme with
            Parameters = [ "location"; "scale"; "shape" ]
            Estimate = fun _ -> locationAndScale (Some(-0.9, 0.0, 3.0)) id extreme
            Support =
                fun p ->
                    if p[2] > 0.0 then p[0] - p[1] / p[2], infinity
                    elif p[2] < 0.0 then -infinity, p[0] - p[1] / p[2]
                    else -infinity, infinity
    }

    /// The t at which a distribution on the line has a probability with this logit, by Newton's method on the logit of its
    /// distribution function. `sides t` is the probability below and above t.
    let private solve
        (sides: float -> float * float)
        (logDensity: float -> float)
        (start: float)
        (logit: float)
        : float =
        let rec search (t: float) (low: float) (high: float) (stepsLeft: int) : float =
            let below, above = sides t
            let miss = log below - log above - logit
            let newton = t - miss * exp (log below + log above - logDensity t)
            let low, high = (if miss < 0.0 then t, high else low, t)
            let reach = 1.0 + abs t

            if abs miss < 1e-7 && Double.IsFinite newton then
                newton
            elif stepsLeft = 0 then
                t
            elif newton > low && newton < high && abs (newton - t) < 4.0 * reach then
                search newton low high (stepsLeft - 1)
            else
                search (Math.Clamp(0.5 * (low + high), t - reach, t + reach)) low high (stepsLeft - 1)

        search start -infinity infinity 200

    let private meanOf (f: float -> float) (sample: Sample) : float =
        (sample |> Array.sumBy (fun (x, weight) -> weight * f x)) / Sample.size sample

    /// The probabilities below and above t = ln (x / mean). A huge shape takes the cube root's normal limit
    /// (Wilson and Hilferty 1931).
    let gammaSides (shape: float) (t: float) : float * float =
        if shape > 1e6 then
            let z = 3.0 * sqrt shape * (Scalar.expm1 (t / 3.0) + 1.0 / (9.0 * shape))
            Normal.CDF(0.0, 1.0, z), Normal.CDF(0.0, 1.0, -z)
        elif t < -30.0 - log shape then
            let below = exp (shape * (t + log shape) - SpecialFunctions.GammaLn(shape + 1.0))
            below, 1.0 - below
        elif t <= 0.0 then
            let below = SpecialFunctions.GammaLowerRegularized(shape, shape * exp t)
            below, 1.0 - below
        else
            let above = SpecialFunctions.GammaUpperRegularized(shape, shape * exp t)
            1.0 - above, above

    let gamma: Law =
        let logDensity (shape: float) : float -> float =
            let peak =
                if shape > 1e6 then
                    0.5 * log (shape / Math.Tau)
                else
                    shape * (log shape - 1.0) - SpecialFunctions.GammaLn shape

            fun t -> peak + shape * (t - Scalar.expm1 t)

        let quantiles (sign: float) (p: float[]) : float[] -> float[] =
            let density = logDensity p[1]
            Array.map (fun u -> p[0] * exp (solve (gammaSides p[1]) density 0.0 (sign * Fact.logit u)))

        {
            Name = "gamma"
            Parameters = [ "mean"; "shape" ]
            Domain = Domain.Positive
            Estimate =
                fun _ sample ->
                    let mean, _ = Sample.moments sample
                    let spread = sample |> meanOf (fun x -> (x / mean - 1.0) - log (x / mean))
                    let logLikelihood (t: float[]) : float = 1e4 * (logDensity (exp t[0]) 0.0 - exp t[0] * spread)

                    [|
                        mean
                        exp (Optimiser.maximise logLikelihood [| -10.0 |] [| 80.0 |] [| log (0.5 / spread) |]).Point[0]
                    |]
            Support = fun _ -> 0.0, infinity
            LogDensity = fun p -> let own = logDensity p[1] in Array.map (fun x -> own (log (x / p[0])) - log x)
            Cdf = fun p -> Array.map (fun x -> fst (gammaSides p[1] (log (x / p[0]))))
            Quantile = quantiles 1.0
            Survival = fun p -> Array.map (fun x -> snd (gammaSides p[1] (log (x / p[0]))))
            FromTop = quantiles -1.0
        }

    let private beta: Law =
        let logit (p: float[]) (x: float) : float = log (x - p[2]) - log (p[3] - x)
        let logShare (t: float) : float = min t 0.0 - Scalar.log1p (exp -(abs t))

        /// At the logit t of the share of the way between the bounds.
        let sides (p: float[]) (t: float) : float * float =
            if t <= log (p[0] / p[1]) then
                let below = SpecialFunctions.BetaRegularized(p[0], p[1], exp (logShare t))
                below, 1.0 - below
            else
                let above = SpecialFunctions.BetaRegularized(p[1], p[0], exp (logShare -t))
                1.0 - above, above

        let logDensity (p: float[]) : float -> float =
            let total = SpecialFunctions.BetaLn(p[0], p[1])
            fun t -> p[0] * logShare t + p[1] * logShare -t - total

        let quantiles (sign: float) (p: float[]) : float[] -> float[] =
            let density = logDensity p

            Array.map (fun u ->
                let t = solve (sides p) density (log (p[0] / p[1])) (sign * Fact.logit u)

                if t < 0.0 then
                    p[2] + (p[3] - p[2]) * exp (logShare t)
                else
                    p[3] - (p[3] - p[2]) * exp (logShare -t))

        {
            Name = "beta"
            Parameters = [ "alpha"; "beta"; "lower"; "upper" ]
            Domain = Domain.Between
            Estimate =
                fun (lower, upper) sample ->
                    let logs (side: float) : float =
                        sample |> meanOf (fun x -> logShare (side * logit [| 0.0; 0.0; lower; upper |] x))

                    let below, above = logs 1.0, logs -1.0
                    let mean, deviation = Sample.moments sample
                    let share = (mean - lower) / (upper - lower)
                    let size = max 0.1 ((mean - lower) / deviation * ((upper - mean) / deviation) - 1.0)

                    let logLikelihood (t: float[]) : float =
                        1e4 * (exp t[0] * below + exp t[1] * above - SpecialFunctions.BetaLn(exp t[0], exp t[1]))

                    let start = [| log (share * size); log ((1.0 - share) * size) |]
                    let t = (Optimiser.maximise logLikelihood [| -8.0; -8.0 |] [| 12.0; 12.0 |] start).Point
                    [| exp t[0]; exp t[1]; lower; upper |]
            Support = fun p -> p[2], p[3]
            LogDensity =
                fun p ->
                    let own = logDensity p
                    Array.map (fun x -> own (logit p x) + log (1.0 / (x - p[2]) + 1.0 / (p[3] - x)))
            Cdf = fun p -> Array.map (logit p >> sides p >> fst)
            Quantile = quantiles 1.0
            Survival = fun p -> Array.map (logit p >> sides p >> snd)
            FromTop = quantiles -1.0
        }

    /// P(X > x) = (1 + x / scale)^-shape. It tends to the exponential distribution as both grow.
    let private lomax: Law =
        let hazard (p: float[]) (x: Lanes) : Lanes = p[1] * log1p (x / p[0])
        let ofHazard (p: float[]) (own: Lanes) : Lanes = p[0] * expm1 (own / p[1])

        {
            Name = "lomax"
            Parameters = [ "scale"; "shape" ]
            Domain = Domain.Positive
            Estimate =
                fun _ sample ->
                    let (values, weights), middle = Array.unzip sample, Sample.quantile sample 0.5

                    // The likeliest shape has a closed form for each scale.
                    let at (t: float[]) : float[] =
                        let logs = Strip.convert (hazard [| middle * exp t[0]; 1.0 |]) values
                        [| middle * exp t[0]; Array.sum weights / Correlation.dot weights logs |]

                    let profile (p: float[]) : float = Array.sum weights * (log (p[1] / p[0]) - 1.0 / p[1])
                    at (Optimiser.maximise (at >> profile) [| -20.0 |] [| 8.0 |] [| 1.0 |]).Point
            Support = fun _ -> 0.0, infinity
            LogDensity = fun p -> Strip.convert (fun x -> log (p[1] / p[0]) - (1.0 + 1.0 / p[1]) * hazard p x)
            Cdf = fun p -> Strip.convert (fun x -> -(expm1 -(hazard p x)))
            Quantile = fun p -> Strip.convert (fun u -> ofHazard p -(log1p -u))
            Survival = fun p -> Strip.convert (fun x -> exp -(hazard p x))
            FromTop = fun p -> Strip.convert (fun u -> ofHazard p -(log u))
        }

    /// The location and scale of the lognormal, the loglogistic and the Weibull are the logarithm's.
    let all: Law list = [
        shifted "normal" Domain.Line normal
        shifted "logistic" Domain.Line logistic
        {
            shifted "student" Domain.Line student with
                Parameters = [ "location"; "scale"; "degrees" ]
                Estimate = fun _ -> locationAndScale (Some(0.0, log 5.0, log 200.0)) exp student
        }
        gamma
        shifted "lognormal" Domain.Positive normal
        shifted "loglogistic" Domain.Positive logistic
        shifted "weibull" Domain.Positive leastExtreme
        lomax
        beta
        gev
    ]
