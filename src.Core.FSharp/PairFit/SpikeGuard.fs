/// Keeps Tawn pairs to data that really is asymmetric. Their searches hold psi above a floor; this lets
/// overwhelming evidence go below it, and finds out a ridge that was laid through tied rows.
module internal VineFunctional.Core.SpikeGuard

/// What a Tawn pair must gain on top of its criterion. It is the best of four fits whose psi means nothing at
/// independence, so by chance alone it gains more than its two parameters are charged (Davies 1977).
[<Literal>]
let Handicap = 6.0

/// The log-likelihood that a ridge of few rows must gain. Chance gives far less.
[<Literal>]
let private ClearGain = 10.0

/// For a fit that ended on the floor of psi, one below that floor if it is better, and clearly better than `best`, the
/// highest log-likelihood of the other families.
let belowFloor
    (sample: PairSample)
    (best: float)
    (pair: PairCopula, logLikelihood: float)
    : (PairCopula * float) option =
    let usual, wide =
        ParameterSearch.axesOf sample.DistinctSize pair, ParameterSearch.widestAxesOf sample.DistinctSize pair

    let free, perRow = (if pair.Parameters[0] < 1.0 then 0 else 1), sample.Size / sample.DistinctSize

    if
        pair.Parameters[free] > usual[free].Lower
        || logLikelihood < max (best - 4.0 * perRow) (2.0 * perRow)
    then
        None
    else
        let start = pair.Parameters |> Array.updateAt free (0.5 * usual[free].Lower) |> Array.updateAt 2 4.0

        let parameters, value =
            { Axes = wide; Start = Array.map2 Axis.bounded wide start }
            |> ParameterSearch.run (fun p -> sample.LogLikelihood(Family.Tawn, pair.Rotation, p))

        if value > max (best + ClearGain * perRow) (logLikelihood + 0.5 * Handicap * perRow) then
            Some(PairCopula(Family.Tawn, parameters, pair.Rotation), value)
        else
            None

/// Whether a Tawn pair's lead over its rival may come from ties: it is gone once they are broken at random, or both
/// variables have ties so heavy that, in later trees, their rows fall on curves.
let restsOnTies
    (execution: Execution)
    (first: LogitColumn, second: LogitColumn)
    (tawn: PairCopula)
    (rival: PairCopula)
    : bool =
    let isTied (column: LogitColumn) : bool = column.Lower.IsNone && column.Ranking.TiedPairs > 0L

    let broken (place: int) (column: LogitColumn) : LogitColumn =
        let uniforms = column.Logits |> Array.map (fun logit -> 1.0 / (1.0 + exp -logit))
        let moved = TiedValues.spread (RandomStream.ofSeed place) column.Counts uniforms

        let logits =
            Array.map3 (fun logit u v -> if u = v then logit else log (v / (1.0 - v))) column.Logits uniforms moved

        LogitColumn(logits, None, column.Weights)

    (first.IsCoarse && second.IsCoarse)
    || (isTied first
        && isTied second
        && Strip.scoped (fun () ->
            let sample = PairSample(execution, broken 1 first, broken 2 second)
            not (sample.Of tawn > sample.Of rival)))
