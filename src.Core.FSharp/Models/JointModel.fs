namespace VineFunctional.Core

/// A joint distribution on the data's own scale: a vine or a mixture of vines, and one margin for each variable.
[<Sealed>]
type JointModel internal (copula: Mixture, margins: Margin[], fromPrices: bool, history: History) =
    let law =
        lazy
            (match Array.map MarginValues.atoms margins with
             | atoms when Array.forall Option.isNone atoms -> copula
             | atoms -> Mixture(copula.Weights, copula.Vines |> Array.map _.WithAtoms(atoms)))

    internal new(copula: Mixture, margins: Margin[], fromPrices: bool) =
        JointModel(copula, margins, fromPrices, History.none)

    internal new(vine: Vine, margins: Margin[], fromPrices: bool) = JointModel(Mixture.ofVine vine, margins, fromPrices)

    /// The copula, of any model.
    member _.Copula: Mixture = copula

    /// The copula of a model with a single vine. For a mixture of several it raises an InvalidOperationException.
    member _.Vine: Vine =
        Mixture.onlyVine "JointModel.Vine" copula
        |> Result.defaultWith (fun error -> invalidOp $"{error}; use Copula")

    /// Whether it was fitted to prices, so that its margins describe their log returns.
    member _.FromPrices: bool = fromPrices

    /// Whether it is more than a copula, whose margins are all uniform.
    member _.HasMargins: bool =
        fromPrices
        || margins |> Array.exists (fun margin -> not margin.IsUniform || Margin.isDiscrete margin)

    /// Each variable's kind of margin, or its family, with the parameters of a parametric one or a filter by name.
    member _.Summaries: (string * (string * float) list) list = [ for margin in margins -> Margin.summary margin ]

    /// Each variable's filter, if that is its margin.
    member _.Filters: Garch option list = [
        for margin in margins do
            match margin with
            | Margin.ArmaGarch filter -> Some filter
            | _ -> None
    ]

    /// Each variable's texts, if it is a category of text. Its value in a row is the place of its text, from 0.
    member _.Levels: string list option list = [
        for margin in margins -> Margin.levels margin |> Option.map List.ofArray
    ]

    /// What the fit found doubtful, in plain words. It is saved with the model, and holds for all its answers.
    member _.Warnings: string list = history.Warnings

    /// The columns that mark censored values, in any table that has them.
    member _.Censoring: Censoring list = history.Censoring

    /// If its margins have a trend, the column of times and the time that it describes. Dates count in years.
    member _.Time: (string * float) option = history.Trend |> Option.map (fun trend -> trend.TimeColumn, trend.Now)

    /// The copula as its questions run it: a discrete value conditions the other variables by its whole interval, as
    /// in the fit.
    member internal _.Law: Mixture = law.Value

    member internal _.History: History = history

    /// Whether its margins are filters, which read rows in the order of time.
    member internal _.HasFilters: bool = margins |> Array.exists _.IsArmaGarch

    /// In the order of the vine's variables.
    member internal _.Margins: Margin[] = margins

    override _.ToString() : string =
        Display.lines [
            copula.ToString()
            yield! MarginText.table copula.Names margins
            yield! Display.warnings history.Warnings
        ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module JointModel =
    /// The mixture with uniform margins.
    let ofMixture (copula: Mixture) : JointModel =
        JointModel(copula, Array.create copula.Dimension (Margin.Uniform false), false)

    /// The vine with uniform margins.
    let ofVine (vine: Vine) : JointModel = ofMixture (Mixture.ofVine vine)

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

    /// The model with margins of your own for the variables of these names. The others keep theirs.
    let withOwnMargins (margins: (string * OwnMargin) seq) (model: JointModel) : Result<JointModel, VineError> =
        margins
        |> traverse (fun (name, own) ->
            Names.placeOf model.Copula.Names name |> Result.map (fun place -> place, Margin.ofOwn own))
        |> Result.map (Array.fold (fun all (place, margin) -> Array.updateAt place margin all) model.Margins)
        |> Result.map (fun all ->
            let moves (name: string, _: Slope, _: Margin) : bool =
                Trend.canMove all[List.findIndex ((=) name) model.Copula.Names]

            let trend =
                model.History.Trend |> Option.map (fun own -> { own with Slopes = List.filter moves own.Slopes })

            JointModel(model.Copula, all, model.FromPrices, { model.History with Trend = trend }))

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
            return MarginValues.levelOf model.Margins[place] x
        }

    /// A quantile of one variable's margin, at a level strictly between 0 and 1.
    let quantile (name: string) (level: float) (model: JointModel) : Result<float, VineError> =
        result {
            let! place = Names.placeOf model.Copula.Names name
            do! MarginQuestions.checkLevels [| level |]
            return (MarginValues.quantiles model.Margins[place] [| level |])[0]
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

    /// Rows on the margins' scale, as one array for each variable. With filters, each row is one draw of the next
    /// period's returns. For continuous variables they are the margins' quantiles at the rows of `Mixture.sample`.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (model: JointModel)
        : Result<float[][], VineError> =
        Mixture.sample (Execution.part 0.0 0.8 execution) options rows model.Law
        |> Result.map (fun levels -> intoValues (Execution.part 0.8 1.0 execution) model levels.Columns)
