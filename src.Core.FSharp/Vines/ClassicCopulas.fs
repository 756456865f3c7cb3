namespace VineFunctional.Core

/// The multivariate copulas that are vines on any structure (Stoeber, Joe and Czado 2013).
/// They need every tree, so a truncated structure is completed first.
[<RequireQualifiedAccess>]
module ClassicCopulas =
    let private onPartials
        (family: Family)
        (others: int -> float list)
        (correlation: #seq<float> seq)
        (structure: Structure)
        : Result<Vine, VineError> =
        let full = Structure.complete structure

        let pairsOf (tree: int, rhos: float[]) : Result<PairCopula[], VineError> =
            rhos |> traverse (fun rho -> PairCopula.create family Rotation.None (rho :: others tree))

        result {
            let! partials = Correlation.partials full correlation
            let! pairs = traverse pairsOf (Seq.indexed partials)
            return Vine(None, full, pairs)
        }

    /// The Gaussian copula of a correlation matrix: each edge has its partial correlation. The matrix must be symmetric
    /// and positive definite, with a row for each of the structure's variables.
    let gaussian (correlation: #seq<float> seq) (structure: Structure) : Result<Vine, VineError> =
        onPartials Family.Gaussian (fun _ -> []) correlation structure

    /// The t copula: each edge has its partial correlation, and tree m has nu + m - 1 degrees of freedom. It refuses
    /// the matrices that `gaussian` does, and a nu that is not positive.
    let student (correlation: #seq<float> seq) (nu: float) (structure: Structure) : Result<Vine, VineError> =
        onPartials Family.Student (fun tree -> [ nu + float tree ]) correlation structure

    /// The Clayton copula: tree m has theta / ((m - 1) theta + 1). A negative theta is refused.
    let clayton (theta: float) (structure: Structure) : Result<Vine, VineError> =
        let full = Structure.complete structure

        seq { 0 .. full.TreeCount - 1 }
        |> traverse (fun tree -> PairCopula.create Family.Clayton Rotation.None [ theta / (float tree * theta + 1.0) ])
        |> Result.map (fun byTree ->
            Vine(None, full, Columns.table full.Dimension full.TreeCount (fun tree _ -> byTree[tree])))

    /// A Gaussian copula whose correlation matrix is uniform over all of them (Joe 2006).
    let randomGaussian (seed: int64) (structure: Structure) : Vine =
        Correlation.randomVine (Structure.complete structure) (RandomStream.ofSeed seed)

    /// The same distribution with these variables as near to the end of the diagonal as they go. A Gaussian vine whose
    /// trees keep them from the very end is written anew.
    let internal endingWith (late: int list) (vine: Vine) : Vine =
        let turned = Vine.endingWith late vine

        if vine.Dimension > 300 || set turned.Structure.Order[vine.Dimension - late.Length ..] = set late then
            turned
        else
            Correlation.ofGaussianVine vine
            |> Result.bind (fun correlation ->
                Structure.dVine (List.except late [ 0 .. vine.Dimension - 1 ] @ late)
                |> Result.bind (gaussian correlation))
            |> Result.defaultValue turned
