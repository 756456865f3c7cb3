namespace VineFunctional.Core

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module JointModel =
    /// The mixture with uniform margins.
    let ofMixture (copula: Mixture) : JointModel =
        JointModel(copula, Array.create copula.Dimension (Margin.Uniform false), false)

    /// The vine with uniform margins.
    let ofVine (vine: Vine) : JointModel = ofMixture (Mixture.ofVine vine)

    /// The model and each of its resamples after the same change.
    let internal mapAll (change: JointModel -> JointModel) (model: JointModel) : JointModel =
        let own = change model
        let resamples = [| for resample in model.Resamples -> (change resample).AsResample |]
        JointModel(own.Copula, own.Margins, own.FromPrices, { own.History with Resamples = resamples })

    /// A model of the copula alone after a change, such as `id` for none. Its resamples are changed alike.
    let toCopula (change: Mixture -> Mixture) (model: JointModel) : JointModel =
        mapAll (_.Copula >> change >> ofMixture) model

    /// The model's copula with those of the margins of `data` that its variables have.
    let private joining
        (holder: string)
        (data: CopulaData)
        (margins: Margin[])
        (fromPrices: bool)
        (model: JointModel)
        : Result<JointModel, VineError> =
        Names.locate holder (model.Copula.Dimension, model.Copula.First.GivenNames) (data.Dimension, data.GivenNames)
        |> Result.map (fun places -> JointModel(model.Copula, Array.map (Array.get margins) places, fromPrices))

    /// The model's copula with these filters as its margins.
    let withFilters (filters: FilterFit) (model: JointModel) : Result<JointModel, VineError> =
        let margins = [| for series in filters.Series -> Margin.ArmaGarch series.Filter |]
        joining "the filtered data" filters.Data margins filters.FromPrices model

    /// The model's copula with these margins.
    let withMargins (margins: MarginFit) (model: JointModel) : Result<JointModel, VineError> =
        joining "the margins' data" margins.Data margins.Margins margins.FromPrices model

    /// The distribution of the next period's returns: these filters, joined by a vine of their residuals.
    let ofFilters (filters: FilterFit) (vine: Vine) : Result<JointModel, VineError> = withFilters filters (ofVine vine)

    /// The model with margins of your own for the variables of these names. The others keep theirs. It has no
    /// groups or rules.
    let withOwnMargins (margins: (string * OwnMargin) seq) (model: JointModel) : Result<JointModel, VineError> =
        margins
        |> traverse (fun (name, own) ->
            Names.placeOf model.Copula.Names name |> Result.map (fun place -> place, Margin.ofOwn own))
        |> Result.map (fun changes ->
            model
            |> mapAll (fun own ->
                let all =
                    changes |> Array.fold (fun all (place, margin) -> Array.updateAt place margin all) own.Margins

                let moves (name: string, _: Slope, _: Margin) : bool =
                    Trend.canMove all[List.findIndex ((=) name) own.Copula.Names]

                let trend =
                    own.History.Trend |> Option.map (fun kept -> { kept with Slopes = List.filter moves kept.Slopes })

                JointModel(
                    own.Copula,
                    all,
                    own.FromPrices,
                    { own.History with Trend = trend; Groups = [||]; Rules = [||] }
                )))

    /// The model at another time of its trend, which may lie beyond its data. A model without a trend is refused.
    let atTime (time: float) (model: JointModel) : Result<JointModel, VineError> =
        match model.History.Trend |> Option.map (fun trend -> { trend with Now = time }) with
        | None -> refuse ErrorKind.Mismatch "the model's margins do not move with time; fit it with a trend (--trend)"
        | Some trend ->
            Trend.marginsNow trend model.Copula.Names model.Margins
            |> Result.map (fun margins ->
                JointModel(model.Copula, margins, model.FromPrices, { model.History with Trend = Some trend }))

    /// The model for tables in which these columns mark the censored values. An unknown variable is refused.
    let withCensoring (censoring: Censoring seq) (model: JointModel) : Result<JointModel, VineError> =
        censoring
        |> traverse (fun own ->
            Names.placeOf model.Copula.Names own.Variable
            |> Result.map (fun place -> { own with Variable = model.Copula.Names[place] }))
        |> Result.map (fun all ->
            JointModel(
                model.Copula,
                model.Margins,
                model.FromPrices,
                { model.History with Censoring = List.ofArray all }
            ))

    let private levelOf (model: JointModel) (place: int) (x: float) : float =
        model.Parts
        |> Array.sumBy (fun (weight, part) -> weight * MarginValues.levelOf part.Margins[place] x)

    /// P(X <= x) under one variable's margin. A filter's is that of the next period. An unknown name is refused, as is a
    /// value that is NaN or beyond the end of an estimated margin.
    let cdf (name: string) (x: float) (model: JointModel) : Result<float, VineError> =
        result {
            let! place = Names.placeOf model.Copula.Names name

            do!
                require (not (System.Double.IsNaN x)) ErrorKind.InvalidData (fun () ->
                    $"the value of '{name}' is missing")

            do! MarginQuestions.checkReach name model.Margins[place] (-infinity, x)
            do! MarginQuestions.checkReach name model.Margins[place] (System.Math.BitDecrement x, infinity)

            return levelOf model place x
        }

    /// A quantile of one variable's margin, at a level strictly between 0 and 1.
    let quantile (name: string) (level: float) (model: JointModel) : Result<float, VineError> =
        result {
            let! place = Names.placeOf model.Copula.Names name
            do! MarginQuestions.checkLevels [| level |]

            let own =
                model.Parts
                |> Array.map (fun (_, part) -> (MarginValues.quantiles part.Margins[place] [| level |])[0])

            // A mixture's quantile lies between those of its parts.
            let rec narrowed (low: float) (high: float) : float =
                let middle = 0.5 * low + 0.5 * high

                if not (low < middle && middle < high) then high
                elif levelOf model place middle >= level then narrowed low middle
                else narrowed middle high

            let found = narrowed (System.Math.BitDecrement(Array.min own)) (Array.max own)
            let margin = model.Margins[place]

            if own.Length > 1 && Margin.isDiscrete margin then
                // A rounded margin steps up half way between its values.
                let nearest = (MarginValues.quantiles margin [| MarginValues.levelOf margin found |])[0]
                return if MarginQuestions.hasMass margin nearest then nearest else found
            else
                return found
        }

    /// Replaces each column of levels by its margin's quantiles, one at a time so that the table is not held twice.
    let private intoValues (execution: Execution) (model: JointModel) (columns: float[][]) : float[][] =
        Execution.iter execution columns.Length (fun variable ->
            columns[variable] <- MarginValues.quantiles model.Margins[variable] columns[variable])

        columns

    /// The margins' quantiles at rows on the copula scale, as one array for each of the vine's variables.
    let valuesOf (execution: Execution) (model: JointModel) (data: CopulaData) : Result<float[][], VineError> =
        Evaluation.columnsFor model.Copula.First data
        |> Result.map (fun levels -> intoValues execution model (Array.init levels.Dimension levels.Column))

    /// Rows that may break the model's rules.
    let internal drawn (execution: Execution) (options: SimulationOptions) (rows: int) (model: JointModel) : float[][] =
        let run = if model.Parts.Length > 1 then Execution.silent execution else execution

        ModelDraws.mixed options rows (Array.map fst model.Parts) (fun index own count ->
            let part = snd model.Parts[index]

            intoValues
                (Execution.part 0.8 1.0 run)
                part
                (certain (Mixture.sample (Execution.part 0.0 0.8 run) own count part.Law)).Columns)

    /// Those rows of `draw` that keep the model's rules, given what is known of each variable.
    let internal keeping
        (execution: Execution)
        (options: SimulationOptions, rows: int)
        (known: int -> Known)
        (model: JointModel)
        (draw: Execution -> SimulationOptions -> int -> float[][])
        : Result<float[][], VineError> =
        let admits (variable: int) (x: float) : bool =
            match known variable with
            | Known.Within(low, high) -> low < x && x <= high
            | _ -> true

        // A variable of which something is known applies to the row.
        let applies (row: float[]) : bool =
            Seq.forall
                (fun variable -> (known variable).IsUnknown || not (System.Double.IsNaN row[variable]))
                (seq { 0 .. row.Length - 1 })

        if model.History.Rules.Length = 0 then
            Ok(draw execution options rows)
        else
            let keeps = RowRule.keeper model.History.Rules model.Margins (known >> _.IsExactly >> not) admits

            match
                ModelDraws.kept options rows (fun row -> keeps row && applies row) (draw (Execution.silent execution))
            with
            | Some columns ->
                execution.Progress 1.0
                Ok columns
            | None ->
                let rules = model.History.Rules |> Array.filter (fun rule -> (RowRule.variables rule).Length > 1)
                let names = Array.ofList model.Copula.Names

                let listed =
                    Display.first
                        "rules"
                        (RowRule.describe names model.Margins)
                        (if rules.Length > 0 then rules else model.History.Rules)

                refuse
                    ErrorKind.InvalidData
                    $"""hardly any draw with what is given keeps the rules of the model's data: {String.concat "; " listed}"""

    /// Rows on the margins' scale, as one array for each variable. With filters, each row is one draw of the next
    /// period's returns. They keep the model's rules, so a variable is NaN in the rows to which it does not apply.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (model: JointModel)
        : Result<float[][], VineError> =
        Simulation.check options rows
        |> Result.bind (fun () ->
            keeping execution (options, rows) (fun _ -> Known.Unknown) model (fun run own count ->
                drawn run own count model))
