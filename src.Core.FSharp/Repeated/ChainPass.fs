namespace VineFunctional.Core

/// One strip of rows through a chain, forwards for the log densities and backwards for their derivatives. `logits` is by
/// visit and row. A row's pairs count from its `first` visit to its `last`, which is the D-vine of those visits.
[<Sealed>]
type internal ChainPass(chain: Chain, subjects: int[], first: int[], last: int[], logits: float[][]) =
    let rows, visits = subjects.Length, logits.Length
    let trees = min chain.Memory (visits - 1)
    let probOf (values: float[]) : Prob = Prob.ofLogit (Strip.ofArray values)
    let valuesOf (visit: int) : float[] = Strip.scoped (fun () -> Strip.toArray (probOf logits[visit]).Value)
    let toRows (lanes: Lanes) : float[] = Strip.toArray (Strip.variable rows lanes)
    let counts (row: int) (tree: int) (start: int) : bool = first[row] <= start && start + tree < last[row]

    // The arguments of the pair of each tree and first visit.
    let lefts = Array.init trees (fun tree -> Array.sub logits 0 (visits - 1 - tree))
    let rights = Array.init trees (fun tree -> Array.sub logits (1 + tree) (visits - 1 - tree))
    let terms = Array.init visits (fun _ -> Array.zeroCreate<float> rows)
    let handsLeft (tree: int) (start: int) : bool = tree + 1 < trees && start + tree + 2 < visits
    let handsRight (tree: int) (start: int) : bool = tree + 1 < trees && start > 0
    let earliest, latest = Array.min first, Array.max last

    let linkAt (tree: int) (start: int) : ChainLink option =
        if earliest <= start && start + tree < latest then
            chain.Link subjects valuesOf tree start
        else
            None

    let forward (tree: int) (start: int) : unit =
        let link = linkAt tree start
        let left, right = lefts[tree][start], rights[tree][start]
        let u, v = probOf left, probOf right

        for own in Option.toList link do
            let densities, sums = toRows (own.Pair.Straight().LogDensity u v), terms[start + tree + 1]

            for row in 0 .. rows - 1 do
                if counts row tree start then
                    sums[row] <- sums[row] + densities[row]

        if handsLeft tree start then
            lefts[tree + 1][start] <- link |> Option.fold (fun _ own -> toRows (own.Pair.Swapped().H v u).Logit) left

        if handsRight tree start then
            rights[tree + 1][start - 1] <-
                link |> Option.fold (fun _ own -> toRows (own.Pair.Straight().H u v).Logit) right

    do
        for tree in 0 .. trees - 1 do
            for start in 0 .. visits - 2 - tree do
                Strip.scoped (fun () -> forward tree start)

    /// The step of the differences in a logit or in a parameter's coordinate.
    static member Step: float = 1e-6

    /// By visit and row, ln of the visit's copula density given those before it.
    member _.Terms: float[][] = terms

    /// The derivatives of the sum of the `Terms` times these weights. Gives those in the logits, by visit and row, and
    /// hands `onParameter` each pair's part of those in a parameter, as a difference. Each pair is differenced alone and
    /// the chain rule joins them, so that all of it costs about four forward passes.
    member _.Slopes(weights: float[][], onParameter: int -> float[] -> unit) : float[][] =
        // The derivatives in the last left and right argument that each visit gave.
        let byLeft = Array.init visits (fun _ -> Array.zeroCreate<float> rows)
        let byRight = Array.init visits (fun _ -> Array.zeroCreate<float> rows)

        let backward (tree: int) (start: int) (link: ChainLink) : unit =
            let stop = start + tree + 1
            let weight = Strip.init rows (fun row -> if counts row tree start then weights[stop][row] else 0.0)
            let onLeft, onRight = Strip.ofArray byLeft[start], Strip.ofArray byRight[stop]
            let u, v = probOf (lefts[tree][start]), probOf (rights[tree][start])

            let total (pair: Oriented) (a: Prob) (b: Prob) : Lanes =
                let straight = pair.Straight()
                let density = weight * straight.LogDensity a b
                let withLeft = if handsLeft tree start then fma onLeft (pair.Swapped().H b a).Logit density else density
                if handsRight tree start then fma onRight (straight.H a b).Logit withLeft else withLeft

            let here = total link.Pair u v
            let moved (own: Prob) : Prob = Prob.ofLogit (own.Logit + ChainPass.Step)
            byLeft[start] <- toRows ((total link.Pair (moved u) v - here) / ChainPass.Step)
            byRight[stop] <- toRows ((total link.Pair u (moved v) - here) / ChainPass.Step)

            for index, pair in link.Nudged do
                onParameter index (toRows (total pair u v - here))

        for tree in trees - 1 .. -1 .. 0 do
            for start in 0 .. visits - 2 - tree do
                Strip.scoped (fun () -> linkAt tree start |> Option.iter (backward tree start))

        Array.map2 (Array.map2 (+)) byLeft byRight
