namespace VineFunctional.Core

open MathNet.Numerics.LinearAlgebra

/// The normal distribution of some variables' normal scores given all the others'.
[<NoEquality; NoComparison>]
type internal NormalGiven = {
    Covariance: Matrix<float>
    /// The mean, from every variable's score, with 0 for those that are not given.
    Mean: float[] -> Vector<float>
}

/// The Gaussian copula with a vine's structure and Kendall's taus, whose conditional distributions have a closed form.
[<Sealed>]
type internal GaussianGuide(vine: Vine) =
    let own = Correlation.ofGaussianVine (vine.WithAtoms [||])

    let correlation =
        own
        |> Result.defaultWith (fun _ -> certain (Correlation.ofGaussianVine (Vine.matchedGaussian vine)))
        |> Matrix<float>.Build.DenseOfRowArrays

    let inverse (matrix: Matrix<float>) : Matrix<float> =
        matrix.Cholesky().Solve(Matrix<float>.Build.DenseIdentity matrix.RowCount)

    // A matrix that is singular to rounding can still guide, with a ridge.
    let precision, isExact =
        try
            inverse correlation, own.IsOk && vine.Atoms.Length = 0
        with :? System.ArgumentException ->
            inverse (correlation + 1e-8 * Matrix<float>.Build.DenseIdentity vine.Dimension), false

    /// Whether it is the vine itself.
    member _.IsExact: bool = isExact

    member _.Given(missing: int[]) : NormalGiven =
        let rows =
            Matrix<float>.Build.Dense(missing.Length, vine.Dimension, fun row other -> precision[missing[row], other])

        let covariance =
            inverse (
                Matrix<float>.Build.Dense(missing.Length, missing.Length, fun row other -> rows[row, missing[other]])
            )

        {
            Covariance = covariance
            Mean = fun scores -> -(covariance * (rows * Vector<float>.Build.Dense scores))
        }
