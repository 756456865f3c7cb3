/// Chooses the margin that suits a column of numbers. docs/reference/margins.md states the rules.
module internal VineFunctional.Core.AutoMargin

/// Whether so few values, or such common ones, are best taken one by one.
let areFew (sample: Sample) : bool =
    let runs, size = Sample.runs sample, Sample.size sample

    runs.Length <= 2
    || (runs.Length <= 20
        && sample.Length >= 3 * runs.Length
        && runs |> Array.filter (fun run -> run.Rows > 1) |> Array.length > runs.Length / 2)
    || runs |> Array.exists (fun run -> run.Rows >= 5 && run.Weight >= 0.1 * size)

/// Multiples of a step are the rounded values of a continuous margin. An end that is as common as other values is a bound.
let private rounded (step: float) (lower: float, upper: float) (sample: Sample) : Margin =
    let runs = Sample.runs sample
    let isEdge (run: Run) : bool = run.Rows >= 5 && run.Weight >= 0.5 * Sample.size sample / float runs.Length
    let first, last = runs[0], Array.last runs
    let high = Rounding.top step (if isEdge last then last.Value else upper)

    let isStrict, low =
        if isEdge first || first.Value = 0.0 then
            true, first.Value - 0.5 * step
        elif lower > -infinity then
            true, (if lower = 0.0 then 0.0 else -(Rounding.top step -lower))
        else
            high < infinity, (if Sample.isPositive sample then 0.0 else lower)

    Margin.Rounded(SmoothMargin.choose isStrict (low, high) sample, step)

/// The sample's own shares. A multiple of its step that it lacks beside a rare one was only missed, and gets half a row.
let private discrete (sample: Sample) : Knots =
    let runs = Sample.runs sample

    let missed = [|
        for step in Option.toList (Rounding.stepOf runs) do
            for a, b in Array.pairwise runs do
                let first, last = round (a.Value / step) + 1.0, round (b.Value / step) - 1.0
                let row = min (a.Weight / float a.Rows) (b.Weight / float b.Rows)

                if min a.Rows b.Rows < 5 && last - first < 8.0 then
                    for count in first..last -> Rounding.times step count, 0.5 * row / (last - first + 1.0)
    |]

    Array.append sample missed |> Array.sortBy fst |> Empirical.discrete

/// Values from 0 up stay there, and those that fill 0 to 1, or end at exactly 100, are shares.
let private impliedBounds (sample: Sample) : float * float =
    let least, most = fst sample[0], fst (Array.last sample)

    if least <> 0.0 && not (Sample.isPositive sample) then -infinity, infinity
    elif most > 0.5 && most <= 1.0 then 0.0, 1.0
    elif most = 100.0 then 0.0, 100.0
    else 0.0, infinity

let inflated (masses: Run[]) (sample: Sample) (rest: Margin) : Margin =
    if masses.Length = 0 then
        rest
    else
        Margin.Inflated([| for mass in masses -> mass.Value, mass.Weight / Sample.size sample |], rest)

let choose (given: (float * float) option) (sample: Sample) : Margin =
    let isWhole, span = Sample.isWhole sample, fst (Array.last sample) - fst sample[0]
    let declared = defaultArg given (-infinity, infinity)
    let mean, deviation = Sample.moments sample

    // A negative quantity stays negative, as a positive one stays positive. Further from 0, no margin reaches it.
    let bounds =
        if given.IsNone && fst (Array.last sample) < 0.0 && -mean < 7.0 * deviation then
            -infinity, 0.0
        elif isWhole then
            declared
        else
            defaultArg given (impliedBounds sample)

    let masses = PointMasses.find 0.01 (if isWhole then -infinity, infinity else bounds) sample
    let rest = PointMasses.rest masses sample
    let lower, upper = PointMasses.bounding masses bounds sample
    let runs = Sample.runs rest

    // Measurements thin out toward an end, where the levels of a scale do not. The copula can take them as continuous
    // while no value is very common.
    let step =
        Rounding.stepOf runs
        |> Option.filter (fun own ->
            (own <> 1.0 || span > 32.0)
            && runs.Length >= 6
            && min runs[0].Rows (Array.last runs).Rows < 5
            && runs |> Array.forall (fun run -> run.Weight < TiedValues.Distorting * Sample.size sample))

    let roundedTo (own: float) : Margin =
        let past (side: float) (bound: float) : float =
            if masses |> Array.exists (fun mass -> mass.Value = bound) then
                bound + side * 0.75 * own
            else
                bound

        rounded own ((if lower = 0.0 then 0.0 else past 1.0 lower), past -1.0 upper) rest
        |> inflated masses sample

    match step with
    | Some own when isWhole || areFew rest -> roundedTo own
    | _ when isWhole && span <= 32.0 || areFew rest ->
        Margin.Discrete(
            if Counts.areOpen sample && snd declared = infinity then
                Counts.fit sample
            else
                discrete sample
        )
    | _ when isWhole -> roundedTo 1.0
    | _ ->
        SmoothMargin.choose (given.IsSome || masses.Length > 0 || upper < infinity) (lower, upper) rest
        |> inflated masses sample
