/// A trend in our model file, whose margins are those of the time at which they were fitted.
module internal VineFunctional.Core.TrendFormat

let write (trend: Trend) : string =
    let slopeOf (name: string, slope: Slope, _: Margin) : string =
        let field = if slope.IsRelative then "logFactor" else "shift"
        $"{{ \"variable\": {Json.quote name}, \"{field}\": {show slope.Rate} }}"

    let slopes = Json.list (List.map slopeOf trend.Slopes)
    $"{{ \"column\": {Json.quote trend.TimeColumn}, \"fitted\": {show trend.Fitted}, \"time\": {show trend.Now}, \"slopes\": {slopes} }}"

/// The model with its trend, at the time that the file says.
let read (model: JointModel) (field: JsonValue) : JointModel =
    let names, column = model.Copula.Names, field.Field "column"

    let slopeOf (entry: JsonValue) : string * Slope * Margin =
        let isRelative, variable = (entry.TryField "logFactor").IsSome, entry.Field "variable"
        let rate = if isRelative then "logFactor" else "shift"
        entry.AllowOnly [ "variable"; rate ]

        match List.tryFindIndex ((=) variable.Text) names |> Option.map (Array.get model.Margins) with
        | Some margin when Trend.canMove margin ->
            variable.Text, { Rate = (entry.Field rate).Number; IsRelative = isRelative }, margin
        | _ -> variable.Fail $"is '{variable.Text}', which is no variable whose margin can move"

    field.AllowOnly [ "column"; "fitted"; "time"; "slopes" ]
    let slopes, fitted = [ for entry in (field.Field "slopes").Items -> slopeOf entry ], (field.Field "fitted").Number

    if (Names.tryFind names column.Text).IsSome then
        column.Fail "is one of the variables"

    if (slopes |> List.distinctBy (fun (name, _, _) -> name)).Length < slopes.Length then
        (field.Field "slopes").Fail "names a variable twice"

    let trend = { TimeColumn = column.Text; Fitted = fitted; Now = fitted; Slopes = slopes }

    JointModel(model.Copula, model.Margins, model.FromPrices, { model.History with Trend = Some trend })
    |> JointModel.atTime (field.Field "time").Number
    |> field.Valid
