/// Tail measures of simulated losses.
module internal VineFunctional.Core.Losses

/// The draws of a risk figure are split over this many scrambled Sobol sequences.
[<Literal>]
let Replicates = 16

let check (draws: int) (levels: float[]) : Result<unit, VineError> =
    MarginQuestions.checkLevels levels
    |> Result.bind (fun () ->
        requireNone ErrorKind.InvalidOption [
            if draws > 200_000_000 || float (draws / Replicates) * (1.0 - Array.max levels) < 10.0 then
                $"the level {show (Array.max levels)} needs from {show (ceil (160.0 / (1.0 - Array.max levels)))} to 200,000,000 draws, not {draws}"
        ])

/// The options that draw one of the sequences.
let sequence (seed: int64) (replicate: int) : SimulationOptions = {
    Simulation.defaults with
        Seed = int64 (RandomStream.bits replicate (RandomStream.ofSeed seed))
        Sampler = Sampler.Sobol
}

/// The place of the value at risk among this many sorted losses.
let placeOf (level: float) (count: int) : int = int (ceil (level * float count)) - 1

/// Value at risk and expected shortfall.
let measures (level: float) (sorted: float[]) : float * float =
    let quantile = sorted[placeOf level sorted.Length]
    quantile, quantile + (sorted |> Array.averageBy (fun loss -> max 0.0 (loss - quantile))) / (1.0 - level)

/// The measures of all losses, with standard errors from those of each sequence. All are sorted.
let pooled (level: float) (sequences: float[][]) (all: float[]) : Approximation * Approximation =
    let quantiles, shortfalls = Array.map (measures level) sequences |> Array.unzip
    let quantile, shortfall = measures level all
    { Checked.meanOf quantiles with Value = quantile }, { Checked.meanOf shortfalls with Value = shortfall }

/// A weight for each loss, such that the weighted sum of the losses is the expected shortfall, and that of a position's
/// losses its contribution.
let shortfallWeight (level: float) (sorted: float[]) : float -> float =
    let quantile, each = fst (measures level sorted), 1.0 / ((1.0 - level) * float sorted.Length)
    let atMost = Empirical.countBelow sorted (System.Math.BitIncrement quantile)

    let onEdge =
        (1.0 - each * float (sorted.Length - atMost))
        / float (atMost - Empirical.countBelow sorted quantile)

    fun loss ->
        if loss > quantile then each
        elif loss = quantile then onEdge
        else 0.0

/// The same for the value at risk: a straight line through the losses around it, read there.
let quantileWeight (level: float) (sorted: float[]) : float -> float =
    let place, reach = placeOf level sorted.Length, int (0.5 * min level (1.0 - level) * float sorted.Length)
    let quantile = sorted[place]
    let low, high = sorted[max 0 (place - reach)], sorted[min (sorted.Length - 1) (place + reach)]
    let near = sorted |> Array.filter (fun loss -> loss >= low && loss <= high)
    let mean = Array.average near

    let slope =
        if low = high then
            0.0
        else
            (quantile - mean) / (near |> Array.sumBy (fun loss -> pown (loss - mean) 2))

    fun loss ->
        if loss >= low && loss <= high then
            1.0 / float near.Length + slope * (loss - mean)
        else
            0.0
