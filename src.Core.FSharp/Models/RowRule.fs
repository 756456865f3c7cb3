namespace VineFunctional.Core

open System

/// Something that every row of a model's data keeps, and that its draws and imputations keep too. Variables go by place.
[<RequireQualifiedAccess>]
type internal RowRule =
    /// The values are multiples of a step.
    | Step of variable: int * step: float
    | Within of variable: int * low: float * high: float
    | Order of lesser: int * greater: int * isStrict: bool
    /// The total is the offset, plus the added parts, less the others.
    | Total of total: int * offset: float * added: int[] * subtracted: int[]
    /// Each of these values of the first variable comes with one value of the second. None stands for any value that is not
    /// listed, which only a variable with a point mass has.
    | Pairs of first: int * second: int * (float option * float option)[]
    /// The variable has no value in the rows in which the category has one of these.
    | Inapplicable of variable: int * category: int * levels: float[]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal RowRule =
    /// The nearest multiple of a step, with the bits that the number has when it is typed.
    let rounded (step: float) (x: float) : float = Math.Round(round (x / step) * step, 9) + 0.0

    let variables (rule: RowRule) : int[] =
        match rule with
        | RowRule.Step(variable, _)
        | RowRule.Within(variable, _, _) -> [| variable |]
        | RowRule.Order(first, second, _)
        | RowRule.Pairs(first, second, _)
        | RowRule.Inapplicable(first, second, _) -> [| first; second |]
        | RowRule.Total(total, _, added, subtracted) -> Array.concat [ [| total |]; added; subtracted ]

    /// Whether it ties variables together, so that a draw may have to be given up for it.
    let joins (rule: RowRule) : bool = rule.IsOrder || rule.IsTotal || rule.IsPairs

    let describe (names: string[]) (margins: Margin[]) (rule: RowRule) : string =
        let listed (between: string) (places: int[]) : string =
            places |> Seq.map (fun own -> $"'{names[own]}'") |> String.concat between

        match rule with
        | RowRule.Step(variable, step) -> $"'{names[variable]}' goes in steps of {show step}"
        | RowRule.Within(variable, low, high) when high = infinity -> $"'{names[variable]}' is at least {show low}"
        | RowRule.Within(variable, low, high) -> $"'{names[variable]}' lies from {show low} to {show high}"
        | RowRule.Order(lesser, greater, isStrict) ->
            listed (if isStrict then " is below " else " is at most ") [| lesser; greater |]
        | RowRule.Total(_, offset, [||], _) ->
            $"""{listed ", " (Array.sort (variables rule))} add up to {show offset}"""
        | RowRule.Total(total, offset, added, subtracted) ->
            let less = if subtracted.Length = 0 then "" else " - " + listed " - " subtracted
            $"""'{names[total]}' is {listed " + " added}{less}{if offset = 0.0 then "" else " + " + show offset}"""
        | RowRule.Pairs(first, second, pairs) when (Array.distinctBy fst pairs).Length < pairs.Length ->
            $"one combination of '{names[first]}' and '{names[second]}' never occurs"
        | RowRule.Pairs(first, second, pairs) ->
            match pairs |> Array.choose snd |> Array.distinct with
            | [| mass |] -> $"'{names[first]}' determines whether '{names[second]}' is {show mass}"
            | _ -> $"'{names[first]}' determines '{names[second]}'"
        | RowRule.Inapplicable(variable, category, levels) ->
            let text (x: float) : string =
                Margin.levels margins[category] |> Option.fold (fun _ all -> $"'{all[int x]}'") (show x)

            $"""'{names[variable]}' does not apply where '{names[category]}' is {levels |> Seq.map text |> String.concat " or "}"""

    /// Gives a function that mends a row where a rule says how, and tells whether the row then keeps them all. Only the
    /// variables that are `free` change, and only to values that `admits` them. A rule of no free variable is passed over.
    let keeper (rules: RowRule[]) (margins: Margin[]) : (int -> bool) -> (int -> float -> bool) -> float[] -> bool =
        let supports = Array.map MarginValues.admits margins

        let steps =
            Map [
                for rule in rules do
                    match rule with
                    | RowRule.Step(variable, step) -> variable, step
                    | _ -> ()
            ]

        let ofRule (rule: RowRule) : (int -> bool) -> (int -> float -> bool) -> float[] -> bool =
            match rule with
            | RowRule.Step(variable, step) ->
                fun _ admits row ->
                    row[variable] <- rounded step row[variable]
                    supports[variable] row[variable] && admits variable row[variable]
            | RowRule.Within(variable, low, high) -> fun _ _ row -> not (row[variable] < low || row[variable] > high)
            | RowRule.Order(lesser, greater, isStrict) ->
                fun _ _ row -> not (row[lesser] > row[greater] || (isStrict && row[lesser] = row[greater]))
            | RowRule.Inapplicable(variable, category, levels) ->
                fun isFree _ row ->
                    let isBlank = Array.contains row[category] levels

                    if isBlank && isFree variable then
                        row[variable] <- nan

                    not isBlank || Double.IsNaN row[variable]
            | RowRule.Pairs(first, second, pairs) ->
                let allowed, firsts, seconds = set pairs, set (Array.map fst pairs), set (Array.map snd pairs)

                let among (listed: Set<float option>) (x: float) : float option =
                    if listed.Contains(Some x) then Some x else None

                fun _ _ row ->
                    Double.IsNaN(row[first] + row[second])
                    || not (firsts.Contains(among firsts row[first]))
                    || allowed.Contains(among firsts row[first], among seconds row[second])
            | RowRule.Total(total, offset, added, subtracted) ->
                let all = variables rule
                // To mend a sum of a few levels would favour one of them, so such a draw is given up instead.
                let mendable = all |> Array.filter (fun own -> not (margins[own].IsDiscrete || margins[own].IsCategory))

                fun isFree admits row ->
                    let excess =
                        row[total] - offset - Array.sumBy (Array.get row) added + Array.sumBy (Array.get row) subtracted

                    match Array.tryFind isFree mendable with
                    | _ when not (abs excess > 1e-9 * max 1.0 (abs row[total])) -> true
                    | None -> false
                    | Some own ->
                        let exact = if Array.contains own added then row[own] + excess else row[own] - excess

                        row[own] <-
                            if steps.ContainsKey own || margins[own].IsRounded then
                                Math.Round(exact, 9) + 0.0
                            else
                                exact

                        supports[own] row[own] && admits own row[own]

        // Those that change values come before those that only look.
        let ordered =
            rules
            |> Array.sortBy (fun rule -> not rule.IsStep, not rule.IsInapplicable, not rule.IsTotal, rule)
            |> Array.map (fun rule -> variables rule, ofRule rule)

        fun isFree admits row ->
            ordered
            |> Array.forall (fun (own, keeps) -> not (Array.exists isFree own) || keeps isFree admits row)
