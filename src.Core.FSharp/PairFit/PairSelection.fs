namespace VineFunctional.Core

/// Chooses the copula of one edge.
module internal PairSelection =
    let independent: PairFit = { Pair = PairCopula.independence; LogLikelihood = 0.0 }

    /// A pair that gaps leave with fewer rows is independent.
    [<Literal>]
    let FewestRows = 10

    /// The criterion's value, for a tree counted from 0. Less is better.
    let score (options: FitOptions) (tree: int) (size: float) (fit: PairFit) : float =
        let parameters = PairCopula.parameterCount fit.Pair

        let penalty =
            match options.Criterion with
            | Criterion.LogLikelihood -> 0.0
            | Criterion.Aic -> 2.0 * parameters
            | Criterion.Bic -> log size * parameters
            | Criterion.Mbicv ->
                log size * parameters
                + FitOptions.priorPenalty options.DependencePrior tree fit.Pair.Family.IsIndependence

        penalty - 2.0 * fit.LogLikelihood

    /// Only the rotations whose dependence has the sign of the data's.
    let private rotations (options: FitOptions) (family: Family) (tau: float) : Rotation list =
        if not (options.Rotations && Family.rotates family) then [ Rotation.None ]
        elif tau >= 0.0 then [ Rotation.None; Rotation.By180 ]
        else [ Rotation.By90; Rotation.By270 ]

    /// With tau inversion, the first parameter stays at its start.
    let private heldBy (options: FitOptions) (search: ParameterSearch) : ParameterSearch =
        if options.Estimator.IsTauInversion && search.Axes.Length > 0 then
            { search with Axes = Array.updateAt 0 (Axis.held search.Start[0]) search.Axes }
        else
            search

    /// The searches of one family, but for those whose starting values `isHopeless` rules out.
    let private candidatesOf
        (options: FitOptions)
        (sample: PairSample)
        (tau: float)
        (isHopeless: Family -> (unit -> float) -> bool)
        (family: Family)
        : Race.Candidate list = [
        for rotation in rotations options family tau do
            for search in
                ParameterSearch.forFamily
                    sample.DistinctSize
                    family
                    (if Rotate.isQuarterTurn rotation then -tau else tau) do
                let logLikelihood (parameters: float[]) : float = sample.LogLikelihood(family, rotation, parameters)
                let begun = lazy (ParameterSearch.start logLikelihood (heldBy options search))

                let fitOf (parameters: float[], value: float) : PairFit = {
                    Pair = PairCopula(family, parameters, rotation)
                    LogLikelihood = value
                }

                if not (isHopeless family (fun () -> fst begun.Value)) then
                    {
                        Race.Start = fitOf (search.Start, fst begun.Value)
                        Race.Finish = snd begun.Value >> fitOf
                    }
    ]

    /// The criterion, with the handicap of a Tawn pair.
    let private costOf (options: FitOptions) (tree: int) (sample: PairSample) (fit: PairFit) : float =
        if fit.Pair.Family.IsTawn && not options.Criterion.IsLogLikelihood then
            score options tree sample.Size fit + SpikeGuard.Handicap * sample.Size / sample.DistinctSize
        else
            score options tree sample.Size fit

    /// The fits to columns without gaps that `isHopeless family logLikelihoodAtStart` leaves, the best first.
    let ranked
        (options: FitOptions)
        (tree: int)
        (isHopeless: Family -> (unit -> float) -> bool)
        (sample: PairSample)
        (first: LogitColumn, second: LogitColumn)
        (tau: float)
        : PairFit list =
        let smooth, parametric = FitOptions.candidates options |> List.partition _.IsTll

        let unraced =
            [
                for _ in smooth -> LocalLikelihood.fit sample first second
                if List.contains Family.Hurdle options.Families then
                    yield! HurdleFit.candidates sample first second
            ]
            |> List.map (fun (pair, logLikelihood) -> { Pair = pair; LogLikelihood = logLikelihood })

        let cost = costOf options tree sample

        let fits =
            Race.run sample cost unraced (parametric |> List.collect (candidatesOf options sample tau isHopeless))
            @ unraced

        let tawns, others = fits |> List.partition _.Pair.Family.IsTawn

        let narrow = [
            for fit in tawns do
                let highest = others |> List.fold (fun most own -> max most own.LogLikelihood) 0.0

                for pair, value in Option.toList (SpikeGuard.belowFloor sample highest (fit.Pair, fit.LogLikelihood)) do
                    { Pair = pair; LogLikelihood = value }
        ]

        match List.sortBy cost (fits @ narrow), List.sortBy cost others with
        | winner :: _, (rival :: _ as rivals) when
            winner.Pair.Family.IsTawn
            && SpikeGuard.restsOnTies sample.Execution (first, second) winner.Pair rival.Pair
            ->
            rivals
        | all, _ -> all

    /// The fit with the log-likelihood of the rows themselves, where its search merged some.
    let onAllRows (sample: PairSample) (first: LogitColumn, second: LogitColumn) (fit: PairFit) : PairFit =
        if sample.IsExact || fit.Pair.IsIndependent then
            fit
        else
            { fit with LogLikelihood = LogitColumn.logLikelihood fit.Pair first second }

    let private isNegligible (options: FitOptions) (first: LogitColumn) (second: LogitColumn) (tau: float) : bool =
        let strength () : float = if options.EdgeWeight.IsRho then Concordance.rhoOfColumns first second else tau

        (options.Threshold > 0.0 && abs (strength ()) < options.Threshold)
        || options.IndependenceLevel
           |> Option.exists (fun level -> Concordance.pValueOfTau first.Size tau > level)

    /// Whether gaps have left too few of a column's rows, or it is a constant.
    let isScarce (whole: LogitColumn) (kept: LogitColumn) : bool =
        whole.IsCertain || (kept.Rows < whole.Rows && (kept.Rows < FewestRows || kept.Size < 2.0))

    /// Runs the race on a grid, and lets the rows themselves choose among its leaders and finish the winner's search.
    /// None if they show that the grid is too coarse for one of those.
    let private ofGrid
        (execution: Execution)
        (options: FitOptions)
        (tree: int)
        (first: LogitColumn, second: LogitColumn)
        (tau: float)
        (knots: LogitColumn, others: LogitColumn)
        : PairFit option =
        let grid = PairSample(execution, first, second, (knots, others, false))
        let fits, cost = ranked options tree (fun _ _ -> false) grid (first, second) tau, costOf options tree grid
        let doubt = Race.doubt grid (min 2000.0 fits.Head.LogLikelihood)

        match fits |> List.takeWhile (fun fit -> cost fit <= cost fits.Head + 2.0 * doubt) with
        | [ only ] when only.Pair.Family.IsIndependence -> Some only
        | leaders ->
            // Transformed, long columns would take twenty times their memory.
            let logLikelihood: Family * Rotation * float[] -> float =
                if first.IsLong then
                    fun (family, rotation, parameters) ->
                        execution.Cancellation.ThrowIfCancellationRequested()
                        LogitColumn.logLikelihood (PairCopula(family, parameters, rotation)) first second
                else
                    PairSample(execution, first, second).LogLikelihood

            let onRows (fit: PairFit) : PairFit * float * (float -> float[] * float) =
                let pair = fit.Pair

                let value, finish =
                    heldBy options { Axes = ParameterSearch.axesOf grid.DistinctSize pair; Start = pair.Parameters }
                    |> ParameterSearch.start (fun own -> logLikelihood (pair.Family, pair.Rotation, own))

                { fit with LogLikelihood = value }, abs (value - fit.LogLikelihood), finish

            let tried = List.map onRows leaders

            match tried |> List.minBy (fun (fit, _, _) -> cost fit) with
            | _ when tried |> List.exists (fun (_, error, _) -> not (error < 0.5 * doubt)) -> None
            | winner, error, _ when first.IsLong && error < 1e-4 * sqrt grid.Size -> Some winner
            | winner, _, finish ->
                let parameters, value = finish -infinity

                Some {
                    Pair = PairCopula(winner.Pair.Family, parameters, winner.Pair.Rotation)
                    LogLikelihood = value
                }

    let private ofRows
        (execution: Execution)
        (options: FitOptions)
        (tree: int)
        (a: LogitColumn)
        (b: LogitColumn)
        : PairFit =
        let first, second = LogitColumn.shared a b
        let isScarce = isScarce a first || b.IsCertain

        let tau =
            if isScarce then
                0.0
            elif options.Estimator.IsTauInversion || options.Threshold > 0.0 || options.IndependenceLevel.IsSome then
                Concordance.tauOfColumns first second
            else
                Concordance.nearTau first second

        if isScarce || isNegligible options first second tau then
            independent
        else
            (if List.contains Family.Tll options.Families then
                 None
             else
                 GridRows.ofPair first second tau)
            |> Option.bind (fun knots ->
                Strip.scoped (fun () -> ofGrid execution options tree (first, second) tau knots))
            |> Option.defaultWith (fun () ->
                Strip.scoped (fun () ->
                    let sample = PairSample(execution, first, second)

                    (ranked options tree (fun _ _ -> false) sample (first, second) tau).Head
                    |> onAllRows sample (first, second)))

    /// Drawn values follow the last fit, and would confirm whatever it chose. So where they are many, the rows together
    /// count for as many as had both variables.
    let select (execution: Execution) (options: FitOptions) (tree: int) (a: LogitColumn) (b: LogitColumn) : PairFit =
        match LogitColumn.seenShare a b with
        | share when share < 1.0 && share * a.Size < float FewestRows - 1e-6 -> independent
        | share when share < 0.75 ->
            let fit = ofRows execution options tree (a.Scaled share) (b.Scaled share)
            { fit with LogLikelihood = fit.LogLikelihood / share }
        | _ -> ofRows execution options tree a b
