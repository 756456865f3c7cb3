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
                let holdsFirst = options.Estimator.IsTauInversion && search.Axes.Length > 0
                let logLikelihood (parameters: float[]) : float = sample.LogLikelihood(family, rotation, parameters)

                let axes =
                    if holdsFirst then
                        Array.updateAt 0 (Axis.held search.Start[0]) search.Axes
                    else
                        search.Axes

                let begun = lazy (ParameterSearch.start logLikelihood { search with Axes = axes })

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

    /// The best fit to columns without gaps, if `isHopeless family logLikelihoodAtStart` leaves any.
    let best
        (options: FitOptions)
        (tree: int)
        (isHopeless: Family -> (unit -> float) -> bool)
        (sample: PairSample)
        (first: LogitColumn, second: LogitColumn)
        (tau: float)
        : PairFit option =
        let smooth, parametric = FitOptions.candidates options |> List.partition _.IsTll

        let unraced =
            [
                for _ in smooth -> LocalLikelihood.fit sample first second
                if List.contains Family.Hurdle options.Families then
                    yield! HurdleFit.candidates sample first second
            ]
            |> List.map (fun (pair, logLikelihood) -> { Pair = pair; LogLikelihood = logLikelihood })

        let handicap =
            if options.Criterion.IsLogLikelihood then
                0.0
            else
                SpikeGuard.Handicap * sample.Size / sample.DistinctSize

        let cost (fit: PairFit) : float =
            score options tree sample.Size fit + (if fit.Pair.Family.IsTawn then handicap else 0.0)

        let fits =
            Race.run
                sample
                (score options tree sample.Size)
                unraced
                (parametric |> List.collect (candidatesOf options sample tau isHopeless))
            @ unraced

        let tawns, others = fits |> List.partition _.Pair.Family.IsTawn

        let narrow = [
            for fit in tawns do
                let highest = others |> List.fold (fun most own -> max most own.LogLikelihood) 0.0

                for pair, value in Option.toList (SpikeGuard.belowFloor sample highest (fit.Pair, fit.LogLikelihood)) do
                    { Pair = pair; LogLikelihood = value }
        ]

        match List.sortBy cost (fits @ narrow), List.sortBy cost others with
        | winner :: _, rival :: _ when
            winner.Pair.Family.IsTawn
            && SpikeGuard.restsOnTies sample.Execution (first, second) winner.Pair rival.Pair
            ->
            Some rival
        | ranked, _ -> List.tryHead ranked

    /// The fit with the log-likelihood of the rows themselves, where its search merged some.
    let onAllRows (sample: PairSample) (first: LogitColumn, second: LogitColumn) (fit: PairFit) : PairFit =
        if sample.IsExact || fit.Pair.IsIndependent then
            fit
        else
            {
                fit with
                    LogLikelihood =
                        Array.sum (Array.map2 (*) first.Counts (LogitColumn.logDensities fit.Pair first second))
            }

    let private isNegligible (options: FitOptions) (first: LogitColumn) (second: LogitColumn) (tau: float) : bool =
        let strength () : float = if options.EdgeWeight.IsRho then Concordance.rhoOfColumns first second else tau

        (options.Threshold > 0.0 && abs (strength ()) < options.Threshold)
        || options.IndependenceLevel
           |> Option.exists (fun level -> Concordance.pValueOfTau first.Size tau > level)

    /// Whether gaps have left too few of a column's rows, or it is a constant.
    let isScarce (whole: LogitColumn) (kept: LogitColumn) : bool =
        whole.IsCertain || (kept.Rows < whole.Rows && (kept.Rows < FewestRows || kept.Size < 2.0))

    let private ofRows
        (execution: Execution)
        (options: FitOptions)
        (tree: int)
        (a: LogitColumn)
        (b: LogitColumn)
        : PairFit =
        let first, second = LogitColumn.shared a b
        let isScarce = isScarce a first || b.IsCertain
        let tau = if isScarce then 0.0 else Concordance.tauOfColumns first second

        if isScarce || isNegligible options first second tau then
            independent
        else
            Strip.scoped (fun () ->
                let sample = PairSample(execution, first, second)

                best options tree (fun _ _ -> false) sample (first, second) tau
                |> Option.get
                |> onAllRows sample (first, second))

    /// Drawn values follow the last fit, and would confirm whatever it chose. So where they are many, the rows together
    /// count for as many as had both variables.
    let select (execution: Execution) (options: FitOptions) (tree: int) (a: LogitColumn) (b: LogitColumn) : PairFit =
        match LogitColumn.seenShare a b with
        | share when share < 1.0 && share * a.Size < float FewestRows - 1e-6 -> independent
        | share when share < 0.75 ->
            let fit = ofRows execution options tree (a.Scaled share) (b.Scaled share)
            { fit with LogLikelihood = fit.LogLikelihood / share }
        | _ -> ofRows execution options tree a b
