namespace VineFunctional.Core

/// What a model was fitted to, from which the whole fit can be repeated on a part of the rows.
[<NoEquality; NoComparison>]
type internal FitSource = {
    Options: ModelOptions
    /// The variables with their weights, a row for each row of the copula's data. Filters have their whole series.
    Rows: CopulaData
    Levels: string[] option[]
    /// With a trend, each row's time and the last one.
    Times: (float[] * float) option
    /// Each filter's order, beyond which a part's does not go.
    Orders: int[]
    /// Set if groups are sought, to whether they are judged on blocks of rows.
    Groups: bool option
}

/// A model of some rows, which can put the others on its copula scale.
[<NoEquality; NoComparison>]
type internal PartFit = {
    Model: JointModel
    /// Its rows as its copula's fit saw them.
    Training: CopulaData
    /// For the rows that have these weights: their levels, and their log densities under its copula.
    HeldOut: float[] -> Result<CopulaData * float[], VineError>
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal PartFit =
    let private rowsOf (weights: float[]) : int[] =
        Array.init weights.Length id |> Array.filter (fun row -> weights[row] > 0.0)

    let private pick (weights: float[]) (data: CopulaData) : CopulaData =
        data.InRows(rowsOf weights, data.GivenWeights |> Option.map (fun _ -> weights))

    /// The slopes that some rows have, and all rows as they would then be at the last time.
    let private detrended
        (execution: Execution)
        (source: FitSource)
        (levelsOf: string -> string[] option)
        (weights: float[])
        : Result<(string * Slope) list * CopulaData, VineError> =
        match source.Times with
        | None -> Ok([], source.Rows)
        | Some(times, last) ->
            TableMargins.requests source.Options levelsOf source.Rows.Names
            |> Result.map (fun requests ->
                let elapsed = times |> Array.map (fun time -> time - last)

                let slopes =
                    (pick weights source.Rows).Columns
                    |> TrendFit.slopes execution requests (Array.map (Array.get elapsed) (rowsOf weights))

                let moved (column: float[]) : Slope option -> float[] =
                    Option.fold (fun own slope -> Array.map2 slope.Move (Array.map (~-) elapsed) own) column

                [
                    for name, slope in Seq.zip source.Rows.Names slopes do
                        for own in Option.toList slope -> name, own
                ],
                CopulaData(source.Rows.GivenNames, Array.map2 moved source.Rows.Columns slopes))

    /// Ties among the values of a continuous variable are broken at random. A value that a margin has no place for is a gap.
    let private scored
        (execution: Execution)
        (fit: TableFit)
        (model: JointModel)
        (rows: CopulaData)
        : Result<CopulaData * float[], VineError> =
        let ofLevels (levels: CopulaData) : Result<CopulaData * float[], VineError> =
            let untied = TiedValues.broken (RandomStream.ofSeed 0L) levels
            Mixture.logDensities execution model.Copula untied |> Result.map (fun logs -> untied, logs)

        match fit.Margins with
        | None -> ofLevels rows
        | Some margins ->
            let values =
                rows.With(
                    Array.map2 ModelTable.possible margins.Margins rows.Columns,
                    rows.GivenLimits,
                    rows.GivenWeights
                )

            result {
                let! columns =
                    Array.zip values.Columns values.Intervals
                    |> Array.map3 MarginQuestions.observed (Array.ofList values.Names) margins.Margins
                    |> traverse id

                let levels = ModelRows.toCopulaData model { ModelRows.ofCopulaData values with Columns = columns }

                if model.Groups.IsEmpty then
                    return! ofLevels levels
                else
                    let! logs = GroupRows.copulaLogs execution model (Some values) columns
                    return levels, logs.Values
            }

    /// The whole fit to the rows that have these weights: any trend, the margins or filters, the copula and its groups. A
    /// resample has a stream, which draws its tails.
    let run
        (execution: Execution)
        (source: FitSource)
        (tails: RandomStream option)
        (weights: float[])
        : Result<PartFit, VineError> =
        let options, quiet = source.Options, Execution.silent execution
        let levels = Map(Seq.zip source.Rows.Names source.Levels)
        let levelsOf (name: string) : string[] option = levels[name]

        result {
            let! slopes, rows = detrended quiet source levelsOf weights

            let! all, scaled =
                match options.Filters with
                | Some filters ->
                    let part = Some(weights |> Array.map (fun weight -> weight > 0.0), source.Orders)

                    Filter.ofSettled quiet (filters, part) options.Scale.IsPrices true rows
                    |> Result.map (fun found ->
                        let own = Array.map Ranks.ofColumn (pick weights found.Data).Columns
                        found.Data, (CopulaData(rows.GivenNames, own), Some found, None))
                | None ->
                    let own = pick weights rows

                    (own.With(own.Columns, own.GivenLimits, None), Option.map List.ofArray own.GivenWeights)
                    |> TableFit.toCopulaScale quiet options (false, levelsOf)
                    |> Result.map (fun found -> rows, found)

            let! fit = TableFit.run execution options scaled

            let margins = (tails, fit.Margins) ||> Option.map2 (fun stream -> DrawnTails.ofMargins stream rows weights)
            let joined = JointModel(fit.Model.Copula, defaultArg margins fit.Model.Margins, false)

            let history = {
                History.none with
                    Groups = source.Groups |> Option.fold (fun _ inBlocks -> TableFit.groups quiet inBlocks fit) [||]
                    Trend =
                        (options.TrendColumn, source.Times)
                        ||> Option.map2 (fun column (_, last) -> TrendFit.trendOf (column, last) slopes joined)
            }

            let model = JointModel(joined.Copula, joined.Margins, false, history)

            return {
                Model = model
                Training = fit.Seen
                HeldOut = fun held -> scored quiet fit model (pick held all)
            }
        }

    /// The cross-validation of the whole fit, and its warnings. A fold that fails must not cost the fit. `subjects` has the
    /// rows of each subject, which a fold takes together.
    let validated
        (execution: Execution)
        (options: ValidationOptions)
        (source: FitSource, subjects: int[][] option)
        (data: CopulaData)
        : Validation option * string list =
        let folds = CrossValidation.foldsOf options

        let ofFold (share: Execution) (index: int) : Result<Fold * float[], VineError> =
            let held = Folds.heldWeights folds index subjects data

            result {
                let! part = run share source None (Array.map2 (-) (Folds.weightsOf data) held)
                let! rows, logs = part.HeldOut held
                return { Fold.Training = part.Training; Fold.HeldOut = rows }, logs
            }

        let bySubject = subjects |> Option.fold (fun _ all -> all.Length) options.Folds

        match
            require (bySubject >= options.Folds) ErrorKind.InvalidOption (fun () ->
                $"there are only {bySubject} subjects")
            |> Result.bind (fun () -> CrossValidation.ofFolds execution options ofFold data)
        with
        | Ok found -> Some found, (if options.InTimeOrder || subjects.IsSome then [] else Folds.orderWarnings data)
        | Error error -> None, [ $"the fit could not be cross-validated: {error.Message}" ]
