namespace VineFunctional.Core

/// From a table to a model in one call: what `vine fit` does, with its defaults.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ModelFit =
    /// Raw values with auto margins, and the copula that held-out rows choose.
    let defaults: ModelOptions = {
        Scale = InputScale.Auto
        MarginKind = MarginKind.Auto
        ColumnMargins = []
        OwnMargins = []
        TailShare = None
        DiscreteColumns = []
        ColumnBounds = []
        WeightColumn = None
        TrendColumn = None
        Censoring = []
        Filters = None
        NoFilter = false
        Jumps = Jumps.Refuse
        NewestFirst = None
        Decluster = None
        Method = FitMethod.Auto true
        VineOptions = FitOptions.defaults
        StructureOf = None
        GivenColumns = []
        FitJointly = false
        StandardErrors = false
        Validation = None
    }

    /// The variables, and the weights that are one of the table's columns.
    let private withoutWeights
        (options: ModelOptions)
        (table: CopulaData)
        : Result<CopulaData * float list option, VineError> =
        match options.WeightColumn with
        | None -> Ok(table, None)
        | Some name ->
            result {
                let! place = Names.placeOf table.Names name
                let! weights = CopulaData.weightsIn place table

                do!
                    require (table.Dimension > 1) ErrorKind.InvalidData (fun () ->
                        "the table has no column but its weights")

                return table.Without place, Some(List.ofArray weights)
            }

    /// The data on the copula scale, with its filters or its margins.
    let private toCopulaScale
        (execution: Execution)
        (options: ModelOptions)
        (levelsOf: string -> string[] option)
        (table: CopulaData, weights: float list option)
        : Result<CopulaData * FilterFit option * MarginFit option, VineError> =
        match options.Scale, options.Filters with
        | InputScale.Copula, _ ->
            CopulaData.checkUncensored table
            |> Result.bind (fun () -> CopulaData.checkUniform table)
            |> Result.bind (fun () ->
                weights |> Option.fold (fun _ given -> CopulaData.withWeights given table) (Ok table))
            |> Result.map (fun data -> data, None, None)
        | scale, Some filter ->
            Filter.ofSettled execution filter scale.IsPrices true table
            |> Result.map (fun found -> found.Data, Some found, None)
        | scale, None ->
            TableMargins.requests options levelsOf table.Names
            |> Result.bind (fun requests -> Margins.ofRequests execution scale.IsPrices weights requests table)
            |> Result.bind (ObservedMargins.run (Execution.silent execution) options)
            |> Result.map (fun found -> found.Data, None, Some found)

    let private whenSome (option: 'T option) (work: 'T -> Result<'U, VineError>) : Result<'U option, VineError> =
        option |> Option.fold (fun _ value -> Result.map Some (work value)) (Ok None)

    /// The cross-validation, if one was asked for, and its warnings. A fold that fails must not cost the fit.
    let internal validated
        (execution: Execution)
        (options: ModelOptions)
        (data: CopulaData)
        : Validation option * string list =
        let refit (share: Execution) (rows: CopulaData) : Result<Mixture, VineError> =
            CopulaFit.run share options rows |> Result.map _.Copula

        match options.Validation with
        | None -> None, []
        | Some folds ->
            match CrossValidation.run execution folds refit data with
            | Ok found -> Some found, (if folds.InTimeOrder then [] else Folds.orderWarnings data)
            | Error error -> None, [ $"the fit could not be cross-validated: {error.Message}" ]

    let private ofColumns
        (execution: Execution)
        (options: ModelOptions)
        (levelsOf: string -> string[] option)
        (notes: string list)
        (history: History, trendOf: JointModel -> Trend option, hasDates: bool, seeksGroups: bool)
        (table: CopulaData)
        : Result<ModelFit, VineError> =
        // Each step's rough share of the time: margins, the fit, standard errors, and the folds.
        let ends =
            [|
                (if options.Filters.IsSome then 1.0 else 0.05)
                1.0
                (if options.StandardErrors then 1.0 else 0.0)
                options.Validation |> Option.fold (fun _ own -> float (max 0 own.Folds)) 0.0
            |]
            |> Array.scan (+) 0.0

        let step (index: int) : Execution = Execution.part (ends[index] / ends[4]) (ends[index + 1] / ends[4]) execution

        result {
            let! data, filters, margins =
                withoutWeights options table |> Result.bind (toCopulaScale (step 0) options levelsOf)

            let options =
                options |> ModelOptions.withHurdles (margins |> Option.map _.Margins |> Option.defaultValue [||])

            let! _ = whenSome options.Validation (fun folds -> CrossValidation.check folds data)
            let ranked = margins |> Option.filter (fun _ -> options.FitsRanks) |> Option.map TableMargins.ranks
            let! found = CopulaFit.run (step 1) options (defaultArg ranked data)

            let fit =
                if ranked.IsSome then
                    CopulaFit.scoredOn (Execution.silent execution) data found
                else
                    found

            let! joined =
                match filters, margins with
                | Some own, _ -> JointModel.withFilters own (JointModel.ofMixture fit.Copula)
                | _, Some own -> JointModel.withMargins own (JointModel.ofMixture fit.Copula)
                | None, None -> Ok(JointModel.ofMixture fit.Copula)

            let persistence, drift = if filters.IsSome then None, None else Declustering.dependenceOnOrder margins data

            let doubts =
                List.distinct [
                    yield! history.Warnings
                    yield! margins |> Option.toList |> List.collect _.Warnings
                    yield! filters |> Option.toList |> List.collect _.Warnings
                    yield! fit.Warnings
                ]

            let own =
                margins
                |> Option.filter (fun _ ->
                    options.MarginKind.IsAuto
                    && not options.FollowsTime
                    && options.TrendColumn.IsNone
                    && joined.Margins.Length = data.Dimension)

            let model =
                JointModel(
                    joined.Copula,
                    joined.Margins,
                    joined.FromPrices,
                    {
                        history with
                            Persistence = persistence
                            Drift = drift
                            Trend = trendOf joined
                            Warnings = doubts
                            Rules =
                                own
                                |> Option.filter (fun _ -> joined.Copula.Names = data.Names)
                                |> Option.fold (fun _ all -> RuleSearch.run execution all.Margins all.Values) [||]
                            Groups =
                                own
                                |> Option.filter (fun _ -> seeksGroups && joined.Copula.First.FactorCount = 0)
                                |> Option.fold (fun _ -> Grouping.run execution (hasDates || persistence.IsSome) joined) [||]
                    }
                )

            let! errors =
                whenSome (Option.filter (fun _ -> options.StandardErrors) fit.Summary) (fun summary ->
                    StandardErrors.ofVine
                        (step 2)
                        { Joint = options.FitJointly; FromRanks = not options.Scale.IsCopula }
                        summary.Vine
                        data)

            let validation, warnings = validated (step 3) options (defaultArg ranked data)

            return
                ModelFit(
                    options,
                    options.FollowsTime || hasDates,
                    execution.Threads,
                    model,
                    data,
                    { fit with Warnings = List.distinct (doubts @ warnings) },
                    filters,
                    errors,
                    validation,
                    notes @ List.collect TableMargins.notes (Option.toList margins)
                )
        }

    /// Groups have margins and vines of their own choice, so any option about those rules them out.
    let private seeksGroups (options: ModelOptions) (data: CopulaData) : bool =
        options.Method = defaults.Method
        && { options.VineOptions with Criterion = FitOptions.defaults.Criterion } = FitOptions.defaults
        && options.ColumnMargins |> List.forall (fun (_, kind) -> kind.IsCategory || kind.IsDiscrete)
        && options.OwnMargins.IsEmpty
        && options.GivenColumns.IsEmpty
        && options.StructureOf.IsNone
        && not (options.FitJointly || options.StandardErrors || data.HasIntervals)
        && data.Dimension >= 2
        && data.Dimension <= Grouping.Widest

    /// The fit by the method that is asked for, with groups only if `mayGroup` is set.
    let internal fitted
        (mayGroup: bool)
        (execution: Execution)
        (asked: ModelOptions)
        (given: RawTable)
        : Result<ModelFit, VineError> =
        let options =
            if ModelOptions.wantsFilters asked && given.Rows >= ModelOptions.FewestPrices then
                { asked with Filters = Some Filter.defaults }
            else
                ModelOptions.withScale InputScale.Raw asked

        ModelOptions.check options
        |> Result.bind (fun () ->
            let table, notes = TableMargins.variables options given

            CopulaFit.checkWidth options table.Columns.Length
            |> Result.bind (fun () -> TableMargins.censored options table)
            |> Result.bind (TrendFit.detrend execution options)
            |> Result.map (fun (steady, trendOf, slopes) -> steady, trendOf, notes @ slopes))
        |> Result.bind (fun (table, trendOf, notes) ->
            let levels = Map(Seq.zip table.Names table.AllLevels)
            let timed = if options.FollowsTime || table.HasDates then ModelOptions.inBlocks options else options

            let ofRows (doubts: string list) (rows: CopulaData) : Result<ModelFit, VineError> =
                result {
                    let days = options.Decluster |> Option.bind (fun _ -> Declustering.unevenDays table)

                    let! events =
                        whenSome options.Decluster (fun own ->
                            CopulaData.checkUncensored rows
                            |> Result.bind (fun () -> Declustering.events own days rows))

                    let history = {
                        History.none with
                            Warnings = [
                                yield! doubts
                                if days.IsSome then
                                    "the step between the dates changes, so this model's blocks and quiet spells count days, not rows"
                            ]
                            LastDate =
                                options.Filters |> Option.bind (fun _ -> table.DatesFromOldest()) |> Option.map _.Last
                            RowsPerEvent = Option.map snd events
                            Censoring = options.Censoring
                    }

                    let counted = [
                        if ModelOptions.wantsFilters options then
                            $"{table.Rows} prices are too few for filters, so the model has constant margins"
                        for own, each in Option.toList events do
                            let unit = if days.IsSome then "days" else "rows"
                            $"the rows were declustered into {own.Rows} events, one in {Display.number each} {unit}"
                        for place in options.WeightColumn |> Option.bind (Names.tryFind rows.Names) |> Option.toList do
                            if CopulaData.areSurveyWeights place rows then
                                $"the weights in '{rows.Names[place]}' are taken as relative, since such finely measured rows cannot each have been seen that often"
                    ]

                    let levelsOf (name: string) : string[] option = Option.flatten (levels.TryFind name)
                    let data = events |> Option.fold (fun _ -> fst) rows

                    return!
                        ofColumns
                            execution
                            timed
                            levelsOf
                            (notes @ counted)
                            (history, trendOf, table.HasDates, mayGroup && seeksGroups options data)
                            data
                }

            Prices.settle (ModelOptions.reading asked) table ofRows)

    /// By how much the other variables raise the response's log density in a row, on average over some of the table's rows.
    let private gainOn
        (execution: Execution)
        (response: string)
        (table: RawTable)
        (model: JointModel)
        : Result<float, VineError> =
        result {
            let! coded = ModelTable.coded false model table
            let! place = Names.placeOf model.Copula.Names response
            let rows, places = CheckedRows.spread 200 coded.Rows, Array.choose id (ModelTable.places model coded)
            let columns = places |> Array.map (fun own -> Array.map (Array.get coded.Columns[own]) rows)

            let total (own: float[][]) : Result<float, VineError> =
                RawTable(model.Copula.First.GivenNames, own, Array.map Margin.levels model.Margins)
                |> RowScores.ofTable execution RowOptions.defaults false model
                |> Result.map _.LogLikelihood

            let! known = total columns
            let! unknown = total (Array.updateAt place (Array.create rows.Length nan) columns)
            return (known - unknown) / float rows.Length
        }

    /// A model with groups has many more parameters than a regression, so on its own rows it must lead by this much a row.
    [<Literal>]
    let private ClearLead = 0.25

    /// Puts the table on the copula scale, fits its copula, and joins that to the margins. With auto margins it also finds
    /// the rules that all rows keep, and by default any groups that held-out rows bear out. A regression gives way to a
    /// model with groups that predicts its response far better. It is refused if the options contradict each other, or the
    /// table does not suit them.
    let ofTable (execution: Execution) (asked: ModelOptions) (given: RawTable) : Result<ModelFit, VineError> =
        let joint, quiet = { asked with Method = defaults.Method }, Execution.silent execution

        let orGroups (response: string) (fit: ModelFit) : ModelFit =
            match fitted true quiet joint given with
            | Ok whole when not whole.Model.Groups.IsEmpty ->
                match gainOn quiet response given whole.Model, gainOn quiet response given fit.Model with
                | Ok grouped, Ok plain when grouped > plain + ClearLead -> whole
                | _ -> fit
            | _ -> fit

        fitted true execution asked given
        |> Result.map (fun fit ->
            match asked.Method with
            | FitMethod.Regression response when
                asked.MarginKind.IsAuto
                && fit.Options.HasOwnMargins
                && not fit.Options.FollowsTime
                && seeksGroups joint fit.Data
                ->
                orGroups response fit
            | _ -> fit)
