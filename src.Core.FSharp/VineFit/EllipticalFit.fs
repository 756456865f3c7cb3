/// Fits the Gaussian copula, and the t copula with one nu, and writes them as vines on any structure.
module internal VineFunctional.Core.EllipticalFit

open MathNet.Numerics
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

/// A Gaussian or t copula.
[<NoEquality; NoComparison>]
type Copula = {
    Correlation: Matrix<float>
    /// Infinite for the Gaussian copula.
    Degrees: float
}

/// The quantiles of the normal or t distribution, with a row for each variable.
let private quantiles (nu: float) (data: CopulaData) : Matrix<float> =
    if nu = infinity then
        scoresBy _.Normal data
    else
        let scale = StudentScale nu

        data
        |> scoresBy (fun u ->
            let struct (size, sine) = Student.quantile scale u
            sine * exp (0.5 * size) * sqrt nu)

let private singular: Result<Copula, VineError> =
    refuse
        ErrorKind.InvalidData
        "the data's correlation matrix is singular: it has too few rows, or a column that others determine"

let private create (nu: float) (correlation: Matrix<float>) : Result<Copula, VineError> =
    try
        let pivots = correlation.Cholesky().Factor.Diagonal()

        if pivots.Minimum() > 1e-7 then
            Ok { Correlation = correlation; Degrees = nu }
        else
            singular
    with :? System.ArgumentException ->
        singular

/// x' R^-1 x for each column x of the quantiles.
let private radii (correlation: Matrix<float>) (scores: Matrix<float>) : Vector<float> =
    (correlation.Inverse() * scores).PointwiseMultiply(scores).ColumnSums()

/// Each row's log density: that of the multivariate distribution at its quantiles, less those of the margins.
let logDensities (copula: Copula) (data: CopulaData) : float[] =
    let nu, d, scores = copula.Degrees, float data.Dimension, quantiles copula.Degrees data

    // The log density of a standard distribution of k variables at a squared radius, less k ln (2 pi) / 2.
    let standard (k: float) : float -> float =
        if nu = infinity then
            fun radius -> -0.5 * radius
        else
            let level =
                SpecialFunctions.GammaLn(0.5 * (nu + k))
                - SpecialFunctions.GammaLn(0.5 * nu)
                - 0.5 * k * log (0.5 * nu)

            fun radius -> level - 0.5 * (nu + k) * Scalar.log1p (radius / nu)

    let joint, margin, volume = standard d, standard 1.0, 0.5 * copula.Correlation.Cholesky().DeterminantLn
    let margins = scores.Map((fun x -> margin (x * x)), Zeros.Include).ColumnSums()

    (radii copula.Correlation scores).ToArray()
    |> Array.mapi (fun row radius -> joint radius - volume - margins[row])

/// The correlation matrix of the normal scores.
let gaussianCopula (data: CopulaData) : Result<Copula, VineError> =
    create infinity (correlationOf (quantiles infinity data))

/// Steps of the EM algorithm for a t distribution's scatter, each scaled back to a correlation matrix.
let private reweighted (execution: Execution) (data: CopulaData) (nu: float) (start: Matrix<float>) : Matrix<float> =
    let scores = quantiles nu data

    let step (correlation: Matrix<float>) (_: int) : Matrix<float> =
        execution.Cancellation.ThrowIfCancellationRequested()
        let sizes = radii correlation scores
        correlationOf (scores.MapIndexed(fun _ row x -> x / sqrt (nu + sizes[row])))

    List.fold step start [ 1..4 ]

/// Alternates between the likeliest nu from 2 to 100, and the correlation matrix for that nu.
let studentCopula (execution: Execution) (data: CopulaData) : Result<Copula, VineError> =
    // The likelihood is nearly quadratic in 1 / nu.
    let likeliest (copula: Copula) : float =
        let logLikelihood (point: float[]) : float =
            execution.Cancellation.ThrowIfCancellationRequested()
            Array.sum (logDensities { copula with Degrees = 4.0 / point[0] } data)

        4.0 / (Optimiser.maximise logLikelihood [| 0.04 |] [| 2.0 |] [| 4.0 / copula.Degrees |]).Point[0]

    let rec alternate (roundsLeft: int) (copula: Copula) : Result<Copula, VineError> =
        let nu = likeliest copula
        let refined = reweighted execution data nu copula.Correlation
        let isSettled = (refined - copula.Correlation).Enumerate() |> Seq.forall (fun change -> abs change < 1e-4)

        create nu refined
        |> Result.bind (if roundsLeft = 0 || isSettled then Ok else alternate (roundsLeft - 1))

    gaussianCopula data |> Result.bind (fun start -> alternate 10 { start with Degrees = 8.0 })

let private toVine (structure: Structure) (copula: Copula) : Result<Vine, VineError> =
    let rows = copula.Correlation.ToRowArrays()

    if copula.Degrees = infinity then
        ClassicCopulas.gaussian rows structure
    else
        ClassicCopulas.student rows copula.Degrees structure

let gaussian (structure: Structure) (data: CopulaData) : Result<Vine, VineError> =
    gaussianCopula data |> Result.bind (toVine structure)

let student (execution: Execution) (structure: Structure) (data: CopulaData) : Result<Vine, VineError> =
    studentCopula execution data |> Result.bind (toVine structure)
