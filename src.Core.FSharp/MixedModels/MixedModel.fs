namespace VineFunctional.Core

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Optimization

/// Which mixed model to fit, but for its errors' correlation.
[<NoEquality; NoComparison>]
type internal MixedTerms = {
    /// The design's columns with a random effect, of which 0 is the intercept.
    Random: int[]
    Variance: ErrorVariance
    /// The time of the earliest visit.
    Origin: float
    /// The usual time between visits, if the errors' correlation goes by time.
    Gap: float option
}

/// A linear mixed model, fitted by maximum likelihood (Killiches 2017, section 5.3).
[<NoEquality; NoComparison>]
type internal Mixed = {
    Errors: ErrorStructure
    /// The design's columns that it uses.
    Columns: int[]
    Margins: Regression
    /// The covariance at coordinates without bounds, and the best of those.
    CovarianceAt: float[] -> Spread * Serial
    Coordinates: float[]
    Profile: MixedLikelihood.Profile
    ParameterCount: float
    Bic: float
} with

    member this.Covariance: Spread * Serial = this.CovarianceAt this.Coordinates

module internal Mixed =
    let name (terms: MixedTerms) (errors: ErrorStructure) : string =
        match errors with
        | ErrorStructure.Autoregressive when terms.Gap.IsSome -> "AR(1) in time with noise"
        | ErrorStructure.Exponential when terms.Gap.IsSome -> "exponential in time"
        | ErrorStructure.Independent -> "independent"
        | ErrorStructure.CompoundSymmetry -> "compound-symmetric"
        | ErrorStructure.Autoregressive -> "AR(1)"
        | ErrorStructure.Exponential -> "exponential"
        | ErrorStructure.General -> "general"

    /// The random effects that are estimated. The errors' own correlation can take in a lone intercept.
    let private estimated (terms: MixedTerms) (errors: ErrorStructure) : int[] =
        let absorbs =
            (errors.IsCompoundSymmetry && terms.Variance.IsConstant)
            || (errors.IsGeneral && not terms.Variance.IsPower)

        if absorbs && terms.Random = [| 0 |] then [||] else terms.Random

    let private triangle (size: int) : int = size * (size + 1) / 2

    let scaleCount (terms: MixedTerms) (visits: int) : int =
        match terms.Variance with
        | ErrorVariance.Constant -> 0
        | ErrorVariance.Power -> 1
        | ErrorVariance.ByVisit -> visits - 1

    /// Onto [0, 1), reaching 0.
    let private share (t: float) : float = t * t / (1.0 + t * t)

    let private serialAt (terms: MixedTerms) (errors: ErrorStructure) (d: int) (t: float[]) : Serial =
        match errors with
        | ErrorStructure.Autoregressive
        | ErrorStructure.Exponential when terms.Gap.IsSome ->
            Serial.ByTime(terms.Gap.Value * exp t[0], (if errors.IsAutoregressive then share t[1] else 0.0))
        | ErrorStructure.Independent -> Serial.ByLag 0.0
        | ErrorStructure.Autoregressive -> Serial.ByLag(tanh t[0])
        | ErrorStructure.Exponential -> Serial.ByLag(share t[0])
        | ErrorStructure.CompoundSymmetry ->
            let rho = 1.0 - float d / (exp t[0] + float (d - 1))
            Serial.Matrix(Array.init d (fun k -> Array.init d (fun l -> if k = l then 1.0 else rho)))
        | ErrorStructure.General ->
            let rows =
                Array.init d (fun k ->
                    let row = Array.append (Array.sub t (triangle (k - 1)) k) [| 1.0 |]
                    row |> Array.map ((*) (1.0 / sqrt (Regression.dot row row))))

            Serial.Matrix(
                Array.init d (fun k ->
                    Array.init d (fun l -> if k = l then 1.0 else Regression.dot rows[min k l] rows[max k l]))
            )

    /// The coordinates are a Cholesky factor of the standardised effects' covariance, the scale's, and the errors'.
    let private covarianceAt
        (summary: MixedLikelihood.Summary)
        (terms: MixedTerms)
        (errors: ErrorStructure)
        (t: float[])
        : Spread * Serial =
        let random, scaling = estimated terms errors, summary.Scaling
        let q, scales = random.Length, scaleCount terms summary.VisitCount
        let standard (i: int) (k: int) : float = if k <= i then t[triangle i + k] else 0.0

        let factor (i: int) (k: int) : float =
            let centre, size = scaling.Centres[random[i]], scaling.Scales[random[i]]

            if random[0] <> 0 then
                standard i k / sqrt (centre * centre + size * size)
            elif i > 0 then
                standard i k / size
            else
                standard 0 k
                - Seq.sum (
                    seq { for j in 1 .. q - 1 -> standard j k * scaling.Centres[random[j]] / scaling.Scales[random[j]] }
                )

        let rows = Array.init q (factor >> Array.init q)

        let scale =
            match terms.Variance with
            | ErrorVariance.Constant -> ErrorScale.Constant
            | ErrorVariance.Power -> ErrorScale.Power(terms.Origin, t[triangle q])
            | ErrorVariance.ByVisit ->
                ErrorScale.ByVisit(Array.append [| 1.0 |] (Array.sub t (triangle q) scales |> Array.map exp))

        {
            Random = random
            Effects = rows |> Array.map (fun row -> Array.map (Regression.dot row) rows)
            Scale = scale
        },
        serialAt terms errors summary.VisitCount t[triangle q + scales ..]

    /// For each coordinate, the derivatives of the numbers in which the likelihood has its gradient.
    let jacobian (visits: int) (covariance: float[] -> Spread * Serial) (t: float[]) : float[][] =
        Array.init t.Length (fun index ->
            let moved (by: float) : float[] =
                MixedLikelihood.flatten visits (covariance (Array.updateAt index (t[index] + by) t))

            Array.map2 (fun above below -> (above - below) / 2e-6) (moved 1e-6) (moved -1e-6))

    let rec private climb
        (execution: Execution)
        (summary: MixedLikelihood.Summary)
        (covariance: float[] -> Spread * Serial)
        (columns: int[])
        (restarts: int)
        (start: float[])
        : (float[] * MixedLikelihood.Profile) option =
        let best: (float[] * MixedLikelihood.Profile) option ref = ref None

        let objective (point: Vector<float>) : struct (float * Vector<float>) =
            execution.Cancellation.ThrowIfCancellationRequested()
            let t = point.ToArray()

            match MixedLikelihood.profile summary columns None (covariance t) with
            | None -> struct (1e100, point)
            | Some found ->
                if best.Value |> Option.forall (fun (_, known) -> found.LogLikelihood > known.LogLikelihood) then
                    best.Value <- Some(t, found)

                let slopes = jacobian summary.VisitCount covariance t |> Array.map (Regression.dot found.Gradient)
                struct (-found.LogLikelihood / summary.Subjects, Vector<float>.Build.Dense slopes / -summary.Subjects)

        // The search also ends by exception, when rounding stalls its line search at the top.
        try
            if start.Length = 0 then
                best.Value <-
                    MixedLikelihood.profile summary columns None (covariance start)
                    |> Option.map (fun found -> start, found)
            else
                BfgsMinimizer(1e-8, 1e-10, 1e-14, 500)
                    .FindMinimum(
                        ObjectiveFunction.Gradient(Func<_, _> objective),
                        Vector<float>.Build.DenseOfArray start
                    )
                |> ignore
        with :? OptimizationException ->
            ()

        let isSteep (t: float[], found: MixedLikelihood.Profile) : bool =
            jacobian summary.VisitCount covariance t
            |> Array.exists (fun row -> abs (Regression.dot found.Gradient row) > 1e-3 * sqrt summary.Subjects)

        match best.Value with
        | Some(t, found) when restarts > 0 && t <> start && isSteep (t, found) ->
            climb execution summary covariance columns (restarts - 1) t
        | settled -> settled

    let rec fit
        (execution: Execution)
        (summary: MixedLikelihood.Summary)
        (terms: MixedTerms)
        (errors: ErrorStructure)
        (columns: int[])
        : Result<Mixed, VineError> =
        let d, q = summary.VisitCount, (estimated terms errors).Length
        let covariance = covarianceAt summary terms errors

        let startAt (effects: float, serial: float list) : float[] = [|
            for i in 0 .. q - 1 do
                for k in 0..i -> if k = i then effects else 0.0
            yield! Array.zeroCreate (scaleCount terms d)
            yield! serial
        |]

        let general (simpler: Mixed) : float[] list =
            let spread, serial = simpler.Covariance
            let intercept = if q = 0 && spread.Random.Length = 1 then spread.Effects[0][0] else 0.0
            let entry (k: int) (l: int) : float = intercept + Covariance.errorCorrelation serial k l 0.0

            [
                for factor in Option.toList (Cholesky.factor d entry) ->
                    [|
                        yield!
                            simpler.Coordinates[triangle spread.Random.Length - triangle q .. simpler.Coordinates.Length
                                                                                              - 2]
                        for k in 1 .. d - 1 do
                            for l in 0 .. k - 1 -> factor[k][l] / factor[k][k]
                    |]
            ]

        let starts =
            match errors with
            | ErrorStructure.Autoregressive when terms.Gap.IsSome ->
                List.map startAt [ 1.0, [ -0.5; 0.3 ]; 0.5, [ 1.5; 0.7 ] ]
            | ErrorStructure.Exponential when terms.Gap.IsSome -> List.map startAt [ 1.0, [ -0.5 ]; 0.3, [ 1.5 ] ]
            | ErrorStructure.Independent -> [ startAt (0.8, []) ]
            | ErrorStructure.CompoundSymmetry -> [ startAt (0.8, [ 0.8 ]) ]
            | ErrorStructure.Autoregressive
            | ErrorStructure.Exponential -> List.map startAt [ 1.0, [ 0.3 ]; 0.3, [ 1.0 ] ]
            | ErrorStructure.General ->
                fit execution summary { terms with Gap = None } ErrorStructure.Autoregressive columns
                |> Result.toList
                |> List.collect general

        let fail (cause: string) =
            refuse ErrorKind.InvalidData $"the mixed model with {name terms errors} errors {cause}"

        match starts |> List.choose (climb execution summary covariance columns 4) with
        | [] -> fail "has no finite likelihood on this data"
        | found ->
            let t, profile = found |> List.maxBy (snd >> _.LogLikelihood)
            // As in nlme, a random intercept counts also where the errors' correlation takes it in.
            let effects = float (triangle terms.Random.Length)
            let others = float (columns.Length + 1 + t.Length - triangle q)

            if profile.Slack < 1e-7 then
                fail "has no maximum: some visits determine others exactly"
            else
                Ok {
                    Errors = errors
                    Columns = columns
                    Margins = MixedLikelihood.regression summary.Scaling columns profile.Point
                    CovarianceAt = covariance
                    Coordinates = t
                    Profile = profile
                    ParameterCount = effects + others
                    // Delattre, Lavielle and Poursat (2014): the random effects' covariance is estimated from subjects.
                    Bic =
                        -2.0 * profile.LogLikelihood
                        + effects * log summary.Subjects
                        + others * log summary.Observations
                }
