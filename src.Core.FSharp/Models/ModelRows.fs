namespace VineFunctional.Core

open System

/// A table's rows as a model sees them. Each row has gone through the model's margins by itself.
[<NoEquality; NoComparison>]
type internal ModelRows = {
    /// In the order of the model's variables.
    Columns: LogitColumn[]
    /// A variable's log density under its margin in each row, or why there is none. A gap has 0.
    MarginLogs: int -> Result<float[], VineError>
    /// The values that the margins were given: for prices, their log returns. It is empty for days after a series' last.
    Values: float[][]
    /// The same with their intervals, if they are in the data's own units and belong to no series.
    Source: CopulaData option
    Weights: float[] option
    /// How many rows, from the first, are days that a model of series has seen, if others follow them.
    Seen: int
    Notes: string list
    Warnings: string list
} with

    member this.Rows: int = this.Columns[0].Rows

    member this.Total(rows: float[]) : float =
        match this.Weights with
        | Some weights ->
            Array.fold2 (fun sum weight x -> if weight = 0.0 then sum else sum + weight * x) 0.0 weights rows
        | None -> Array.sum rows

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ModelRows =
    let private noMargins (_: int) : Result<float[], VineError> =
        refuse
            ErrorKind.Mismatch
            "data on the copula scale, or a model without margins, has no density in the data's own units"

    let private ofColumns (columns: LogitColumn[]) (weights: float[] option) : ModelRows = {
        Columns = columns
        MarginLogs = noMargins
        Values = [||]
        Source = None
        Weights = weights
        Seen = 0
        Notes = []
        Warnings = []
    }

    /// The last rows, as many as are asked for.
    let last (count: int) (rows: ModelRows) : ModelRows =
        let cut (values: float[]) : float[] = if count = rows.Rows then values else values[rows.Rows - count ..]

        {
            rows with
                Columns = rows.Columns |> Array.map _.Map(cut)
                MarginLogs = rows.MarginLogs >> Result.map cut
                Values = Array.map cut rows.Values
                Source = rows.Source |> Option.map _.InRows([| rows.Rows - count .. rows.Rows - 1 |], None)
                Weights = Option.map cut rows.Weights
                Seen = max 0 (rows.Seen + count - rows.Rows)
        }

    /// The data has the model's variables, in their order.
    let ofCopulaData (data: CopulaData) : ModelRows = ofColumns (LogitColumn.ofTable data) data.GivenWeights

    let toCopulaData (model: JointModel) (rows: ModelRows) : CopulaData =
        let uniforms: float[] -> float[] =
            Array.map (fun logit -> if Double.IsNaN logit then nan else MarginValues.inside (Fact.uniform logit))

        let lows (column: LogitColumn) : float[] option =
            column.Lower
            |> Option.map (Array.map (fun logit -> if logit <= -MarginLogits.Furthest then 0.0 else Fact.uniform logit))

        CopulaData(
            model.Copula.First.GivenNames,
            rows.Columns |> Array.map (_.Logits >> uniforms),
            Array.map lows rows.Columns,
            rows.Weights
        )
            .WithIntervals(rows.Columns |> Array.map (_.Intervals >> Option.map _.Map(Array.map Fact.uniform)))

    let private ofResiduals (filter: Garch) (days: OwnDays) (residuals: float[]) : LogitColumn =
        let logit (z: float) : float =
            match filter.Shocks.Cdf z with
            | u when u > 0.99999 -> -(Fact.logit (max Double.Epsilon (filter.Shocks.Survival z)))
            | u -> Fact.logit (max Double.Epsilon u)

        LogitColumn(days.SameDay residuals |> Array.map (fun z -> if Double.IsNaN z then nan else logit z))

    /// Each day after the series' last, given the days before it.
    let private ofNewDays (found: NewDays) : ModelRows =
        let marginLogs (variable: int) : Result<float[], VineError> =
            let run = found.Runs[variable]

            (run.Residuals, run.Deviations, found.Days[variable].Spans)
            |||> Array.map3 (fun z deviation span ->
                if Double.IsNaN z then
                    0.0
                else
                    run.After.Shocks.LogDensity z - log (deviation * sqrt (float span)))
            |> Ok

        {
            ofColumns
                ((found.Days, found.Runs) ||> Array.map2 (fun days run -> ofResiduals run.After days run.Residuals))
                None with
                MarginLogs = marginLogs
                Notes = found.Notes
                Warnings = found.Warnings
        }

    /// With `allowsImpossible`, a value that its margin cannot give becomes a gap whose margin has no density there.
    let private ofValues
        (execution: Execution)
        (ranks: bool)
        (allowsImpossible: bool)
        (model: JointModel)
        (days: Lazy<Result<OwnDays[], VineError>>)
        (weights: float list option)
        (values: CopulaData)
        : Result<ModelRows, VineError> =
        let names = Array.ofList values.Names

        let convert (variable: int) : Result<LogitColumn * int, VineError> =
            let name, column = names[variable], values.Columns[variable]

            match model.Margins[variable] with
            | Margin.Uniform isDiscrete when ranks ->
                require (values.Rows > 1) ErrorKind.InvalidData (fun () ->
                    "one row cannot be ranked; if it is on the copula scale, give --scale copula")
                |> Result.bind (fun () -> CopulaData.checkUncensored values)
                |> Result.bind (fun () ->
                    Ranks.ofValuesWith { Discrete = (if isDiscrete then [ 0 ] else []); Weights = weights } [ name ] [
                        column
                    ])
                |> Result.map (fun data -> LogitColumn.OfData(data, 0), 0)
            | Margin.ArmaGarch filter ->
                result {
                    let! all = days.Value
                    do! Garch.checkReturns (CopulaData(Some [| name |], [| all[variable].Daily |]))
                    return ofResiduals filter all[variable] (Garch.residuals filter.Dynamics all[variable].Daily), 0
                }
            | margin ->
                let admits =
                    if allowsImpossible && Margin.hasDensity margin then
                        MarginValues.admits margin
                    else
                        fun _ -> true

                let possible =
                    if allowsImpossible then
                        column |> Array.map (fun x -> if admits x then x else nan)
                    else
                        column

                MarginQuestions.observed name margin (possible, values.Intervals[variable])
                |> Result.map (fun found -> found, MarginQuestions.countBeyond margin possible found)

        let marginLogs (column: LogitColumn) (variable: int) : Result<float[], VineError> =
            match model.Margins[variable] with
            | Margin.ArmaGarch _ ->
                refuse
                    ErrorKind.Mismatch
                    "no row comes after the model's last day, and a model with filters has a density only for the days that follow"
            | Margin.Uniform _ when ranks -> noMargins variable
            | margin ->
                MarginQuestions.logDensities names[variable] margin values.Columns[variable]
                |> Result.map (if column.Intervals.IsSome then Array.map2 (+) (Fact.logWidths column) else id)

        result {
            do! values |> CopulaData.checkValues Double.IsInfinity (fun _ -> "is infinite")
            let! converted = traverse id (Execution.map execution names.Length convert)
            let! counts = weights |> Option.toList |> traverse (CopulaData.counted values.Rows)

            return {
                ofColumns (Array.map fst converted) (Array.tryHead counts) with
                    MarginLogs = fun variable -> marginLogs (fst converted[variable]) variable
                    Values = values.Columns
                    Source = if ranks || model.HasFilters then None else Some values
                    Warnings = [
                        match Array.sumBy snd converted with
                        | 0 -> ()
                        | count ->
                            $"{count} values lie beyond the reach of their margins, or are absent from discrete ones, and counted as the nearest"
                    ]
            }
        }

    let private read
        (execution: Execution)
        (options: RowOptions)
        (scale: InputScale)
        (allowsImpossible: bool)
        (model: JointModel)
        (given: CopulaData)
        : Result<ModelRows, VineError> =
        result {
            let! places = options.Weights |> Option.toList |> traverse (Names.placeOf given.Names)
            let! listed = places |> traverse (fun place -> CopulaData.weightsIn place given)
            let! chosen = Evaluation.matched model.Copula.First (places |> Array.fold (fun _ -> given.Without) given)

            if scale.IsCopula then
                let remedy =
                    if options.Scale.IsNone then
                        "the model has no margins, so its values lie in [0, 1]; --scale raw ranks a table's rows among themselves"
                    else
                        "the copula scale is [0, 1]; rank raw data first"

                do! CopulaData.checkUncensored chosen

                do!
                    chosen
                    |> CopulaData.checkValues (fun u -> u < 0.0 || u > 1.0) (fun u -> $"is {show u}, but {remedy}")

                do!
                    chosen
                    |> CopulaData.checkValues (fun u -> u = 0.0 || u = 1.0) (fun u ->
                        $"is exactly {show u}, where a copula has no density; give it more digits, or rank the table (--scale raw)")

                let! counts = listed |> traverse (CopulaData.counted chosen.Rows)
                return { ofCopulaData chosen with Values = chosen.Columns; Weights = Array.tryHead counts }
            else
                let! values, weights =
                    Margins.modelled scale.IsPrices (Array.tryHead listed |> Option.map List.ofArray) chosen

                let ranks = options.Scale.IsSome && model.Margins |> Array.forall _.IsUniform || scale.IsPrices

                return!
                    ofValues
                        execution
                        ranks
                        allowsImpossible
                        model
                        (lazy (OwnDays.ofTable scale.IsPrices chosen))
                        weights
                        values
        }

    let scaleOf (options: RowOptions) (model: JointModel) : InputScale =
        match options.Scale with
        | Some scale -> scale
        | None when model.FromPrices -> InputScale.Prices
        | None -> if model.HasMargins then InputScale.Raw else InputScale.Copula

    /// Fewer days than this, before a model's last, only say where the new days start.
    [<Literal>]
    let private FewestSeen = 50

    /// A model of series carries its filters on through the days after its last. Over earlier days they run from the table's
    /// start, which gives no density in the data's units. `withMargins` asks for that density, and so for the later days alone.
    let ofTable
        (execution: Execution)
        (options: RowOptions)
        (withMargins: bool)
        (model: JointModel)
        (table: RawTable)
        : Result<ModelRows, VineError> =
        let scale = scaleOf options model
        let isSeries = model.HasFilters && not scale.IsCopula

        let whole () : Result<ModelRows, VineError> =
            result {
                do!
                    requireNone ErrorKind.InvalidData [
                        for name in Option.toList options.Weights do
                            if
                                Names.tryFind table.Names name
                                |> Option.exists (fun place -> table.AllLevels[place].IsSome)
                            then
                                $"column '{name}' holds text, and cannot weigh the rows"
                    ]

                let! coded =
                    ModelTable.coded
                        withMargins
                        (if scale.IsCopula then JointModel.ofMixture model.Copula else model)
                        table

                let! moved = Detrended.Of (if scale.IsCopula then None else model.History.Trend) coded
                let! rows = moved.Table.Use(isSeries || scale.IsPrices, read execution options scale withMargins model)

                let marginLogs (variable: int) : Result<float[], VineError> =
                    rows.MarginLogs variable
                    |> Result.map (moved.LogDensities model.Copula.Names[variable] rows.Values[variable])

                return { rows with MarginLogs = marginLogs }
            }

        match Series.ofModel model with
        | Ok series when isSeries ->
            Series.newDays Jumps.Real scale.IsPrices series table
            |> Result.bind (fun found ->
                if found.Rows = 0 then
                    whole ()
                elif options.Weights.IsSome then
                    refuse
                        ErrorKind.InvalidOption
                        "weights do not go with the days after a model's last, which each count once"
                elif withMargins || table.Rows - found.Rows < FewestSeen then
                    Ok(ofNewDays found)
                else
                    whole ()
                    |> Result.map (fun all ->
                        let later, seen = ofNewDays found, all.Rows - found.Rows

                        let join (early: LogitColumn) (late: LogitColumn) : LogitColumn =
                            LogitColumn(Array.append early.Logits[.. seen - 1] late.Logits)

                        {
                            all with
                                Columns = Array.map2 join all.Columns later.Columns
                                Seen = seen
                                Warnings = later.Warnings
                        }))
        | _ -> whole ()
        |> Result.map (fun rows ->
            if options.Scale.IsNone && model.FromPrices then
                {
                    rows with
                        Notes = "read as prices, as in the model's fit; --scale raw takes returns" :: rows.Notes
                }
            else
                rows)
