/// Integrates over several variables by adaptive importance sampling, on scrambled Sobol points. Each variable is drawn
/// given the earlier ones and within its range (Genz 1992), at a level whose normal score comes from a `Proposal`.
module internal VineFunctional.Core.Particles

open System

/// Weighted draws. The mean of the weights estimates the integral.
[<NoEquality; NoComparison>]
type private Batch = {
    /// By member, the proposal's standard variables.
    Standard: float[][]
    Logits: float[][]
    LogWeights: float[]
}

/// The points are split over this many independent scrambles, whose spread gives the error.
[<Literal>]
let private Replicates = 16

/// The share of the draws that come from a logistic distribution. Its heavy tails bound the weights, and find mass
/// that the normal proposal misses.
[<Literal>]
let private Guard = 0.25

/// The most numbers that a batch holds for its members.
[<Literal>]
let private MostNumbers = 1.7e7

let private directionsFor: int -> uint32[][] =
    let known = Collections.Concurrent.ConcurrentDictionary<int, uint32[][]>()
    fun dimensions -> known.GetOrAdd(int (Numerics.BitOperations.RoundUpToPowerOf2(uint dimensions)), Sobol.directions)

/// A strip of one coordinate of `total` points, which are the replicates one after another. `total` is a power of two.
let private uniforms (stream: RandomStream) (total: int) (coordinate: int) (start: int) (rows: int) : Prob =
    let each, values = total / Replicates, Array.zeroCreate rows

    for offset in 0..each .. rows - 1 do
        let own, count =
            stream |> RandomStream.child ((start + offset) / each) |> RandomStream.child coordinate, min each rows

        Sobol.strip (directionsFor (coordinate + 1)).[coordinate] own ((start + offset) % each) count
        |> Strip.store values offset count

    Prob.ofUniform (Strip.ofArray values)

/// Standard variables for a strip, and ln of their density, but for the normal density's constant.
let private standardDraws (size: int) (isGuarded: bool) (uniform: int -> Prob) (rows: int) : Lanes[] * Lanes =
    let spread, pick = 0.55 + 1.0 / sqrt (float size), (uniform 0).Value
    let x = Array.init size (fun _ -> Strip.variable rows (constant 0.0))
    let normal, logistic = Strip.variable rows (constant 0.0), Strip.variable rows (constant 0.0)

    for index in 0 .. size - 1 do
        Strip.scoped (fun () ->
            let u = uniform (index + 1)
            let value = if isGuarded then ifBelow pick Guard (spread * u.Logit) u.Normal else u.Normal
            Strip.assign x[index] value
            Strip.assign normal (normal - 0.5 * value * value)

            Strip.assign
                logistic
                (logistic + value / spread - 2.0 * softplus (value / spread) + log (sqrt Math.Tau / spread)))

    x,
    (if isGuarded then
         logAddExp (normal + log (1.0 - Guard)) (logistic + log Guard)
     else
         normal)

let private sample
    (execution: Execution)
    (integrand: Integrand)
    (proposal: Proposal)
    (isGuarded: bool)
    (stream: RandomStream)
    (count: int)
    : Batch =
    let members = integrand.Group.Members
    let table () : float[][] = members |> Array.map (fun _ -> Array.zeroCreate count)
    let batch = { Standard = table (); Logits = table (); LogWeights = Array.zeroCreate count }

    Strip.iterParallel (Execution.silent execution) count (fun start rows ->
        let x, logProposal =
            standardDraws members.Length isGuarded (fun coordinate -> uniforms stream count coordinate start rows) rows

        let place (walk: Walk) (index: int) : Lanes =
            let variable, z = members[index], Proposal.score proposal x index
            let share = Prob.ofNormal (larger (constant -200.0) (smaller (constant 200.0) z))
            let level, logChance = Route.within walk variable integrand.Facts[variable] share
            Strip.store batch.Standard[index] start rows x[index]
            Strip.store batch.Logits[index] start rows (walk.Quantile(variable, level, true)).Logit
            logChance - 0.5 * z * z

        integrand.Weigh(rows, place) - logProposal + proposal.LogDeterminant
        |> Strip.store batch.LogWeights start rows)

    batch

/// The weights raised to a power, and scaled to sum to 1.
let private sharesOf (power: float) (batch: Batch) : float[] =
    let logs = batch.LogWeights |> Array.map ((*) power)
    let total = Posterior.logSum logs
    logs |> Array.map (fun value -> exp (value - total))

let private effectiveSize (shares: float[]) : float = 1.0 / Array.sumBy (fun share -> share * share) shares

/// The shares under the highest power of the weights that leaves this effective size.
let private tempered (least: float) (batch: Batch) : float[] =
    let halve (low: float, high: float) (_: int) : float * float =
        let middle = sqrt (low * high)
        if effectiveSize (sharesOf middle batch) >= least then middle, high else low, middle

    sharesOf (fst (List.fold halve (1e-6, 1.0) [ 1..7 ])) batch

/// Each draw sits at the middle of its share of the levels.
let private marginalOf (values: float[]) (shares: float[]) : Marginal =
    let logits, sorted = Array.copy values, Array.copy shares
    Array.Sort(logits, sorted)
    let before = Array.scan (+) 0.0 sorted

    {
        Logits = logits
        Levels = sorted |> Array.mapi (fun place share -> before[place] + 0.5 * share)
    }

/// Systematic resampling, in a random order, from a pool that grows until hardly any draw is repeated.
let private resample (integrand: Integrand) (proposal: Proposal) (stream: RandomStream) (count: int) : Draws =
    let rec from (size: int) : Draws =
        let own = RandomStream.child size stream
        let pool = sample (Execution.serial Execution.defaults) integrand proposal true own size
        let order, offset = RandomStream.permutation size (RandomStream.child -1 own), RandomStream.uniform -1L own

        let picks =
            RandomStream.permutation count (RandomStream.child -2 own)
            |> Array.map (fun turn -> (float turn + offset) / float count)
            |> MixtureDraws.pick (Array.map (Array.get (sharesOf 1.0 pool)) order)

        let effective =
            float count * float count
            / (picks |> Array.countBy id |> Array.sumBy (fun (_, copies) -> pown (float copies) 2))

        if
            effective < 0.99 * float count
            && size < 128 * count
            && 2.0 * float size * float pool.Logits.Length <= MostNumbers
        then
            from (2 * size)
        else
            {
                Logits = pool.Logits |> Array.map (fun values -> picks |> Array.map (fun pick -> values[order[pick]]))
                Effective = Some effective
            }

    from (int (Numerics.BitOperations.RoundUpToPowerOf2(uint (max 1024 (2 * count)))))

let rec private integralOf
    (integrand: Integrand)
    (proposal: Proposal)
    (stream: RandomStream)
    (points: int)
    (batch: Batch)
    : Integral =
    let count, shares, size = batch.LogWeights.Length, sharesOf 1.0 batch, batch.Logits.Length

    let logValue, effective, largest =
        Posterior.logSum batch.LogWeights - log (float count), effectiveSize shares, Array.max shares

    let spread =
        Checked.meanOf (Array.splitInto Replicates shares |> Array.map (fun own -> float Replicates * Array.sum own))

    let refine (execution: Execution) : Integral =
        let next =
            if effective < 0.4 * float count then
                Proposal.fitted
                    proposal
                    batch.Standard
                    (if effective >= 4.0 * float size + 30.0 then
                         shares
                     else
                         tempered (4.0 * float size + 30.0) batch)
            else
                proposal

        sample execution integrand next true (RandomStream.child -count stream) (4 * count)
        |> integralOf integrand next stream (points + 4 * count)

    {
        LogValue = logValue
        // One draw that stands far above the others shows that the spread of the replicates cannot be trusted yet.
        Error =
            if logValue = -infinity then
                0.0
            else
                max spread.Error (if largest * float count > 20.0 then largest else 0.0)
        Effective = effective
        Points = points
        Marginal = fun index -> marginalOf batch.Logits[index] shares
        Draw = fun own uniforms -> resample integrand proposal own uniforms.Length
        Refine =
            if 4.0 * float count * float size <= MostNumbers && logValue > -infinity then
                Some refine
            else
                None
    }

/// Refits the proposal to its own weighted draws until their effective size is 40% of their number, or stops growing.
/// While a few draws have nearly all the weight, it follows a power of the weights, and so reaches a far tail in steps.
let integrate (execution: Execution) (stream: RandomStream) (integrand: Integrand) : Integral =
    let size = integrand.Group.Members.Length
    let count = int (Numerics.BitOperations.RoundUpToPowerOf2(uint (Math.Clamp(32 * size, 512, 8192))))
    let least = float count / 8.0

    let rec adapt (round: int) (proposal: Proposal) (isGuarded: bool) (best: float) (stalls: int) : Integral =
        let batch = sample execution integrand proposal isGuarded (RandomStream.child round stream) count
        let shares = sharesOf 1.0 batch
        let effective = effectiveSize shares

        let stalled =
            if stalls >= 4 then stalls
            elif effective > 1.2 * best then 0
            elif best < least / 4.0 then stalls
            else stalls + 1

        let isLast = round >= 40 || stalled >= 4 || not (effective < 0.4 * float count)

        if isLast && isGuarded then
            integralOf integrand proposal stream (count * (round + 1)) batch
        elif isLast then
            adapt (round + 1) proposal true best 4
        elif effective >= least then
            adapt (round + 1) (Proposal.fitted proposal batch.Standard shares) true (max best effective) stalled
        else
            // Under a power of the weights the guard's draws would widen the proposal in every round.
            adapt
                (round + 1)
                (Proposal.fitted proposal batch.Standard (tempered least batch))
                false
                (max best effective)
                stalled

    adapt 0 (Proposal.standard size) true 0.0 0
