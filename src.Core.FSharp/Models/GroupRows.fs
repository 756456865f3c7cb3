namespace VineFunctional.Core

open System

/// Some rows of a table as one part of a model sees them.
[<NoEquality; NoComparison>]
type internal PartRows = {
    Part: JointModel
    /// The table's rows.
    Places: int[]
    /// For those rows, on the part's copula scale.
    Levels: LogitColumn[]
    /// For those rows, the part's probability given what each has.
    Chances: float[]
}

/// A table's rows under a model that has groups. The table has the model's variables, in their order and their own units.
[<RequireQualifiedAccess>]
module internal GroupRows =
    let private observed (model: JointModel) (table: CopulaData) : Result<LogitColumn[], VineError> =
        Array.zip table.Columns table.Intervals
        |> Array.map3 MarginQuestions.observed (Array.ofList model.Copula.Names) model.Margins
        |> traverse id

    /// The rows that a group can give.
    let private possible (model: JointModel) (table: CopulaData) : int[] =
        let admits = Array.map MarginValues.admits model.Margins

        let isPossible (row: int) (variable: int) : bool =
            match table.Intervals[variable], table.Columns[variable][row] with
            | Some own, _ when own.Has row ->
                MarginQuestions.factOf "" model.Margins[variable] (Known.Within(own.Above[row], own.AtMost[row]))
                |> Result.exists (Fact.bounds >> (<||) (<))
            | _, x -> Double.IsNaN x || admits[variable] x

        Array.init table.Rows id
        |> Array.filter (fun row -> Seq.forall (isPossible row) (seq { 0 .. admits.Length - 1 }))

    /// ln of the product of the margins' densities. A value that its margin takes for its nearest counts as that one.
    let private marginLogs (model: JointModel) (table: CopulaData) (levels: LogitColumn[]) : float[] =
        (model.Margins, table.Columns, levels)
        |||> Array.map3 (fun margin values column ->
            (MarginValues.logDensities margin values, Fact.logWidths column)
            ||> Array.map2 (fun density width -> width + (if Double.IsFinite density then density else 0.0)))
        |> Array.reduce (Array.map2 (+))

    /// Each part with the rows that it can give, and each row's log density over that under the model's own margins.
    /// `copulaLogs` is as `ConditionalRows.logDensities`.
    let weighWith
        (copulaLogs: JointModel -> LogitColumn[] -> Result<RowLogs, VineError>)
        (model: JointModel)
        (table: CopulaData)
        : Result<PartRows[] * RowLogs, VineError> =
        let all = Array.init table.Rows id

        let ofPart (index: int, (weight: float, part: JointModel)) : Result<PartRows * float[] * RowLogs, VineError> =
            let places = if index = 0 then all else possible part table
            let rows = table.InRows(places, None)

            result {
                let! levels = observed part rows
                let! copula = if places.Length = 0 then Ok { Values = [||]; Errors = [||] } else copulaLogs part levels
                let margins = marginLogs part rows levels
                let logs = Array.map2 (fun own other -> log weight + own + other) margins copula.Values
                return { Part = part; Places = places; Levels = levels; Chances = logs }, margins, copula
            }

        traverse ofPart (Array.indexed model.Parts)
        |> Result.map (fun parts ->
            let totals, variances = Array.create table.Rows -infinity, Array.zeroCreate<float> table.Rows

            for own, _, _ in parts do
                own.Places
                |> Array.iteri (fun index row -> totals[row] <- Posterior.logSum [| totals[row]; own.Chances[index] |])

            let weighed (own: PartRows, _: float[], copula: RowLogs) : PartRows =
                let chances = Array.map2 (fun row value -> exp (value - totals[row])) own.Places own.Chances

                own.Places
                |> Array.iteri (fun index row ->
                    variances[row] <- variances[row] + pown (chances[index] * copula.Errors[index]) 2)

                { own with Chances = chances }

            let found, (_, margins, _) = Array.map weighed parts, parts[0]
            found, { Values = Array.map2 (-) totals margins; Errors = Array.map sqrt variances })

    let private exactly (execution: Execution) (part: JointModel) : LogitColumn[] -> Result<RowLogs, VineError> =
        ConditionalRows.logDensities (Execution.silent execution) part.Law

    /// The log density of the model's copula. With groups it is that of the whole row, over those of the model's margins.
    let copulaLogs
        (execution: Execution)
        (model: JointModel)
        (table: CopulaData option)
        (levels: LogitColumn[])
        : Result<RowLogs, VineError> =
        match table with
        | Some rows when model.Parts.Length > 1 ->
            // A value that the margins cannot give has been made a gap.
            let kept =
                (rows.Columns, levels)
                ||> Array.map2 (fun values own -> Array.map2 (fun x logit -> x + 0.0 * logit) values own.Logits)

            weighWith (exactly execution) model (rows.With(kept, rows.GivenLimits, None)) |> Result.map snd
        | _ -> ConditionalRows.logDensities execution model.Law levels

    /// The parts of any model, each with the rows that may well come from it. Their chances sum to 1 but for 1e-4 a part.
    let parts (execution: Execution) (model: JointModel) (table: CopulaData) : Result<PartRows[], VineError> =
        let likely (own: PartRows) : PartRows =
            let kept = Array.init own.Places.Length id |> Array.filter (fun index -> not (own.Chances[index] <= 1e-4))
            let pick (all: 'T[]) : 'T[] = Array.map (Array.get all) kept

            {
                own with
                    Places = pick own.Places
                    Levels = own.Levels |> Array.map _.Map(pick)
                    Chances = pick own.Chances
            }

        if model.Parts.Length > 1 then
            weighWith (exactly execution) model table
            |> Result.map (fst >> Array.map likely >> Array.filter (fun own -> own.Places.Length > 0))
        else
            observed model table
            |> Result.map (fun levels -> [|
                {
                    Part = model
                    Places = Array.init table.Rows id
                    Levels = levels
                    Chances = Array.create table.Rows 1.0
                }
            |])
