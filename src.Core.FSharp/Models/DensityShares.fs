/// Splits each row's log density among the variables: a pair's part goes in halves to its two variables.
module internal VineFunctional.Core.DensityShares

open System

/// A factor vine's shares are the means of the conditional log densities in two opposite orders. A row with a gap has none.
let private ofFactors (vine: Vine) (block: LogitColumn[]) : float[][] =
    let isComplete =
        Array.init block[0].Rows (fun row -> block |> Array.forall (fun own -> not (Double.IsNaN own.Logits[row])))

    let filled = block |> Array.map _.Map(Array.map (fun logit -> if Double.IsNaN logit then 0.0 else logit))
    let turned = Vine.endingWith (List.rev vine.Structure.Diagonal) vine

    (fst (Stepwise.byVariable vine filled), fst (Stepwise.byVariable turned filled))
    ||> Array.map2 (Array.map3 (fun counts a b -> if counts then 0.5 * (a + b) else 0.0) isComplete)

/// Only the pairs that a row has count. One whose tau varies counts at its mean tau.
let private ofVine (execution: Execution) (variables: LogitColumn[]) (vine: Vine) : float[][] =
    let simplified = if (Evaluation.checkSimplified vine).IsOk then vine else Vine.mapPairs id vine

    let byPairs (block: LogitColumn[]) : float[][] =
        let shares = block |> Array.map (fun column -> Array.zeroCreate<float> column.Rows)

        Stepwise.sumOverPairs simplified block (fun column step values ->
            for variable in [ vine.Structure.Order[column]; vine.Structure.Partners[step.Tree][column] ] do
                values
                |> Array.iteri (fun row value -> shares[variable][row] <- shares[variable][row] + 0.5 * value))
        |> ignore

        shares

    Stepwise.inBlocks execution variables (fun _ -> if vine.Form.IsSome then ofFactors vine else byPairs)
    |> Array.transpose
    |> Array.map Array.concat

/// One array for each variable; they sum to the `totals`. A mixture takes the mean of its members' shares, each by its
/// probability given the row. What no pair accounts for is split evenly among the variables that the row has.
let ofMixture (execution: Execution) (mixture: Mixture) (variables: LogitColumn[]) (totals: float[]) : float[][] =
    let sumOf: float[][] -> float[] = Array.reduce (Array.map2 (+))

    // The running mean, and ln of its weight.
    let join (mean: float[][], logs: float[]) (shares: float[][], added: float[]) : float[][] * float[] =
        let joined = Array.map2 (fun a b -> Posterior.logSum [| a; b |]) logs added
        let chances = Array.map2 (fun part whole -> if whole = -infinity then 0.0 else exp (part - whole)) added joined
        Array.map2 (Array.map3 (fun chance old share -> old + chance * (share - old)) chances) mean shares, joined

    let mean, _ =
        Seq.zip mixture.Weights mixture.Vines
        |> Seq.map (fun (weight, vine) ->
            let shares = ofVine execution variables vine
            shares, sumOf shares |> Array.map ((+) (log weight)))
        |> Seq.reduce join

    let present =
        variables
        |> Array.map (_.Logits >> Array.map (fun logit -> if Double.IsNaN logit then 0.0 else 1.0))

    let rest = Array.map3 (fun total sum count -> (total - sum) / max 1.0 count) totals (sumOf mean) (sumOf present)
    Array.map2 (Array.map3 (fun part isThere share -> share + isThere * part) rest) present mean
