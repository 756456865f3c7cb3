/// An additive model of penalised splines (Eilers and Marx 1996) for one predictor of any smooth likelihood.
/// Each variable has a straight part and a curved part, each shrunk by a penalty of its own that the data choose
/// (Schall 1991), so a variable that does not matter drops out.
module internal VineFunctional.Core.AdditiveModel

open MathNet.Numerics.LinearAlgebra

[<Literal>]
let private Intervals = 7

/// Columns of spline coefficients: a straight line, then curves whose squared second differences sum to one.
let private shapes: Lazy<Matrix<float>> =
    lazy
        (let size = Intervals + 3

         let differences =
             Matrix<float>
                 .Build.Dense(
                     size - 2,
                     size,
                     fun i j ->
                         if j = i + 1 then -2.0
                         elif j = i || j = i + 2 then 1.0
                         else 0.0
                 )

         let line = Vector<float>.Build.Dense(size, fun j -> float j / float Intervals)
         (differences.Transpose() * (differences * differences.Transpose()).Inverse()).InsertColumn(0, line))

/// A conditioning variable and its values.
[<NoEquality; NoComparison>]
type Covariate = { Variable: int; Values: float[] }

/// The columns of a model: the intercept, then each covariate's shapes about their means.
[<NoEquality; NoComparison>]
type Design = {
    Covariates: Covariate[]
    Means: Vector<float>[]
    Columns: Matrix<float>
    /// How many times each row counts.
    Weights: Vector<float>
    Gram: Matrix<float>
}

let design (counts: float[]) (covariates: Covariate list) : Design =
    let rows, weights = counts.Length, Vector<float>.Build.Dense counts
    let blocks = [| for covariate in covariates -> Spline.design Intervals covariate.Values * shapes.Value |]
    let means = blocks |> Array.map (fun block -> block.TransposeThisAndMultiply weights / weights.Sum())

    let centred =
        (blocks, means)
        ||> Array.map2 (fun block mean -> block.MapIndexed((fun _ column x -> x - mean[column]), Zeros.Include))

    let columns =
        centred
        |> Array.fold (fun (all: Matrix<float>) block -> all.Append block) (Matrix<float>.Build.Dense(rows, 1, 1.0))

    {
        Covariates = Array.ofList covariates
        Means = means
        Columns = columns
        Weights = weights
        Gram = columns.TransposeThisAndMultiply(columns.MapIndexed(fun row _ x -> counts[row] * x))
    }

[<NoEquality; NoComparison>]
type Estimate = { Coefficients: Vector<float>; Penalties: Vector<float>; Degrees: float }

let predictor (design: Design) (estimate: Estimate) : float[] = (design.Columns * estimate.Coefficients).ToArray()

let flat (design: Design) (level: float) : Estimate =
    let size = design.Columns.ColumnCount

    {
        Coefficients = Vector<float>.Build.Dense(size, fun index -> if index = 0 then level else 0.0)
        Penalties = Vector<float>.Build.Dense(size, fun index -> if index = 0 then 0.0 else 10.0)
        Degrees = 1.0
    }

/// Scoring steps, with one information for all rows so that the Gram matrix is formed once, and a new penalty after each.
/// `rowsAt` gives each row's log-likelihood at a predictor, times its weight.
let fit (design: Design) (rowsAt: float[] -> float[]) (start: Estimate) : Estimate =
    let width = shapes.Value.ColumnCount

    let groups = [|
        for covariate in 0 .. design.Covariates.Length - 1 do
            [| 1 + covariate * width |]
            [| 2 + covariate * width .. (covariate + 1) * width |]
    |]

    let rec iterate (current: Estimate) (heights: float[]) (roundsLeft: int) : Estimate =
        let nudge = 1e-6
        let nudged = predictor design current |> Array.map ((+) nudge) |> rowsAt
        let scores = Vector<float>.Build.Dense(Array.map2 (fun a b -> (a - b) / nudge) nudged heights)

        let information =
            max 0.1 (scores * scores.PointwiseDivide(design.Weights.PointwiseMaximum 1e-300) / design.Weights.Sum())

        let covariance =
            (information * design.Gram + Matrix<float>.Build.DenseOfDiagonalVector current.Penalties).Inverse()

        let pull = current.Penalties.PointwiseMultiply current.Coefficients
        let step = covariance * (design.Columns.TransposeThisAndMultiply scores - pull)

        let penalised (coefficients: Vector<float>) (rows: float[]) : float =
            Array.sum rows - 0.5 * (current.Penalties.PointwiseMultiply coefficients * coefficients)

        let before = penalised current.Coefficients heights

        let rec search (length: float) : Vector<float> * float[] =
            let moved = current.Coefficients + length * step
            let rows = rowsAt (predictor design { current with Coefficients = moved })

            if penalised moved rows >= before then moved, rows
            elif length < 0.01 then current.Coefficients, heights
            else search (0.4 * length)

        let coefficients, rows = search 1.0

        let degrees =
            Array.init coefficients.Count (fun index -> 1.0 - current.Penalties[index] * covariance[index, index])

        let penalties = current.Penalties.Clone()

        for group in groups do
            let size = group |> Array.sumBy (fun index -> coefficients[index] * coefficients[index])
            let penalty = System.Math.Clamp(Array.sumBy (Array.get degrees) group / (size + 1e-300), 0.1, 1e9)
            group |> Array.iter (fun index -> penalties[index] <- penalty)

        let next = { Coefficients = coefficients; Penalties = penalties; Degrees = Array.sum degrees }
        let isSettled = penalised coefficients rows - before < 2e-3 && abs (next.Degrees - current.Degrees) < 0.01
        if isSettled || roundsLeft = 0 then next else iterate next rows (roundsLeft - 1)

    iterate start (rowsAt (predictor design start)) 50

/// The predictor as one spline for each covariate, the first of which holds the intercept.
let terms (design: Design) (estimate: Estimate) : Spline[] =
    let width = shapes.Value.ColumnCount

    design.Covariates
    |> Array.mapi (fun index covariate ->
        let own = estimate.Coefficients.SubVector(1 + index * width, width)
        let level = (if index = 0 then estimate.Coefficients[0] else 0.0) - design.Means[index] * own

        {
            Variables = [| covariate.Variable |]
            Intervals = Intervals
            Coefficients = (shapes.Value * own + level).ToArray()
        })
