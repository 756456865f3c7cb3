namespace VineFunctional.Core

open System
open MathNet.Numerics
open MathNet.Numerics.Distributions

/// The distribution of a filter's standardised residuals. Each has mean 0 and variance 1.
[<RequireQualifiedAccess>]
type Innovations =
    /// The normal distribution.
    | Normal
    /// Student's t.
    | Student
    /// The skewed t of Fernandez and Steel (1998).
    | SkewStudent

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Innovations =
    /// Every kind, simplest first.
    let all: Innovations list = [ Innovations.Normal; Innovations.Student; Innovations.SkewStudent ]

    /// The name in files and on the command line.
    let name (innovations: Innovations) : string =
        match innovations with
        | Innovations.Normal -> "normal"
        | Innovations.Student -> "student"
        | Innovations.SkewStudent -> "skew-student"

    /// The mean and standard deviation of a t of variance 1 whose right half is stretched by `skew`, and whose left
    /// half is shrunk by it.
    let skewedMoments (degrees: float) (skew: float) : float * float =
        let ratio = exp (SpecialFunctions.GammaLn(0.5 * (degrees - 1.0)) - SpecialFunctions.GammaLn(0.5 * degrees))
        let mean = sqrt ((degrees - 2.0) / Math.PI) * ratio * (skew - 1.0 / skew)
        mean, sqrt (skew * skew + 1.0 / (skew * skew) - 1.0 - mean * mean)

/// The distribution of a filter's standardised residuals: normal, t or skewed t, unless it is the sample's own.
[<Sealed>]
type internal Shocks(degrees: float option, skew: float option, sample: Knots option) =
    let scale = lazy (StudentScale(defaultArg degrees infinity))
    let stretch = defaultArg skew 1.0
    let leftShare = 1.0 / (1.0 + stretch * stretch)
    let mean, deviation = degrees |> Option.fold (fun _ nu -> Innovations.skewedMoments nu stretch) (0.0, 1.0)

    /// Where z lies on the symmetric t, and the slope of that map.
    let onStudent (nu: float) (z: float) : float * float =
        let y = z * deviation + mean
        let slope = (if y < 0.0 then stretch else 1.0 / stretch) * sqrt (nu / (nu - 2.0))
        y * slope, deviation * slope

    let quantile (u: Prob) : Lanes =
        match degrees with
        | None -> u.Normal
        | Some nu ->
            let side = u.Value - leftShare

            // Each half is a half of the symmetric t, whose tail beyond the quantile has this probability.
            let logTail =
                ifBelow side 0.0 (u.Log - log (2.0 * leftShare)) (u.Complement.Log - log (2.0 * (1.0 - leftShare)))

            let depth = abs (Prob.ofLogit (logTail - log1mexp logTail)).SignedDepth
            let size = sqrt ((nu - 2.0) * expm1 (scale.Value.Radius depth / nu))
            (ifBelow side 0.0 (size / -stretch) (size * stretch) - mean) / deviation

    member _.Degrees: float option = degrees
    member _.Skew: float option = skew
    member _.Sample: Knots option = sample

    /// location + size z, for the z at these probabilities.
    member _.Quantiles(location: float, size: float, levels: float[]) : float[] =
        match sample with
        | Some knots -> levels |> Array.map (fun u -> location + size * Empirical.quantile knots u)
        | None -> Strip.convert (Prob.ofUniform >> quantile >> Loop.affine size location) levels

    member _.Cdf(z: float) : float =
        match sample, degrees with
        | Some knots, _ -> Empirical.cdf knots z
        | None, None -> Normal.CDF(0.0, 1.0, z)
        | None, Some nu ->
            let t, _ = onStudent nu z
            let beyond = 2.0 * StudentT.CDF(0.0, 1.0, nu, -(abs t))
            if t < 0.0 then leftShare * beyond else 1.0 - (1.0 - leftShare) * beyond

    /// P(Z > z), for z in the upper half.
    member this.Survival(z: float) : float =
        match sample, degrees with
        | Some _, _ -> 1.0 - this.Cdf z
        | None, None -> Normal.CDF(0.0, 1.0, -z)
        | None, Some nu -> (1.0 - leftShare) * 2.0 * StudentT.CDF(0.0, 1.0, nu, -(fst (onStudent nu z)))

    /// The inverse of `Survival`.
    member _.FromTop(chances: float[]) : float[] =
        match sample with
        | Some knots -> chances |> Array.map (fun chance -> Empirical.quantile knots (1.0 - chance))
        | None -> Strip.convert (fun chance -> quantile (Prob.ofUniform chance).Complement) chances

    /// The sample's own has none, and gives its mean density within a quarter of a standard deviation.
    member _.LogDensity(z: float) : float =
        match sample, degrees with
        | Some knots, _ -> log (2.0 * (Empirical.cdf knots (z + 0.25) - Empirical.cdf knots (z - 0.25)))
        | None, None -> Normal.PDFLn(0.0, 1.0, z)
        | None, Some nu ->
            let t, slope = onStudent nu z

            StudentT.PDFLn(0.0, 1.0, nu, t)
            + log (2.0 * slope * (if t < 0.0 then leftShare else 1.0 - leftShare))
