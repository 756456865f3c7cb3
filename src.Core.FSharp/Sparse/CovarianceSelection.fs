/// The Gaussian model with given edges, by maximum likelihood and with no penalty (Dempster 1972). Its covariance is the
/// one of largest determinant that meets the sample on the diagonal and on the edges. With fewer rows than variables,
/// every such matrix may be singular, and then the likelihood has no maximum.
module internal VineFunctional.Core.CovarianceSelection

open System
open MathNet.Numerics.LinearAlgebra

[<Literal>]
let private Tolerance = 1e-10

[<Literal>]
let private MostSweeps = 5000

/// A correlation matrix with an eigenvalue below this counts as singular.
[<Literal>]
let private LeastEigenvalue = 1e-7

/// None for a matrix that is not positive definite.
let logDeterminant (matrix: float[][]) : float option =
    try
        Some(CreateMatrix.DenseOfRowArrays(matrix).Cholesky().DeterminantLn)
    with :? ArgumentException ->
        None

let private withRidge (ridge: float) (matrix: float[][]) : float[][] =
    matrix |> Array.mapi (fun own row -> Array.updateAt own (row[own] + ridge) row)

/// The coefficients of one variable's regression on its neighbours, and 0 for the other variables.
let private regress (w: float[][]) (own: int) (neighbours: int[]) : float[] =
    let among = CreateMatrix.Dense(neighbours.Length, neighbours.Length, fun a b -> w[neighbours[a]][neighbours[b]])
    let solved = among.Cholesky().Solve(CreateVector.Dense(Array.map (Array.get w[own]) neighbours))
    let coefficients = Array.zeroCreate w.Length
    neighbours |> Array.iteri (fun place other -> coefficients[other] <- solved[place])
    coefficients

/// Raises the determinant of w by its entries off the edges, a row at a time (Hastie, Tibshirani and Friedman 2009,
/// Algorithm 17.1), and says whether they settled.
let private ascend (execution: Execution) (neighbours: int[][]) (tolerance: float) (most: int) (w: float[][]) : bool =
    let improve (own: int) : float =
        execution.Cancellation.ThrowIfCancellationRequested()
        let coefficients = regress w own neighbours[own]
        let fitted = Array.zeroCreate<float> w.Length
        let mutable change = 0.0

        for other in neighbours[own] do
            Lasso.addScaled fitted coefficients[other] w[other]

        for other in 0 .. w.Length - 1 do
            if other <> own && coefficients[other] = 0.0 then
                change <- max change (abs (fitted[other] - w[own][other]))
                w[own][other] <- fitted[other]
                w[other][own] <- fitted[other]

        change

    Seq.init most (fun _ -> Array.max (Array.init w.Length improve))
    |> Seq.exists (fun change -> change < tolerance)

/// A positive definite matrix that meets the sample on the diagonal and the edges, which proves that the maximum exists.
/// The sample gets a ridge, which shrinks until the rest of the matrix can do without it.
let private completion (execution: Execution) (neighbours: int[][]) (sample: float[][]) : float[][] option =
    let rec shrink (ridge: float) (w: float[][]) : float[][] option =
        if (logDeterminant (withRidge (-ridge - LeastEigenvalue) w)).IsSome then
            Some(withRidge -ridge w)
        elif ridge < LeastEigenvalue then
            None
        else
            let nearer = Array.map2 (Array.map2 (fun now target -> 0.5 * (now + target))) w sample
            ascend execution neighbours (0.01 * ridge) 30 nearer |> ignore
            shrink (0.5 * ridge) nearer

    shrink 1.0 (withRidge 1.0 sample)

/// The precision matrix with the zeros of a lasso's connected block, from the correlations of its variables. None if the
/// likelihood has no maximum, or one so near to a singular matrix that the search does not settle.
let refit (execution: Execution) (sample: float[][]) (block: LassoBlock) : float[][] option =
    let neighbours =
        block.Precision
        |> Array.mapi (fun own row -> Array.init row.Length id |> Array.filter (fun b -> b <> own && row[b] <> 0.0))

    completion execution neighbours sample
    |> Option.filter (ascend execution neighbours Tolerance MostSweeps)
    |> Option.map (fun w -> Lasso.precisionOf w (Array.mapi (regress w) neighbours))
    |> Option.filter (logDeterminant >> Option.isSome)
