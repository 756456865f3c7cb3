namespace VineFunctional.Core

/// A model fitted to repeated measurements, with how well it fits, margins included.
[<Sealed>]
type RepeatedFit
    internal
    (
        name: string,
        model: RepeatedModel,
        study: Study,
        logLikelihood: float,
        parameters: float,
        bic: float,
        pairRows: int[][][],
        variances: (float * float * float) option
    ) =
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

    /// The number of parameters.
    member _.ParameterCount: float = parameters

    /// -2 ln L + 2 p
    member _.Aic: float = 2.0 * parameters - 2.0 * logLikelihood

    /// For a D-vine, each parameter weighs ln of the observations that inform it (Killiches 2017, proposition 5.1).
    /// For a mixed model, it is that of Delattre, Lavielle and Poursat (2014).
    member _.Bic: float = bic

    /// For each of the model's vines, how many subjects each pair had, in the order of `Vine.edges`.
    member _.PairRows: int list list = [ for vine in pairRows -> Seq.concat vine |> Seq.toList ]

    /// For a mixed model that identifies them: the intercept's variance, the errors', and their correlation at lag 1.
    member _.Variances: (float * float * float) option = variances

    /// What the user should know about the data, in plain words.
    member _.Warnings: string list = study.Warnings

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
            yield! Display.warnings study.Warnings
        ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RepeatedFit =
    let private pathOf (visits: int) : Structure = certain (Structure.dVine [ 0 .. visits - 1 ])

    let private pairRowsOf (vine: Vine) (isPresent: int -> bool[]) : int[][] =
        Stepwise.pairRows vine (Array.init vine.Dimension isPresent)

    let private ofMixed (study: Study) (name: string) (mixed: Mixed) : Result<RepeatedFit, VineError> =
        ClassicCopulas.gaussian (mixed.Correlation.ToRowArrays()) (pathOf study.Layout.Visits)
        |> Result.map (fun vine ->
            let model =
                RepeatedModel(
                    study.Layout,
                    VisitMargins.Normal [| mixed.Margins |],
                    [| RepeatedModel.named vine |],
                    Map.empty
                )

            let rows =
                pairRowsOf vine (fun visit ->
                    study.Panel |> Array.map (Array.item visit >> Panel.observed >> Option.isSome))

            let total = pown mixed.Margins.Dispersion 2
            let variances = mixed.Shape |> Option.map (fun (share, phi) -> share * total, (1.0 - share) * total, phi)

            RepeatedFit(
                name,
                model,
                study,
                mixed.LogLikelihood,
                mixed.ParameterCount,
                mixed.Bic,
                [| rows |],
                variances
            ))

    /// The margins, with each group of their parameters and the observations that inform it.
    let private fitMargins
        (execution: Execution)
        (kind: ResponseMargins)
        (study: Study)
        : Result<VisitMargins * (float * int) list, VineError> =
        let names = Array.map fst (Panel.designColumns study.Layout.Terms)
        let all = Panel.observations study.Panel
        let counted (observations: 'T[]) : float * int = float (names.Length + 1), observations.Length

        match kind with
        | ResponseMargins.Normal -> Ok(VisitMargins.Normal [| Regression.normal all |], [ counted all ])
        | ResponseMargins.Custom custom -> Ok(VisitMargins.Custom custom, [ float custom.ParameterCount, all.Length ])
        | ResponseMargins.Mixed errors ->
            Mixed.fit execution study.Summary.Value errors (Study.allColumns study)
            |> Result.map (fun mixed -> VisitMargins.Normal [| mixed.Margins |], [ counted all ])
        | ResponseMargins.NormalByVisit ->
            let byVisit = Array.init study.Layout.Visits (Panel.observationsAt study.Panel)

            Seq.indexed byVisit
            |> traverse (fun (visit, own) -> Regression.checkRank names own |> within $"at visit {visit + 1}")
            |> Result.map (fun _ ->
                VisitMargins.Normal(Array.map Regression.normal byVisit), List.map counted (List.ofArray byVisit))
        | ResponseMargins.Gamma ->
            Seq.zip study.Subjects study.Panel
            |> Seq.collect (fun (subject, visits) ->
                visits
                |> Seq.choose Panel.observed
                |> Seq.filter (fun (_, y) -> y <= 0.0)
                |> Seq.map (fun (_, y) -> subject, y))
            |> Seq.map (fun (subject, y) ->
                $"gamma margins need positive responses, but subject '{subject}' has {show y}")
            |> requireNone ErrorKind.InvalidData
            |> Result.map (fun () -> VisitMargins.Gamma [| Regression.gamma all |], [ counted all ])

    let private fitVine (execution: Execution) (options: RepeatedOptions) (logits: LogitColumn[]) : Vine * int[][] =
        let path = pathOf logits.Length

        let members =
            logits
            |> Array.mapi (fun visit own ->
                ({ Node = visit; Variable = visit; Conditional = own; Values = [||]; Given = [] }: Dissmann.Member))

        let split = if options.Joint then 0.3 else 1.0

        let sequential =
            Dissmann.run (Execution.part 0.0 split execution) { options.Pairs with Shape = Shape.Given path } members
            |> Dissmann.assemble None path.Order

        let rowsOf (vine: Vine) : float[] = Stepwise.logDensities (Execution.serial execution) vine logits

        let vine =
            if options.Joint then
                JointLikelihood.maximise
                    (Execution.part split 1.0 execution)
                    rowsOf
                    (Array.create logits[0].Rows 1.0)
                    sequential
            else
                sequential

        RepeatedModel.named vine,
        pairRowsOf vine (fun visit -> logits[visit].Logits |> Array.map (System.Double.IsNaN >> not))

    /// Each vine's number of visits, and its subjects.
    let private groupsOf (options: RepeatedOptions) (study: Study) : Result<(int * int[])[], VineError> =
        let everyone = Array.init study.Panel.Length id

        if options.VinePerLength then
            let groups =
                everyone
                |> Array.groupBy (Array.get study.Panel >> Panel.reach)
                |> Array.filter (fun (visits, _) -> visits >= 2)
                |> Array.sortBy fst

            groups
            |> Seq.filter (fun (_, subjects) -> subjects.Length < PairSelection.FewestRows)
            |> Seq.map (fun (visits, subjects) ->
                $"only {subjects.Length} subjects ended at visit {visits}, and a vine of their own needs {PairSelection.FewestRows}; use model B")
            |> requireNone ErrorKind.InvalidData
            |> Result.map (fun () -> groups)
        else
            Ok [| study.Layout.Visits, everyone |]

    let private ofStudy
        (execution: Execution)
        (name: string)
        (options: RepeatedOptions)
        (study: Study)
        : Result<RepeatedFit, VineError> =
        result {
            do! FitOptions.check options.Pairs

            do!
                require options.Pairs.Simplified ErrorKind.InvalidOption (fun () ->
                    "a model of repeated measurements is a simplified vine")

            let! groups = groupsOf options study
            let! margins, marginCounts = fitMargins execution options.Margins study
            let! logits = VisitMargins.transform margins study.Subjects study.Panel

            let fitGroup (index: int) (visits: int, subjects: int[]) : Vine * int[][] =
                let share =
                    Execution.part
                        (float index / float groups.Length)
                        (float (index + 1) / float groups.Length)
                        execution

                fitVine share options (RepeatedModel.logitsOf logits visits subjects)

            let vines, pairRows = Array.unzip (Array.mapi fitGroup groups)
            let model = RepeatedModel(study.Layout, margins, vines, Map.empty)
            let logLikelihood = RepeatedModel.logLikelihoodOf (Execution.silent execution) model study.Panel logits

            do!
                require (System.Double.IsFinite logLikelihood) ErrorKind.InvalidData (fun () ->
                    "the margins' log density is not finite at some response")

            let pairCounts =
                Seq.zip
                    (vines |> Seq.collect _.Pairs |> Seq.concat |> Seq.map PairCopula.parameterCount)
                    (pairRows |> Seq.concat |> Seq.concat)

            let counts = marginCounts @ List.ofSeq pairCounts
            let penalty = counts |> List.sumBy (fun (count, rows) -> count * log (float (max 1 rows)))

            return
                RepeatedFit(
                    name,
                    model,
                    study,
                    logLikelihood,
                    List.sumBy fst counts,
                    penalty - 2.0 * logLikelihood,
                    pairRows,
                    None
                )
        }

    /// Fits the margins, and then the D-vine tree by tree. Each pair uses every subject who has the visits that it needs.
    let dVine (execution: Execution) (options: RepeatedOptions) (data: RepeatedData) : Result<RepeatedFit, VineError> =
        Study.prepare options data |> Result.bind (ofStudy execution "D-vine" options)

    /// Fits a linear mixed model with a random intercept, by maximum likelihood. Of the options, it reads the visits.
    let mixed
        (execution: Execution)
        (errors: ErrorStructure)
        (options: RepeatedOptions)
        (data: RepeatedData)
        : Result<RepeatedFit, VineError> =
        result {
            let! study = Study.prepare options data
            let! fitted = Mixed.fit execution study.Summary.Value errors (Study.allColumns study)
            return! ofMixed study $"mixed, {Mixed.name errors}" fitted
        }

    /// The mixed model with all covariates and, where leaving some out one by one lowers BIC, the one that this ends at.
    let private mixedAlternatives
        (execution: Execution)
        (study: Study)
        (errors: ErrorStructure)
        : Result<RepeatedFit, VineError> list =
        let sources = Array.map snd (Panel.designColumns study.Layout.Terms)

        let fitWithout (dropped: string list) : Result<Mixed, VineError> =
            Study.allColumns study
            |> Array.filter (fun column -> not (List.contains sources[column] dropped))
            |> Mixed.fit execution study.Summary.Value errors

        // The covariate to try is the one that costs least with the correlation held.
        let rec reduce (dropped: string list) (current: Mixed) : string list * Mixed =
            let held (name: string) : float =
                let columns = current.Columns |> Array.filter (fun column -> sources[column] <> name)

                MixedLikelihood.profile study.Summary.Value columns current.Correlation
                |> Option.fold
                    (fun _ found ->
                        log study.Summary.Value.Observations * float columns.Length - 2.0 * found.LogLikelihood)
                    infinity

            let candidate = study.Layout.Terms |> Seq.map _.Name |> Seq.except dropped |> Seq.sortBy held |> Seq.tryHead

            match candidate |> Option.map (fun name -> name, fitWithout (name :: dropped)) with
            | Some(name, Ok smaller) when smaller.Bic < current.Bic -> reduce (dropped @ [ name ]) smaller
            | _ -> dropped, current

        let name = $"mixed, {Mixed.name errors}"

        match fitWithout [] with
        | Error error -> [ Error error ]
        | Ok full ->
            match reduce [] full with
            | [], _ -> [ ofMixed study name full ]
            | dropped, smaller -> [
                ofMixed study name full
                ofMixed study $"""{name}, without {String.concat ", " dropped}""" smaller
              ]

    /// What the D-vine has to beat, as in table 5.5 of Killiches (2017): the mixed models, and the D-vine of Gaussian
    /// pairs with the same margins. One that cannot be fitted gives its reason.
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
                ErrorStructure.General
            |]

            let ofStructure (errors: ErrorStructure) : Result<RepeatedFit, VineError> list =
                if errors.IsGeneral && study.Layout.Visits > 20 then
                    [ refuse ErrorKind.TooLarge "the mixed model with general errors is compared for up to 20 visits" ]
                else
                    mixedAlternatives execution study errors

            let mixedModels =
                Execution.map
                    (Execution.part 0.0 0.7 execution)
                    structures.Length
                    (Array.get structures >> ofStructure)

            let gaussian = { options with Pairs = { options.Pairs with Families = [ Family.Gaussian ] } }

            List.concat mixedModels
            @ [ ofStudy (Execution.part 0.7 1.0 execution) "D-vine, Gaussian pairs" gaussian study ])
