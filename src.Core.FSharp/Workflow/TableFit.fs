namespace VineFunctional.Core

/// The margins and the copula of some rows: all of a table's, or those of a fold or a resample.
[<NoEquality; NoComparison>]
type internal TableFit = {
    /// With the families that the margins bring.
    Options: ModelOptions
    /// The rows on the copula scale.
    Data: CopulaData
    /// The same as the copula's fit saw them.
    Seen: CopulaData
    Filters: FilterFit option
    Margins: MarginFit option
    Fit: CopulaFit
    /// Without groups, rules or a trend.
    Model: JointModel
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal TableFit =
    /// The data on the copula scale, with its filters or its margins.
    let toCopulaScale
        (execution: Execution)
        (options: ModelOptions)
        (arePrices: bool, levelsOf: string -> string[] option)
        (table: CopulaData, weights: float list option)
        : Result<CopulaData * FilterFit option * MarginFit option, VineError> =
        match options.Scale, options.Filters with
        | InputScale.Copula, _ ->
            CopulaData.checkUncensored table
            |> Result.bind (fun () -> CopulaData.checkUniform table)
            |> Result.bind (fun () ->
                weights |> Option.fold (fun _ given -> CopulaData.withWeights given table) (Ok table))
            |> Result.map (fun data -> data, None, None)
        | _, Some filter ->
            Filter.ofSettled execution (filter, None) arePrices true table
            |> Result.map (fun found -> found.Data, Some found, None)
        | _, None ->
            TableMargins.requests options levelsOf table.Names
            |> Result.bind (fun requests -> Margins.ofRequests execution arePrices weights requests table)
            |> Result.bind (ObservedMargins.run (Execution.silent execution) options)
            |> Result.map (fun found -> found.Data, None, Some found)

    /// Fits the copula, and joins it to the filters or the margins.
    let run
        (execution: Execution)
        (asked: ModelOptions)
        (data: CopulaData, filters: FilterFit option, margins: MarginFit option)
        : Result<TableFit, VineError> =
        let options = asked |> ModelOptions.withHurdles (margins |> Option.map _.Margins |> Option.defaultValue [||])
        let seen = Option.bind (TableMargins.forCopula options) margins

        result {
            let! found = CopulaFit.run execution options (defaultArg seen data)
            let fit = if seen.IsSome then CopulaFit.scoredOn (Execution.silent execution) data found else found

            let! model =
                match filters, margins with
                | Some own, _ -> JointModel.withFilters own (JointModel.ofMixture fit.Copula)
                | _, Some own -> JointModel.withMargins own (JointModel.ofMixture fit.Copula)
                | None, None -> Ok(JointModel.ofMixture fit.Copula)

            return {
                Options = options
                Data = data
                Seen = defaultArg seen data
                Filters = filters
                Margins = margins
                Fit = fit
                Model = model
            }
        }

    /// The margins of a fit that may have rules and groups.
    let plainMargins (fit: TableFit) : MarginFit option =
        fit.Margins
        |> Option.filter (fun _ ->
            fit.Options.MarginKind.IsAuto
            && not fit.Options.FollowsTime
            && fit.Options.TrendColumn.IsNone
            && fit.Model.Margins.Length = fit.Data.Dimension)

    let groups (execution: Execution) (inBlocks: bool) (fit: TableFit) : RowGroup[] =
        plainMargins fit
        |> Option.filter (fun _ -> fit.Model.Copula.First.FactorCount = 0)
        |> Option.fold (fun _ -> Grouping.run execution inBlocks fit.Model) [||]
