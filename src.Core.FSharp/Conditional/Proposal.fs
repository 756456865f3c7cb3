namespace VineFunctional.Core

open MathNet.Numerics.LinearAlgebra

/// Where importance sampling draws normal scores from: Mean + Root x, for independent standard x.
[<NoEquality; NoComparison>]
type internal Proposal = {
    Mean: Vector<float>
    /// None stands for the identity.
    Root: Matrix<float> option
    LogDeterminant: float
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Proposal =
    /// Beyond this many variables only the mean adapts, since a covariance costs their square in every draw.
    [<Literal>]
    let private WidestRoot = 160

    let standard (size: int) : Proposal = { Mean = Vector<float>.Build.Dense size; Root = None; LogDeterminant = 0.0 }

    /// One of the scores for some draws of x.
    let score (proposal: Proposal) (x: Lanes[]) (index: int) : Lanes =
        match proposal.Root with
        | None -> x[index] + proposal.Mean[index]
        | Some root ->
            let mutable sum = constant proposal.Mean[index]

            for other in 0 .. x.Length - 1 do
                sum <- fma (constant root[index, other]) x[other] sum

            sum

    /// Noise alone spreads a covariance's eigenvalues over a bulk (Marchenko and Pastur 1967). Those outside it are
    /// kept, and those inside are drawn toward their mean by the share of their spread that noise explains.
    let private denoised (noise: float) (eigenvalues: float[]) : float[] =
        let middle = (Array.sort eigenvalues)[eigenvalues.Length / 2]
        let isBulk (value: float) : bool = abs (sqrt (max 0.0 value / middle) - 1.0) <= 1.2 * sqrt noise
        let bulk = Array.append [| middle |] (Array.filter isBulk eigenvalues)
        let mean = Array.average bulk
        let kept = max 0.0 (1.0 - noise * mean * mean / (bulk |> Array.averageBy (fun value -> pown (value - mean) 2)))

        // A proposal that is too narrow is far worse than one that is too wide.
        eigenvalues
        |> Array.map (fun value ->
            max 0.05 ((1.0 + noise) * (if isBulk value then mean + kept * (value - mean) else value)))

    /// The proposal with the mean and covariance of its own draws `x` under these shares, less what is noise.
    let fitted (proposal: Proposal) (x: float[][]) (shares: float[]) : Proposal =
        let noise = float x.Length * Array.sumBy (fun share -> share * share) shares
        let centre = x |> Array.map (Array.fold2 (fun sum share value -> sum + share * value) 0.0 shares)
        // The James-Stein estimate.
        let kept = max 0.0 (1.0 - noise / Array.sumBy (fun value -> value * value) centre)
        let shift = kept * Vector<float>.Build.DenseOfArray centre

        let mean =
            match proposal.Root with
            | Some root -> proposal.Mean + root * shift
            | None -> proposal.Mean + shift

        if x.Length > WidestRoot then
            { proposal with Mean = mean }
        else
            let scaled =
                Matrix<float>
                    .Build.Dense(
                        shares.Length,
                        x.Length,
                        fun row index -> sqrt shares[row] * (x[index][row] - centre[index])
                    )

            let eigen = scaled.TransposeThisAndMultiply(scaled).Evd Symmetricity.Symmetric
            let variances = denoised noise [| for value in eigen.EigenValues -> value.Real |]
            let axes = eigen.EigenVectors
            let step = axes * Matrix<float>.Build.DiagonalOfDiagonalArray(Array.map sqrt variances) * axes.Transpose()

            {
                Mean = mean
                Root =
                    Some(
                        match proposal.Root with
                        | Some root -> root * step
                        | None -> step
                    )
                LogDeterminant = proposal.LogDeterminant + 0.5 * Array.sumBy log variances
            }
