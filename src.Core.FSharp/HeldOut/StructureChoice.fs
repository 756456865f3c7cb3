/// Puts a candidate on the structures that a search or an ensemble tries.
module internal VineFunctional.Core.StructureChoice

/// The edge weights of Dissmann's structures, in the order in which they are tried.
/// AIC takes a fit of every pair of variables, so a wide table goes without it.
let edgeWeights (dimension: int) : EdgeWeight list = [
    EdgeWeight.Tau
    EdgeWeight.Chatterjee
    EdgeWeight.Hoeffding
    EdgeWeight.Rho
    if dimension <= 20 then
        EdgeWeight.Aic
]

let byWeight (weight: EdgeWeight) (candidate: Candidate) : Candidate = {
    candidate with
        Options.EdgeWeight = weight
        Origin = Origin.Greedy weight
}

let random (dimension: int) (stream: RandomStream) (candidate: Candidate) : Candidate =
    let whole = certain (StructureSpace.random dimension (int64 stream.Key))
    let structure = certain (Structure.truncate (defaultArg candidate.Options.Truncation dimension) whole)
    { candidate with Options.Shape = Shape.Given structure; Origin = Origin.Random }

/// Exchanges two variables of a given structure: every other time neighbours in the first tree, which changes least.
let changed (stream: RandomStream) (candidate: Candidate) : Candidate =
    match candidate.Options.Shape with
    | Shape.Given structure when structure.TreeCount > 0 ->
        let d, order = structure.Dimension, RandomStream.permutation structure.Dimension stream

        let a, b =
            if RandomStream.uniform -1L stream < 0.5 then
                let column = order |> Array.find (fun column -> column < d - 1)
                structure.Order[column], structure.Partners[0][column]
            else
                order[0], order[1]

        let labels = Array.init d id |> Array.updateAt a b |> Array.updateAt b a

        {
            candidate with
                Options.Shape = Shape.Given(certain (Structure.relabel labels structure))
                Origin = Origin.Changed
        }
    | _ -> candidate
