/// The mean and the tail measures of a loss, by importance sampling.
module internal VineFunctional.Core.TailRisk

open System

/// A measure that does not exist is infinite, and a mean that is infinite both ways is NaN.
[<NoEquality; NoComparison>]
type Found = {
    Mean: Approximation
    /// By level, the value at risk and the expected shortfall.
    Measures: (Approximation * Approximation)[]
    /// By level and part. There are none where the shortfall is infinite.
    Contributions: (float * float)[][]
    Draws: int
    /// The largest standard error, as a share of its figure.
    Error: float
}

/// The tail index from which a mean counts as infinite, since a fitted or written 1 is read with some error.
[<Literal>]
let private Unbounded = 0.995

/// Gives the weighted draws' value with a probability above it.
let private quantilesOf (draws: Weighted) : float -> float =
    let values, shares = Array.map (~-) draws.Values, Importance.Shares(draws, fun _ -> 1.0)
    Array.Sort(values, shares)
    let upTo = Array.tail (Array.scan (+) 0.0 shares)
    fun chance -> -values[min (values.Length - 1) (Empirical.countBelow upTo chance)]

/// The highest value from which on the draws are worth 100 without weights.
let private reachOf (draws: Weighted) : float =
    let values, weights = Array.map (~-) draws.Values, Importance.Shares(draws, fun _ -> 1.0)
    Array.Sort(values, weights)

    let sums, squares =
        Array.scan (+) 0.0 weights, weights |> Array.scan (fun sum weight -> sum + weight * weight) 0.0

    let isEnough (count: int) : bool = squares[count] > 0.0 && sums[count] * sums[count] >= 100.0 * squares[count]
    -values[defaultArg (Seq.tryFind isEnough (seq { 1 .. values.Length })) values.Length - 1]

/// Refits the tilt to the draws that matter to each level's measures and to the mean, until the highest level has many.
/// A level that too few draws reach is approached through a lower one, as in the cross-entropy method.
let rec private adapted
    (sampler: Importance)
    (levels: float[])
    (hasMean: float -> bool, fewestRounds: int)
    (round: int)
    (draws: Weighted)
    : Tilt =
    let quantile, reached = quantilesOf draws, reachOf draws
    let median = quantile 0.5

    let targets: (float -> float) list = [
        for level in levels do
            let start = min (quantile (1.0 - level)) reached
            fun x -> if (x > start) = (level >= 0.5) then 1.0 else 0.0
            fun x -> if hasMean 1.0 then max 0.0 (x - start) else 0.0
        fun x -> if hasMean (x - median) then abs (x - median) else 0.0
    ]

    // The root of the sum of squares is the density with the least sum of relative variances.
    let sizes =
        targets
        |> List.map (fun target -> Importance.Shares(draws, target))
        |> List.reduce (Array.map2 (fun a b -> Double.Hypot(a, b)))

    let shares = Importance.Shares({ draws with Weights = sizes }, fun _ -> 1.0)

    let tilt =
        if Array.sum shares > 0.0 then
            Tilt.fitted draws.Scores shares
        else
            Tilt.guards sampler.Dimension

    let isReached = quantile (1.0 - Array.max levels) <= reached

    if round >= 8 || (round >= fewestRounds && isReached) then
        tilt
    else
        // One more small round is enough for the usual levels.
        if round = 0 then
            sampler.Pilot(tilt, 1.0, 2, sampler.Fewest, true)
        else
            sampler.Pilot(tilt, 1.0, round + 2)
        |> adapted sampler levels (hasMean, fewestRounds) (round + 1)

/// Bins that are fine around each level's value at risk.
let rec private edgesFor (sampler: Importance) (levels: float[]) (tilt: Tilt) (each: int) : float[] =
    let draws = sampler.Pilot(tilt, 1.0, 100, each, false)
    let quantile, count = quantilesOf draws, Math.Clamp(512 / levels.Length, 16, 128)

    if each < 65536 && quantile (1.0 - Array.max levels) > reachOf draws then
        edgesFor sampler levels tilt (4 * each)
    else
        Array.allPairs levels [| -count .. count |]
        |> Array.map (fun (level, step) ->
            quantile (1.0 - level + 0.6 * min level (1.0 - level) * float step / float count))
        |> Array.distinct
        |> Array.sort

/// At least `least` draws, and then more, up to `most`, until each standard error is within `precision` of its figure.
let measure
    (execution: Execution)
    (sampler: Importance)
    (partCount: int)
    (levels: float[])
    (least: int, most: int, precision: float)
    : Result<Found, VineError> =
    let first = sampler.Pilot(Tilt.guards sampler.Dimension, 1.0, 0, sampler.Fewest, true)

    let undefined (chance: float) : Result<unit, VineError> =
        require (chance < 1e-6 * (1.0 - Array.max levels)) ErrorKind.InvalidData (fun () ->
            $"the loss has no value with probability {Display.number chance}, as for the root or the logarithm of a negative number")

    let run () : Result<Found, VineError> =
        let upper, lower = sampler.TailIndex(1.0, first), sampler.TailIndex(-1.0, first)
        let hasMean (side: float) : bool = (if side > 0.0 then upper else lower) < Unbounded
        let floor = quantilesOf first (1.0 - Array.min levels)

        // A layer may attach so far out that no draw has shown it yet.
        let start =
            Some floor
            |> Option.filter (fun own -> reachOf first = own)
            |> Option.bind sampler.Toward
            |> Option.map (fun tilt -> sampler.Pilot(tilt, 1.0, 1))

        // The far part of a heavy tail shows only under a tilt.
        let tilt = adapted sampler levels (hasMean, (if max upper lower > 0.4 then 1 else 0)) 0 (defaultArg start first)
        let tally = Tally(edgesFor sampler levels tilt sampler.Fewest, partCount)

        // What lies beyond the furthest score is left out, which matters only for an index near 1.
        let bounded (index: float) (own: Approximation) : Approximation = {
            own with
                Error = Double.Hypot(own.Error, 2.0 * own.Value * exp (280.0 * (index - 1.0)))
        }

        let summary (each: int) : Found =
            let infinite, isBounded = Approximation.Of(infinity, 0.0), hasMean 1.0 && not tally.Diverges

            let mean =
                match isBounded, hasMean -1.0 with
                | true, true -> bounded (max upper lower) tally.Mean
                | false, true -> infinite
                | _ -> { infinite with Value = (if isBounded then -infinity else nan) }

            let measures =
                Array.map tally.Measures levels
                |> Array.map (fun (value, shortfall) ->
                    value, (if isBounded then bounded upper shortfall else infinite))

            // A figure may be near 0 by chance, so it counts as at least its distance from the bulk.
            let share (size: float) (own: Approximation) : float =
                if own.Error = 0.0 then 0.0 else own.Error / max (abs own.Value) (abs size)

            let centre = quantilesOf first 0.5

            {
                Mean = mean
                Measures = measures
                Contributions = levels |> Array.map (fun level -> if isBounded then tally.Contributions level else [||])
                Draws = each * Importance.Replicates
                Error =
                    measures
                    |> Array.map (fun (value, shortfall) ->
                        let size = (if isBounded then shortfall.Value else value.Value) - centre
                        max (share size value) (share size shortfall))
                    |> Array.fold max (if tally.IsSigned then 0.0 else share 0.0 mean)
            }

        // Each doubling of the draws takes half of the progress that is left.
        let rec extend (progress: Execution) (before: int) (each: int) : Result<Found, VineError> =
            let step = max 4096 (each / 32)

            for from in before..step .. each - 1 do
                sampler.Run(tilt, 1.0, 101, from, min each (from + step), tally.Add)
                progress.Progress(0.5 * float (min each (from + step) - before) / float (each - before))

            undefined tally.Undefined
            |> Result.bind (fun () ->
                let found = summary each

                if found.Measures |> Array.exists (fun (value, _) -> not (abs value.Value < 1e150)) then
                    refuse
                        ErrorKind.InvalidData
                        "some simulated losses are too large for a number; the model's tails or its variance grow without limit over this horizon"
                elif found.Error > precision && found.Draws <= most / 2 then
                    extend (Execution.part 0.5 1.0 progress) each (2 * each)
                else
                    Ok found)

        extend execution 0 (least / Importance.Replicates)

    let lacking = Array.map2 (fun weight x -> if Double.IsNaN x then weight else 0.0) first.Weights first.Values
    undefined (Array.sum lacking / Array.sum first.Weights) |> Result.bind run
