/// A margin's quantiles, probabilities and densities.
module internal VineFunctional.Core.MarginValues

open System

/// Rounding can give 0 or 1, which stand for the nearest probabilities that a double holds.
let inside (u: float) : float = Math.Clamp(u, Double.Epsilon, Math.BitDecrement 1.0)

/// `special x` where that has a value, and `usual` for all the others together.
let private either (special: float -> float voption) (usual: float[] -> float[]) (values: float[]) : float[] =
    let found = Array.map special values
    let rows = Array.init values.Length id |> Array.filter (fun row -> found[row].IsNone)
    let results = found |> Array.map (ValueOption.defaultValue nan)

    if rows.Length > 0 then
        usual (Array.map (Array.get values) rows) |> Array.iteri (fun place x -> results[rows[place]] <- x)

    results

let private shareOf (tail: Tail option) : float = tail |> Option.fold (fun _ own -> own.Share) 0.0
let restShare (masses: (float * float)[]) : float = 1.0 - Array.sumBy snd masses

let massWhere (counts: float -> bool) (masses: (float * float)[]) : float =
    masses |> Array.sumBy (fun (x, share) -> if counts x then share else 0.0)

/// P(X <= x) for any x. A filter's is that of the next period, and a category's goes by its values' numbers.
let rec probabilities (margin: Margin) (values: float[]) : float[] =
    let least, most = Margin.support margin

    let outside (x: float) : float voption =
        if x <= least then ValueSome 0.0
        elif x >= most then ValueSome 1.0
        else ValueNone

    match margin with
    | Margin.Uniform _ -> either outside id values
    | Margin.Empirical knots -> Array.map (Empirical.cdf knots) values
    | Margin.Discrete knots -> Array.map (Empirical.discreteCdf knots) values
    | Margin.Category(knots, _) ->
        let shares =
            knots.Values
            |> Array.mapi (fun place x -> let low, high = Empirical.intervalAt knots place in x, high - low)

        values |> Array.map (fun x -> min 1.0 (massWhere (fun own -> own <= x) shares))
    | Margin.Kernel table -> either outside (Array.map (Kernel.cdf table >> inside)) values
    | Margin.Parametric(law, parameters) -> either outside (law.Cdf parameters >> Array.map inside) values
    | Margin.ArmaGarch filter ->
        either
            outside
            (Array.map (fun x -> inside (filter.Shocks.Cdf((x - filter.NextMean) / filter.NextDeviation))))
            values
    | Margin.Own own -> either outside (Array.map (own.Cdf >> inside)) values
    | Margin.Tailed(body, lower, upper) ->
        let start, slope = bodyLine body lower upper

        let inTail (x: float) : float voption =
            match outside x, lower, upper with
            | ValueNone, Some tail, _ when x < tail.Threshold ->
                ValueSome(inside (Pareto.beyond tail (tail.Threshold - x)))
            | ValueNone, _, Some tail when x >= tail.Threshold ->
                ValueSome(inside (1.0 - Pareto.beyond tail (x - tail.Threshold)))
            | found, _, _ -> found

        either inTail (probabilities body >> Array.map (fun u -> inside (shareOf lower + slope * (u - start)))) values
    | Margin.Rounded(inner, step) -> probabilities inner (Array.map (Rounding.top step) values)
    | Margin.Inflated(masses, rest) ->
        (values, probabilities rest values)
        ||> Array.map2 (fun x u ->
            if u = 1.0 && x >= fst (Array.last masses) then
                1.0
            else
                massWhere (fun own -> own <= x) masses + restShare masses * u)

/// The body's probability at the lower threshold, and the factor that fits the body between the tails.
and bodyLine (body: Margin) (lower: Tail option) (upper: Tail option) : float * float =
    let at (_: float) (tail: Tail) : float = (probabilities body [| tail.Threshold |])[0]
    let start, finish = Option.fold at 0.0 lower, Option.fold at 1.0 upper
    start, (1.0 - shareOf lower - shareOf upper) / (finish - start)

/// P(X <= x), for any x.
let levelOf (margin: Margin) (x: float) : float =
    match margin with
    | Margin.Empirical knots when x < knots.Values[0] -> 0.0
    | Margin.Empirical knots when x >= Array.last knots.Values -> 1.0
    // All of a tied value counts, as it does in simulated rows.
    | Margin.Empirical knots -> Empirical.cdf knots (Math.BitIncrement x)
    | _ -> (probabilities margin [| x |])[0]

/// The intervals of the copula scale that belong to single values.
let atoms (margin: Margin) : Atoms option =
    match margin with
    | Margin.Discrete knots
    | Margin.Category(knots, _) ->
        Some {
            Lows = Array.append [| 0.0 |] knots.Probabilities[.. knots.Values.Length - 2]
            Highs = knots.Probabilities
        }
    | Margin.Inflated(masses, rest) ->
        let values = Array.map fst masses

        let lows =
            (values, probabilities rest values)
            ||> Array.map2 (fun x u -> massWhere (fun own -> own < x) masses + restShare masses * u)

        Some { Lows = lows; Highs = probabilities margin values }
    | _ -> None

let rec quantiles (margin: Margin) (levels: float[]) : float[] =
    let least, most = Margin.support margin
    // A quantile nearer to an end than a double resolves must still have a density.
    let within (x: float) : float = Math.Clamp(x, Math.BitIncrement least, Math.BitDecrement most)
    let continuous (f: float[] -> float[]) : float[] = f (Array.map inside levels) |> Array.map within

    match margin with
    | Margin.Uniform _ -> levels
    | Margin.Empirical knots -> Array.map (Empirical.quantile knots) levels
    | Margin.Discrete knots
    | Margin.Category(knots, _) -> Array.map (Empirical.discreteQuantile knots) levels
    | Margin.Kernel table -> continuous (Array.map (Kernel.quantile table))
    | Margin.Parametric(law, parameters) -> continuous (law.Quantile parameters)
    | Margin.ArmaGarch filter -> Garch.nextReturns filter levels
    | Margin.Own own -> continuous (Array.map own.Quantile)
    | Margin.Tailed(body, lower, upper) ->
        let start, slope = bodyLine body lower upper

        let inTail (u: float) : float voption =
            match lower, upper with
            | Some tail, _ when u < tail.Share -> ValueSome(tail.Threshold - Pareto.excessAt tail u)
            | _, Some tail when 1.0 - u < tail.Share -> ValueSome(tail.Threshold + Pareto.excessAt tail (1.0 - u))
            | _ -> ValueNone

        continuous (either inTail (Array.map (fun u -> start + (u - shareOf lower) / slope) >> quantiles body))
    | Margin.Rounded(inner, step) ->
        quantiles inner levels
        |> Array.map (Rounding.nearest step >> max (Rounding.times step (ceil (least / step))))
    | Margin.Inflated(masses, rest) ->
        let own, share = (atoms margin).Value, restShare masses
        let before = masses |> Array.scan (fun total (_, mass) -> total + mass) 0.0

        let onMass (u: float) : float voption =
            match Atoms.placeOf own u with
            | -1 -> ValueNone
            | place -> ValueSome(fst masses[place])

        either
            onMass
            (Array.map (fun u -> (u - before[Empirical.countBelow own.Highs u]) / share) >> quantiles rest)
            levels

let private placesIn (knots: Knots) : Collections.Generic.IReadOnlyDictionary<float, int> =
    knots.Values |> Seq.mapi (fun place x -> x, place) |> readOnlyDict

/// Whether the margin can give a value. An empirical one can give any between its ends.
let rec admits (margin: Margin) : float -> bool =
    match margin with
    | Margin.Empirical knots -> fun x -> x >= knots.Values[0] && x <= Array.last knots.Values
    | Margin.Discrete knots
    | Margin.Category(knots, _) -> (placesIn knots).ContainsKey
    | Margin.Inflated(masses, rest) ->
        let inRest = admits rest
        fun x -> inRest x || masses |> Array.exists (fun (own, _) -> own = x)
    | _ ->
        let least, most = Margin.support margin
        fun x -> x > least && x < most

/// The probabilities of a long column without gaps under a smooth margin, some of which cost a thousand operations a value.
/// In each of 8192 steps a cubic stands in for them, if in the step's middle it is right to ten digits.
let interpolated (margin: Margin) (values: float[]) : float[] =
    let least, step = Array.min values, (Array.max values - Array.min values) / 8192.0

    let at (shift: float) : float[] =
        probabilities margin (Array.init 8196 (fun knot -> least + step * (float knot + shift)))

    let knots, middles = at -1.0, at 0.5

    let cubic (cell: int) (t: float) : float =
        let a, b, c, d = knots[cell], knots[cell + 1], knots[cell + 2], knots[cell + 3]
        b + t * (c - b + (t - 1.0) * ((2.0 - t) * (a - b - b + c) + (1.0 + t) * (b - c - c + d)) / 6.0)

    let isRight =
        Array.init 8193 (fun cell ->
            abs (cubic cell 0.5 - middles[cell]) < 1e-10 * min (knots[cell] - 1e-4) (0.9999 - knots[cell + 3]))

    let quickly (x: float) : float voption =
        let place = (x - least) / step

        if isRight[int place] then
            ValueSome(cubic (int place) (place - floor place))
        else
            ValueNone

    either quickly (probabilities margin) values

/// Where values lie on the copula scale: the top of each one's interval, and its bottom if the margin has atoms. A
/// value that a discrete margin lacks counts as its nearest, and one beyond a support as its end. Gaps stay gaps.
let rec cells (margin: Margin) (values: float[]) : float[] * float[] option =
    let present (f: float[] -> float[]) : float[] =
        either (fun x -> if Double.IsNaN x then ValueSome nan else ValueNone) f values

    let both (interval: float -> float * float) : float[] * float[] option =
        present (Array.map (interval >> snd)), Some(present (Array.map (interval >> fst)))

    match margin with
    | Margin.Discrete knots -> both (Empirical.discreteInterval knots)
    | Margin.Category(knots, _) ->
        let places = placesIn knots
        both (fun x -> if places.ContainsKey x then Empirical.intervalAt knots places[x] else nan, nan)
    | Margin.Rounded(inner, _) -> cells inner values
    | Margin.Inflated(masses, rest) ->
        let own = (atoms margin).Value

        // A continuous value keeps clear of the atoms beside it, also where rounding would put it on their edge.
        let position (x: float) (u: float) : float =
            let place = Empirical.countBelow (Array.map fst masses) x
            let low = if place = 0 then 0.0 else own.Highs[place - 1]
            let high = if place = masses.Length then 1.0 else own.Lows[place]
            let found = massWhere (fun mass -> mass < x) masses + restShare masses * u
            inside (max (Math.BitIncrement low) (min high found))

        let side (ends: float[]) : float[] =
            (values, fst (cells rest values))
            ||> Array.map2 (fun x u ->
                match masses |> Array.tryFindIndex (fun (mass, _) -> mass = x) with
                | Some place -> ends[place]
                | None -> if Double.IsNaN x then nan else position x u)

        side own.Highs, Some(side own.Lows)
    | _ -> present (probabilities margin >> Array.map inside), None

/// The log density of each value, or the log of its probability where it has one. It is minus infinity for a value that
/// the margin cannot give, and 0 for a gap. The margin is one that `Margin.hasDensity`.
let rec logDensities (margin: Margin) (values: float[]) : float[] =
    let isPossible = admits margin

    let ofPossible (own: float[]) : float[] =
        match margin with
        | Margin.Uniform _ -> Array.zeroCreate own.Length
        | Margin.Discrete _
        | Margin.Category _ ->
            let highs, lows = cells margin own in Array.map2 (fun high low -> log (high - low)) highs lows.Value
        | Margin.Kernel table -> Array.map (Kernel.logDensity table) own
        | Margin.Parametric(law, parameters) -> law.LogDensity parameters own
        | Margin.Own given -> Array.map given.LogDensity own
        | Margin.Tailed(body, lower, upper) ->
            let inTail (x: float) : float voption =
                match lower, upper with
                | Some tail, _ when x < tail.Threshold -> ValueSome(Pareto.logDensity tail (tail.Threshold - x))
                | _, Some tail when x > tail.Threshold -> ValueSome(Pareto.logDensity tail (x - tail.Threshold))
                | _ -> ValueNone

            either inTail (logDensities body >> Array.map ((+) (log (snd (bodyLine body lower upper))))) own
        | Margin.Rounded(inner, step) ->
            let upTo (shift: float) : float[] = probabilities inner (Array.map ((+) (shift * step)) own)

            // A tiny difference has lost its digits, and there the density hardly changes within one step.
            (upTo 0.5, upTo -0.5, logDensities inner own)
            |||> Array.map3 (fun high low density -> if high - low > 1e-9 then log (high - low) else density + log step)
        | Margin.Inflated(masses, rest) ->
            let onMass (x: float) : float voption =
                match massWhere ((=) x) masses with
                | 0.0 -> ValueNone
                | share -> ValueSome(log share)

            either onMass (logDensities rest >> Array.map ((+) (log (restShare masses)))) own
        | Margin.Empirical _
        | Margin.ArmaGarch _ -> invalidOp $"Internal error: the {Margin.describe margin} margin has no density."

    either
        (fun x ->
            if Double.IsNaN x then ValueSome 0.0
            elif isPossible x then ValueNone
            else ValueSome -infinity)
        ofPossible
        values
