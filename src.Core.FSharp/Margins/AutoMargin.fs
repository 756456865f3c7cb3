/// Chooses the margin that suits a column of numbers. docs/margin-kinds.md states the rules.
module internal VineFunctional.Core.AutoMargin

/// The largest gap between a margin's distribution function and the sample's, which ties do not widen.
let misfit (margin: Margin) (sample: Sample) : float =
    let runs, size = Sample.runs sample, Sample.size sample
    let before = runs |> Array.scan (fun total run -> total + run.Weight / size) 0.0

    MarginValues.probabilities margin (Array.map _.Value runs)
    |> Array.mapi (fun place u -> max (u - before[place + 1]) (before[place] - u))
    |> Array.max

/// Kish's effective number of rows.
let effectiveRows (sample: Sample) : float = pown (Sample.size sample) 2 / Array.sumBy (fun (_, w) -> w * w) sample

/// A body's own tails are far too light, so the outermost values get Pareto tails.
let private withTails (lower: float, upper: float) (sample: Sample) (table: KernelTable) : Margin =
    let rows = float sample.Length
    let share = min 0.2 (max 12.0 (0.7 * sqrt rows) / rows)

    match Pareto.fit true share -1.0 lower sample, Pareto.fit true share 1.0 upper sample with
    | None, None -> Margin.Kernel table
    | low, high -> Margin.Tailed(Margin.Kernel table, low, high)

let private kernel (smoothing: float) (bounds: float * float) (sample: Sample) : Margin =
    Kernel.fit smoothing bounds sample |> withTails bounds sample

/// For clusters so unlike in spread that no one bandwidth serves: a table through about sqrt n of the sample's
/// quantiles, and through both ends of each wide gap.
let private byQuantiles (bounds: float * float) (sample: Sample) : Margin =
    let knots = Empirical.continuous sample
    let last, step = knots.Values.Length - 1, int (sqrt (float knots.Values.Length))
    let span (first: int) (final: int) : float = knots.Values[min last final] - knots.Values[max 0 first]
    let opensGap (place: int) : bool = span place (place + 1) > 0.5 * span (place - step / 2) (place + 1 + step / 2)

    [|
        for place in 0..last do
            if place % step = 0 || place = last || opensGap place || opensGap (place - 1) then
                knots.Values[place], MathNet.Numerics.Distributions.Normal.InvCDF(0.0, 1.0, knots.Probabilities[place])
    |]
    |> Kernel.through bounds
    |> withTails bounds sample

[<Literal>]
let private FoldCount = 3

/// Each row's log density when it is held out, fold after fold.
let private heldOut (sample: Sample) (fit: Sample -> Margin option) : float[] =
    let folds =
        RandomStream.permutation sample.Length (RandomStream.ofSeed 0L)
        |> Array.map (fun place -> place % FoldCount)

    let part (isWanted: int -> bool) : Sample =
        Array.zip folds sample |> Array.filter (fst >> isWanted) |> Array.map snd

    [| 0 .. FoldCount - 1 |]
    |> Array.collect (fun fold ->
        let values, weights = Array.unzip (part ((=) fold))

        match fit (part ((<>) fold)) with
        | Some margin -> Array.map2 (*) weights (MarginValues.logDensities margin values)
        | None -> Array.create values.Length -infinity)

/// The best family by AIC, unless the sample rejects it or a kernel estimate beats it by a standard error on held-out
/// rows. `isStrict` says that the family too must keep to the bounds.
let private continuous (isStrict: bool) (bounds: float * float) (tied: Sample) : Margin =
    let sample = Sample.untied bounds tied
    let few = Sample.thinned 1500 sample
    let lawBounds = if isStrict then bounds else -infinity, infinity

    let parametric =
        Parametric.choose lawBounds (Sample.thinned 5000 sample)
        |> Option.bind (fst >> Parametric.fit lawBounds sample)
        |> Option.filter (fun found ->
            misfit (Margin.Parametric found) sample < max 0.004 (1.1 / sqrt (effectiveRows sample)))

    if sample.Length < 30 then
        parametric |> Option.fold (fun _ -> Margin.Parametric) (kernel 2.0 bounds sample)
    else
        let smoothing, scores =
            [ 2.0; 1.0; 0.4; 0.15 ]
            |> List.map (fun factor -> factor, heldOut few (kernel factor bounds >> Some))
            |> List.maxBy (snd >> Array.sum)

        let holdsUp (law: Law, _: float[]) : bool =
            let own = heldOut few (fun rows -> Parametric.fit lawBounds rows law |> Option.map Margin.Parametric)
            let loss = Checked.meanOf (Array.map2 (-) scores own)
            loss.Value <= loss.Error

        match Option.filter holdsUp parametric with
        | Some found -> Margin.Parametric found
        | None ->
            let smooth = kernel smoothing bounds sample

            if misfit smooth sample < max 0.01 (1.1 / sqrt (effectiveRows sample)) then
                smooth
            else
                byQuantiles bounds sample

/// Whether so few values, or such common ones, are best taken one by one.
let areFew (sample: Sample) : bool =
    let runs, size = Sample.runs sample, Sample.size sample

    runs.Length <= 2
    || (runs.Length <= 20
        && sample.Length >= 3 * runs.Length
        && runs |> Array.filter (fun run -> run.Rows > 1) |> Array.length > runs.Length / 2)
    || runs |> Array.exists (fun run -> run.Rows >= 5 && run.Weight >= 0.1 * size)

/// Whole numbers are the rounded values of a continuous margin. An end that is as common as other values is a bound.
let private rounded (lower: float, upper: float) (sample: Sample) : Margin =
    let runs = Sample.runs sample
    let isEdge (run: Run) : bool = run.Rows >= 5 && run.Weight >= 0.5 * Sample.size sample / float runs.Length
    let first, last = runs[0], Array.last runs
    let high = if isEdge last then last.Value + 0.5 else floor upper + 0.5

    if isEdge first || first.Value = 0.0 then
        continuous true (first.Value - 0.5, high) sample
    elif lower > -infinity then
        continuous true ((if lower = 0.0 then 0.0 else ceil lower - 0.5), high) sample
    else
        continuous (high < infinity) ((if Sample.isPositive sample then 0.0 else lower), high) sample
    |> Margin.Rounded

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
    let bounds = if isWhole then declared else defaultArg given (impliedBounds sample)
    let masses = PointMasses.find 0.01 (if isWhole then -infinity, infinity else bounds) sample
    let rest = PointMasses.rest masses sample
    let lower, upper = PointMasses.bounding masses bounds sample

    if isWhole && span <= 32.0 || areFew rest then
        Margin.Discrete(
            if Counts.areOpen sample && snd declared = infinity then
                Counts.fit sample
            else
                Empirical.discrete sample
        )
    elif isWhole then
        let past (step: float) (bound: float) : float =
            if masses |> Array.exists (fun mass -> mass.Value = bound) then bound + step else bound

        rounded ((if lower = 0.0 then 0.0 else past 1.0 lower), past -1.0 upper) rest
        |> inflated masses sample
    else
        let isStrict = given.IsSome || masses.Length > 0 || upper < infinity
        continuous isStrict (lower, upper) rest |> inflated masses sample
