/// Runs a simplified vine's plan on data with gaps or discrete variables. A pair counts in the rows that have all that
/// it needs. Complete, continuous data takes the quicker `Pass`.
module internal VineFunctional.Core.Stepwise

/// Calls `visit column step own partner` at each dependent pair, goes on with the pair that it gives, and ends with each
/// variable's Rosenblatt transform.
let walk
    (vine: Vine)
    (variables: LogitColumn[])
    (visit: int -> Step -> LogitColumn -> LogitColumn -> PairCopula)
    : LogitColumn[] =
    let slots = Array.zeroCreate<LogitColumn> vine.Plan.SlotCount
    let levels = Array.copy variables

    for column in vine.Dimension - 1 .. -1 .. 0 do
        let plan, variable = vine.Plan.Columns[column], vine.Structure.Order[column]
        slots[plan.Input] <- variables[variable]

        for step in plan.Steps do
            let own, partner = slots[step.Own], slots[step.Partner]
            let pair = visit column step own partner
            slots[step.OwnAfter] <- LogitColumn.conditioned (fun _ _ -> pair.SwappedFormulas()) partner own

            if step.PartnerAfter >= 0 then
                slots[step.PartnerAfter] <- LogitColumn.conditioned (fun _ _ -> pair.Formulas()) own partner

        levels[variable] <- slots[plan.Output]

    levels

/// The results of `work start variables` on blocks of rows, in order.
let inBlocks (execution: Execution) (variables: LogitColumn[]) (work: int -> LogitColumn[] -> 'T) : 'T[] =
    let rows, size = variables[0].Rows, 4 * Strip.Rows

    Execution.map execution ((rows - 1) / size + 1) (fun block ->
        let start = block * size

        variables
        |> Array.map _.Map(fun values -> Array.sub values start (min size (rows - start)))
        |> work start)

/// Sums each row's log densities over the pairs that it has data for.
/// `onPair column step logDensities` sees each pair's part, with 0 for a gap.
let sumOverPairs (vine: Vine) (variables: LogitColumn[]) (onPair: int -> Step -> float[] -> unit) : float[] =
    let sums = Array.zeroCreate<float> variables[0].Rows

    walk vine variables (fun column step own partner ->
        let values = LogitColumn.logDensities step.Pair own partner
        values |> Array.iteri (fun row value -> sums[row] <- sums[row] + value)
        onPair column step values
        step.Pair)
    |> ignore

    sums

/// For a factor vine, whose pairs are too many to visit: each variable's log density given those after it on the diagonal,
/// and its Rosenblatt transform. The rows must be complete.
let byVariable (vine: Vine) (variables: LogitColumn[]) : float[][] * LogitColumn[] =
    let table () : float[][] = variables |> Array.map (fun own -> Array.zeroCreate own.Rows)
    let logs, uppers, lowers = table (), table (), table ()

    Strip.iter 0 variables[0].Rows (fun start count ->
        let pass = Pass(vine.QuickPlan, count, true)

        for column in vine.Dimension - 1 .. -1 .. 0 do
            Strip.scoped (fun () ->
                let variable, before = vine.Structure.Order[column], Strip.variable count pass.LogDensity

                pass.Observe(
                    column,
                    variables[variable].Cells(start, count),
                    Wanted.Handover ||| Wanted.Density ||| Wanted.Level
                )

                let level = pass.Level column
                Strip.store logs[variable] start count (pass.LogDensity - before)
                Strip.store uppers[variable] start count level.Upper.Logit
                Strip.store lowers[variable] start count (defaultArg level.Lower level.Upper).Logit))

    logs,
    variables
    |> Array.mapi (fun own column -> column.With(uppers[own], column.Lower |> Option.map (fun _ -> lowers[own])))

/// Each variable's Rosenblatt transform.
let levels (vine: Vine) (variables: LogitColumn[]) : LogitColumn[] =
    if vine.Form.IsSome then
        snd (byVariable vine variables)
    else
        walk vine variables (fun _ step _ _ -> step.Pair)

/// Each row's log density, on this thread.
let ofBlock (vine: Vine) (variables: LogitColumn[]) : float[] =
    if variables |> Array.exists _.HasGaps then
        sumOverPairs vine variables (fun _ _ _ -> ())
    elif vine.Form.IsSome then
        fst (byVariable vine variables) |> Array.reduce (Array.map2 (+))
    else
        let slots, sums = Array.zeroCreate<LogitColumn> vine.Plan.SlotCount, Array.zeroCreate variables[0].Rows

        for column in vine.Dimension - 1 .. -1 .. 0 do
            slots[vine.Plan.Columns[column].Input] <- variables[vine.Structure.Order[column]]

            for step in vine.Plan.Columns[column].Steps do
                let own, partner, logs =
                    LogitColumn.step
                        step.Pair
                        (step.OwnAfterIsRead, step.PartnerAfter >= 0)
                        slots[step.Own]
                        slots[step.Partner]

                Factors.addScaled 1.0 logs sums
                slots[step.OwnAfter] <- own

                if step.PartnerAfter >= 0 then
                    slots[step.PartnerAfter] <- partner

        sums

let logDensities (execution: Execution) (vine: Vine) (variables: LogitColumn[]) : float[] =
    inBlocks execution variables (fun _ -> ofBlock vine) |> Array.concat

/// By tree and column, how many rows a pair has. `isPresent` says so for each variable and row.
let pairRows (vine: Vine) (isPresent: bool[][]) : int[][] =
    let counts = Columns.table vine.Dimension vine.Structure.TreeCount (fun _ _ -> 0)
    let byColumn = Array.map (Array.get isPresent) vine.Structure.Order

    let nextTree (own: bool[][], partner: bool[][]) (tree: int) : bool[][] * bool[][] =
        vine.Structure.Sources[tree]
        |> Array.mapi (fun column source ->
            let other =
                if vine.Structure.Order[source] = vine.Structure.Partners[tree][column] then
                    own[source]
                else
                    partner[source]

            let both = Array.map2 (&&) own[column] other
            counts[tree][column] <- both |> Array.sumBy (fun present -> if present then 1 else 0)
            if (vine.Pairs[tree][column]).IsIndependent then own[column], other else both, both)
        |> Array.unzip

    Seq.fold nextTree (byColumn, byColumn) (seq { 0 .. vine.Structure.TreeCount - 1 }) |> ignore
    counts
