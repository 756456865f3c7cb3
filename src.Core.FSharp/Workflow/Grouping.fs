/// Splits a table's rows into groups with margins and vines of their own (Sahin and Czado 2022), where held-out rows
/// show that this predicts them better.
module internal VineFunctional.Core.Grouping

/// Groups are sought among at most this many variables.
[<Literal>]
let Widest = 40

/// A group may be split again, down to this depth, while there are fewer groups than `MostGroups`.
[<Literal>]
let private Deepest = 3

[<Literal>]
let private MostGroups = 16

/// A split is judged on at most this many rows.
[<Literal>]
let private MostJudged = 1500

/// Groups are fitted to at most this many rows.
[<Literal>]
let private MostRows = 100_000

/// The shares that the undivided model may keep. It gives the rows that no group has seen the like of.
let private borrowings: float[] = [| 0.002; 0.01; 0.03; 0.1; 0.25 |]

let private groupOf (title: string) (share: float) (model: JointModel) : RowGroup = {
    RowGroup.Title = title
    RowGroup.Share = share
    RowGroup.Copula = model.Copula
    RowGroup.Margins = model.Margins
}

let private rowsOf (rows: int[]) (values: CopulaData) : CopulaData = values.InRows(rows, values.GivenWeights)

let private sizeOf (values: CopulaData) : float = Array.sum (Folds.weightsOf values)

let private membersOf (labels: int[]) (rows: int[]) : (int * int[])[] =
    Array.groupBy (Array.get labels) rows |> Array.sortBy fst

/// The copula's log density, with gaps integrated out only as finely as a sum over rows needs.
let private roughly (execution: Execution) (part: JointModel) (levels: LogitColumn[]) : Result<RowLogs, VineError> =
    let uniforms: float[] -> float[] = Array.map Fact.uniform

    let data =
        CopulaData(
            None,
            levels |> Array.map (_.Logits >> uniforms),
            levels |> Array.map (_.Lower >> Option.map uniforms),
            None
        )

    if data.HasGaps then
        Ok {
            Values = Redraw.roughLogDensities execution 8 part.Copula data
            Errors = Array.zeroCreate data.Rows
        }
    else
        ConditionalRows.logDensities execution part.Law levels

/// The share for the undivided model, if with it the groups beat that model on held-out rows by 2.5 standard errors,
/// and by how much a row. With `allFolds` that gain is measured on the same rows for every split.
let private judged
    (execution: Execution)
    (fit: CopulaData -> Result<GroupFit.Fitted, VineError>)
    (inBlocks: bool)
    (allFolds: bool)
    (values: CopulaData)
    (split: Split)
    : (float * float) option =
    let all =
        if inBlocks then
            Array.init values.Rows id
        else
            RandomStream.permutation values.Rows (RandomStream.ofSeed 2L)

    let folds = CheckedRows.spread MostJudged all.Length |> Array.map (Array.get all) |> Array.splitInto 3

    // Each held-out row's weight, and its density under the groups over that under the undivided model.
    let ofFold (index: int) : Result<(float * float)[], VineError> =
        let training, held = Array.concat (Array.removeAt index folds), rowsOf folds[index] values
        let size = sizeOf (rowsOf training values)

        result {
            let! whole = fit (rowsOf training values)

            let! groups =
                membersOf split.Labels training
                |> traverse (fun (_, rows) ->
                    fit (rowsOf rows values)
                    |> Result.map (fun own -> groupOf "" (0.5 * sizeOf (rowsOf rows values) / size) own.Model))

            let model =
                JointModel(whole.Model.Copula, whole.Model.Margins, false, { History.none with Groups = groups })
            // A value that the training rows lack says nothing about the split.
            let seen =
                (model.Margins, held.Columns)
                ||> Array.map2 (fun margin ->
                    let admits = MarginValues.admits margin in Array.map (fun x -> if admits x then x else nan))

            let! parts, _ = GroupRows.weighWith (roughly execution) model (CopulaData(None, seen))

            return
                Array.zip
                    (Folds.weightsOf held)
                    (parts[0].Chances |> Array.map (fun chance -> min 1e6 (1.0 / chance - 1.0)))
        }

    let verdict (rows: (float * float)[]) : float * Approximation =
        let weights, ratios = Array.filter (snd >> System.Double.IsFinite) rows |> Array.unzip

        borrowings
        |> Array.map (fun own ->
            own, Folds.heldOutMean values weights (ratios |> Array.map (fun ratio -> log (own + (1.0 - own) * ratio))))
        |> Array.maxBy (snd >> _.Value)

    // Further folds are fitted only while the verdict is open.
    let rec decide (index: int) (known: (float * float)[]) : (float * float) option =
        match ofFold index |> Result.map (Array.append known) with
        | Error _ -> None
        | Ok rows ->
            let share, gain = verdict rows
            let score = gain.Value / gain.Error

            if index < 2 && score > 0.0 && (allFolds || score < 3.5) then decide (index + 1) rows
            elif score > 2.5 then Some(share, gain.Value)
            else None

    decide 0 [||]

/// The groups of a model's rows, or none. Their weights leave a share to the model itself.
let run (execution: Execution) (inBlocks: bool) (model: JointModel) (margins: MarginFit) : RowGroup[] =
    let quiet, table =
        Execution.silent execution,
        margins.Values.With(margins.Values.Columns, margins.Values.GivenLimits, margins.Data.GivenWeights)

    // Groups must beat a vine that is as flexible as the model's own.
    let options =
        if Vine.edges model.Copula.First |> List.exists (snd >> _.Family.IsTll) then
            { FitOptions.defaults with Families = Family.classic @ [ Family.Hurdle; Family.Tll ] }
        else
            {
                FitOptions.defaults with
                    Families = Family.classic @ [ Family.Hurdle ]
                    Criterion = Criterion.Bic
            }

    let fit: CopulaData -> Result<GroupFit.Fitted, VineError> = GroupFit.run quiet options model.Margins
    let count, borrowed = ref 1, ref 0.0

    let some (most: int) (rows: int[]) : int[] =
        if rows.Length <= most then
            rows
        else
            RandomStream.permutation rows.Length (RandomStream.ofSeed 3L)
            |> Array.take most
            |> Array.sort
            |> Array.map (Array.get rows)

    let counted =
        Array.init table.Rows id
        |> Array.filter (fun row -> table.GivenWeights |> Option.forall (fun all -> all[row] > 0.0))
        |> some MostRows

    let size = sizeOf (rowsOf counted table)

    let rec divide (depth: int) (title: string) (values: CopulaData) (own: GroupFit.Fitted) : RowGroup[] =
        let proposed =
            if depth < Deepest && count.Value < MostGroups && values.Rows >= 2 * Splits.fewestRows values.Dimension then
                Splits.propose quiet own.Model values own.Completed
            else
                []

        let passes (allFolds: bool) (split: Split) : (Split * (float * float)) option =
            judged quiet fit inBlocks allFolds values split |> Option.map (fun verdict -> split, verdict)

        // Where fits are cheap, the splits compete. Otherwise the first of two that passes is taken.
        let chosen =
            (if proposed.Length > 1 && values.Rows * values.Dimension * values.Dimension <= 20_000 then
                 List.choose (passes true) proposed |> List.sortByDescending (snd >> snd) |> List.tryHead
             else
                 List.truncate 2 proposed |> List.tryPick (passes false))
            |> Option.bind (fun (split, (share, _)) ->
                membersOf split.Labels (Array.init values.Rows id)
                |> traverse (fun (label, rows) ->
                    let part = rowsOf rows values in
                    fit part |> Result.map (fun found -> split.Titles[label], part, found))
                |> Result.toOption
                |> Option.map (fun parts -> share, parts))

        match chosen with
        | Some(share, parts) ->
            count.Value <- count.Value + parts.Length - 1
            borrowed.Value <- if depth = 0 then share else borrowed.Value
            // Small parts go first, since the large ones could use up all the groups.
            parts
            |> Array.sortBy (fun (_, part, _) -> part.Rows)
            |> Array.collect (fun (name, part, found) ->
                divide (depth + 1) (if depth = 0 then name else $"{title}, {name}") part found)
        | None -> if depth = 0 then [||] else [| groupOf title (sizeOf values / size) own.Model |]

    let wholeOf (rows: int[]) : GroupFit.Fitted =
        let data = rowsOf rows margins.Data

        let completed =
            if data.HasGaps then
                Completion.toData (StochasticEm.start quiet StochasticEm.Effort.Single [||] data)
            else
                data

        { Model = model; Completed = completed }

    // A long table is first tried on a part of its rows.
    let showsSplit () : bool =
        let rows = some (2 * MostJudged) counted
        let values = rowsOf rows table

        Splits.propose quiet model values (wholeOf rows).Completed
        |> List.truncate 2
        |> List.exists (judged quiet fit inBlocks false values >> Option.isSome)

    (if counted.Length <= 4 * MostJudged || showsSplit () then
         divide 0 "" (rowsOf counted table) (wholeOf counted)
     else
         [||])
    |> Array.map (fun group -> { group with RowGroup.Share = (1.0 - borrowed.Value) * group.Share })
