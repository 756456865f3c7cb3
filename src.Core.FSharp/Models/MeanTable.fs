namespace VineFunctional.Core

open System

/// A margin's values along its normal score, for the mean of a distribution that is given by its quantiles. The values may
/// jump, as at a point mass or between two modes, so they are averaged between the quantiles and not taken at them.
[<Sealed>]
type internal MeanTable(margin: Margin) =
    let valuesAt (scores: float[]) : float[] =
        MarginLogits.toValues margin (Strip.convert (fun s -> (Prob.ofNormal s).Logit) scores)

    let quartiles = valuesAt [| -1.0; 0.0; 1.0 |]
    let median, spread = quartiles[1], quartiles[2] - quartiles[0]

    /// The middles of these cells, and of their halves wherever a straight line misses the value there.
    let rec middles (depth: int) (cells: ((float * float) * (float * float))[]) : (float * float)[] =
        let scores = cells |> Array.map (fun ((low, _), (high, _)) -> 0.5 * (low + high))
        let found = Array.zip scores (valuesAt scores)

        let halves = [|
            for ((_, a) as low, ((_, b) as high)), ((s, x) as middle) in Array.zip cells found do
                let size = spread + abs (a - median) + abs (b - median)

                if abs (x - 0.5 * (a + b)) > 3e-5 * float (1 <<< depth) * size * (1.0 + pown (s / 7.0) 8) then
                    yield! [ low, middle; middle, high ]
        |]

        if depth = 8 || halves.Length = 0 then
            found
        else
            Array.append found (middles (depth + 1) halves)

    // No double holds the probability beyond a score of 37.
    let scores, values =
        let start = Array.init 693 (fun place -> 2.0 * sinh (float (place - 346) / 96.0))
        let first = Array.zip start (valuesAt start)

        Array.append first (middles 0 (Array.pairwise first))
        |> Array.map (fun (s, x) -> s, x - median)
        |> Array.sortBy fst
        |> Array.unzip

    /// Their integral from the score 0, so that a far tail's costs the others no digits.
    let sums =
        let all, centre = Array.zeroCreate<float> scores.Length, Array.BinarySearch(scores, 0.0)
        let area (left: int) : float = 0.5 * (values[left] + values[left + 1]) * (scores[left + 1] - scores[left])

        for place in centre + 1 .. scores.Length - 1 do
            all[place] <- all[place - 1] + area (place - 1)

        for place in centre - 1 .. -1 .. 0 do
            all[place] <- all[place + 1] - area place

        all

    let reach = Array.last scores

    /// The value and the integral at a score.
    let at (score: float) : struct (float * float) =
        let found = Array.BinarySearch(scores, score)
        let left = min (scores.Length - 2) (if found < 0 then ~~~found - 1 else found)
        let past = score - scores[left]
        let value = values[left] + (values[left + 1] - values[left]) * past / (scores[left + 1] - scores[left])
        struct (value, sums[left] + 0.5 * (values[left] + value) * past)

    // Averaging over a step adds to a function's mean what the last factor takes out again.
    let shareAt (z: float) : float =
        let step = QuantileGrid.Step
        step * exp (-0.5 * z * z) / sqrt Math.Tau * (1.0 - step * step / 24.0 * (z * z - 1.0))

    let shares = QuantileGrid.scores |> Array.pairwise |> Array.map (fun (low, high) -> shareAt (0.5 * (low + high)))

    /// What lies beyond the grid on one side, if the quantiles' scores go on from `last` with this slope. It is NaN if it
    /// does not fade in time.
    let beyond (side: float) (last: float) (slope: float) (negligible: float) : float =
        let rec from (steps: float) (total: float) : float =
            let gone = (steps + 0.5) * QuantileGrid.Step
            let score = last + side * gone * Math.Clamp(slope, 0.0, 1.0)
            let struct (value, _) = at (Math.Clamp(score, -reach, reach))
            let term = value * shareAt (Array.last QuantileGrid.scores + gone)

            if not (abs term > negligible) then total + term
            elif abs score > reach then nan
            else from (steps + 1.0) (total + term)

        from 0.0 0.0

    /// The mean of the distribution whose quantiles at the grid's levels have these normal scores. It is NaN where it rests on a
    /// tail so far out that they do not tell it to 1%.
    member _.Mean(quantiles: float[]) : float =
        let mutable total = 0.0
        let mutable size = 0.0
        let mutable last = Math.Clamp(quantiles[0], -reach, reach)
        let mutable lastSum = let struct (_, sum) = at last in sum

        for cell in 0 .. shares.Length - 1 do
            let next = Math.Clamp(quantiles[cell + 1], -reach, reach)
            let struct (value, sum) = at next
            let term = shares[cell] * (if next - last > 1e-6 then (sum - lastSum) / (next - last) else value)
            total <- total + term
            size <- size + abs term
            last <- next
            lastSum <- sum

        let negligible, count = 1e-9 * size, shares.Length

        let tails (inward: int) : float =
            let slope (first: int) : float = (quantiles[first + 12] - quantiles[first]) / (12.0 * QuantileGrid.Step)

            beyond -1.0 quantiles[0] (slope inward) negligible
            + beyond 1.0 quantiles[count] (slope (count - 12 - inward)) negligible

        let far = tails 0

        if abs (far - tails 12) <= 0.01 * (size + abs far) + 1e-6 * spread then
            median + total + far
        else
            nan
