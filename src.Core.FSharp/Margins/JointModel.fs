namespace VineFunctional.Core

/// A joint distribution on the data's own scale: a vine, and one margin for each of its variables.
[<Sealed>]
type JointModel internal (vine: Vine, margins: Margin[], fromPrices: bool) =
    /// The copula.
    member _.Vine: Vine = vine

    /// Whether it was fitted to prices, so that its margins describe their log returns.
    member _.FromPrices: bool = fromPrices

    /// Whether it puts data on the copula scale by ranks, and not by kernel or parametric margins.
    member _.RanksData: bool = margins |> Array.forall (fun margin -> not (margin.IsKernel || margin.IsParametric))

    /// Whether its margins are filters, which read rows in the order of time.
    member internal _.HasFilters: bool = margins |> Array.exists _.IsArmaGarch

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

    /// These margins, joined by a vine of some or all of their variables.
    let ofMargins (margins: MarginFit) (vine: Vine) : Result<JointModel, VineError> =
        Names.locate
            "the margins' data"
            (vine.Dimension, vine.GivenNames)
            (margins.Data.Dimension, margins.Data.GivenNames)
        |> Result.map (fun places -> JointModel(vine, Array.map (Array.get margins.Margins) places, margins.FromPrices))

    /// The vine with uniform margins.
    let ofVine (vine: Vine) : JointModel = JointModel(vine, Array.create vine.Dimension (Margin.Uniform false), false)

    /// Values on the margins' scale, or with `fromPrices` prices whose log returns are, put on the copula scale as the
    /// fit did it. Kernel and parametric margins are applied. A filter takes rows oldest first, and ranks its residuals.
    /// Other columns are ranked. There is one weight a row, if any.
    let copulaOf
        (execution: Execution)
        (fromPrices: bool)
        (weights: float list option)
        (model: JointModel)
        (names: string seq)
        (columns: float[] seq)
        : Result<CopulaData, VineError> =
        result {
            let! given = CopulaData.ofColumns names columns |> Result.bind (Evaluation.matched model.Vine)
            let! table, counts = Margins.modelled fromPrices weights given
            return! Margin.toCopula execution counts model.Margins table
        }

    /// Replaces each column of levels by its margin's quantiles, one at a time so that the table is not held twice.
    let private intoValues (execution: Execution) (model: JointModel) (columns: float[][]) : float[][] =
        Execution.iter execution columns.Length (fun variable ->
            columns[variable] <- Margin.quantiles model.Margins[variable] columns[variable])

        columns

    /// The margins' quantiles at rows on the copula scale, as one array for each of the vine's variables.
    let valuesOf (execution: Execution) (model: JointModel) (data: CopulaData) : Result<float[][], VineError> =
        Evaluation.columnsFor model.Vine data
        |> Result.map (fun levels -> intoValues execution model (Array.init levels.Dimension levels.Column))

    /// Rows on the margins' scale, as one array for each variable. With filters, each row is one draw of the next
    /// period's returns. They are the margins' quantiles at the rows of `Simulation.sample`.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (model: JointModel)
        : Result<float[][], VineError> =
        Simulation.sample (Execution.part 0.0 0.8 execution) options rows model.Vine
        |> Result.map (fun levels -> intoValues (Execution.part 0.8 1.0 execution) model levels.Columns)
