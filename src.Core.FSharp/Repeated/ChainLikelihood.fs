/// The copula's likelihood of subjects who missed visits. The visits from a subject's first to its last are a D-vine of
/// their own, and those that were missed between or are censored are integrated out.
module internal VineFunctional.Core.ChainLikelihood

open System

[<NoEquality; NoComparison>]
type Outcome = {
    LogDensity: float
    /// For each gap, its points and their shares of its integral.
    Shares: (GapNodes * float[])[]
    /// The derivative in each visit's logit.
    Slopes: float[]
    /// The change with each of the chain's nudges.
    Changes: float[]
}

/// A subject's first and last observed visit.
let private spanOf (logits: float[][]) (subject: int) : int * int =
    let isThere (column: float[]) : bool = not (Double.IsNaN column[subject])
    defaultArg (Array.tryFindIndex isThere logits) 0, defaultArg (Array.tryFindIndexBack isThere logits) 0

/// Subjects of one group at a time, with as many points as fit in a strip.
let private strips (chain: Chain) (pointsOf: int -> int) (subjects: int[]) : int[][] = [|
    for _, group in Array.groupBy chain.GroupOf subjects do
        let strip, rows = ResizeArray<int>(), ref 0

        for subject in group do
            if rows.Value + pointsOf subject > Strip.Rows then
                strip.ToArray()
                strip.Clear()
                rows.Value <- 0

            strip.Add subject
            rows.Value <- rows.Value + pointsOf subject

        strip.ToArray()
|]

/// The logits of a strip's rows: a subject's own at each of its points, and the points' at its gaps. Beside them are
/// their derivatives in the subject's own, which for a censored visit is that of its limit.
let private fill (logits: float[][]) (owners: int[]) (placed: (int * Gap * GapNodes)[]) : float[][] * float[][] =
    let filled =
        logits
        |> Array.map (fun column ->
            owners |> Array.map (fun subject -> if Double.IsNaN column[subject] then 0.0 else column[subject]))

    let scores = placed |> Array.collect (fun (_, _, points) -> Array.concat points.Scores)

    Strip.iter 0 scores.Length (fun start count ->
        (Prob.ofNormal (Strip.load scores start count)).Logit |> Strip.store scores start count)

    let slopes = logits |> Array.map (fun _ -> Array.create owners.Length 1.0)
    let mutable next = 0

    for offset, gap, points in placed do
        for visit, isCensored in Array.zip gap.Missed gap.Censored do
            for row in offset .. offset + points.LogWeights.Length - 1 do
                if isCensored then
                    // The odds of F + (1 - F) p are those of F over 1 - p, plus those of p.
                    let ofLimit = filled[visit][row] + Posterior.logSum [| 0.0; scores[next] |]
                    filled[visit][row] <- Posterior.logSum [| ofLimit; scores[next] |]
                    slopes[visit][row] <- exp (ofLimit - filled[visit][row])
                else
                    filled[visit][row] <- scores[next]

                next <- next + 1

    filled, slopes

let private ofStrip
    (chain: Chain)
    (logits: float[][])
    (rule: int -> (Gap * GapNodes)[])
    (nudges: int option)
    (subjects: int[])
    : Outcome[] =
    let rules = Array.map rule subjects
    let counts = rules |> Array.map (fun own -> if own.Length = 0 then 1 else (snd own[0]).LogWeights.Length)
    let offsets = Array.scan (+) 0 counts
    let repeated (values: 'T[]) : 'T[] = Array.map2 Array.create counts values |> Array.concat
    let first, last = subjects |> Array.map (spanOf logits) |> Array.unzip
    let placed = rules |> Array.mapi (fun index -> Array.map (fun (gap, points) -> offsets[index], gap, points))
    let owners = repeated subjects
    let filled, rates = fill logits owners (Array.concat placed)
    let pass = ChainPass(chain, owners, repeated first, repeated last, filled)

    // A term that no gap touches is the same at each point, so the first point stands for all.
    let weights = logits |> Array.map (fun _ -> Array.zeroCreate<float> owners.Length)

    let integrate (offset: int, gap: Gap, points: GapNodes) : float * (GapNodes * float[]) =
        let values = Array.copy points.LogWeights

        for visit in gap.Missed[0] .. gap.Last do
            for point in 0 .. values.Length - 1 do
                values[point] <- values[point] + pass.Terms[visit][offset + point]

        let peak = Array.max values
        let heights = values |> Array.map (fun value -> exp (value - peak))
        let shares = heights |> Array.map ((*) (1.0 / Array.sum heights))

        for visit in gap.Missed[0] .. gap.Last do
            Array.blit shares 0 weights[visit] offset shares.Length

        peak + log (Array.sum heights), (points, shares)

    let outcomeOf (index: int) : Outcome =
        let values, shares = Array.unzip (Array.map integrate placed[index])
        let mutable total = Array.sum values

        for visit in 0 .. logits.Length - 1 do
            if rules[index] |> Array.forall (fun (gap, _) -> visit < gap.Missed[0] || visit > gap.Last) then
                weights[visit][offsets[index]] <- 1.0
                total <- total + pass.Terms[visit][offsets[index]]

        {
            LogDensity = total
            Shares = shares
            Slopes = [||]
            Changes = Array.zeroCreate (defaultArg nudges 0)
        }

    let outcomes = Array.init subjects.Length outcomeOf

    let sumOf (index: int) (rows: float[]) : float =
        let mutable total = 0.0

        for row in offsets[index] .. offsets[index + 1] - 1 do
            total <- total + rows[row]

        total

    let onParameter (parameter: int) (rows: float[]) : unit =
        outcomes
        |> Array.iteri (fun index own -> own.Changes[parameter] <- own.Changes[parameter] + sumOf index rows)

    if nudges.IsSome then
        let slopes = Array.map2 (Array.map2 (*)) rates (pass.Slopes(weights, onParameter))
        outcomes |> Array.mapi (fun index own -> { own with Slopes = Array.map (sumOf index) slopes })
    else
        outcomes

/// `finish subject outcome` for these subjects, with this effort and replicate of the random lattices. A negative effort
/// takes Laplace's point. With a number of `nudges`, the outcomes have derivatives.
let run
    (execution: Execution)
    (chain: Chain, logits: float[][], gaps: Gap[][])
    (effort: int, replicate: int)
    (nudges: int option)
    (finish: int -> Outcome -> 'T)
    (subjects: int[])
    : 'T[] =
    let pointsOf (subject: int) : int = if effort < 0 then 1 else Gap.pointCount effort gaps[subject]

    let rule (subject: int) : (Gap * GapNodes)[] =
        let stream = RandomStream.ofSeed (int64 replicate) |> RandomStream.child subject

        gaps[subject]
        |> Array.map (fun gap -> gap, (if effort < 0 then Gap.centre gap else Gap.nodes stream (pointsOf subject) gap))

    let parts = strips chain pointsOf subjects

    let found =
        Execution.map (Execution.silent execution) parts.Length (fun part ->
            Array.map2 finish parts[part] (ofStrip chain logits rule nudges parts[part]))
        |> Array.concat

    Array.Sort(Array.concat parts, found)
    found

/// The greatest effort, up to `most`, at which all gaps together have no more than this many points.
let affordable (points: int) (most: int) (gaps: Gap[][]) : int =
    [ most .. -1 .. 1 ]
    |> List.tryFind (fun effort -> Array.sumBy (Gap.pointCount effort) gaps <= points)
    |> Option.defaultValue 0

let private withGaps (gaps: Gap[][]) : int[] =
    Array.init gaps.Length id |> Array.filter (fun subject -> gaps[subject].Length > 0)

/// Each subject's gaps, with proposals that are moved towards the integrand until they have about its moments.
let gapsOf (execution: Execution) (chain: Chain) (panel: Panel) (logits: float[][]) : Gap[][] =
    let normal (column: float[]) : float[] =
        let scores = column |> Array.map (fun logit -> if Double.IsNaN logit then 0.0 else logit)

        Strip.iter 0 scores.Length (fun start count ->
            (Prob.ofLogit (Strip.load scores start count)).Normal |> Strip.store scores start count)

        Array.map2 (fun z logit -> z + 0.0 * logit) scores column

    let scores = Array.map normal logits

    let gaps =
        Execution.map (Execution.silent execution) logits[0].Length (fun subject ->
            let own, isCensored =
                scores |> Array.map (Array.item subject), Array.get panel[subject] >> Panel.isCensored

            if Array.forall Double.IsNaN own then
                [||]
            else
                own
                |> Array.mapi (fun visit z -> if isCensored visit then nan else z)
                |> Gap.propose chain subject (spanOf logits subject) isCensored)

    let adapted (subject: int) (outcome: Outcome) : Gap option[] =
        Array.map2 (fun gap (points, shares) -> Gap.adapt gap points shares) gaps[subject] outcome.Shares

    let improve (subjects: int[]) (round: int) : int[] =
        let found = run execution (chain, logits, gaps) (affordable 400_000 4 gaps + 1, -round) None adapted subjects

        for subject, own in Array.zip subjects found do
            gaps[subject] <- Array.map2 defaultArg own gaps[subject]

        Array.zip subjects found |> Array.filter (snd >> Array.exists Option.isSome) |> Array.map fst

    if not chain.IsGaussian || Panel.hasCensored panel then
        List.fold improve (withGaps gaps) [ 1..4 ] |> ignore

    gaps

/// The log-likelihood and its standard error, which is 0 without gaps and for Gaussian pairs. The error is from
/// independent shifts of the lattices.
let total (execution: Execution) (chain: Chain) (panel: Panel) (logits: float[][]) : float * float =
    let gaps = gapsOf execution chain panel logits

    let at (rule: int * int) : int[] -> float[] =
        run execution (chain, logits, gaps) rule None (fun _ own -> own.LogDensity)

    let everyone = Array.init gaps.Length id

    if chain.IsGaussian && not (Panel.hasCensored panel) then
        Array.sum (at (-1, 0) everyone), 0.0
    else
        let shifts = 4

        // ln of a mean of estimates is low by half its relative variance.
        let pool (values: float[]) : float * float =
            let heights = values |> Array.map (fun value -> exp (value - Array.max values))
            let mean = Array.average heights

            let variance =
                (heights |> Array.sumBy (fun own -> pown (own / mean - 1.0) 2)) / float (shifts * (shifts - 1))

            Array.max values + log mean + 0.5 * variance, variance

        let estimate (effort: int) (firstShift: int) (subjects: int[]) : (float * float)[] =
            Array.init shifts (fun shift -> at (effort, firstShift + shift) subjects)
            |> Array.transpose
            |> Array.map pool

        // A pilot says who needs more points. Its own values are not used, since those that it passes are the low ones.
        let effort, subjects = affordable 200_000 3 gaps, withGaps gaps

        let ranked =
            Array.zip (estimate effort 1 subjects) subjects
            |> Array.sortBy (fun ((_, variance), _) -> -variance)
            |> Array.map snd

        let sixteenth, quarter = ranked.Length / 16, ranked.Length / 4

        let pooled =
            [| 5, ranked[..sixteenth]; 3, ranked[sixteenth + 1 .. quarter]; 1, ranked[quarter + 1 ..] |]
            |> Array.collect (fun (more, own) -> estimate (effort + more) (1 + shifts) own)

        let whole = everyone |> Array.filter (fun subject -> gaps[subject].Length = 0)
        Array.sum (at (0, 0) whole) + Array.sumBy fst pooled, sqrt (Array.sumBy snd pooled)
