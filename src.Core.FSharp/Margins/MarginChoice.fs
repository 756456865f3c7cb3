/// From what is asked of a column to its margin, with a warning if that fits badly.
module internal VineFunctional.Core.MarginChoice

/// What is wrong with a request, whatever the data.
let complaints (name: string) (request: MarginRequest) : string list = [
    let kind, (lower, upper) = request.Kind, request.Ends

    if request.Levels.IsSome && not (kind.IsAuto || kind.IsCategory || kind.IsDiscrete) then
        $"'{name}' holds text, so its margin can only be a category"

    if request.Bounds.IsSome then
        if not (lower < upper) then
            $"'{name}' needs one lower bound, below one upper bound"
        elif request.Own.IsSome then
            $"'{name}' has a margin of your own, which takes no bounds"
        elif kind.IsEmpirical || kind.IsDiscrete || request.IsCategory then
            $"'{name}' has the sample's own margin, which takes no bounds"
        elif kind.IsParametric && not (List.exists (Parametric.suits request.Ends) Laws.all) then
            $"a parametric margin can be bounded only from 0 to infinity, or on both sides; give '{name}' a kernel margin"
        elif request.Law |> Option.exists (Parametric.suits request.Ends >> not) then
            $"a {request.Law.Value.Name} margin does not run from {show lower} to {show upper}, the bounds of '{name}'"
]

/// The bounds that are given, or else those of the family that is named.
let bounds (request: MarginRequest) : float * float =
    match request.Bounds, request.Law |> Option.map _.Domain with
    | None, Some Domain.Positive -> 0.0, infinity
    | None, Some Domain.Between -> 0.0, 1.0
    | _ -> request.Ends

/// The share of the rows in each tail of a Pareto margin.
let tailShare (request: MarginRequest) (sample: Sample) : float =
    defaultArg request.TailShare (System.Math.Clamp(30.0 / float sample.Length, 0.05, 0.2))

let private withTails
    (name: string)
    (request: MarginRequest)
    (lower: float, upper: float)
    (sample: Sample)
    : Result<Margin, VineError> =
    let share = tailShare request sample
    let floor = if lower = -infinity && Sample.isPositive sample then 0.0 else lower

    let body =
        if request.Kind.IsPareto then
            Margin.Empirical(Empirical.continuous sample)
        else
            Margin.Kernel(Kernel.fit 1.0 (floor, upper) sample)

    match Pareto.fit false share -1.0 floor sample, Pareto.fit false share 1.0 upper sample with
    | Some low, Some high when low.Threshold < high.Threshold -> Ok(Margin.Tailed(body, Some low, Some high))
    | _ ->
        refuse
            ErrorKind.InvalidData
            $"column '{name}' has fewer than {Pareto.FewestExcesses} values beyond the threshold of a tail, or none between its tails; change the tails' share, or take a parametric margin"

/// A margin of the kind that is asked for the values that are no point mass, and a warning if it had to be another.
let private continuous
    (name: string)
    (request: MarginRequest)
    (ends: float * float)
    (sample: Sample)
    : Result<Margin * string list, VineError> =
    let orRefuse (found: (Law * float[]) option) : Result<Margin * string list, VineError> =
        match found with
        | Some own -> Ok(Margin.Parametric own, [])
        | None ->
            refuse
                ErrorKind.InvalidData
                $"no parametric margin that was tried fits column '{name}' with a finite likelihood and without a spike; take auto margins"

    let kernel () : Margin = Margin.Kernel(Kernel.fit 1.0 ends sample)

    match request.Kind, request.Law with
    | _, Some law -> orRefuse (Parametric.fit (bounds request) sample law)
    | MarginKind.Parametric, _ ->
        // A cap on positive values leaves them between two bounds.
        let both =
            if fst ends = -infinity && snd ends < infinity && fst sample[0] > 0.0 then
                0.0, snd ends
            else
                ends

        if List.exists (Parametric.suits both) Laws.all then
            orRefuse (List.tryHead (Parametric.ranked both sample))
        else
            Ok(
                kernel (),
                [
                    $"no parametric family ends at the point mass of '{name}', so its other values have a kernel margin"
                ]
            )
    | MarginKind.Kernel, _ -> Ok(kernel (), [])
    | _ -> withTails name request ends sample |> Result.map (fun margin -> margin, [])

/// Warns when the gap is large, and larger than chance makes it once in a hundred samples.
let private fitWarnings (name: string) (margin: Margin) (sample: Sample) : string list = [
    let gap = SmoothMargin.misfit margin sample

    if gap > max 0.05 (1.63 / sqrt (SmoothMargin.effectiveRows sample)) then
        $"the {Margin.describe margin} margin does not fit '{name}': its distribution function is up to {Display.number gap} from the sample's; take another (--margins auto), or the sample's own with tails (--margins pareto)"
]

let private ofExact (name: string) (request: MarginRequest) (sample: Sample) : Result<Margin * string list, VineError> =
    match request.Own, request.Kind with
    | Some own, _ -> Ok(Margin.ofOwn own, fitWarnings name (Margin.ofOwn own) sample)
    | _, MarginKind.Empirical -> Ok(Margin.Empirical(Empirical.continuous sample), [])
    | _, MarginKind.Discrete -> Ok(Margin.Discrete(Empirical.discrete sample), [])
    | _, MarginKind.Auto ->
        let margin = AutoMargin.choose request.Bounds sample
        Ok(margin, fitWarnings name margin sample)
    | _ ->
        let masses = PointMasses.find 0.1 (bounds request) sample
        let rest = PointMasses.rest masses sample

        if (Sample.runs rest).Length < (if masses.Length = 0 then 2 else 5) then
            Ok(
                Margin.Discrete(Empirical.discrete sample),
                [ $"'{name}' has too few different values for a continuous margin, so it has a discrete one" ]
            )
        else
            continuous name request (PointMasses.bounding masses (bounds request) sample) rest
            |> Result.map (fun (margin, warnings) ->
                AutoMargin.inflated masses sample margin, warnings @ fitWarnings name margin rest)

/// A family that was chosen for a completed sample gets the parameters of the censored likelihood.
let rec private withCensored (sample: CensoredSample) (margin: Margin) : Margin =
    match margin with
    | Margin.Parametric(law, parameters) -> Margin.Parametric(CensoredSample.refit sample (law, parameters))
    | Margin.Rounded(inner, step) when sample.Exact |> Array.forall (fst >> MarginValues.admits inner) ->
        Margin.Rounded(withCensored sample inner, step)
    | Margin.Inflated(masses, rest) ->
        let isMass (x: float) : bool = masses |> Array.exists (fst >> (=) x)
        let holdsMass (own: CensoredValues) : bool = masses |> Array.exists (fun (x, _) -> own.Low < x && x <= own.High)

        if Array.exists holdsMass sample.Censored then
            margin
        else
            Margin.Inflated(
                masses,
                withCensored { sample with Exact = sample.Exact |> Array.filter (fst >> isMass >> not) } rest
            )
    | _ -> margin

/// The margin of a column that is no category. Its values are within its bounds.
let estimate
    (name: string)
    (request: MarginRequest)
    (sample: CensoredSample)
    : Result<Margin * string list, VineError> =
    let ends = bounds request

    let candidates (rough: Sample) : (Law * float[]) list =
        match request.Law with
        | Some law -> Option.toList (Parametric.fit ends rough law)
        | None ->
            Parametric.ranked (if List.exists (Parametric.suits ends) Laws.all then ends else -infinity, infinity) rough

    if sample.Censored.Length = 0 then
        ofExact name request sample.Exact
    elif request.Own.IsSome then
        Ok(Margin.ofOwn request.Own.Value, [])
    else
        let masses = if sample.Exact.Length = 0 then [||] else PointMasses.find 0.1 ends sample.Exact
        let rest = { sample with Exact = PointMasses.rest masses sample.Exact }

        let isBounded (side: CensoredValues -> float) : bool =
            sample.Censored |> Array.exists (side >> System.Double.IsFinite)

        let isTelling =
            (Sample.runs sample.Exact).Length >= 2
            || (isBounded _.Low && isBounded _.High && sample.Censored.Length >= 3)

        match (if isTelling then CensoredSample.likeliest candidates rest else None) with
        | Some guide ->
            CensoredSample.completed guide sample
            |> Array.map (fun (x, weight) -> System.Math.Clamp(x, fst ends, snd ends), weight)
            |> ofExact name request
            |> Result.map (fun (margin, warnings) -> withCensored sample margin, warnings)
        | None ->
            refuse
                ErrorKind.InvalidData
                $"the censored values of column '{name}' leave too little to estimate its margin from, or lie where no family that was tried has any"
