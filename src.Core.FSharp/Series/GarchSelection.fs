namespace VineFunctional.Core

open System
open System.Collections.Generic

/// The filter that was chosen for one series.
[<Sealed>]
type SeriesFit
    internal
    (
        name: string,
        filter: Garch,
        series: OwnDays,
        logLikelihood: float,
        parameters: int,
        converged: bool,
        splits: int list
    ) =
    /// The series' name.
    member _.Name: string = name

    /// Its filter.
    member _.Filter: Garch = filter

    /// The log-likelihood of its returns.
    member _.LogLikelihood: float = logLikelihood

    /// -2 ln L + 2 p
    member _.Aic: float = 2.0 * float parameters - 2.0 * logLikelihood

    /// -2 ln L + p ln n
    member _.Bic: float = log (float (Garch.present series.Returns).Length) * float parameters - 2.0 * logLikelihood

    /// False when the search for the best model failed, so that the filter is a simpler one.
    member _.Converged: bool = converged

    /// The returns, counted from 0, that look like splits or bad ticks, and were kept as real moves.
    member _.Splits: int list = splits

    /// The standardised residuals, with NaN in the rows without a return.
    member _.Residuals() : float[] = Garch.residuals filter.Dynamics series.Daily

    override this.ToString() : string =
        Display.lines [
            $"{name}: {filter}"
            Display.criteria logLikelihood (float parameters) this.Aic this.Bic
            if not converged then
                "warning: the fit did not converge"
        ]

/// Chooses one series' filter.
module internal GarchSelection =
    [<NoEquality; NoComparison>]
    type private Candidate = { Innovations: Innovations; P: int; Q: int; IsGjr: bool; Outcome: BoxNewton.Outcome }

    [<NoEquality; NoComparison>]
    type Choice = {
        Dynamics: Dynamics
        Degrees: float option
        Skew: float option
        LogLikelihood: float
        Parameters: int
        Converged: bool
    }

    let checkOptions (options: FilterOptions) : Result<unit, VineError> =
        seq {
            if options.MaxOrder < 0 || options.MaxOrder > 5 then
                $"the largest ARMA order must be from 0 to 5, not {options.MaxOrder}"

            if options.Innovations.IsEmpty then
                "the list of innovations is empty"

            if options.Criterion.IsMbicv then
                "mBICv is a criterion for vines; a filter takes AIC, BIC or the log-likelihood"
        }
        |> requireNone ErrorKind.InvalidOption

    let private parameterCount (candidate: Candidate) : int =
        (if candidate.IsGjr then 5 else 4)
        + candidate.P
        + candidate.Q
        + List.findIndex ((=) candidate.Innovations) Innovations.all

    /// alpha + beta may pass 1, as it does in the usual benchmark.
    let private bounds (gjr: bool) (order: int) (innovations: Innovations) (p: int) (q: int) : float[] * float[] =
        Array.unzip [|
            log 1e-8, log 100.0
            0.0, 1.0
            0.0, 0.9999
            if innovations.IsNormal then log 4.0, log 4.0 else log 0.05, log 98.0
            if innovations.IsSkewStudent then log 0.1, log 10.0 else 0.0, 0.0
            -10.0, 10.0
            for used in [ p; q ] do
                for lag in 1..order do
                    if lag <= used then -0.99, 0.99 else 0.0, 0.0
            if gjr then
                0.0, 1.0
        |]

    /// Every model, each started from the best that is nested in it.
    let private candidates
        (execution: Execution)
        (options: FilterOptions)
        (likelihood: GarchLikelihood)
        : Candidate list =
        let order = options.MaxOrder
        let found = List<Candidate>()

        let fresh (alpha: float, beta: float) : float[] =
            Array.concat [
                [| log (1.0 - alpha - beta); alpha; beta; log 4.0 |]
                Array.zeroCreate (2 + 2 * order)
                (if options.Gjr then [| alpha |] else [||])
            ]

        let search (innovations: Innovations) (p: int) (q: int) (start: float[]) : BoxNewton.Outcome =
            execution.Cancellation.ThrowIfCancellationRequested()
            let lower, upper = bounds options.Gjr order innovations p q
            let outcome = BoxNewton.maximise (fun point -> likelihood.At(innovations, point)) lower upper start
            // On a run of equal prices the likelihood grows without limit as the variance collapses.
            {
                outcome with
                    Converged = outcome.Converged && likelihood.LeastVariance outcome.Point > 1e-5
            }

        for innovations in List.filter (fun kind -> List.contains kind options.Innovations) Innovations.all do
            for p in 0..order do
                for q in 0..order do
                    let nested =
                        found
                        |> Seq.filter (fun other -> other.P <= p && other.Q <= q && other.Outcome.Converged)
                        |> Seq.filter (fun other -> other.Innovations.IsNormal = innovations.IsNormal)
                        |> Seq.sortByDescending _.Outcome.Value
                        |> Seq.tryHead

                    let starts =
                        match nested with
                        | Some other -> [ other.Outcome.Point ]
                        | None -> List.map fresh [ 0.03, 0.95; 0.1, 0.8; 0.2, 0.2 ]

                    let outcome =
                        starts |> List.map (search innovations p q) |> List.maxBy (fun o -> o.Converged, o.Value)

                    found.Add { Innovations = innovations; P = p; Q = q; IsGjr = options.Gjr; Outcome = outcome }

        List.ofSeq found

    /// A constant mean and variance.
    let private steady (returns: float[]) : Choice =
        let mean = Array.average returns
        let variance = returns |> Array.averageBy (fun value -> pown (value - mean) 2)

        {
            Dynamics = {
                Mean = mean
                Ar = [||]
                Ma = [||]
                Omega = variance
                Alpha = 0.0
                Gamma = 0.0
                Beta = 0.0
            }
            Degrees = None
            Skew = None
            LogLikelihood = -0.5 * float returns.Length * (1.0 + log (2.0 * Math.PI * variance))
            Parameters = 2
            Converged = true
        }

    /// The values in the rows that count, which are all unless some are marked.
    let counted (marks: bool[] option) (values: float[]) : float[] =
        marks |> Option.fold (fun all own -> Array.zip own all |> Array.filter fst |> Array.map snd) values

    /// With `marks`, only those returns count toward the likelihood.
    let choose (marks: bool[] option) (execution: Execution) (options: FilterOptions) (returns: float[]) : Choice =
        let n = float (counted marks returns).Length
        let centre = Array.average returns
        let size = sqrt (returns |> Array.averageBy (fun value -> pown (value - centre) 2))

        let scaled, counts =
            returns |> Array.map (fun value -> (value - centre) / size),
            Option.map (Array.map (fun (own: bool) -> Convert.ToDouble own)) marks

        let likelihood = GarchLikelihood(scaled, options.MaxOrder, ?counts = counts)

        let penalty =
            match options.Criterion with
            | Criterion.Aic -> 2.0
            | Criterion.LogLikelihood -> 0.0
            | _ -> log n

        let ranked =
            candidates execution options likelihood
            |> List.sortBy (fun candidate -> penalty * float (parameterCount candidate) - 2.0 * candidate.Outcome.Value)

        let finish
            (dynamics: Dynamics)
            (degrees: float option)
            (skew: float option)
            (value: float, parameters: int)
            : Choice = {
            Dynamics = dynamics
            Degrees = degrees
            Skew = skew
            LogLikelihood = value - n * log size
            Parameters = parameters
            Converged = ranked.Head.Outcome.Converged
        }

        let isUsable (candidate: Candidate) : bool =
            candidate.Outcome.Converged && parameterCount candidate <= parameterCount ranked.Head

        match List.tryFind isUsable ranked with
        | Some best ->
            let point = best.Outcome.Point
            let unit = likelihood.Dynamics point

            let dynamics = {
                unit with
                    Mean = centre + size * unit.Mean
                    Ar = Array.take best.P unit.Ar
                    Ma = Array.take best.Q unit.Ma
                    Omega = size * size * unit.Omega
            }

            let degrees = if best.Innovations.IsNormal then None else Some(2.0 + exp point[3])
            let skew = if best.Innovations.IsSkewStudent then Some(exp point[4]) else None
            finish dynamics degrees skew (best.Outcome.Value, parameterCount best)
        | None -> { steady (counted marks returns) with Converged = ranked.Head.Outcome.Converged }

    /// The normal likelihood estimates the recursions consistently whatever the residuals' distribution. A constant
    /// variance competes by BIC, since ticks alone make a variance seem to move.
    let chooseByNormal
        (marks: bool[] option)
        (execution: Execution)
        (options: FilterOptions)
        (returns: float[])
        : Choice =
        let kept = counted marks returns

        [
            steady kept
            choose marks execution { options with Innovations = [ Innovations.Normal ] } returns
        ]
        |> List.minBy (fun own -> log (float kept.Length) * float own.Parameters - 2.0 * own.LogLikelihood)

    /// Why no t distribution describes a series, if none does.
    let irregularity (returns: float[]) (chosen: Choice) : string option =
        if ResidualSample.zeroShare returns >= ResidualSample.StaleShare then
            Some
                $"{round (100.0 * ResidualSample.zeroShare returns)}%% of its returns are exactly 0, as stale or tick-bound prices make them"
        elif chosen.Degrees |> Option.exists (fun degrees -> degrees < 2.06) then
            Some "its degrees of freedom ended on their lower bound"
        elif chosen.Skew |> Option.exists (fun skew -> abs (log skew) > 2.3) then
            Some "its skew ended on its bound"
        elif max chosen.Dynamics.Alpha (chosen.Dynamics.Alpha + chosen.Dynamics.Gamma) > 0.9999 then
            Some "its alpha ended on its upper bound"
        else
            None

    /// A few years of returns say little about their mean, and the likelihood, which weighs calm days most, finds it
    /// too high. So it is 0 unless their average is three standard errors from 0, and nears its estimate beyond. A fit to
    /// the returns with `marks` has their average in place of 0, so that resamples show how little is known of the mean.
    let withoutNoisyDrift (marks: bool[] option) (returns: float[]) (chosen: Choice) : Choice =
        let plain = (steady returns).Dynamics
        let noise = 9.0 * plain.Omega / float returns.Length
        let signal = plain.Mean * plain.Mean
        let kept = if signal > noise then 1.0 - noise / signal else 0.0
        let other = if marks.IsSome then (1.0 - kept) * Array.average (counted marks returns) else 0.0
        { chosen with Choice.Dynamics.Mean = kept * chosen.Dynamics.Mean + other }

    /// With `ownResiduals`, forecasts take z from the residuals that count.
    let describe
        (ownResiduals: bool, marks: bool[] option)
        (name: string)
        (series: OwnDays)
        (splits: int list)
        (chosen: Choice)
        : SeriesFit =
        let sample =
            if ownResiduals then
                Some(
                    ResidualSample.knots (counted marks (Garch.residuals chosen.Dynamics (Garch.present series.Daily)))
                )
            else
                None

        let filter = Garch.after series chosen.Dynamics (Shocks(chosen.Degrees, chosen.Skew, sample))
        SeriesFit(name, filter, series, chosen.LogLikelihood, chosen.Parameters, chosen.Converged, splits)
