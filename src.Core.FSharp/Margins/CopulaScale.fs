/// Puts a table on the copula scale through its margins.
module internal VineFunctional.Core.CopulaScale

open System

/// Fails at the first value that the margin has no place for. An empirical or discrete margin takes the nearest of its
/// own values instead.
let checkSupport (name: string) (margin: Margin) (values: float[]) : Result<unit, VineError> =
    let lower, upper = Margin.support margin

    let admits =
        if margin.IsEmpirical || margin.IsDiscrete then
            Double.IsFinite
        else
            MarginValues.admits margin

    CopulaData(Some [| name |], [| values |])
    |> CopulaData.checkValues (fun x -> not (Double.IsNaN x || admits x)) (fun x ->
        if margin.IsCategory then
            $"is {show x}, which is none of the model's categories"
        else
            $"is {show x}, but its {Margin.describe margin} margin lies strictly between {show lower} and {show upper}")

/// A table on the copula scale, treated as in the fit: empirical and uniform columns are ranked, as are a filter's
/// residuals, and other margins are applied. Gaps stay gaps.
let ofTable
    (execution: Execution)
    (weights: float list option)
    (margins: Margin[])
    (table: CopulaData)
    : Result<CopulaData, VineError> =
    let names = Array.ofList table.Names

    let convert (variable: int) : Result<float[] * float[] option, VineError> =
        let margin, values = margins[variable], table.Columns[variable]

        let ranked (own: float[]) : Result<float[] * float[] option, VineError> =
            let options = { Discrete = (if Margin.isDiscrete margin then [ 0 ] else []); Weights = weights }

            Ranks.ofValuesWith options [ names[variable] ] [ own ]
            |> Result.map (fun data -> data.Columns[0], data.GivenLimits[0])

        match margin with
        | Margin.ArmaGarch filter ->
            Garch.checkReturns (CopulaData(Some [| names[variable] |], [| values |]))
            |> Result.bind (fun () -> ranked (Garch.residuals filter values))
        | _ when Margin.isRanked margin -> ranked values
        | _ ->
            checkSupport names[variable] margin values
            |> Result.map (fun () -> MarginValues.cells margin values)

    result {
        let! converted = traverse id (Execution.map execution margins.Length convert)
        let data = CopulaData(table.GivenNames, Array.map fst converted, Array.map snd converted, None)
        return! weights |> Option.fold (fun _ given -> CopulaData.withWeights given data) (Ok data)
    }
