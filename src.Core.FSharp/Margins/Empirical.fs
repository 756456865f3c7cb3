namespace VineFunctional.Core

open System

/// A distribution given by points of its graph. `Values` never fall and `Probabilities` rise.
[<NoEquality; NoComparison>]
type internal Knots = { Values: float[]; Probabilities: float[] }

/// The sample's own distribution.
[<RequireQualifiedAccess>]
module internal Empirical =
    /// How many entries of a sorted array are below x.
    let countBelow (sorted: float[]) (x: float) : int =
        let mutable low = 0
        let mutable high = sorted.Length

        while low < high do
            let middle = (low + high) >>> 1
            if sorted[middle] < x then low <- middle + 1 else high <- middle

        low

    /// The straight line between the points around x, continued beyond the first and last. `xs` rises.
    let interpolate (xs: float[]) (ys: float[]) (x: float) : float =
        let right = Math.Clamp(countBelow xs x, 1, xs.Length - 1)
        ys[right - 1] + (ys[right] - ys[right - 1]) * ((x - xs[right - 1]) / (xs[right] - xs[right - 1]))

    let regular (count: int) : float[] = Array.init count (fun place -> float (place + 1) / float (count + 1))

    /// The places of a long sample that are kept: its outermost 500 at each end, and 3000 spread evenly between.
    let thinned (count: int) : int[] =
        if count <= 4000 then
            Array.init count id
        else
            Array.concat [
                [| 0..499 |]
                Array.init 3000 (fun step -> 500 + int (int64 step * int64 (count - 1000) / 3000L))
                [| count - 500 .. count - 1 |]
            ]

    /// Each sorted value at rank / (n + 1).
    let continuous (sample: Sample) : Knots =
        let before = sample |> Array.scan (fun total (_, weight) -> total + weight) 0.0
        let kept = thinned sample.Length

        let probability (place: int) : float =
            (before[place] + 0.5 * (snd sample[place] + 1.0)) / (Array.last before + 1.0)
        // A weight too small to move the sum adds no knot.
        let rising = kept |> Array.distinctBy probability

        {
            Values = rising |> Array.map (fun place -> fst sample[place])
            Probabilities = Array.map probability rising
        }

    /// A tied value gets the middle of its probabilities. Beyond the sample it stays at the outermost one's.
    let cdf (knots: Knots) (x: float) : float =
        let inside = Math.Clamp(x, knots.Values[0], Array.last knots.Values)
        let first, after = countBelow knots.Values inside, countBelow knots.Values (Math.BitIncrement inside)

        if after > first then
            0.5 * (knots.Probabilities[first] + knots.Probabilities[after - 1])
        else
            interpolate knots.Values knots.Probabilities inside

    /// It never leaves the sample's range.
    let quantile (knots: Knots) (u: float) : float =
        Math.Clamp(interpolate knots.Probabilities knots.Values u, knots.Values[0], Array.last knots.Values)

    /// Each different value, with the share of the sample up to and including it.
    let discrete (sample: Sample) : Knots =
        let groups = Array.groupBy fst sample
        let sums = groups |> Array.scan (fun total (_, own) -> total + Array.sumBy snd own) 0.0 |> Array.tail
        let kept = Array.init groups.Length id |> Array.distinctBy (Array.get sums)

        {
            Values = kept |> Array.map (fun place -> fst groups[place])
            Probabilities = kept |> Array.map (fun place -> sums[place] / Array.last sums)
        }

    let discreteCdf (knots: Knots) (x: float) : float =
        match countBelow knots.Values (Math.BitIncrement x) with
        | 0 -> 0.0
        | count -> knots.Probabilities[count - 1]

    /// The probabilities before and up to the value at a place.
    let intervalAt (knots: Knots) (place: int) : float * float =
        (if place = 0 then 0.0 else knots.Probabilities[place - 1]), knots.Probabilities[place]

    /// P(X < v) and P(X <= v) for the sample's value v that is nearest to x.
    let discreteInterval (knots: Knots) (x: float) : float * float =
        let above = min (knots.Values.Length - 1) (countBelow knots.Values x)

        let place =
            if above > 0 && x - knots.Values[above - 1] < knots.Values[above] - x then
                above - 1
            else
                above

        intervalAt knots place

    let discreteQuantile (knots: Knots) (u: float) : float =
        knots.Values[min (knots.Values.Length - 1) (countBelow knots.Probabilities u)]
