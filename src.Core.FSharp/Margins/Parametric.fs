namespace VineFunctional.Core

open System
open MathNet.Numerics
open MathNet.Numerics.Distributions

/// A family of margins. Every parameter is positive, but a first one that is a location.
[<NoEquality; NoComparison>]
type internal Law = {
    Name: string
    Parameters: string list
    IsPositive: bool
    /// The first guess, from the mean and standard deviation of the values, or of their logarithms if `IsPositive`.
    Start: float -> float -> float[]
    LogDensity: float[] -> Lanes -> Lanes
    Cdf: float[] -> float[] -> float[]
    Quantile: float[] -> float[] -> float[]
}

[<RequireQualifiedAccess>]
module internal Parametric =
    let private onLanes (f: Lanes -> Lanes) (values: float[]) : float[] =
        let results = Array.zeroCreate values.Length

        Strip.iter 0 values.Length (fun start count ->
            f (Strip.load values start count) |> Strip.store results start count)

        results

    /// location + scale * Z, or the exponential of that. `standard` takes the parameters and gives Z's log density,
    /// distribution function and quantile function.
    let private shifted
        (name: string)
        (isPositive: bool)
        (extra: (string * float) list)
        (standard: float[] -> (Lanes -> Lanes) * (Lanes -> Prob) * (Prob -> Lanes))
        : Law =
        let toLine (x: Lanes) : Lanes = if isPositive then log x else x
        let standardised (p: float[]) (x: Lanes) : Lanes = (toLine x - p[0]) / p[1]

        {
            Name = name
            Parameters = [ "location"; "scale" ] @ List.map fst extra
            IsPositive = isPositive
            Start = fun mean deviation -> [| mean; 0.8 * deviation; yield! List.map snd extra |]
            LogDensity =
                fun p ->
                    let density, _, _ = standard p in
                    fun x -> density (standardised p x) - log p[1] - (if isPositive then log x else constant 0.0)
            Cdf = fun p -> let _, cdf, _ = standard p in onLanes (fun x -> (cdf (standardised p x)).Value)
            Quantile =
                fun p ->
                    let _, _, quantile = standard p in

                    onLanes (fun u ->
                        Loop.affine p[1] p[0] (quantile (Prob.ofUniform u)) |> (if isPositive then exp else id))
        }

    let private normal (_: float[]) : (Lanes -> Lanes) * (Lanes -> Prob) * (Prob -> Lanes) =
        (fun z -> -0.5 * (z * z + log (2.0 * Math.PI))), Prob.ofNormal, _.Normal

    let private logistic (_: float[]) : (Lanes -> Lanes) * (Lanes -> Prob) * (Prob -> Lanes) =
        (fun z -> z - 2.0 * softplus z), Prob.ofLogit, _.Logit

    /// The logarithm of a standard exponential variable.
    let private leastExtreme (_: float[]) : (Lanes -> Lanes) * (Lanes -> Prob) * (Prob -> Lanes) =
        (fun z -> z - exp z), (fun z -> (Prob.ofLogLog z).Complement), _.Complement.LogLog

    let private student (p: float[]) : (Lanes -> Lanes) * (Lanes -> Prob) * (Prob -> Lanes) =
        let nu, scale = p[2], StudentScale p[2]
        let size (z: Lanes) : Lanes = log1p (z * z / nu)

        (fun z -> scale.LogPeak - 0.5 * (nu + 1.0) * size z),
        (fun z -> Prob.ofSignedDepth (withSignOf z (scale.Depth(nu * size z)))),
        (fun u -> withSignOf u.SignedDepth (sqrt (nu * expm1 (scale.Radius(abs u.SignedDepth) / nu))))

    let private gamma: Law = {
        Name = "gamma"
        Parameters = [ "mean"; "shape" ]
        IsPositive = true
        Start =
            fun mean deviation -> [|
                exp (mean + 0.3 * min 3.0 (deviation * deviation))
                0.3 + 1.0 / (deviation * deviation)
            |]
        LogDensity =
            fun p x ->
                (p[1] - 1.0) * log x - p[1] / p[0] * x + (p[1] * log (p[1] / p[0]) - SpecialFunctions.GammaLn p[1])
        Cdf = fun p -> Array.map (fun x -> Gamma.CDF(p[1], p[1] / p[0], x))
        Quantile = fun p -> Array.map (fun u -> Gamma.InvCDF(p[1], p[1] / p[0], u))
    }

    /// For the last three, the location and scale are those of the logarithm.
    let laws: Law list = [
        shifted "normal" false [] normal
        shifted "logistic" false [] logistic
        shifted "student" false [ "degrees", 5.0 ] student
        gamma
        shifted "lognormal" true [] normal
        shifted "loglogistic" true [] logistic
        shifted "weibull" true [] leastExtreme
    ]

    let hasLocation (law: Law) : bool = law.Parameters.Head = "location"

    /// Maximum likelihood, with the log-likelihood.
    let private estimate (values: float[]) (weights: float[]) (law: Law) : float[] * float =
        let line = if law.IsPositive then Array.map log values else values
        let n = Array.sum weights
        let mean = Array.sum (Array.map2 (*) weights line) / n
        let deviation = sqrt (Array.sum (Array.map2 (fun weight x -> weight * pown (x - mean) 2) weights line) / n)
        let start = law.Start mean deviation

        // The location moves in units of the scale, so that heavy tails do not make its coordinate too coarse.
        let parametersAt (around: float[]) (t: float[]) : float[] =
            around
            |> Array.mapi (fun index x ->
                if index = 0 && hasLocation law then x + around[1] * t[0] else x * exp t[index])

        let logLikelihood (p: float[]) : float =
            let logDensity, total = law.LogDensity p, ref 0.0

            Strip.iter 0 values.Length (fun first count ->
                total.Value <-
                    total.Value
                    + Strip.sum count (Strip.load weights first count * logDensity (Strip.load values first count)))

            total.Value

        let climb (around: float[]) : float[] =
            let bound (limit: float) (degrees: float) : float[] =
                around |> Array.mapi (fun index x -> if index = 2 then log (degrees / x) else limit)

            parametersAt
                around
                (Optimiser.maximise
                    (parametersAt around >> logLikelihood)
                    (bound -12.0 1.0)
                    (bound 12.0 200.0)
                    (Array.zeroCreate around.Length))
                    .Point

        let best = climb (climb start)
        best, logLikelihood best

    /// The family with the least AIC. With `onlyPositive`, only those for positive values are tried.
    let choose (onlyPositive: bool) (sample: (float * float)[]) : (Law * float[]) option =
        let values, weights = Array.unzip sample

        laws
        |> List.filter (fun law -> if law.IsPositive then Array.min values > 0.0 else not onlyPositive)
        |> List.map (fun law -> law, estimate values weights law)
        |> List.filter (fun (_, (_, logLikelihood)) -> Double.IsFinite logLikelihood)
        |> List.sortBy (fun (_, (parameters, logLikelihood)) -> float parameters.Length - logLikelihood)
        |> List.tryHead
        |> Option.map (fun (law, (parameters, _)) -> law, parameters)
