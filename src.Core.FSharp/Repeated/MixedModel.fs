namespace VineFunctional.Core

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Optimization

/// The correlation of a mixed model's errors between visits k and l, beside its random intercept.
[<RequireQualifiedAccess>]
type ErrorStructure =
    /// None.
    | Independent
    /// The same for all pairs. With the intercept it differs from none only in that the total may be negative.
    | CompoundSymmetry
    /// phi^|k - l|
    | Autoregressive
    /// exp (-|k - l| / range)
    | Exponential
    /// Any.
    | General

/// A linear mixed model with a random intercept, fitted by maximum likelihood (Killiches 2017, section 5.3).
[<NoEquality; NoComparison>]
type internal Mixed = {
    Errors: ErrorStructure
    /// The design's columns that it uses.
    Columns: int[]
    Margins: Regression
    Correlation: Matrix<float>
    /// The share of the variance that is the intercept's, and the errors' correlation at lag 1, where they are identified.
    Shape: (float * float) option
    LogLikelihood: float
    ParameterCount: float
    Bic: float
}

module internal Mixed =
    let name (errors: ErrorStructure) : string =
        match errors with
        | ErrorStructure.Independent -> "independent"
        | ErrorStructure.CompoundSymmetry -> "compound-symmetric"
        | ErrorStructure.Autoregressive -> "AR(1)"
        | ErrorStructure.Exponential -> "exponential"
        | ErrorStructure.General -> "general"

    /// Onto [0, 1), reaching 0.
    let private share (t: float) : float = t * t / (1.0 + t * t)

    let private shapeAt (errors: ErrorStructure) (t: float[]) : (float * float) option =
        match errors with
        | ErrorStructure.Independent -> Some(share t[0], 0.0)
        | ErrorStructure.Autoregressive -> Some(share t[0], tanh t[1])
        | ErrorStructure.Exponential -> Some(share t[0], share t[1])
        | _ -> None

    /// The correlation of a subject's responses, from coordinates without bounds.
    let private correlationAt (errors: ErrorStructure) (d: int) (t: float[]) : Matrix<float> =
        match shapeAt errors t with
        | Some(intercept, phi) ->
            Matrix<float>.Build.Dense(d, d, fun k l -> intercept + (1.0 - intercept) * pown phi (abs (k - l)))
        | None when errors.IsCompoundSymmetry ->
            let rho = 1.0 - float d / (exp t[0] + float (d - 1))
            Matrix<float>.Build.Dense(d, d, fun k l -> if k = l then 1.0 else rho)
        | None ->
            let factor =
                Matrix<float>
                    .Build.Dense(
                        d,
                        d,
                        fun k l ->
                            if l < k then t[k * (k - 1) / 2 + l]
                            elif l = k then 1.0
                            else 0.0
                    )
                    .NormalizeRows
                    2.0

            factor.TransposeAndMultiply factor

    let private climb
        (execution: Execution)
        (summary: MixedLikelihood.Summary)
        (errors: ErrorStructure)
        (columns: int[])
        (start: float[])
        : (float[] * MixedLikelihood.Profile) option =
        let correlation = correlationAt errors summary.VisitCount
        let best: (float[] * MixedLikelihood.Profile) option ref = ref None

        let objective (point: Vector<float>) : struct (float * Vector<float>) =
            execution.Cancellation.ThrowIfCancellationRequested()
            let t = point.ToArray()

            match MixedLikelihood.profile summary columns (correlation t) with
            | None -> struct (1e100, point)
            | Some found ->
                if best.Value |> Option.forall (fun (_, known) -> found.LogLikelihood > known.LogLikelihood) then
                    best.Value <- Some(t, found)

                let slope (index: int) : float =
                    let moved (by: float) : Matrix<float> = correlation (Array.updateAt index (t[index] + by) t)
                    (moved 1e-6 - moved -1e-6).PointwiseMultiply(found.Gradient).RowSums().Sum() / 2e-6

                struct (-found.LogLikelihood / summary.Subjects,
                        Vector<float>.Build.Dense(t.Length, slope) / -summary.Subjects)

        // The search also ends by exception, when rounding stalls its line search at the top.
        try
            BfgsMinimizer(1e-8, 1e-10, 1e-14, 500)
                .FindMinimum(ObjectiveFunction.Gradient(Func<_, _> objective), Vector<float>.Build.Dense start)
            |> ignore
        with :? OptimizationException ->
            ()

        best.Value

    let rec fit
        (execution: Execution)
        (summary: MixedLikelihood.Summary)
        (errors: ErrorStructure)
        (columns: int[])
        : Result<Mixed, VineError> =
        let d = summary.VisitCount

        let starts =
            match errors with
            | ErrorStructure.Independent
            | ErrorStructure.CompoundSymmetry -> [ [| 0.8 |] ]
            | ErrorStructure.Autoregressive
            | ErrorStructure.Exponential -> [ [| 1.0; 0.3 |]; [| 0.3; 1.0 |] ]
            | ErrorStructure.General -> [
                for simpler in Result.toList (fit execution summary ErrorStructure.Autoregressive columns) do
                    let factor = simpler.Correlation.Cholesky().Factor

                    [|
                        for k in 1 .. d - 1 do
                            for l in 0 .. k - 1 -> factor[k, l] / factor[k, k]
                    |]
              ]

        match starts |> List.choose (climb execution summary errors columns) with
        | [] ->
            refuse
                ErrorKind.InvalidData
                $"the mixed model with {name errors} errors has no finite likelihood on this data"
        | found ->
            let t, profile = found |> List.maxBy (snd >> _.LogLikelihood)

            if (correlationAt errors d t).Evd(Symmetricity.Symmetric).EigenValues[0].Real < 1e-7 then
                refuse
                    ErrorKind.InvalidData
                    $"the mixed model with {name errors} errors has no maximum: some visits determine others exactly"
            else
                // Both variances count, as in nlme, also where the errors' correlation leaves only their sum identified.
                let others = if errors.IsCompoundSymmetry || errors.IsGeneral then t.Length else t.Length - 1
                let count = float (columns.Length + 2 + others)

                Ok {
                    Errors = errors
                    Columns = columns
                    Margins = profile.Margins
                    Correlation = correlationAt errors d t
                    Shape = shapeAt errors t
                    LogLikelihood = profile.LogLikelihood
                    ParameterCount = count
                    // Delattre, Lavielle and Poursat (2014): only the intercept's variance is estimated from subjects.
                    Bic = -2.0 * profile.LogLikelihood + log summary.Subjects + (count - 1.0) * log summary.Observations
                }
