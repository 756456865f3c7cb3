namespace VineFunctional.Core

open System

/// The distribution of a response in each row of a table.
[<NoEquality; NoComparison>]
type Prediction = {
    /// For each level, the quantile in each row. A category of more than two levels has none.
    Quantiles: float[][]
    /// The mean in each row. It is None for a category, and for a margin whose tail is too heavy to have one.
    Means: float[] option
    /// For a category, each of its levels with its probability in each row.
    Probabilities: (string * float[]) list
    /// The 95% intervals of the quantiles, in the same order, if the model has resamples and the response is no category.
    QuantileIntervals: (float * float)[][]
    /// The same for the means.
    MeanIntervals: (float * float)[] option
    /// The same for the probabilities.
    ProbabilityIntervals: (float * float)[][]
    /// How many covariate values lay beyond an empirical margin, or were absent from a discrete one, and counted as the
    /// nearest.
    ValuesBeyondMargins: int
    /// What puts the quantiles in doubt, in plain words.
    Warnings: string list
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Prediction =
    /// The table's columns in the model's order, with nothing but gaps for the response.
    let private columnsFor (response: int) (vine: Vine) (data: CopulaData) : Result<CopulaData, VineError> =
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
        |> Result.map (Array.insertAt response (Array.create data.Rows nan, None) >> Array.unzip)
        |> Result.map (fun (columns, intervals) -> CopulaData(None, columns).WithIntervals intervals)

    /// The values of a response that has only a few, in rising order.
    let private valuesOf (margin: Margin) : float[] =
        match margin with
        | Margin.Category(knots, _) -> Array.sort knots.Values
        | Margin.Discrete knots when knots.Values.Length <= 64 -> knots.Values
        | _ -> [||]

    /// A tail like x^(-1 / shape) has quantiles that grow by 10^shape for each tenth of the probability.
    let private hasMean (margin: Margin) : bool =
        let far = MarginValues.quantiles margin [| 0.5; 1e-9; 1e-10; 1.0 - 1e-9; 1.0 - 1e-10 |]

        [ 1; 3 ]
        |> List.forall (fun place -> not (abs (far[place + 1] - far[0]) > 9.9 * abs (far[place] - far[0])))

    /// For a response with few values: the probability of each, by value and row.
    let private chancesOf
        (execution: Execution)
        (response: int)
        (values: float[])
        (rows: int)
        (parts: PartRows[])
        : Result<float[][], VineError> =
        let found = values |> Array.map (fun _ -> Array.zeroCreate<float> rows)

        let add (own: PartRows) : Result<unit, VineError> =
            let margin = own.Part.Margins[response]
            let atoms = (MarginValues.atoms margin).Value
            let places = MarginValues.quantiles margin atoms.Highs |> Array.map (fun x -> Array.BinarySearch(values, x))

            ConditionalRows.chances execution own.Part.Law own.Levels response atoms
            |> Result.map (fun chances ->
                for place, byRow in Array.zip places chances do
                    for index, row in Array.indexed own.Places do
                        found[place][row] <- found[place][row] + own.Chances[index] * byRow[index])

        traverse add parts
        |> Result.map (fun _ ->
            let totals = Array.reduce (Array.map2 (+)) found
            found |> Array.map (fun own -> Array.map2 (/) own totals))

    /// For any other response: its quantiles and then its mean, by row.
    let private summariesOf
        (execution: Execution)
        (model: JointModel)
        (response: int)
        (levels: float[])
        (rows: int)
        (parts: PartRows[])
        : Result<float[][], VineError> =
        let isMixed, count = model.Parts.Length > 1, QuantileGrid.levels.Length
        let shortcut = if isMixed then None else Some(QuantileGrid.coarse, QuantileGrid.refined)
        let byRow = Array.init rows (fun _ -> ResizeArray())

        let add (own: PartRows) : Result<unit, VineError> =
            let margin = own.Part.Margins[response]

            ConditionalRows.quantiles execution own.Part.Law own.Levels response (QuantileGrid.levels, levels) shortcut
            |> Result.map (fun logits ->
                let table, quiet = MeanTable margin, Execution.silent execution
                let scores = Execution.map quiet count (Array.get logits >> QuantileGrid.toScores)
                let kept = if isMixed then logits[.. count - 1] else logits[count..]
                let values = Execution.map quiet kept.Length (Array.get kept >> MarginLogits.toValues margin)

                Execution.iter quiet own.Places.Length (fun index ->
                    let inRow (columns: float[][]) : float[] = columns |> Array.map (fun column -> column[index])
                    byRow[own.Places[index]].Add((own.Chances[index], inRow values, table.Mean(inRow scores)))))

        let summary (row: ResizeArray<float * float[] * float>) : float[] =
            let parts = [| for chance, values, _ in row -> chance, values |]
            let mean = (row |> Seq.sumBy (fun (chance, _, own) -> chance * own)) / Array.sumBy fst parts

            Array.append (if isMixed then QuantileGrid.mixed model.Margins[response] parts levels else snd parts[0]) [|
                mean
            |]

        traverse add parts |> Result.map (fun _ -> Array.map summary byRow |> Array.transpose)

    let private ofRows
        (execution: Execution)
        (model: JointModel)
        (response: int)
        (levels: float[])
        (table: CopulaData)
        : Result<Prediction, VineError> =
        let margin = model.Margins[response]
        let values = valuesOf margin
        let isUnordered = margin.IsCategory && values.Length > 2
        // Pieces of the table keep the grids' memory small.
        let pieces = Array.init table.Rows id |> Array.chunkBySize 16_384

        let ofPiece (index: int, rows: int[]) : Result<float[][], VineError> =
            let share = Execution.nth index pieces.Length execution

            let own = if model.Parts.Length > 1 then Execution.silent execution else share

            GroupRows.parts own model (table.InRows(rows, None))
            |> Result.bind (
                if values.Length > 0 then
                    chancesOf own response values rows.Length
                else
                    summariesOf own model response levels rows.Length
            )
            |> if pieces.Length > 1 then within $"in the rows from {rows[0] + 1} on" else id

        let quantileOf (level: float) (chances: float[]) : float =
            values[min (values.Length - 1) (Empirical.countBelow (Array.tail (Array.scan (+) 0.0 chances)) level)]

        result {
            let! columns =
                Array.zip table.Columns table.Intervals
                |> Array.map3 MarginQuestions.observed (Array.ofList model.Copula.Names) model.Margins
                |> traverse id

            let! found =
                traverse ofPiece (Array.indexed pieces) |> Result.map (Array.transpose >> Array.map Array.concat)

            let byRow = if values.Length > 0 then Array.transpose found else [||]
            let beyond = Array.sum (Array.map3 MarginQuestions.countBeyond model.Margins table.Columns columns)

            let lacking =
                if hasMean margin then
                    Array.tryFindIndex (Double.IsFinite >> not) (Array.last found)
                else
                    None

            execution.Progress 1.0

            return {
                Quantiles =
                    if isUnordered then
                        [||]
                    elif values.Length > 0 then
                        levels |> Array.map (fun level -> Array.map (quantileOf level) byRow)
                    else
                        found[.. levels.Length - 1]
                Means =
                    if margin.IsCategory || not (hasMean margin) || lacking.IsSome then None
                    elif values.Length > 0 then Some(Array.map (Correlation.dot values) byRow)
                    else Some(Array.last found)
                Probabilities = [
                    for x, chances in Seq.zip (if margin.IsCategory then values else [||]) found ->
                        Margin.levels margin |> Option.fold (fun _ texts -> texts[int x]) (show x), chances
                ]
                QuantileIntervals = [||]
                MeanIntervals = None
                ProbabilityIntervals = [||]
                ValuesBeyondMargins = beyond
                Warnings = [
                    for row in Option.toList lacking do
                        $"there are no means, because that of row {row + 1} rests on a tail too far out to be computed"
                    if beyond > 0 then
                        $"{beyond} values lie beyond the data that the model was fitted to, or between its discrete values, and count as the nearest ones"
                ]
            }
        }

    /// `usable` gives the values of a column that count.
    let private ofMoved
        (execution: Execution)
        (response: int, levels: float[])
        (usable: Margin -> float[] -> float[])
        (model: JointModel)
        (table: RawTable)
        : Result<Prediction, VineError> =
        let predict (data: CopulaData) : Result<Prediction, VineError> =
            result {
                let! rows = columnsFor response model.Copula.First data
                let has (holds: float -> bool) : bool = Array.exists (Array.exists holds) rows.Columns

                do!
                    requireNone ErrorKind.InvalidData [
                        if model.FromPrices && has (fun x -> x > 1.0) && not (has (fun x -> x <= 0.0)) then
                            "every value is positive and some are above 1, so these look like prices; give their log returns"
                    ]

                let columns = Array.map2 usable model.Margins rows.Columns
                return! ofRows execution model response levels (rows.With(columns, rows.GivenLimits, None))
            }

        result {
            let! moved = Detrended.Of model.History.Trend table
            let! found = moved.Table.Use(false, predict)
            let back: float[] -> float[] = moved.Back model.Copula.Names[response]

            return {
                found with
                    Quantiles = Array.map back found.Quantiles
                    Means = Option.map back found.Means
            }
        }

    /// The prediction with the intervals that those of the resamples give it.
    let private withIntervals (others: Prediction[]) (found: Prediction) : Prediction =
        let ofColumn
            (bounds: float * float)
            (own: float[])
            (pick: Prediction -> float[] option)
            : (float * float)[] option =
            let columns = Array.choose pick others

            own
            |> Array.mapi (fun row value -> Resamples.around bounds value (columns |> Array.map (Array.item row)))
            |> fun all -> if Array.forall Option.isSome all then Some(Array.choose id all) else None

        let chanceOf (level: string) (other: Prediction) : float[] option =
            Some(
                other.Probabilities
                |> List.tryFind (fst >> (=) level)
                |> Option.fold (fun _ -> snd) (Array.zeroCreate (snd found.Probabilities.Head).Length)
            )

        {
            found with
                QuantileIntervals = [|
                    for level, own in Array.indexed (if found.Probabilities.IsEmpty then found.Quantiles else [||]) do
                        yield! Option.toList (ofColumn Resamples.anywhere own (_.Quantiles >> Array.tryItem level))
                |]
                MeanIntervals = found.Means |> Option.bind (fun own -> ofColumn Resamples.anywhere own _.Means)
                ProbabilityIntervals = [|
                    for level, own in found.Probabilities do
                        yield! Option.toList (ofColumn (0.0, 1.0) own (chanceOf level))
                |]
        }

    /// The response's quantiles at these levels and its mean, or a category's probabilities, given the other variables that
    /// each row has. The table need not have the response. A model with filters is refused.
    let ofTable
        (execution: Execution)
        (response: string)
        (levels: float seq)
        (model: JointModel)
        (table: RawTable)
        : Result<Prediction, VineError> =
        let listed, resamples = Seq.toArray levels, model.History.Resamples.Length
        let first, second = Resamples.shares execution model

        result {
            let! place = Names.placeOf model.Copula.Names response
            do! MarginQuestions.checkLevels listed

            do!
                require (not model.HasFilters) ErrorKind.Mismatch (fun () ->
                    "a model with filters describes only the next period; simulate it with given values instead")

            let columns = listed.Length + 1 + (valuesOf model.Margins[place]).Length

            do!
                requireRoom
                    (8.0 * float table.Rows * float (columns * resamples))
                    $"{resamples} resamples' predictions of {table.Rows} rows"

            let! all = ModelTable.coded true model table
            let isNew (levels: string[] option) (x: float) : bool = levels.IsSome && x = -1.0

            let unseen =
                Array.map2
                    (fun levels -> Array.sumBy (fun x -> if isNew levels x then 1 else 0))
                    all.AllLevels
                    all.Columns

            // A rare level may well be absent from the fit's rows. Many are more likely another spelling.
            let! _ = if 50 * Array.max unseen > table.Rows then ModelTable.coded false model table else Ok all

            let known =
                Array.map2
                    (fun levels -> Array.map (fun x -> if isNew levels x then nan else x))
                    all.AllLevels
                    all.Columns
                |> fun columns -> all.With(all.GivenNames, columns, all.AllLevels)

            let! found = ofMoved first (place, listed) (fun _ -> id) model known

            let others =
                model.Resamples
                |> Resamples.answers second (fun share own ->
                    ofMoved share (place, listed) ModelTable.possible own known)

            return {
                (if others.Length > 0 then withIntervals others found else found) with
                    Warnings = [
                        yield! found.Warnings
                        for name, count in Seq.zip all.Names unseen do
                            if count > 0 then
                                $"'{name}' has a level that the model lacks in {count} of the rows, which are predicted from their other variables"
                    ]
            }
        }
