/// Chooses the margin of a continuous sample. None of the numbers that it keeps is one of the sample's values.
module internal VineFunctional.Core.SmoothMargin

open MathNet.Numerics.Distributions

/// The largest gap between a margin's distribution function and the sample's, which ties do not widen. It is sought at
/// up to 20,000 values.
let misfit (margin: Margin) (sample: Sample) : float =
    let runs, size = Sample.runs sample, Sample.size sample
    let before = runs |> Array.scan (fun total run -> total + run.Weight / size) 0.0
    let step = 1 + runs.Length / 20_000
    let places = [| 0..step .. runs.Length - 1 |]

    MarginValues.probabilities margin (places |> Array.map (fun place -> runs[place].Value))
    |> Array.map2 (fun place u -> max (u - before[place + 1]) (before[place] - u)) places
    |> Array.max

/// Kish's effective number of rows.
let effectiveRows (sample: Sample) : float = pown (Sample.size sample) 2 / Array.sumBy (fun (_, w) -> w * w) sample

/// A body's own tails are far too light, so the outermost values get Pareto tails, and the body forgets them.
let private withTails (lower: float, upper: float) (sample: Sample) (table: KernelTable) : Margin =
    let rows = float sample.Length
    let share = min 0.2 (max 12.0 (0.7 * sqrt rows) / rows)
    let floor = if fst sample[0] > 0.0 then max 0.0 lower else lower

    match Pareto.fit true share -1.0 floor sample, Pareto.fit true share 1.0 upper sample with
    | None, None -> Margin.Kernel table
    | low, high ->
        let threshold (otherwise: float) (tail: Tail option) : float =
            tail |> Option.map _.Threshold |> Option.defaultValue otherwise

        Margin.Tailed(Margin.Kernel(Kernel.between (threshold lower low) (threshold upper high) table), low, high)

let private kernel (smoothing: float) (bounds: float * float) (sample: Sample) : Margin =
    Kernel.fit smoothing bounds sample |> withTails bounds sample

/// For clusters so unlike in spread that no one bandwidth serves: a table through about sqrt n of the sample's
/// quantiles, and through both ends of each wide gap. Each point is the mean of three values on its side of a gap.
let private byQuantiles (bounds: float * float) (sample: Sample) : Margin =
    let knots = Empirical.continuous sample
    let last, step = knots.Values.Length - 1, int (sqrt (float knots.Values.Length))
    let span (first: int) (final: int) : float = knots.Values[min last final] - knots.Values[max 0 first]
    let opensGap (place: int) : bool = span place (place + 1) > 0.5 * span (place - step / 2) (place + 1 + step / 2)

    [|
        for place in 1 .. last - 1 do
            if place % step = 1 || place = last - 1 || opensGap (place + 1) || opensGap (place - 2) then
                Array.average knots.Values[place - 1 .. place + 1], Normal.InvCDF(0.0, 1.0, knots.Probabilities[place])
    |]
    |> Kernel.through bounds
    |> withTails bounds sample

[<Literal>]
let private FoldCount = 3

/// Each fold's rows to fit, and its held-out rows.
let private foldsOf (sample: Sample) : (Sample * Sample)[] =
    let folds = RandomStream.permutation sample.Length (RandomStream.ofSeed 0L)

    Array.init FoldCount (fun fold ->
        let kept, left = Array.indexed sample |> Array.partition (fun (row, _) -> folds[row] % FoldCount <> fold)
        Array.map snd kept, Array.map snd left)

/// Each row's log density when it is held out, fold after fold.
let private heldOut (folds: (Sample * Sample)[]) (fit: Sample -> Margin option) : float[] =
    folds
    |> Array.collect (fun (kept, left) ->
        let values, weights = Array.unzip left

        match fit kept with
        | Some margin -> Array.map2 (*) weights (MarginValues.logDensities margin values)
        | None -> Array.create values.Length -infinity)

/// Whether a family is near enough to the sample, can well give its outermost values, and keeps positive data positive.
let private suits (sample: Sample) (law: Law, parameters: float[]) : bool =
    let least, most, rows = fst sample[0], fst (Array.last sample), effectiveRows sample
    let below, above = law.Cdf parameters [| least |], law.Survival parameters [| most |]

    rows * min below[0] above[0] > 1e-3
    && (least <= 0.0 || not law.Domain.IsLine || (law.Cdf parameters [| 0.0 |])[0] < 1e-12)
    && misfit (Margin.Parametric(law, parameters)) sample < max 0.004 (1.1 / sqrt rows)

/// The best family by AIC that suits the sample, unless a kernel estimate beats it by two standard errors on held-out rows.
let private ofBody (errors: float) (isStrict: bool) (bounds: float * float) (sample: Sample) : Margin =
    let lawBounds = if isStrict then bounds else -infinity, infinity

    let parametric =
        Parametric.ranked lawBounds (Sample.thinned 5000 sample)
        |> Seq.choose (fun found ->
            if sample.Length > 5000 then
                Parametric.fit lawBounds (Sample.thinned 100_000 sample) (fst found)
            else
                Some found)
        |> Seq.truncate 3
        |> Seq.tryFind (suits sample)

    if sample.Length < 30 then
        parametric
        |> Option.map Margin.Parametric
        |> Option.defaultWith (fun () -> kernel 2.0 bounds sample)
    else
        let folds = foldsOf (Sample.thinned 1500 sample)

        let smoothing, scores =
            [ 2.0; 1.0; 0.4; 0.15 ]
            |> List.map (fun factor -> factor, heldOut folds (kernel factor bounds >> Some))
            |> List.maxBy (snd >> Array.sum)

        // The family is not fitted again: each parameter flatters it by about 1, as in AIC.
        let holdsUp (found: Law * float[]) : bool =
            let loss = Checked.meanOf (Array.map2 (-) scores (heldOut folds (fun _ -> Some(Margin.Parametric found))))
            loss.Value + float (snd found).Length / float scores.Length <= errors * loss.Error

        match Option.filter holdsUp parametric with
        | Some found -> Margin.Parametric found
        | None ->
            let smooth = kernel smoothing bounds sample

            if misfit smooth sample < max 0.01 (1.1 / sqrt (effectiveRows sample)) then
                smooth
            else
                byQuantiles bounds sample

/// How many values at one end, up to 3% of all, lie beyond a gap that is twice as wide as all the others' range. The
/// `outward` values run toward that end.
let private farCount (outward: float[]) : int =
    let last = outward.Length - 1
    let most = max 1 (3 * outward.Length / 100)

    let opensGap (count: int) : bool =
        abs (outward[last + 1 - count] - outward[last - count]) > 2.0 * abs (outward[last - count] - outward[most])

    if outward.Length < 20 then
        0
    else
        defaultArg (Seq.tryFindBack opensGap (seq { 1..most })) 0

/// The margin of values between these bounds. `isStrict` says that a family too must keep to them. A few far values
/// that no family explains get a tail of their own, and the body is chosen without them.
let chooseWithin (errors: float) (isStrict: bool) (lower: float, upper: float) (tied: Sample) : Margin =
    let sample = Sample.untied (lower, upper) tied
    let values = Array.map fst sample
    let below, above = farCount (Array.rev values), farCount values

    match ofBody errors isStrict (lower, upper) sample with
    | whole when whole.IsParametric || below + above = 0 -> whole
    | _ ->
        let near = sample[below .. sample.Length - 1 - above]
        let least, most, share = fst near[0], fst (Array.last near), Sample.size near / Sample.size sample
        let floor = if values[0] > 0.0 then max 0.0 lower else lower

        let body, low, high =
            match ofBody errors isStrict (lower, upper) near with
            | Margin.Tailed(inner, low, high) -> inner, low, high
            | other -> other, None, None

        // A far tail starts a little beyond the body's last value.
        let tailAt (side: float) (bound: float) (start: float) (count: int) (own: Tail option) : Tail option =
            if count = 0 then
                own |> Option.map (fun tail -> { tail with Share = share * tail.Share })
            else
                Some(Pareto.ofFarValues side bound (start + side * 0.05 * (most - least)) sample)

        let inner = if body.IsKernel then Margin.Kernel(Kernel.fit 1.0 (lower, upper) near) else body
        Margin.Tailed(inner, tailAt -1.0 floor least below low, tailAt 1.0 upper most above high)

/// The same with a parametric family unless it is worse on held-out values by two standard errors.
let choose (isStrict: bool) (bounds: float * float) (tied: Sample) : Margin = chooseWithin 2.0 isStrict bounds tied
