/// Fits the Gaussian copula, and the t copula with one nu, and writes them as vines on any structure.
module internal VineFunctional.Core.EllipticalFit

open MathNet.Numerics.LinearAlgebra

/// A row for each variable.
let private scoresBy (quantile: Prob -> Lanes) (data: CopulaData) : Matrix<float> =
    data.Columns
    |> Array.map (fun column ->
        Strip.scoped (fun () -> Strip.toArray (quantile (Prob.ofUniform (Strip.ofArray column)))))
    |> Matrix<float>.Build.DenseOfRowArrays

let private correlationOf (scores: Matrix<float>) : Matrix<float> =
    let unit = scores.NormalizeRows 2.0
    unit.TransposeAndMultiply unit

let private orSingular (outcome: Result<Vine, VineError>) : Result<Vine, VineError> =
    outcome
    |> Result.mapError (fun _ -> {
        Kind = ErrorKind.InvalidData
        Message = "the data's correlation matrix is singular: it has too few rows, or a column that others determine"
    })

/// The correlation matrix of the normal scores.
let gaussian (structure: Structure) (data: CopulaData) : Result<Vine, VineError> =
    ClassicCopulas.gaussian ((correlationOf (scoresBy _.Normal data)).ToRowArrays()) structure
    |> orSingular

/// Steps of the EM algorithm for a t distribution's scatter, each scaled back to a correlation matrix.
let private reweighted (execution: Execution) (data: CopulaData) (nu: float) (start: Matrix<float>) : Matrix<float> =
    let scale = StudentScale nu

    let scores =
        data
        |> scoresBy (fun u ->
            let struct (size, sine) = Student.quantile scale u
            sine * exp (0.5 * size) * sqrt nu)

    let step (correlation: Matrix<float>) (_: int) : Matrix<float> =
        execution.Cancellation.ThrowIfCancellationRequested()
        let radii = (correlation.Inverse() * scores).PointwiseMultiply(scores).ColumnSums()
        correlationOf (scores.MapIndexed(fun _ row x -> x / sqrt (nu + radii[row])))

    List.fold step start [ 1..4 ]

/// Alternates between the likeliest nu from 2 to 100, and the correlation matrix for that nu.
let student (execution: Execution) (structure: Structure) (data: CopulaData) : Result<Vine, VineError> =
    let unnamed = CopulaData(None, data.Columns)

    let vineOf (correlation: Matrix<float>) (nu: float) : Result<Vine, VineError> =
        ClassicCopulas.student (correlation.ToRowArrays()) nu structure |> orSingular

    // The likelihood is nearly quadratic in 1 / nu.
    let likeliest (correlation: Matrix<float>) (nu: float) : float =
        let logLikelihood (point: float[]) : float =
            certain (vineOf correlation (4.0 / point[0]))
            |> fun vine -> certain (Evaluation.logLikelihood (Execution.silent execution) vine unnamed)

        4.0 / (Optimiser.maximise logLikelihood [| 0.04 |] [| 2.0 |] [| 4.0 / nu |]).Point[0]

    let rec alternate (correlation: Matrix<float>) (nu: float) (roundsLeft: int) : Result<Vine, VineError> =
        vineOf correlation nu
        |> Result.bind (fun _ ->
            let next = likeliest correlation nu
            let refined = reweighted execution data next correlation

            if
                roundsLeft = 0
                || (refined - correlation).Enumerate() |> Seq.forall (fun change -> abs change < 1e-4)
            then
                vineOf refined next
            else
                alternate refined next (roundsLeft - 1))

    alternate (correlationOf (scoresBy _.Normal data)) 8.0 10
