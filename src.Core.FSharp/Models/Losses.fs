/// Tail measures of losses that are drawn without weights.
module internal VineFunctional.Core.Losses

let check (draws: int) (levels: float[]) : Result<unit, VineError> =
    MarginQuestions.checkLevels levels
    |> Result.bind (fun () ->
        requireNone ErrorKind.InvalidOption [
            if draws > 200_000_000 || float draws * (1.0 - Array.max levels) < 160.0 then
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
