/// Splits each row's log density among the variables: a pair's part goes in halves to its two variables.
module internal VineFunctional.Core.DensityShares

/// A vine whose pairs vary is split by the chain rule instead, along its diagonal.
let private ofVine (execution: Execution) (data: CopulaData) (vine: Vine) : Result<float[][], VineError> =
    if (Evaluation.checkSimplified vine).IsError && not (data.HasGaps || data.HasDiscrete) then
        Columns.inverse vine.Structure.Order
        |> traverse (fun column -> Evaluation.conditionalLogDensities (Execution.silent execution) column vine data)
    else
        Evaluation.logitsFor vine data
        |> Result.map (fun variables ->
            Stepwise.inBlocks execution variables (fun _ block ->
                let shares = block |> Array.map (fun column -> Array.zeroCreate<float> column.Rows)

                Stepwise.sumOverPairs vine block (fun column step values ->
                    for variable in [ vine.Structure.Order[column]; vine.Structure.Partners[step.Tree][column] ] do
                        values
                        |> Array.iteri (fun row value ->
                            shares[variable][row] <- shares[variable][row] + 0.5 * value))
                |> ignore

                shares)
            |> Array.transpose
            |> Array.map Array.concat)

/// One array for each variable; they sum to the rows' log densities. A mixture takes the mean of its members' shares,
/// each by its probability given the row, and splits what is left evenly. The data is in the mixture's order.
let ofMixture (execution: Execution) (mixture: Mixture) (data: CopulaData) : Result<float[][], VineError> =
    let sumOf (shares: float[][]) : float[] = Array.reduce (Array.map2 (+)) shares

    match mixture.Vines with
    | [| vine |] -> ofVine execution data vine
    | vines ->
        result {
            let! totals = Mixture.logDensities (Execution.part 0.0 0.5 execution) mixture data

            let add (mean: float[][]) (index: int) : float[][] =
                let shares = certain (ofVine (Execution.silent execution) data vines[index])

                let chances =
                    Array.map2 (fun own total -> mixture.Weights[index] * exp (own - total)) (sumOf shares) totals

                Array.map2 (Array.map3 (fun chance sum share -> sum + chance * share) chances) mean shares

            let mean = List.fold add (data.Columns |> Array.map (Array.map (fun _ -> 0.0))) [ 0 .. vines.Length - 1 ]
            let rest = Array.map2 (fun total sum -> (total - sum) / float mean.Length) totals (sumOf mean)
            execution.Progress 1.0
            return Array.map (Array.map2 (+) rest) mean
        }
