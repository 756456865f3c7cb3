namespace VineFunctional.Core

open System

/// A stretch of t, where a variable's normal score is sinh t. An atom is never divided, and its mass is exact. That of
/// any other piece is its width times the density at its middle.
[<Struct; NoEquality; NoComparison>]
type internal Piece = { Low: float; High: float; IsAtom: bool; LogMass: float }

/// The log density between the middles of some pieces in a row: in each, the polynomial through its own and the four nearest.
[<Sealed>]
type internal PieceCurve(pieces: Piece[]) =
    let count, logTotal = pieces.Length, Posterior.logSum (pieces |> Array.map _.LogMass)
    let middles = pieces |> Array.map (fun own -> 0.5 * (own.Low + own.High))
    let logWidths = pieces |> Array.map (fun own -> log (own.High - own.Low))
    let logs = Array.init count (fun place -> max -2000.0 (pieces[place].LogMass - logTotal) - logWidths[place])

    let joins (place: int) (other: int) : bool =
        other >= 0 && other < count && not (pieces[place].IsAtom || pieces[other].IsAtom)

    let beside (values: float[]) (place: int) (other: int) : float =
        if joins place other then values[other] else values[place]

    // A peak may hide a spike, which rises above it by less than it falls to its sides.
    let bounds =
        Array.init count (fun place ->
            let left, right = beside logs place (place - 1), beside logs place (place + 1)

            if logs[place] >= max left right then
                logs[place] + 0.5 * (logs[place] - min left right)
            else
                logs[place])

    /// ln of the share of the mass that each piece may hold.
    let logShares =
        Array.init count (fun place ->
            min
                0.0
                (logWidths[place]
                 + max bounds[place] (max (beside bounds place (place - 1)) (beside bounds place (place + 1)))))

    // By piece, the first of its five nodes or -1, and their divided differences.
    let firsts, terms = Array.create count -1, Array.zeroCreate<float>(5 * count)

    do
        for place in 0 .. count - 1 do
            if not pieces[place].IsAtom && logShares[place] > -32.0 then
                let mutable first = place
                let mutable last = place

                while last - first < 4 && (joins place (first - 1) || joins place (last + 1)) do
                    if joins place (first - 1) && (place - first <= last - place || not (joins place (last + 1))) then
                        first <- first - 1
                    else
                        last <- last + 1

                if last - first = 4 then
                    firsts[place] <- first
                    Array.blit logs first terms (5 * place) 5

                    for order in 1..4 do
                        for node in 4 .. -1 .. order do
                            let at = 5 * place + node

                            terms[at] <-
                                (terms[at] - terms[at - 1]) / (middles[first + node] - middles[first + node - order])

    let logAt (place: int) (t: float) : float =
        let mutable sum = terms[5 * place + 4]

        for node in 3..-1..0 do
            sum <- sum * (t - middles[firsts[place] + node]) + terms[5 * place + node]

        sum

    /// How far the polynomial through the other four nodes misses each piece's own, up to 1.
    let misses =
        Array.init count (fun place ->
            let mutable miss = if firsts[place] < 0 then 1.0 else terms[5 * place + 4]

            for node in firsts[place] .. (if firsts[place] < 0 then -2 else firsts[place] + 4) do
                if node <> place then
                    miss <- miss * (middles[place] - middles[node])

            if pieces[place].IsAtom then 0.0 else min 1.0 (abs miss))

    /// The relative error of the integral, for a polynomial that errs by a sixteenth of that miss.
    member _.Error: float = 2e-5 + Array.sum (Array.map2 (fun share miss -> exp share * miss / 16.0) logShares misses)

    /// Marks the pieces that are too coarse for quantiles to about 1e-4 of their spread.
    member _.Coarse: bool[] =
        let before = pieces |> Array.scan (fun total own -> total + exp (own.LogMass - logTotal)) 0.0

        Array.init count (fun place ->
            let own, tail = pieces[place], Math.Clamp(min before[place + 1] (1.0 - before[place]), 1e-8, 1.0)

            not own.IsAtom
            && logShares[place] > -18.0
            && (firsts[place] < 0
                || before[place + 1] - before[place] > 0.1
                || abs (logAt place own.High - logAt place own.Low) > 3.0
                || exp logShares[place] * misses[place] > 5e-4 * sqrt tail))

    /// ln of the integral, and the distribution function at about so many values of t.
    member _.Integrate(points: int) : float * float[] * float[] =
        let isSmooth (place: int) : bool = firsts[place] >= 0 && misses[place] < 1.0
        let smooth = Seq.init count isSmooth |> Seq.sumBy (fun own -> if own then 1 else 0)
        let parts = max 8 (points / max 1 smooth)

        let ends, sums =
            Array.zeroCreate (1 + count + smooth * (parts - 1)), Array.zeroCreate (1 + count + smooth * (parts - 1))

        let mutable next = 1
        ends[0] <- pieces[0].Low

        for place in 0 .. count - 1 do
            let own, steps = pieces[place], (if isSmooth place then parts else 1)
            let width = (own.High - own.Low) / float steps

            for step in 1..steps do
                ends[next] <- if step = steps then own.High else own.Low + float step * width

                let mass =
                    if steps = 1 then
                        exp (own.LogMass - logTotal)
                    else
                        width * exp (logAt place (ends[next] - 0.5 * width))

                sums[next] <- sums[next - 1] + mass
                next <- next + 1

        let total = sums[next - 1]
        logTotal + log total, ends, sums |> Array.map (fun sum -> sum / total)
