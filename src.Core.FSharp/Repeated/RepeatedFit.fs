namespace VineFunctional.Core

/// A model fitted to repeated measurements, with how well it fits, margins included.
[<Sealed>]
type RepeatedFit internal (name: string, study: Study, fitted: FittedVisits) =
    let model, logLikelihood, parameters, bic = fitted.Model, fitted.LogLikelihood, fitted.ParameterCount, fitted.Bic
    let variances = fitted.Variances

    /// What kind of model it is, such as "D-vine" or "mixed, AR(1)".
    member _.Name: string = name

    /// The model. A mixed model is given as the Gaussian D-vine that it equals.
    member _.Model: RepeatedModel = model

    /// The subjects with at least one response.
    member _.Subjects: int = study.Panel |> Array.sumBy (fun subject -> min 1 (Panel.reach subject))

    /// The responses used.
    member _.Rows: int = study.Panel |> Array.sumBy (Array.sumBy (Panel.observed >> Option.count))

    /// Of the margins and the copula together.
    member _.LogLikelihood: float = logLikelihood

    /// The standard error of the log-likelihood, where missed visits were integrated out numerically. Otherwise 0.
    member _.LogLikelihoodError: float = fitted.LogLikelihoodError

    /// Whether the margins and the copula were estimated together, as a mixed model's always are.
    member _.Together: bool = fitted.Together

    /// The number of parameters.
    member _.ParameterCount: float = parameters

    /// -2 ln L + 2 p
    member _.Aic: float = 2.0 * parameters - 2.0 * logLikelihood

    /// For a D-vine, each parameter weighs ln of the observations that inform it (Killiches 2017, proposition 5.1).
    /// For a mixed model, it is that of Delattre, Lavielle and Poursat (2014).
    member _.Bic: float = bic

    /// For each of the model's vines, how many subjects each pair had, in the order of `Vine.edges`.
    member _.PairRows: int list list = [ for vine in fitted.PairRows -> Seq.concat vine |> Seq.toList ]

    /// For a mixed model that identifies them: the intercept's variance, the errors', and their correlation at lag 1.
    member _.Variances: (float * float * float) option = variances

    /// What the user should know about the data, in plain words.
    member _.Warnings: string list = study.Warnings @ fitted.Warnings

    member internal _.Study: Study = study
    member internal _.Fitted: FittedVisits = fitted

    override this.ToString() : string =
        Display.lines [
            $"{name}, fitted to {this.Rows} rows of {this.Subjects} subjects"
            model.ToString()
            for intercept, errors, correlation in Option.toList variances do
                Display.named [
                    "intercept's variance", intercept
                    "errors' variance", errors
                    "correlation", correlation
                ]
            Display.criteria logLikelihood parameters this.Aic bic
            if fitted.LogLikelihoodError > 0.0 then
                Display.named [ "log-likelihood's standard error", fitted.LogLikelihoodError ]
            yield! Display.warnings this.Warnings
        ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RepeatedFit =
    let private ofMixed (study: Study) (dropped: string list) (mixed: Mixed) : RepeatedFit =
        let spread, serial = mixed.Covariance
        let places, sigma = [| 0 .. study.Layout.Visits - 1 |], mixed.Margins.Dispersion

        let vine =
            Lattice.gaussianVine
                places.Length
                (Covariance.correlation spread serial places (Panel.typical study.Layout study.Panel))

        let isSame = Covariance.isSteady spread && not serial.IsByTime
        let space = MarginEstimate.spaceOfMixed study isSame mixed
        let dependence = if isSame then Dependence.Vines else Dependence.Mixed serial
        let without = if dropped.IsEmpty then "" else ", without " + String.concat ", " dropped

        RepeatedFit(
            $"mixed, {Mixed.name study.Terms mixed.Errors}{without}",
            study,
            {
                Model = RepeatedModel(study.Layout, space.At space.Start, dependence, [| vine |], Map.empty)
                LogLikelihood = mixed.Profile.LogLikelihood
                LogLikelihoodError = 0.0
                ParameterCount = mixed.ParameterCount
                Bic = mixed.Bic
                PairRows = [| VisitPairs.rows study (Study.active study) vine |]
                Variances =
                    if
                        Array.contains 0 spread.Random
                        && not serial.IsMatrix
                        && (MarginEstimate.unidentifiedEffects study mixed).IsEmpty
                    then
                        Some(
                            sigma * sigma * spread.Effects[0][0],
                            sigma * sigma,
                            Covariance.errorCorrelation serial 0 1 1.0
                        )
                    else
                        None
                IsMixed = true
                KnowsOutcome = false
                Together = true
                Uncertainty = fun _ -> MarginEstimate.mixedUncertainty study false space mixed
                Warnings = MarginEstimate.warnings study mixed
            }
        )

    /// Fits the margins, and then the D-vine tree by tree. Each pair uses every subject who has the visits that it needs.
    /// Where dropout could bias the margins, both then go on to their joint maximum likelihood.
    let dVine (execution: Execution) (options: RepeatedOptions) (data: RepeatedData) : Result<RepeatedFit, VineError> =
        result {
            let! study = Study.prepare options data
            let! fitted = VisitVineFit.run execution options study
            return RepeatedFit("D-vine", study, fitted)
        }

    /// Fits a linear mixed model by maximum likelihood. Of the options, it reads the visits, the random effects, the
    /// variance and the fading.
    let mixed
        (execution: Execution)
        (errors: ErrorStructure)
        (options: RepeatedOptions)
        (data: RepeatedData)
        : Result<RepeatedFit, VineError> =
        result {
            let! study = Study.prepare { options with Margins = ResponseMargins.Mixed errors } data

            do!
                require (not (Panel.hasCensored study.Panel)) ErrorKind.InvalidData (fun () ->
                    "a mixed model takes no censored responses; fit a D-vine of Gaussian pairs instead")

            let! fitted = MarginEstimate.fitMixed execution study errors (Study.allColumns study)
            return ofMixed study [] fitted
        }

    /// The mixed model with all covariates and, where leaving some out one by one lowers BIC, the one that this ends at.
    let private mixedAlternatives
        (execution: Execution)
        (study: Study)
        (errors: ErrorStructure)
        : Result<RepeatedFit, VineError> list =
        let sources = Panel.designColumns study.Layout |> Array.map _.Effect

        let fitWithout (dropped: string list) : Result<Mixed, VineError> =
            Study.allColumns study
            |> Array.filter (fun column -> not (List.contains sources[column] dropped))
            |> MarginEstimate.fitMixed execution study errors

        // An effect stays while it has a random slope, or is part of an interaction.
        let removable (dropped: string list) : string[] =
            let kept =
                study.Layout.Effects
                |> Array.filter (fun effect -> not (List.contains (Panel.effectName effect) dropped))

            kept
            |> Array.filter (fun effect ->
                kept |> Array.forall (fun other -> other = effect || not (Set.isSubset (set effect) (set other))))
            |> Array.map Panel.effectName
            |> Array.except (Array.map (Array.get sources) study.Terms.Random)

        // The covariate to try is the one that costs least with the correlation held.
        let rec reduce (dropped: string list) (current: Mixed) : string list * Mixed =
            let held (name: string) : float =
                let columns = current.Columns |> Array.filter (fun column -> sources[column] <> name)

                MixedLikelihood.profile study.Summary.Value columns None current.Covariance
                |> Option.fold
                    (fun _ found ->
                        log study.Summary.Value.Observations * float columns.Length - 2.0 * found.LogLikelihood)
                    infinity

            let candidate = removable dropped |> Seq.sortBy held |> Seq.tryHead

            match candidate |> Option.map (fun name -> name, fitWithout (name :: dropped)) with
            | Some(name, Ok smaller) when smaller.Bic < current.Bic -> reduce (dropped @ [ name ]) smaller
            | _ -> dropped, current

        match fitWithout [] with
        | Error error -> [ Error error ]
        | Ok full ->
            match reduce [] full with
            | [], _ -> [ Ok(ofMixed study [] full) ]
            | dropped, smaller -> [ Ok(ofMixed study [] full); Ok(ofMixed study dropped smaller) ]

    /// What the D-vine has to beat, as in table 5.5 of Killiches (2017): the mixed models, and the D-vine of Gaussian
    /// pairs with the same kind of margins. One that cannot be fitted gives its reason.
    let alternatives
        (execution: Execution)
        (options: RepeatedOptions)
        (data: RepeatedData)
        : Result<Result<RepeatedFit, VineError> list, VineError> =
        Study.prepare options data
        |> Result.map (fun study ->
            let structures = [|
                ErrorStructure.Independent
                ErrorStructure.CompoundSymmetry
                ErrorStructure.Autoregressive
                ErrorStructure.Exponential
                if not study.Fades || study.Layout.Schedule.IsSome then
                    ErrorStructure.General
            |]

            let ofStructure (errors: ErrorStructure) : Result<RepeatedFit, VineError> list =
                if Panel.hasCensored study.Panel then
                    []
                elif errors.IsGeneral && study.Layout.Visits > 20 then
                    [ refuse ErrorKind.TooLarge "the mixed model with general errors is compared for up to 20 visits" ]
                else
                    mixedAlternatives execution study errors

            let mixedModels =
                Execution.map
                    (Execution.part 0.0 0.7 execution)
                    structures.Length
                    (Array.get structures >> ofStructure)

            let gaussian =
                VisitVineFit.run (Execution.part 0.7 1.0 execution) (VisitVineFit.onlyGaussian options) study
                |> Result.map (fun fitted -> RepeatedFit("D-vine, Gaussian pairs", study, fitted))

            List.concat mixedModels @ [ gaussian ])

    /// The fit with the least BIC, and with it those that the error of the integration cannot tell from it. Fits to
    /// different rows are refused, because their likelihoods cannot be compared. Nor can model A's with another
    /// model's where dropout follows the responses, so it is then passed over.
    let best (fits: RepeatedFit seq) : Result<RepeatedFit list, VineError> =
        let responses (fit: RepeatedFit) : float[] = Panel.observations fit.Study.Panel |> Array.map snd |> Array.sort

        let told, others = List.ofSeq fits |> List.partition _.Fitted.KnowsOutcome

        match
            (if others.IsEmpty then told else others)
            |> Seq.sortBy (fun fit -> System.Math.Round(fit.Bic, 4))
            |> List.ofSeq
        with
        | [] -> refuse ErrorKind.InvalidOption "there is no fit to compare"
        | first :: _ as ranked ->
            let isClose (other: RepeatedFit) : bool =
                abs (other.Bic - first.Bic) <
                    6.0 * sqrt (pown first.LogLikelihoodError 2 + pown other.LogLikelihoodError 2)

            ranked.Tail
            |> Seq.filter (fun other ->
                not (obj.ReferenceEquals(other.Study, first.Study)) && responses other <> responses first)
            |> Seq.map (fun other ->
                $"'{first.Name}' and '{other.Name}' were fitted to different responses ({first.Rows} and {other.Rows} rows), so they cannot be compared")
            |> requireNone ErrorKind.Mismatch
            |> Result.map (fun () -> first :: List.filter isClose ranked.Tail)

    /// Each coefficient of the margins with its standard error, its interval at this level, and its p-value. A mixed
    /// model's errors are nlme's. A D-vine's are sandwich estimates over subjects, for the families that were chosen.
    let estimates
        (execution: Execution)
        (level: float)
        (fit: RepeatedFit)
        : Result<CoefficientEstimate list, VineError> =
        require (level > 0.0 && level < 1.0) ErrorKind.InvalidOption (fun () ->
            $"an interval's level must be strictly between 0 and 1, not {show level}")
        |> Result.bind (fun () -> fit.Fitted.Uncertainty execution)
        |> Result.bind (Information.estimates fit.Study level fit.Model.Margins)
