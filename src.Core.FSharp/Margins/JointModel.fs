namespace VineFunctional.Core

/// How one variable passes between its own scale and the copula's.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Margin = ArmaGarch of Garch

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Margin =
    /// A whole column on the copula scale, treated as in the fit.
    let toUniform (margin: Margin) (values: float[]) : float[] =
        match margin with
        | Margin.ArmaGarch filter -> Ranks.ofColumn (Garch.residuals filter values)

    let quantiles (margin: Margin) (levels: float[]) : float[] =
        match margin with
        | Margin.ArmaGarch filter -> Garch.nextReturns filter levels

/// A joint distribution on the data's own scale: a vine, and one margin for each of its variables.
[<Sealed>]
type JointModel internal (vine: Vine, margins: Margin[], fromPrices: bool) =
    /// The copula.
    member _.Vine: Vine = vine

    /// Whether it was fitted to prices, so that its margins describe their log returns.
    member _.FromPrices: bool = fromPrices

    /// In the order of the vine's variables.
    member internal _.Margins: Margin[] = margins

    override _.ToString() : string = $"{vine}, with margins"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module JointModel =
    /// The distribution of the next period's returns: these filters, joined by a vine of their residuals.
    let ofFilters (filters: FilterFit) (vine: Vine) : Result<JointModel, VineError> =
        let series = Array.ofList filters.Series

        Names.locate "the filtered data" (vine.Dimension, vine.GivenNames) (series.Length, filters.Data.GivenNames)
        |> Result.map (fun places ->
            JointModel(
                vine,
                places |> Array.map (fun place -> Margin.ArmaGarch series[place].Filter),
                filters.FromPrices
            ))

    let private ofTable
        (execution: Execution)
        (model: JointModel)
        (values: CopulaData)
        : Result<CopulaData, VineError> =
        Filter.checkReturns values
        |> Result.map (fun () ->
            let column (variable: int) : float[] = Margin.toUniform model.Margins[variable] values.Columns[variable]
            CopulaData(values.GivenNames, Execution.map execution values.Dimension column))

    /// Values on the margins' scale, put on the copula scale as the fit did it. A filter takes returns, oldest first,
    /// and ranks their residuals.
    let copulaOfValues
        (execution: Execution)
        (model: JointModel)
        (names: string seq)
        (columns: float[] seq)
        : Result<CopulaData, VineError> =
        CopulaData.ofColumns names columns
        |> Result.bind (Evaluation.columnsFor model.Vine)
        |> Result.bind (ofTable execution model)

    /// The same for the log returns of prices.
    let copulaOfPrices
        (execution: Execution)
        (model: JointModel)
        (names: string seq)
        (columns: float[] seq)
        : Result<CopulaData, VineError> =
        CopulaData.ofColumns names columns
        |> Result.bind (Evaluation.columnsFor model.Vine)
        |> Result.bind Ranks.logReturns
        |> Result.bind (ofTable execution model)

    /// Rows on the margins' scale, as one array for each variable. With filters, each row is one draw of the next
    /// period's returns. They are the margins' quantiles at the rows of `Simulation.sample`.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (model: JointModel)
        : Result<float[][], VineError> =
        Simulation.sample (Execution.part 0.0 0.8 execution) options rows model.Vine
        |> Result.map (fun levels ->
            let columns = levels.Columns

            Execution.iter (Execution.part 0.8 1.0 execution) columns.Length (fun variable ->
                columns[variable] <- Margin.quantiles model.Margins[variable] columns[variable])

            columns)
