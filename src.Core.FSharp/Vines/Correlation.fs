namespace VineFunctional.Core

open MathNet.Numerics.LinearAlgebra

/// Correlation matrices, given row by row, and their partial correlations on a vine.
[<RequireQualifiedAccess>]
module Correlation =
    let internal dot (a: float[]) (b: float[]) : float =
        let mutable total = 0.0

        for index in 0 .. a.Length - 1 do
            total <- total + a[index] * b[index]

        total

    /// Unit vectors whose inner products are the correlations: the rows of the Cholesky factor.
    let private vectorsOf (dimension: int) (rows: float[][]) : Result<float[][], VineError> =
        seq {
            if rows.Length <> dimension || rows |> Array.exists (fun row -> row.Length <> dimension) then
                $"the correlation matrix must have {dimension} rows of {dimension} entries, like the structure"

            for i in 0 .. dimension - 1 do
                for j in 0..i do
                    let entry = rows[i][j]
                    let place = $"entry ({i + 1}, {j + 1}) of the correlation matrix is {show entry}"

                    if i = j && not (abs (entry - 1.0) <= 1e-12) then
                        $"{place}, not 1"
                    elif i <> j && not (abs entry < 1.0) then
                        $"{place}, not strictly between -1 and 1"
                    elif not (abs (entry - rows[j][i]) <= 1e-12) then
                        $"{place}, but entry ({j + 1}, {i + 1}) is {show (rows[j][i])}"
        }
        |> requireNone ErrorKind.InvalidParameter
        |> Result.bind (fun () ->
            try
                Ok(Matrix<float>.Build.DenseOfRowArrays(rows).Cholesky().Factor.ToRowArrays())
            with :? System.ArgumentException ->
                refuse ErrorKind.InvalidParameter "the correlation matrix is not positive definite")

    /// The partial correlation on each edge, by tree and column: the cosine between two residual vectors.
    let internal partials (structure: Structure) (matrix: #seq<float> seq) : Result<float[][], VineError> =
        let residual (rho: float) (own: float[]) (other: float[]) : float[] =
            let rest = Array.map2 (fun x y -> x - rho * y) own other
            let length = sqrt (dot rest rest)
            Array.map (fun x -> x / length) rest

        let nextTree (own: float[][], partner: float[][]) (tree: int) : float[] * (float[][] * float[][]) =
            let rhos, owns, partners =
                structure.Sources[tree]
                |> Array.mapi (fun column source ->
                    let isOwn = structure.Order[source] = structure.Partners[tree][column]
                    let a, b = own[column], (if isOwn then own[source] else partner[source])
                    let rho = dot a b
                    rho, residual rho a b, residual rho b a)
                |> Array.unzip3

            rhos, (owns, partners)

        vectorsOf structure.Dimension (matrix |> Seq.map Seq.toArray |> Seq.toArray)
        |> Result.map (fun vectors ->
            Array.mapFold nextTree (Array.map (Array.get vectors) structure.Order, [||]) [|
                0 .. structure.TreeCount - 1
            |]
            |> fst)

    let internal isGaussian (vine: Vine) : bool =
        vine.Form |> Option.forall (fun form -> form.Factors.Degrees >= Factors.Gaussian)
        && (Vine.head vine).Pairs
           |> Array.forall (
               Array.forall (fun pair -> pair.IsIndependent || (pair.Family.IsGaussian && pair.Variation.IsNone))
           )

    /// The matrix A of a Gaussian vine's normal scores z = A w, where w is independent and in the diagonal's order.
    /// The inverse Rosenblatt transform is that linear map, so it is run on the unit vectors.
    let internal loadings (vine: Vine) : float[][] =
        let d = vine.Dimension
        let rows = Array.init d (fun _ -> Array.zeroCreate<float> d)

        Strip.iter 0 d (fun start count ->
            let pass = Pass(vine.QuickPlan, count)

            for column in d - 1 .. -1 .. 0 do
                Strip.scoped (fun () ->
                    let unit = Prob.ofNormal (Strip.init count (fun row -> if start + row = column then 1.0 else 0.0))
                    let scores = pass.Inverse(column, unit, Wanted.Handover).Normal
                    Strip.store rows[vine.Structure.Order[column]] start count scores))

        rows

    /// The correlation matrix of a vine whose pairs are all Gaussian or independent.
    let ofGaussianVine (vine: Vine) : Result<float[][], VineError> =
        require (isGaussian vine) ErrorKind.Mismatch (fun () ->
            "only a vine of Gaussian and independent pairs has a correlation matrix; take its matched Gaussian vine first")
        |> Result.map (fun () ->
            let rows = loadings vine
            rows |> Array.mapi (fun i a -> rows |> Array.mapi (fun j b -> if i = j then 1.0 else dot a b)))

    /// A Gaussian vine on a full structure, whose correlation matrix is uniform over all of them (Joe 2006).
    /// In tree m, (rho + 1) / 2 is Beta(k / 2, k / 2) with k = d - m + 1, so rho is the sine of a t quantile.
    let internal randomVine (structure: Structure) (stream: RandomStream) : Vine =
        let d = structure.Dimension

        let pairsOf (tree: int) : PairCopula[] =
            Strip.scoped (fun () ->
                let own = RandomStream.child tree stream
                let levels = Prob.ofUniform (Strip.init (d - 1 - tree) (fun column -> RandomStream.uniform column own))
                let struct (_, sines) = Student.quantile (StudentScale(float (d - tree))) levels

                Strip.toArray sines
                |> Array.map (fun rho -> certain (PairCopula.create Family.Gaussian Rotation.None [ rho ])))

        Vine(None, structure, Array.init (d - 1) pairsOf)

    /// A matrix drawn uniformly from all correlation matrices of this size (Joe 2006).
    let random (dimension: int) (seed: int64) : Result<float[][], VineError> =
        Structure.dVine [ 0 .. dimension - 1 ]
        |> Result.bind (fun structure -> ofGaussianVine (randomVine structure (RandomStream.ofSeed seed)))
