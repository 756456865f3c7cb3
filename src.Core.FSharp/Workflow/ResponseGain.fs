/// Compares two models of a table by how well they predict one of its variables.
module internal VineFunctional.Core.ResponseGain

/// By how much the other variables raise the response's log density in a row, on average over some of the table's rows.
let private gainOn
    (execution: Execution)
    (response: string)
    (table: RawTable)
    (model: JointModel)
    : Result<float, VineError> =
    result {
        let! coded = ModelTable.coded false model table
        let! place = Names.placeOf model.Copula.Names response
        let rows, places = CheckedRows.spread 200 coded.Rows, Array.choose id (ModelTable.places model coded)
        let columns = places |> Array.map (fun own -> Array.map (Array.get coded.Columns[own]) rows)

        let total (own: float[][]) : Result<float, VineError> =
            RawTable(model.Copula.First.GivenNames, own, Array.map Margin.levels model.Margins)
            |> RowScores.ofTable execution RowOptions.defaults false model
            |> Result.map _.LogLikelihood

        let! known = total columns
        let! unknown = total (Array.updateAt place (Array.create rows.Length nan) columns)
        return (known - unknown) / float rows.Length
    }

/// A model with groups has many more parameters than a regression, so on its own rows it must lead by this much a row.
[<Literal>]
let private ClearLead = 0.25

let leads (execution: Execution) (response: string) (table: RawTable) (grouped: JointModel) (plain: JointModel) : bool =
    match gainOn execution response table grouped, gainOn execution response table plain with
    | Ok own, Ok other -> own > other + ClearLead
    | _ -> false
