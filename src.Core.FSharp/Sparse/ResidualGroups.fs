/// Finds the groups of variables that stay correlated once the factors are taken out.
module internal VineFunctional.Core.ResidualGroups

open System
open System.Collections.Generic

/// A variable's work in every pass grows with the size of its group.
[<Literal>]
let private Largest = 24

let private padded (values: float[]) : float[] = Array.append values (Array.zeroCreate (-values.Length &&& 7))

/// `columns` have length 1. Kruskal's algorithm joins the pairs whose residuals are too correlated for chance, into a
/// Markov tree for each group. A group's matrix lies between that tree's and the sample's, as far as `size` rows allow.
let find (execution: Execution) (size: float) (columns: float[][]) (loadings: float[][]) : ResidualGroup[] =
    let d, wide = columns.Length, Array.map padded loadings
    let deviations = Array.map (Factors.uniqueness >> sqrt) loadings
    let chance = (0.3 + sqrt (2.0 * log (float d))) / sqrt (max 1.0 (size - 3.0 - float loadings[0].Length))

    let standardised (a: int) (b: int) (covariance: float) : float =
        Math.Clamp(covariance / (deviations[a] * deviations[b]), -0.999, 0.999)

    let blocks = Array.init d id |> Array.chunkBySize Scores.Block

    let strong =
        Execution.map execution blocks.Length (fun index ->
            let block, least = blocks[index], tanh chance

            let products (all: float[][]) : float[][] =
                Scores.correlations (Array.map (Array.get all) block) all (Array.last block + 1)

            [|
                for a, whole, common in Array.zip3 block (products columns) (products wide) do
                    for b in 0 .. a - 1 do
                        if abs (whole[b] - common[b]) > least * deviations[a] * deviations[b] then
                            struct (standardised a b (whole[b] - common[b]), a, b)
            |]
            |> Array.sortBy (fun struct (rho, a, b) -> -abs rho, a, b)
            |> Array.truncate (Largest * Largest * Scores.Block))
        |> Array.concat
        |> Array.sortBy (fun struct (rho, a, b) -> -abs rho, a, b)

    let groupOf, along = Array.init d Array.singleton, Dictionary<struct (int * int), float>()
    let inTree (a: int) (b: int) : float = if a = b then 1.0 else along[struct (min a b, max a b)]

    for struct (rho, a, b) in strong do
        let first, second = groupOf[a], groupOf[b]

        if first[0] <> second[0] && first.Length + second.Length <= Largest then
            // A pair that was picked for being strong is overrated, most of all near the threshold.
            let z = Math.Atanh rho
            let shrunk, joined = tanh (z - 0.5 * chance * chance / z), Array.append first second

            for i, j in Array.allPairs first second do
                along[struct (min i j, max i j)] <- inTree i a * shrunk * inTree b j

            for variable in joined do
                groupOf[variable] <- joined

    let groupFrom (members: int[]) : ResidualGroup option =
        let matrix (share: float) : float[][] =
            let entry (a: int) (b: int) : float =
                let sample = Correlation.dot columns[a] columns[b] - Correlation.dot loadings[a] loadings[b]
                if a = b then 1.0 else share * standardised a b sample + (1.0 - share) * inTree a b

            members |> Array.map (fun a -> Array.map (entry a) members)

        [ size / (size + 50.0 + 25.0 * float members.Length); 0.0 ]
        |> Seq.map matrix
        |> Seq.tryFind Factors.isRegular
        |> Option.map (fun found -> { Members = members; Correlations = found })

    groupOf
    |> Array.filter (fun own -> own.Length > 1)
    |> Array.distinctBy Array.head
    |> Array.choose groupFrom
