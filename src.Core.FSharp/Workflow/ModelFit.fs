namespace VineFunctional.Core

/// From a table to a model in one call: what `vine fit` does, with its defaults.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ModelFit =
    /// Raw values with auto margins, and the copula that held-out rows choose.
    let defaults: ModelOptions = ModelOptions.defaults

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

    let private whenSome (option: 'T option) (work: 'T -> Result<'U, VineError>) : Result<'U option, VineError> =
        option |> Option.fold (fun _ value -> Result.map Some (work value)) (Ok None)

    /// What is known of the rows beside their values.
    [<NoEquality; NoComparison>]
    type private Setting = {
        LevelsOf: string -> string[] option
        Notes: string list
        Past: History
        /// With a trend, the slopes that were taken out of the rows, each row's time and the last one.
        Moving: ((string * Slope) list * float[] * float) option
        HasDates: bool
        SeeksGroups: bool
        Subjects: Lazy<(string * int[][]) option>
    }

    /// The rows from which a part can be fitted again. A regression's parts keep its variables and their order.
    let private sourceOf
        (asked: ModelOptions)
        (setting: Setting)
        (inBlocks: bool)
        (table: CopulaData)
        (fit: TableFit)
        : FitSource =
        let values = fit.Margins |> Option.fold (fun _ own -> own.Values) table
        let names = fit.Model.Copula.Names

        let has (name: string) : bool =
            Names.tryFind values.Names name
            |> Option.exists (fun place -> List.contains values.Names[place] names)

        let atOwnTimes (name: string) (column: float[]) : float[] =
            setting.Moving
            |> Option.bind (fun (slopes, times, last) ->
                List.tryFind (fst >> (=) name) slopes
                |> Option.map (fun (_, slope) -> Array.map2 (fun time -> slope.Move(time - last)) times column))
            |> Option.defaultValue column

        let places = Array.ofList names |> Array.map (Names.placeOf values.Names >> certain)

        let rows =
            values
                .With(
                    Array.map2 atOwnTimes (Array.ofList values.Names) values.Columns,
                    values.GivenLimits,
                    fit.Data.GivenWeights
                )
                .Only(places, fit.Model.Copula.First.GivenNames)

        {
            Options =
                if asked.Method.IsRegression then
                    {
                        asked with
                            Method = if places.Length > 1 then FitMethod.Dissmann else asked.Method
                            StructureOf = if places.Length > 1 then Some fit.Model.Vine else None
                            VineOptions = {
                                asked.VineOptions with
                                    EdgeWeight = FitOptions.defaults.EdgeWeight
                                    Shape = Shape.RVine
                            }
                            ColumnMargins = asked.ColumnMargins |> List.filter (fst >> has)
                            OwnMargins = asked.OwnMargins |> List.filter (fst >> has)
                            DiscreteColumns = List.filter has asked.DiscreteColumns
                            ColumnBounds = asked.ColumnBounds |> List.filter (fun (name, _, _) -> has name)
                    }
                else
                    asked
            Rows = rows
            Levels = places |> Array.map (fun place -> setting.LevelsOf values.Names[place])
            Times = setting.Moving |> Option.map (fun (_, times, last) -> times, last)
            Orders = [| for filter in List.choose id fit.Model.Filters -> filter.Order |]
            Groups = if setting.SeeksGroups then Some inBlocks else None
        }

    let private ofColumns
        (execution: Execution)
        (options: ModelOptions)
        (setting: Setting)
        (given: CopulaData)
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
            let! table, weights = withoutWeights options given

            let! data, filters, margins =
                TableFit.toCopulaScale (step 0) options (options.Scale.IsPrices, setting.LevelsOf) (table, weights)

            let! _ = whenSome options.Validation (fun folds -> CrossValidation.check folds data)
            let! found = TableFit.run (step 1) options (data, filters, margins)
            let persistence, drift = if filters.IsSome then None, None else Declustering.dependenceOnOrder margins data
            let joined, inBlocks = found.Model, setting.HasDates || persistence.IsSome

            let doubts =
                List.distinct [
                    yield! setting.Past.Warnings
                    yield! margins |> Option.toList |> List.collect _.Warnings
                    yield! filters |> Option.toList |> List.collect _.Warnings
                    yield! found.Fit.Warnings
                ]

            let history = {
                setting.Past with
                    Persistence = persistence
                    Drift = drift
                    Trend =
                        (options.TrendColumn, setting.Moving)
                        ||> Option.map2 (fun column (slopes, _, last) -> TrendFit.trendOf (column, last) slopes joined)
                    Warnings = doubts
                    Rules =
                        TableFit.plainMargins found
                        |> Option.filter (fun _ -> joined.Copula.Names = data.Names)
                        |> Option.fold (fun _ all -> RuleSearch.run execution all.Margins all.Values) [||]
                    Groups = if setting.SeeksGroups then TableFit.groups execution inBlocks found else [||]
            }

            let! errors =
                whenSome (Option.filter (fun _ -> options.StandardErrors) found.Fit.Summary) (fun summary ->
                    StandardErrors.ofVine
                        (step 2)
                        { Joint = options.FitJointly; FromRanks = not options.Scale.IsCopula }
                        summary.Vine
                        data)

            let source = sourceOf options setting inBlocks table found

            let validation, warnings =
                match options.Validation with
                | Some folds -> PartFit.validated (step 3) folds (source, Option.map snd setting.Subjects.Value) data
                | None -> None, []

            return
                ModelFit(
                    found.Options,
                    (source, setting.Subjects),
                    execution.Threads,
                    JointModel(joined.Copula, joined.Margins, joined.FromPrices, history),
                    data,
                    { found.Fit with Warnings = List.distinct (doubts @ warnings) },
                    filters,
                    errors,
                    validation,
                    setting.Notes @ List.collect TableMargins.notes (Option.toList margins)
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
            |> Result.map (fun (steady, slopes, times, said) -> steady, slopes, times, notes @ said))
        |> Result.bind (fun (table, slopes, times, notes) ->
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
                                elif events.IsSome then
                                    yield! Declustering.seasonWarnings table
                            ]
                            LastDate =
                                options.Filters |> Option.bind (fun _ -> table.DatesFromOldest()) |> Option.map _.Last
                            RowsPerEvent = events |> Option.map (fun (_, each, _) -> each)
                            Censoring = options.Censoring
                    }

                    let counted = [
                        if ModelOptions.wantsFilters options then
                            $"{table.Rows} prices are too few for filters, so the model has constant margins"
                        for own, each, _ in Option.toList events do
                            let unit = if days.IsSome then "days" else "rows"
                            $"the rows were declustered into {own.Rows} events, one in {Display.number each} {unit}"
                        for place in options.WeightColumn |> Option.bind (Names.tryFind rows.Names) |> Option.toList do
                            if CopulaData.areSurveyWeights place rows then
                                $"the weights in '{rows.Names[place]}' are taken as relative, since such finely measured rows cannot each have been seen that often"
                    ]

                    // Events run from the oldest.
                    let data, moments =
                        match events with
                        | Some(own, _, starts) when times.Length > 0 ->
                            own, Array.map (Array.get (Array.sort times)) starts
                        | Some(own, _, _) -> own, times
                        | None -> rows, times

                    let setting = {
                        LevelsOf = levels.TryFind >> Option.flatten
                        Notes = notes @ counted
                        Past = history
                        Moving = options.TrendColumn |> Option.map (fun _ -> slopes, moments, Array.max times)
                        HasDates = table.HasDates
                        SeeksGroups = mayGroup && seeksGroups options data
                        Subjects =
                            lazy
                                ((if options.FollowsTime then None else table.Subjects())
                                 |> Option.map (fun (name, own) ->
                                     name, Array.init own.Length id |> Array.groupBy (Array.get own) |> Array.map snd))
                    }

                    return! ofColumns execution timed setting data
                }

            Prices.settle (ModelOptions.reading asked) table ofRows)

    /// The fit whose model has the resamples of these numbers. They seek groups only if the model has some.
    let internal resampled (execution: Execution) (numbers: int[]) (fit: ModelFit) : Result<ModelFit, VineError> =
        if numbers.Length = 0 then
            Ok fit
        else
            result {
                let source = {
                    fit.Source with
                        Groups = fit.Source.Groups |> Option.filter (fun _ -> not fit.Model.Groups.IsEmpty)
                }

                let! halves = Halves.create source.Options.ResampleBlocks (Option.map snd fit.Subjects) fit.Data
                let! model, warnings = ResampleTasks.run execution numbers (source, halves) fit.Model

                return
                    fit.With(
                        model,
                        $"each resample is a fit to {Halves.describe (Option.map fst fit.Subjects) halves}",
                        warnings
                    )
            }

    /// Puts the table on the copula scale, fits its copula, and joins that to the margins. With auto margins it also finds
    /// the rules that all rows keep, and by default any groups that held-out rows bear out. A regression gives way to a
    /// model with groups that predicts its response far better. It is refused if the options contradict each other, or the
    /// table does not suit them.
    let ofTable (execution: Execution) (asked: ModelOptions) (given: RawTable) : Result<ModelFit, VineError> =
        let joint, quiet = { asked with Method = defaults.Method }, Execution.silent execution

        let orGroups (response: string) (fit: ModelFit) : ModelFit =
            match fitted true quiet joint given with
            | Ok whole when
                not whole.Model.Groups.IsEmpty && ResponseGain.leads quiet response given whole.Model fit.Model
                ->
                whole
            | _ -> fit

        // A resample takes about half of a fit's time.
        let share = 1.0 / (1.0 + 0.5 * float (max 0 asked.Resamples))

        fitted true (Execution.part 0.0 share execution) asked given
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
        |> Result.bind (resampled (Execution.part share 1.0 execution) (Array.init (max 0 asked.Resamples) id))
