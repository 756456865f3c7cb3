namespace VineFunctional.Core

open System

/// Whether one of two models fits a table better. A statistic is positive when the first does.
type ModelComparison = {
    /// Vuong's test of the mean gain in log density.
    Vuong: Significance
    /// Clarke's test of the median gain.
    Clarke: Significance
    /// Whether the margins differ, so that their densities counted too.
    WithMargins: bool
    /// What puts the result in doubt, in plain words.
    Warnings: string list
}

/// Compares models on a table. A variable whose margin is the same in all of them counts by the copula alone. Any other
/// adds its margin's density, and is refused if one of the margins has none.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ModelComparison =
    let private isBare (model: JointModel) : bool = not model.FromPrices && model.Margins |> Array.forall _.IsUniform

    let private aligned (reference: JointModel) (model: JointModel) : Result<JointModel, VineError> =
        let variables (own: JointModel) : int * string[] option = own.Copula.Dimension, own.Copula.First.GivenNames

        result {
            let! copula = Mixture.alignedWith reference.Copula.First model.Copula
            let! places = Names.locate "the other model" (variables reference) (variables model)

            let permuted (margins: Margin[]) : Margin[] = Array.map (Array.get margins) places

            let! groups =
                model.History.Groups
                |> traverse (fun group ->
                    Mixture.alignedWith reference.Copula.First group.Copula
                    |> Result.map (fun own -> {
                        group with
                            RowGroup.Copula = own
                            RowGroup.Margins = permuted group.Margins
                    }))

            let historyOf (own: JointModel) : History = {
                own.History with
                    Groups = groups
                    Rules = [||]
                    Resamples = [||]
            }

            // A copula alone is judged with the margins of the others.
            return
                if isBare model then
                    JointModel(copula, reference.Margins, reference.FromPrices, historyOf reference)
                else
                    JointModel(copula, permuted model.Margins, model.FromPrices, historyOf model)
        }

    /// On every row that has any weight.
    let private areSame (weights: float[] option) (a: LogitColumn) (b: LogitColumn) : bool =
        let same (xs: float[]) (ys: float[]) : bool =
            Seq.init xs.Length id
            |> Seq.forall (fun row ->
                abs (xs[row] - ys[row]) <= 1e-9
                || (Double.IsNaN xs[row] && Double.IsNaN ys[row])
                || weights |> Option.exists (fun all -> all[row] = 0.0))

        same a.Logits b.Logits && same (defaultArg a.Lower a.Logits) (defaultArg b.Lower b.Logits)

    /// A probability and a density have different units, so their ratio means nothing.
    let private checkUnits (models: JointModel[]) (rows: ModelRows) (variable: int) : Result<unit, VineError> =
        let isMass (model: JointModel) (x: float) : bool = MarginQuestions.hasMass model.Margins[variable] x

        requireNone
            ErrorKind.Mismatch
            (seq {
                for x in Array.tryItem variable rows.Values |> Option.defaultValue [||] do
                    if
                        not (Double.IsNaN x)
                        && models |> Array.exists (fun model -> isMass model x <> isMass models[0] x)
                    then
                        $"the value {show x} of '{models[0].Copula.Names[variable]}' has a probability under one model and a density under another, which cannot be compared; fit both with the same kind of margin for it"
            })

    /// Each model's scores, whether margins count in them, and any warnings.
    let private scored
        (execution: Execution)
        (options: RowOptions)
        (given: JointModel[])
        (table: RawTable)
        : Result<Scored[] * bool * string list, VineError> =
        let named (index: int) (outcome: Result<'T, VineError>) : Result<'T, VineError> =
            if given.Length > 1 then within $"model {index + 1}" outcome else outcome

        let each (work: int -> Result<'T, VineError>) : Result<'T[], VineError> =
            traverse (fun index -> named index (work index)) (seq { 0 .. given.Length - 1 })

        result {
            do! require (given.Length > 0) ErrorKind.InvalidOption (fun () -> "there are no models to rank")

            let reference =
                given |> Array.maxBy (fun model -> not (isBare model), model.HasMargins, model.Copula.HasNames)

            let! models = each (fun index -> aligned reference given[index])

            do!
                require
                    (options.Scale.IsSome
                     || models |> Array.forall (fun model -> model.FromPrices = reference.FromPrices))
                    ErrorKind.Mismatch
                    (fun () -> "only some of the models were fitted to prices; say what the table holds (--scale)")

            let filtersOf (model: JointModel) : (string * (string * float) list) list =
                if model.HasFilters then model.Summaries else []

            let shareFilters =
                reference.HasFilters && models |> Array.forall (fun model -> filtersOf model = filtersOf reference)

            let! own =
                each (fun index ->
                    ModelRows.ofTable (Execution.silent execution) options (not shareFilters) models[index] table)

            // Filters give a density only to the days after their last, and all the models' rows end with the table's.
            let count = own |> Array.map _.Rows |> Array.min
            let rows = Array.map (ModelRows.last count) own

            let differing =
                Array.init reference.Copula.Dimension id
                |> Array.filter (fun variable ->
                    rows
                    |> Array.exists (fun other ->
                        not (areSame other.Weights other.Columns[variable] rows[0].Columns[variable])))

            do!
                require (differing.Length = 0 || not (Array.exists isBare given)) ErrorKind.Mismatch (fun () ->
                    $"model {Array.findIndex isBare given + 1} has no margins, and those of the others differ, so it cannot borrow them; leave it out")

            let score (index: int) : Result<Scored, VineError> =
                let share = Execution.nth index given.Length execution

                result {
                    let! margins = differing |> traverse rows[index].MarginLogs |> within "the models' margins differ"
                    let! copula = GroupRows.copulaLogs share models[index] rows[index].Source rows[index].Columns
                    let counts = differing |> Array.map (Array.get models[index].Margins >> Margin.parameterCount)

                    let slopes =
                        models[index].History.Trend
                        |> Option.filter (fun _ -> differing.Length > 0)
                        |> Option.toList
                        |> List.sumBy _.Slopes.Length

                    return {
                        Copula = given[index].Copula
                        Rows = { copula with Values = Array.fold (Array.map2 (+)) copula.Values margins }
                        Weights = rows[index].Weights
                        Parameters =
                            Mixture.parameterCount given[index].Copula
                            + Array.sum (Array.choose id counts)
                            + float slopes
                            + (given[index].History.Groups
                               |> Array.sumBy (fun group ->
                                   1.0
                                   + Mixture.parameterCount group.Copula
                                   + Array.sum (Array.choose Margin.parameterCount group.Margins)))
                        IsCounted = Array.forall Option.isSome counts
                    }
                }

            let! scores = each score
            let! _ = differing |> traverse (checkUnits models rows[0])

            let warnings = [
                yield! rows |> Seq.collect _.Warnings |> Seq.distinct
                if count < table.Rows - 1 then
                    $"only the last {count} of the {table.Rows} rows count, since the models have seen the others"
            ]

            return scores, differing.Length > 0, warnings
        }

    /// Vuong's and Clarke's tests that two models fit the table equally well, after the correction for their parameters.
    let compare
        (execution: Execution)
        (options: RowOptions)
        (correction: Correction)
        (first: JointModel)
        (second: JointModel)
        (table: RawTable)
        : Result<ModelComparison, VineError> =
        result {
            let! scores, withMargins, warnings = scored execution options [| first; second |] table
            let! gains = LikelihoodRatio.gains correction scores[0] scores[1]

            return {
                Vuong = LikelihoodRatio.vuongOf gains
                Clarke = LikelihoodRatio.clarkeOf gains
                WithMargins = withMargins
                Warnings = warnings
            }
        }

    /// The distance between two models' copulas, as `Distance.between` gives it. A mixture of vines has only the KL. It has an
    /// interval if either model has resamples.
    let distance
        (execution: Execution)
        (options: DistanceOptions)
        (reference: JointModel)
        (other: JointModel)
        : Result<Distance, VineError> =
        ModelDistance.between execution options reference other

    /// The models from the best to the worst: by their copulas' distance to independence, as in `ModelRanking.rank`, or
    /// where the margins differ, about which that says nothing, by the AIC of their whole densities.
    let rank
        (execution: Execution)
        (options: RowOptions)
        (distance: DistanceOptions)
        (models: JointModel seq)
        (table: RawTable)
        : Result<RankedModel list, VineError> =
        result {
            do! Distance.check distance

            let! scores, withMargins, warnings =
                scored (Execution.part 0.0 0.2 execution) options (Seq.toArray models) table

            return! ModelRanking.ofScores (Execution.part 0.2 1.0 execution) distance withMargins warnings scores
        }

    /// Tests whether the table comes from the model, as `GoodnessOfFit.test` does. With `Refit` the rows are those of the
    /// model's fit, and the test is of its copula. Without, they are new, and its margins are tested too.
    let testFit
        (execution: Execution)
        (options: RowOptions)
        (test: GoodnessOfFitOptions)
        (model: JointModel)
        (table: RawTable)
        : Result<Significance, VineError> =
        result {
            let! all = ModelRows.ofTable (Execution.silent execution) options false model table
            let rows = if test.Refit then all else ModelRows.last (all.Rows - all.Seen) all
            let levels = ModelRows.toCopulaData model rows
            do! table.Use(false, fun _ -> CopulaData.checkUncensored levels)
            let isUniform = (ModelRows.scaleOf options model).IsCopula
            let isRanked (margin: Margin) : bool = margin.IsEmpirical || margin.IsUniform || margin.IsArmaGarch

            if model.HasMargins && not isUniform && not test.Refit then
                // Values beyond a margin's reach share one level, which is no tie of the data's.
                let tied =
                    if model.HasFilters then
                        levels
                    else
                        levels.With(rows.Values, levels.GivenLimits, levels.GivenWeights)

                return! GoodnessOfFit.run execution { test with FromRanks = false } (Some tied) model.Copula levels
            else
                let data =
                    if isUniform then
                        levels.With(rows.Values, levels.GivenLimits, levels.GivenWeights)
                    else
                        Ranks.ofLevels levels

                do! table.Use(false, fun _ -> Fit.checkUsable data)
                do! GoodnessOfFit.check test model.Copula data

                // The samples are fitted on their ranks, so the data must be too.
                let copula =
                    if isUniform || data.HasGaps || Array.forall isRanked model.Margins then
                        model.Copula
                    else
                        Refit.members (Execution.silent execution) model.Copula data

                return! GoodnessOfFit.run execution { test with FromRanks = not isUniform } None copula data
        }
