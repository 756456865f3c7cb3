namespace VineFunctional.Core

/// The vine that a search chose.
[<Sealed>]
type SearchFit internal (fit: VineFit, choice: string, fits: int) =
    /// The vine, fitted to all rows.
    member _.Fit: VineFit = fit

    /// Its pairs and its kind of structure, in a few words.
    member _.Choice: string = choice

    /// How many vines were fitted on the way.
    member _.Fits: int = fits

    override _.ToString() : string = $"chosen in {fits} fits: {choice}\n{fit}"

/// A fitted mixture of vines.
[<Sealed>]
type EnsembleFit
    internal (mixture: Mixture, choices: string list, logLikelihood: float, fits: int, warnings: string list) =
    /// The mixture, with its heaviest member first.
    member _.Mixture: Mixture = mixture

    /// Each member's pairs and its kind of structure, in a few words.
    member _.Choices: string list = choices

    /// The log-likelihood of the rows that it was fitted to, which flatters it.
    member _.LogLikelihood: float = logLikelihood

    /// How many vines were fitted on the way.
    member _.Fits: int = fits

    /// What the user should know about the data, in plain words.
    member _.Warnings: string list = warnings

    override _.ToString() : string =
        let cells (weight: float, choice: string) : string list = [ Display.formatted "F3" weight; choice ]

        Display.lines [
            $"ensemble of {mixture.Vines.Length} vines of {mixture.Dimension} variables, chosen in {fits} fits"
            yield! Seq.zip (List.map fst mixture.Members) choices |> Display.table "vines" [ "weight"; "choice" ] cells
            $"log-likelihood {Display.score logLikelihood}"
            yield! Display.warnings warnings
        ]

/// Fits that make their choices by cross-validation. They take gaps, weights and discrete variables, and break the ties of
/// continuous variables at random.
[<RequireQualifiedAccess>]
module HeldOutFit =
    /// 32 structures, every family and all trees, on random folds with seed 0.
    let defaults: SearchOptions = {
        Effort = 32
        Families = Family.all
        Truncation = None
        InTimeOrder = false
        Seed = 0L
    }

    [<Literal>]
    let private MostEffort = 10_000

    [<Literal>]
    let private FewestRows = 20

    let private start
        (execution: Execution)
        (name: string, folds: int)
        (options: SearchOptions)
        (data: CopulaData)
        : Result<CrossValidator, VineError> =
        let limits = { FitOptions.defaults with Families = options.Families; Truncation = options.Truncation }

        result {
            do! FitOptions.check limits

            do!
                requireNone ErrorKind.InvalidOption [
                    if options.Effort < 1 || options.Effort > MostEffort then
                        $"the effort must be from 1 to {MostEffort}, not {options.Effort}"
                    if options.Families |> List.forall _.IsIndependence then
                        "with independence as the only family there is nothing to choose"
                ]

            do! Fit.checkWidth data
            do! Fit.checkTrees limits data.Dimension
            do! Fit.checkUsable data

            do!
                require (Folds.size data >= float FewestRows) ErrorKind.InvalidData (fun () ->
                    $"choosing on held-out rows needs at least {FewestRows} rows, and the data has {show (Folds.size data)}; use the default fit")

            Tasks.start execution name (fun out ->
                out.Write options.Effort
                FitWire.options.Write out limits
                out.Write options.InTimeOrder
                out.Write options.Seed
                VineWire.anyData.Write out data)

            return CrossValidator.create folds options data
        }

    let private warningsAbout (execution: Execution) (options: SearchOptions) (data: CopulaData) : string list = [
        yield! Fit.warningsAbout data (Dissmann.variables execution data)

        if not options.InTimeOrder then
            yield! Folds.orderWarnings data
    ]

    let private searchIn
        (execution: Execution)
        (options: SearchOptions)
        (data: CopulaData)
        : Result<SearchFit, VineError> =
        start execution ("search", VineSearch.FoldCount) options data
        |> Result.map (fun validator ->
            let candidate, fits = VineSearch.run (Execution.part 0.0 0.95 execution) options validator

            let fitted =
                Candidate.fit (Execution.part 0.95 0.99 execution) candidate (Folds.untied validator.Folds data)

            let logLikelihood =
                Evaluation.weightedSum
                    data
                    (certain (Evaluation.pairwise (Execution.part 0.99 1.0 execution) (Mixture.ofVine fitted) data))

            let size, warnings = Array.sum (Folds.weightsOf data), warningsAbout execution options data

            let fit =
                VineFit(fitted, data.Rows, size, None, logLikelihood, candidate.Options.DependencePrior, warnings)

            SearchFit(fit, Candidate.describe candidate, fits + 1))

    let private ensembleIn
        (execution: Execution)
        (options: SearchOptions)
        (data: CopulaData)
        : Result<EnsembleFit, VineError> =
        start execution ("ensemble", Ensemble.FoldCount) options data
        |> Result.map (fun validator ->
            let members, fits = Ensemble.run (Execution.part 0.0 0.85 execution) options validator

            // Candidates that differ may still give one vine.
            let weights, vines, candidates =
                CrossValidator.fitAll (Execution.part 0.85 0.99 execution) validator (List.map snd members)
                |> List.zip members
                |> List.groupBy (fun (_, vine) -> Vine(data.GivenNames, vine.Structure, vine.Pairs))
                |> List.map (fun (vine, alike) -> List.sumBy (fst >> fst) alike, vine, snd (fst alike.Head))
                |> List.sortByDescending (fun (weight, _, _) -> weight)
                |> List.unzip3

            let mixture = certain (Mixture.create (List.zip weights vines))

            let logLikelihood =
                Evaluation.weightedSum
                    data
                    (certain (Evaluation.pairwise (Execution.part 0.99 1.0 execution) mixture data))

            let warnings = warningsAbout execution options data

            EnsembleFit(
                mixture,
                List.map Candidate.describe candidates,
                logLikelihood,
                fits + members.Length,
                warnings
            ))

    /// Gaps are drawn from a plain fit first, and the method then takes the completed rows.
    let private observing
        (execution: Execution)
        (options: SearchOptions)
        (fit: Execution -> SearchOptions -> CopulaData -> Result<'T, VineError>)
        (scoredOn: CopulaData -> 'T -> 'T)
        : CopulaData -> Result<'T, VineError> =
        let guide = Fit.guide { FitOptions.defaults with Families = options.Families; Truncation = options.Truncation }

        Fit.observing
            execution
            StochasticEm.Effort.Single
            guide
            (fun share rows -> fit share options (rows.WithSeen [||]))
            scoredOn

    /// The one vine that is best on held-out rows, among structures, sets of families, shrinkage and depths.
    let search (execution: Execution) (options: SearchOptions) (data: CopulaData) : Result<SearchFit, VineError> =
        data
        |> observing execution options searchIn (fun observed found ->
            SearchFit(Fit.scoredOn execution observed found.Fit, found.Choice, found.Fits))

    /// A mixture of vines, with weights that are learnt on held-out rows. Members of little weight are dropped.
    let ensemble (execution: Execution) (options: SearchOptions) (data: CopulaData) : Result<EnsembleFit, VineError> =
        data
        |> observing execution options ensembleIn (fun observed found ->
            let total = StochasticEm.logLikelihood execution found.Mixture observed
            EnsembleFit(found.Mixture, found.Choices, total, found.Fits, found.Warnings))
