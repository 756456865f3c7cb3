namespace VineFunctional.Core

/// A model of repeated measurements, with all that its fit found out.
[<NoEquality; NoComparison>]
type internal FittedVisits = {
    Model: RepeatedModel
    LogLikelihood: float
    LogLikelihoodError: float
    ParameterCount: float
    Bic: float
    PairRows: int[][][]
    Variances: (float * float * float) option
    IsMixed: bool
    /// Whether it is told each subject's number of visits, where that says something about the responses.
    KnowsOutcome: bool
    Together: bool
    Uncertainty: Execution -> Result<Uncertainty, VineError>
    Warnings: string list
}

/// Fits the margins and the D-vine of a study.
[<RequireQualifiedAccess>]
module internal VisitVineFit =
    let onlyGaussian (options: RepeatedOptions) : RepeatedOptions = {
        options with
            Pairs.Families = [ Family.Gaussian ]
    }

    let private check (options: RepeatedOptions) : Result<unit, VineError> =
        seq {
            if options.SharedFamilies && not options.VinePerLength then
                "shared families are those of model A's vines, so they need a vine for each number of visits"

            if
                options.SharedFamilies
                && (options.Pairs.Estimator.IsTauInversion
                    || List.contains Family.Tll options.Pairs.Families
                    || not options.Pairs.Simplified)
            then
                "shared families need simplified, parametric pairs and maximum likelihood"

            if options.Fade && (options.VinePerLength || not options.Pairs.Simplified) then
                "a D-vine that fades is one simplified vine for all subjects"

            if options.Joint && not options.Pairs.Simplified then
                "joint maximum likelihood needs simplified pairs"

            if options.Together = Some true && options.Margins.IsCustom then
                "the caller's own margins cannot be estimated together with the copula"
        }
        |> requireNone ErrorKind.InvalidOption
        |> Result.bind (fun () -> FitOptions.check options.Pairs)
        |> Result.bind (fun () -> if options.Fade then FadingFit.check options.Pairs else Ok())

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

    /// Margins and a copula on the way to their estimates, and whether the last search settled.
    type private Stage = Parameterisation<VisitMargins> * VisitCopula * bool

    let private logitsOf (study: Study) (margins: Parameterisation<VisitMargins>) : float[][] =
        snd (certain (VisitMargins.transform (margins.At margins.Start) study.Subjects study.Observed))

    /// The families that these margins suggest, with the sequential estimates or with a fading vine's earlier ones.
    let private choose
        (execution: Execution)
        (options: RepeatedOptions)
        (study: Study)
        (groups: (int * int[])[])
        (margins: Parameterisation<VisitMargins>)
        (earlier: VisitCopula option)
        : VisitCopula =
        let logits, pairs = logitsOf study margins, options.Pairs

        // A censored response is the interval above its limit.
        let columnOf (subjects: int[]) (visit: int) : LogitColumn =
            let limits = Array.map (Array.get logits[visit]) subjects
            let marks = subjects |> Array.map (fun subject -> Panel.isCensored (study.Panel[subject][visit]))

            if Array.contains true marks then
                LogitColumn(
                    Array.map2 (fun mark logit -> if mark then MarginLogits.Furthest else logit) marks limits,
                    Some limits,
                    None
                )
            else
                LogitColumn limits

        let own = groups |> Array.map (fun (visits, subjects) -> Array.init visits (columnOf subjects))

        match earlier with
        | Some(VisitCopula.Fading fading) -> VisitCopula.Fading(FadingFit.choose execution pairs study logits fading)
        | _ when study.Fades -> VisitCopula.Fading(FadingFit.start pairs study)
        | _ when options.SharedFamilies || own.Length = 1 ->
            VisitCopula.Vines(VisitPairs.fit execution pairs study.KeepsScarce own)
        | _ ->
            VisitCopula.Vines(
                own
                |> Array.collect (Array.singleton >> VisitPairs.fit (Execution.silent execution) pairs false >> fst),
                []
            )

    let private familiesOf (copula: VisitCopula) : (Family * Rotation)[] =
        match copula with
        | VisitCopula.Vines(vines, _) -> vines |> Array.collect (_.Pairs >> Array.concat)
        | VisitCopula.Fading fading -> fading.Trees
        |> Array.map (fun pair -> pair.Family, pair.Rotation)

    /// Margins that dropout has biased would mislead the choice of families, and a fading vine's choice needs its
    /// correlations. So Gaussian pairs go first, and the families are chosen again if the maximum is far from that.
    let private inTurns
        (execution: Execution)
        (options: RepeatedOptions)
        (study: Study)
        (groups: (int * int[])[])
        (start: Parameterisation<VisitMargins>)
        : Stage =
        let simplified = { options with Pairs.Simplified = true }
        let part (index: int) : Execution = Execution.part (float index / 4.0) (float (index + 1) / 4.0) execution
        let climb: Parameterisation<VisitMargins> -> VisitCopula -> Stage = FullLikelihood.maximise execution study

        let turn (index: int) (margins: Parameterisation<VisitMargins>, copula: VisitCopula, isSettled: bool) : Stage =
            let chosen = choose (part index) simplified study groups margins (Some copula)

            if familiesOf chosen = familiesOf copula then
                margins, copula, isSettled
            else
                climb margins chosen

        let distance (a: Parameterisation<VisitMargins>) (b: Parameterisation<VisitMargins>) : float =
            Array.map2 (-) (Array.concat (logitsOf study a)) (Array.concat (logitsOf study b))
            |> Array.filter (System.Double.IsNaN >> not)
            |> Array.averageBy abs

        let (first, _, _) as gaussian = choose (part 0) (onlyGaussian simplified) study groups start None |> climb start
        let (second, _, _) as chosen = turn 1 gaussian

        let (last, _, isSettled) as final =
            if study.Fades || distance first second > 0.03 then turn 2 chosen else chosen

        if options.Pairs.Simplified then
            final
        else
            last, choose (part 3) options study groups last None, isSettled

    let private warningsOf
        (study: Study)
        (together: bool)
        (isSettled: bool)
        (dropout: float)
        (copula: VisitCopula)
        (rows: int[][][])
        : string list = [
        if together && not (Study.isComplete study) then
            "the margins were estimated together with the copula, which assumes that whether a visit is missed depends only on the covariates and on observed responses"
        elif dropout < 0.01 then
            $"whether a visit is missed depends on the response before it (p = {Display.number dropout}), which can bias margins that are fitted alone"

        if rows.Length > 1 && dropout < 0.01 then
            "a subject's number of visits tells of its responses here, so vines that depend on that number are biased, and are not ranked with other models"

        if not isSettled then
            "the search for the maximum likelihood did not settle, so the estimates may be short of it"

        match copula with
        | VisitCopula.Vines(_, borrowed) ->
            let scarce =
                rows
                |> Array.sumBy (
                    Array.truncate 1
                    >> Array.concat
                    >> Array.filter (fun count -> count < PairSelection.FewestRows)
                    >> Array.length
                )

            if borrowed |> List.exists (fst >> (=) 0) then
                $"pairs with fewer than {PairSelection.FewestRows} subjects repeat the pair before them in their tree"
            elif scarce > 0 then
                $"fewer than {PairSelection.FewestRows} subjects made both of two neighbouring visits, so {scarce} such pairs are independent; fading dependence (--fade) needs no such subjects"
        | VisitCopula.Fading _ -> ()
    ]

    let run (execution: Execution) (options: RepeatedOptions) (study: Study) : Result<FittedVisits, VineError> =
        result {
            do! check options
            let isCensored = Panel.hasCensored study.Panel

            do!
                require
                    (not isCensored
                     || (options.Pairs.Simplified && not options.SharedFamilies && options.Together <> Some false))
                    ErrorKind.InvalidOption
                    (fun () ->
                        "censored responses need simplified pairs without shared families, and margins that are estimated together with them")

            let! groups = groupsOf options study
            let! alone = MarginEstimate.fit execution options.Margins study

            let! density, logits =
                VisitMargins.transform
                    (alone.Parameterisation.At alone.Parameterisation.Start)
                    study.Subjects
                    study.Observed

            do!
                require (System.Double.IsFinite density) ErrorKind.InvalidData (fun () ->
                    "the margins' log density is not finite at some response")

            let dropout = Study.dropoutPValue logits

            // A mixed model's margins already allow for dropout as far as the copula is Gaussian.
            let isAtRisk =
                if options.Margins.IsMixed then
                    dropout < 0.01
                else
                    not (options.Margins.IsCustom || Study.isComplete study)

            let triesTogether =
                defaultArg
                    options.Together
                    ((isAtRisk && not options.VinePerLength) || (isCensored && not options.Margins.IsCustom))

            let held, early =
                Parameterisation.held (alone.Parameterisation.At alone.Parameterisation.Start),
                Execution.part 0.0 0.9 execution

            let joint = lazy (inTurns early options study groups (MarginEstimate.compact study alone))

            let bent =
                if triesTogether && options.Together.IsNone && not isCensored then
                    let own, _, _ = joint.Value
                    MarginMisfit.bentVisit study (held.At held.Start) (own.At own.Start)
                else
                    None

            let together, early = triesTogether && bent.IsNone, (if bent.IsSome then Execution.silent early else early)

            let margins, copula, isSettled =
                if together then
                    joint.Value
                elif study.Fades then
                    inTurns early options study groups held
                elif options.Joint || isCensored then
                    choose early options study groups held None |> FullLikelihood.maximise execution study held
                else
                    held, choose early options study groups held None, true

            let dependence, vines =
                match copula with
                | VisitCopula.Vines(own, _) -> Dependence.Vines, own
                | VisitCopula.Fading own ->
                    Dependence.Fading own,
                    [| Fading.vine own (Panel.typical study.Layout study.Panel |> Array.map _.Time) |]

            let model = RepeatedModel(study.Layout, margins.At margins.Start, dependence, vines, Map.empty)
            let! density, logits = VisitMargins.transform model.Margins study.Subjects study.Observed
            let ofCopula, error = RepeatedModel.copulaLikelihood (Execution.silent execution) model study.Panel logits

            do!
                require (System.Double.IsFinite ofCopula) ErrorKind.InvalidData (fun () ->
                    "the D-vine's log density is not finite for some subject")

            let rows = Array.map2 (snd >> VisitPairs.rows study) groups vines

            let counts = [
                yield! alone.Counts

                match copula with
                | VisitCopula.Fading _ ->
                    float (Parameterisation.ofCopula study copula).Start.Length, (Study.active study).Length
                | VisitCopula.Vines(_, borrowed) ->
                    for vine, own in Array.zip vines rows do
                        for tree, pairs in Array.indexed vine.Pairs do
                            for start, pair in Array.indexed pairs do
                                if not (List.contains (tree, start) borrowed) then
                                    PairCopula.parameterCount pair, own[tree][start]
            ]

            let uncertainty (own: Execution) : Result<Uncertainty, VineError> =
                if not together || options.Margins.IsCustom then
                    MarginEstimate.uncertainty own study alone
                elif options.Pairs.Simplified then
                    FullLikelihood.uncertainty own study margins copula
                else
                    refuse
                        ErrorKind.InvalidOption
                        "margins that were estimated together with the copula have standard errors only with simplified pairs"

            execution.Progress 1.0

            return {
                Model = model
                LogLikelihood = density + ofCopula
                LogLikelihoodError = error
                ParameterCount = List.sumBy fst counts
                Bic =
                    (counts |> List.sumBy (fun (count, size) -> count * log (float (max 1 size))))
                    - 2.0 * (density + ofCopula)
                PairRows = rows
                Variances = None
                IsMixed = false
                KnowsOutcome = vines.Length > 1 && dropout < 0.01
                Together = together
                Uncertainty = uncertainty
                Warnings =
                    [
                        for visit in Option.toList bent ->
                            $"the margins do not suit the responses of visit {visit + 1}, so they were fitted apart from the copula, and predictions may be poor; compare others by BIC (--margins, --random, --variance)"
                    ]
                    @ warningsOf study together isSettled dropout copula rows
                    @ List.collect (MarginEstimate.warnings study) (Option.toList alone.Source)
            }
        }
