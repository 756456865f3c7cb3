namespace VineFunctional.Core

/// Quantiles of a response in each row of a table.
[<NoEquality; NoComparison>]
type Prediction = {
    /// For each level, the quantile in each row.
    Quantiles: float[][]
    /// How many covariate values lay beyond an empirical margin, or were absent from a discrete one, and counted as the
    /// nearest.
    ValuesBeyondMargins: int
    /// What puts the quantiles in doubt, in plain words.
    Warnings: string list
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Prediction =
    /// The table's columns in the model's order, with nothing but gaps for the response.
    let private columnsFor
        (response: int)
        (vine: Vine)
        (data: CopulaData)
        : Result<(float[] * Intervals option)[], VineError> =
        let cells = Array.zip data.Columns data.Intervals

        if vine.Dimension = 1 then
            Ok [||]
        elif data.Dimension = vine.Dimension && not (vine.HasNames && data.HasNames) then
            Ok(Array.removeAt response cells)
        else
            Names.locate
                "the data"
                (vine.Dimension - 1, Option.map (Array.removeAt response) vine.GivenNames)
                (data.Dimension, data.GivenNames)
            |> Result.map (Array.map (Array.get cells))
        |> Result.map (Array.insertAt response (Array.create data.Rows nan, None))

    /// The response's quantiles at these levels, given the other variables that each row has. The table need not have
    /// the response. A model with filters is refused.
    let ofTable
        (execution: Execution)
        (response: string)
        (levels: float seq)
        (model: JointModel)
        (table: RawTable)
        : Result<Prediction, VineError> =
        let listed, names = Seq.toArray levels, Array.ofList model.Copula.Names

        let predict (place: int) (data: CopulaData) : Result<Prediction, VineError> =
            result {
                let! cells = columnsFor place model.Copula.First data
                let values = Array.map fst cells
                let has (holds: float -> bool) : bool = Array.exists (Array.exists holds) values

                do!
                    requireNone ErrorKind.InvalidData [
                        if model.FromPrices && has (fun x -> x > 1.0) && not (has (fun x -> x <= 0.0)) then
                            "every value is positive and some are above 1, so these look like prices; give their log returns"
                    ]

                let! columns = traverse id (Array.map3 MarginQuestions.observed names model.Margins cells)
                let! logits = ConditionalRows.quantiles execution model.Law columns place listed
                let beyond = Array.sum (Array.map3 MarginQuestions.countBeyond model.Margins values columns)

                return {
                    Quantiles = Array.map (MarginLogits.toValues model.Margins[place]) logits
                    ValuesBeyondMargins = beyond
                    Warnings = [
                        if beyond > 0 then
                            $"{beyond} values lie beyond the data that the model was fitted to, or between its discrete values, and count as the nearest ones"
                    ]
                }
            }

        result {
            let! place = Names.placeOf model.Copula.Names response
            do! MarginQuestions.checkLevels listed
            do! MarginQuestions.checkOrdered names[place] model.Margins[place]

            do!
                require (not model.HasFilters) ErrorKind.Mismatch (fun () ->
                    "a model with filters describes only the next period; simulate it with given values instead")

            let! coded = ModelTable.coded false model table
            let! moved = Detrended.Of model.History.Trend coded
            let! found = moved.Table.Use(false, predict place)
            return { found with Quantiles = Array.map (moved.Back names[place]) found.Quantiles }
        }
