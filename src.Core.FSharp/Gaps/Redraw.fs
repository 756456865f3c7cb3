/// Draws the unknown values of many rows anew, each given the rest of its row. `Conditioned` would adapt to every row in
/// turn, which a fit cannot afford in each of its rounds. So these are Metropolis-Hastings steps, on lanes across the
/// rows, whose proposals come from the matched Gaussian vine.
module internal VineFunctional.Core.Redraw

open System

/// The scale of the proposals' logistic shocks. At 0.58 they are nearest to normal ones, and wider ones are safer.
[<Literal>]
let private Width = 0.64

/// A step moves up to this many of a row's values, since more would seldom be accepted.
[<Literal>]
let private Block = 3

/// What the steps need of a copula and a table.
[<NoEquality; NoComparison>]
type private Target = {
    Copula: Mixture
    /// The inverse of the matched Gaussian vine's correlation matrix.
    Precision: float[][]
    /// By variable and row of the data, the scores between which a value lies.
    Bounds: (float[] * float[])[]
}

/// The Rosenblatt transform of a Gaussian vine is a linear map B of the scores, and B'B is the precision.
let private precisionOf (vine: Vine) : float[][] =
    let d = vine.Dimension
    let map, precision = Array.init d (fun _ -> Array.zeroCreate<float> d), Array.init d (fun _ -> Array.zeroCreate d)

    Strip.iter 0 d (fun start count ->
        let pass = Pass(vine.QuickPlan, count)

        for column in d - 1 .. -1 .. 0 do
            Strip.scoped (fun () ->
                let unit =
                    Strip.init count (fun row -> if start + row = vine.Structure.Order[column] then 1.0 else 0.0)

                pass.Forward(column, Prob.ofNormal unit, Wanted.Handover ||| Wanted.Level).Normal
                |> Strip.store map[column] start count))

    for row in map do
        let used = Array.init d id |> Array.filter (fun variable -> abs row[variable] > 1e-12)

        for a in used do
            for b in used do
                precision[a][b] <- precision[a][b] + row[a] * row[b]

    precision

let private targetOf (copula: Mixture) (data: CopulaData) : Target =
    let atoms = Array.init data.Dimension (Completion.atomsOf data)

    {
        Copula = if data.HasDiscrete then copula.Map _.WithAtoms(atoms) else copula
        Precision = precisionOf (Vine.matchedGaussian copula.First)
        Bounds =
            Array.init data.Dimension (fun variable ->
                let lows, highs = Completion.bounds data variable in Completion.normal lows, Completion.normal highs)
    }

let private logDensities (target: Target) (scores: float[][]) : float[] =
    let rows = scores[0].Length

    MixtureDraws.logSum target.Copula.Weights (fun index ->
        Strip.scoped (fun () ->
            let vine = target.Copula.Vines[index]
            let pass = Pass(vine.QuickPlan, rows)

            for column in vine.Dimension - 1 .. -1 .. 0 do
                Strip.scoped (fun () ->
                    let u = Prob.ofNormal (Strip.ofArray scores[vine.Structure.Order[column]])
                    pass.Forward(column, u, Wanted.Handover ||| Wanted.Density) |> ignore)

            Strip.toArray pass.LogDensity))

/// A logistic shock between two bounds, and ln of its density there. Without a `share` it is the shock that is `held`.
let private shock (low: float) (high: float) (held: float) (share: float voption) : struct (float * float) =
    // Probabilities near 1 would lose their digits, so an interval on that side is mirrored.
    let side = if low + high > 0.0 then -1.0 else 1.0
    let a, b = Fact.uniform (side * low / Width), Fact.uniform (side * high / Width)

    let t =
        match share with
        | ValueSome u -> Fact.logit (a + u * (b - a))
        | ValueNone -> held / Width

    struct (side * Width * t, -(abs t) - 2.0 * Scalar.log1p (exp -(abs t)) - log (Width * abs (b - a)))

/// Writes a proposal for some variables of one row into `next`, drawing each within its bounds given the others (Genz
/// 1992). It gives ln of the normal density over the proposal's, at the new scores and at the present ones.
let private propose
    (target: Target)
    (stream: RandomStream)
    (origin: int, row: int)
    (block: int[])
    (present: float[][], next: float[][])
    : struct (float * float) =
    match Cholesky.factor block.Length (fun a b -> target.Precision[block[a]][block[b]]) with
    | None -> struct (0.0, 0.0)
    | Some lower ->
        // The shocks that give the present scores.
        let held, moves = Array.zeroCreate<float> block.Length, Array.zeroCreate<float> block.Length
        let mutable logNew = 0.0
        let mutable logPresent = 0.0

        for place in 0 .. block.Length - 1 do
            let weights = target.Precision[block[place]]
            let mutable sum = 0.0

            for variable in 0 .. weights.Length - 1 do
                sum <- sum + weights[variable] * present[variable][row]

            for earlier in 0 .. place - 1 do
                sum <- sum - lower[place][earlier] * held[earlier]

            held[place] <- sum / lower[place][place]

        for place in block.Length - 1 .. -1 .. 0 do
            let variable, slope = block[place], lower[place][place]
            let (lows, highs), z = target.Bounds[variable], present[variable][row]
            let low, high = slope * (lows[origin] - z), slope * (highs[origin] - z)
            let mutable start = held[place]

            for later in place + 1 .. block.Length - 1 do
                start <- start + lower[later][place] * moves[later]

            let struct (drawn, logDrawn) =
                shock (start + low) (start + high) nan (ValueSome(RandomStream.uniform place stream))

            let struct (_, logHeld) = shock (held[place] + low) (held[place] + high) held[place] ValueNone
            let moved = if Double.IsFinite drawn then Math.Clamp(z + (drawn - start) / slope, -38.0, 38.0) else z
            let common = log (slope * sqrt Math.Tau)
            moves[place] <- moved - z
            next[variable][row] <- moved
            logNew <- logNew - 0.5 * moved * moved - logDrawn - common
            logPresent <- logPresent - 0.5 * z * z - logHeld - common

        struct (logNew, logPresent)

/// Calls `work rows unknowns scores` for strips of rows that have about equally many unknown variables.
let private inStrips
    (execution: Execution)
    (completion: Completion)
    (fewest: int)
    (work: int[] -> int[][] -> float[][] -> unit)
    : unit =
    let data = completion.Data
    let gappy = Array.init data.Dimension id |> Array.filter (Array.get data.Columns >> Strip.hasNaN)
    let unknowns = Array.init data.Rows (fun row -> gappy |> Array.filter (fun own -> Completion.isOpen data own row))
    let unknownsOf (row: int) : int[] = unknowns[completion.Origins[row]]

    let strips =
        Array.init completion.Origins.Length id
        |> Array.filter (fun row -> (unknownsOf row).Length >= fewest)
        |> Array.groupBy (fun row ->
            Numerics.BitOperations.RoundUpToPowerOf2(uint (((unknownsOf row).Length + Block - 1) / Block)))
        |> Array.collect (snd >> Array.chunkBySize (Strip.Rows / 2))

    Execution.iter (Execution.silent execution) strips.Length (fun index ->
        let rows = strips[index]

        work
            rows
            (Array.map unknownsOf rows)
            (completion.Scores |> Array.map (fun all -> Array.map (Array.get all) rows)))

/// The table after each unknown value has had this many proposals.
let run
    (execution: Execution)
    (stream: RandomStream)
    (sweeps: int)
    (copula: Mixture)
    (completion: Completion)
    : Completion =
    let target, found = targetOf copula completion.Data, Array.map Array.copy completion.Scores

    inStrips execution completion 1 (fun rows unknowns present ->
        let logs = logDensities target present

        for step in 0 .. sweeps * (((Array.maxBy Array.length unknowns).Length + Block - 1) / Block) - 1 do
            let next = Array.map Array.copy present
            let streams = rows |> Array.map (fun row -> stream |> RandomStream.child row |> RandomStream.child step)

            let blocks =
                unknowns
                |> Array.map (fun own ->
                    Array.init (min Block own.Length) (fun place -> own[(Block * step + place) % own.Length]))

            let ratios =
                rows
                |> Array.mapi (fun place row ->
                    propose target streams[place] (completion.Origins[row], place) blocks[place] (present, next))

            for place, logDensity in Array.indexed (logDensities target next) do
                let struct (logNew, logPresent) = ratios[place]

                if log (RandomStream.uniform -1L streams[place]) < logDensity + logNew - logs[place] - logPresent then
                    logs[place] <- logDensity

                    for variable in blocks[place] do
                        present[variable][place] <- next[variable][place]

        for all, own in Array.zip found present do
            rows |> Array.iteri (fun place row -> all[row] <- own[place]))

    { completion with Scores = found }

/// What `ConditionalRows.logDensities` gives, by importance sampling from a few proposals a row. It is for the sum over
/// many rows, in which the errors average out. With 32 they are about 0.1 a row.
let roughLogDensities (execution: Execution) (draws: int) (copula: Mixture) (data: CopulaData) : float[] =
    let stream = RandomStream.ofSeed 0L
    let target, found = targetOf copula data, Array.zeroCreate data.Rows
    let widths = Array.init data.Dimension (Completion.bounds data >> fun (lows, highs) -> Array.map2 (-) highs lows)

    inStrips execution (Completion.create stream 1 data) 0 (fun rows unknowns present ->
        let draw (index: int) : float[] =
            let next = Array.map Array.copy present

            let ratioOf (place: int) (row: int) : float =
                let own = stream |> RandomStream.child (-1 - row) |> RandomStream.child index
                let struct (logNew, _) = propose target own (row, place) unknowns[place] (present, next)
                logNew - (unknowns[place] |> Array.sumBy (fun variable -> log widths[variable].[row]))

            let ratios = Array.mapi ratioOf rows
            Array.map2 (+) ratios (logDensities target next)

        for row, logs in
            Array.init (if unknowns[0].Length = 0 then 1 else draws) draw |> Array.transpose |> Array.zip rows do
            // The logarithm of a mean is low by half its relative variance.
            let total, count = Posterior.logSum logs, float logs.Length
            let variance = (logs |> Array.sumBy (fun own -> exp (2.0 * (own - total)))) - 1.0 / count
            found[row] <- total - log count + 0.5 * variance)

    found
