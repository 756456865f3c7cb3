/// A rule in a model file: its kind, the names of its variables and its numbers.
module internal VineFunctional.Core.RuleFormat

open System.Text.Json

/// `names` are quoted.
let write (names: string[]) (rule: RowRule) : string =
    let value: float option -> string = Option.fold (fun _ -> show) "null"

    let kind, values =
        match rule with
        | RowRule.Step(_, step) -> "step", [ show step ]
        | RowRule.Within(_, low, high) ->
            "within", [ show low; value (Some high |> Option.filter System.Double.IsFinite) ]
        | RowRule.Order(_, _, isStrict) -> (if isStrict then "below" else "atMost"), []
        | RowRule.Total(_, offset, added, _) -> "total", [ show offset; show (float added.Length) ]
        | RowRule.Pairs(_, _, pairs) ->
            "pairs", [ for first, second in pairs -> Json.list [ value first; value second ] ]
        | RowRule.Inapplicable(_, _, levels) -> "inapplicable", [ for level in levels -> show level ]

    let variables = Json.list (RowRule.variables rule |> Array.map (Array.get names))
    $"{{ \"rule\": \"{kind}\", \"variables\": {variables}, \"values\": {Json.list values} }}"

let read (names: string[]) (margins: Margin[]) (entry: JsonValue) : RowRule =
    entry.AllowOnly [ "rule"; "variables"; "values" ]
    let kind, listed, values = entry.Field "rule", entry.Field "variables", entry.Field "values"
    let value (item: JsonValue) : float option = if item.Kind = JsonValueKind.Null then None else Some item.Number

    let placeOf (name: JsonValue) : int =
        Array.tryFindIndex ((=) name.Text) names
        |> Option.defaultWith (fun () -> name.Fail $"is '{name.Text}', which is not among the variables")

    let variable (count: int) (index: int) : int = placeOf (listed.Exactly count).[index]

    match kind.Text with
    | "step" when (values.Exactly 1).[0].Number > 0.0 -> RowRule.Step(variable 1 0, values.Numbers[0])
    | "step" -> values.Fail "must hold a step above 0"
    | "within" ->
        RowRule.Within(variable 1 0, (values.Exactly 2).[0].Number, defaultArg (value values.Items[1]) infinity)
    | "below"
    | "atMost" -> RowRule.Order(variable 2 0, variable 2 1, kind.Text = "below")
    | "total" ->
        let all, added = Array.map placeOf listed.Items, (values.Exactly 2).[1].Integer

        if added < 0 || added >= all.Length then
            values.Fail "must end with the number of the parts that are added"

        RowRule.Total(all[0], values.Numbers[0], all[1..added], all[added + 1 ..])
    | "pairs" ->
        RowRule.Pairs(
            variable 2 0,
            variable 2 1,
            values.Items |> Array.map (fun pair -> value (pair.Exactly 2).[0], value pair.Items[1])
        )
    | "inapplicable" when values.Numbers |> Array.forall (MarginValues.admits margins[variable 2 1]) ->
        RowRule.Inapplicable(variable 2 0, variable 2 1, values.Numbers)
    | "inapplicable" -> values.Fail "must hold values of the second variable"
    | other -> kind.Fail $"is '{other}', which is no kind of rule"
