/// Merges the rows of a pair that has a discrete variable, whose likelihood costs ten to a hundred times a continuous
/// one's and changes slowly from row to row.
module internal VineFunctional.Core.MergedRows

open System
open System.Collections.Generic

/// Above this many different rows, near ones are merged too.
[<Literal>]
let private Most = 2048

/// Each row's group and their number, for logits that are rounded to this step, unless there are too many groups.
/// The steps widen outward as those of normal scores do, and a step of 0 rounds nothing.
let private groups (sides: float[][]) (step: float) : (int[] * int) option =
    let cell (logit: float) : float =
        if step = 0.0 then
            logit
        else
            floor (Math.CopySign(sqrt (2.0 * min 50.0 (abs logit) + 2.0) - sqrt 2.0, logit) / step)

    let found, places = Dictionary<struct (float * float * float * float), int>(), Array.zeroCreate sides[0].Length

    // A point stays apart from the intervals.
    let lower (side: int) (row: int) : float =
        if sides[side + 1][row] = sides[side][row] then infinity else cell (sides[side + 1][row])

    let isPlaced (row: int) : bool =
        let key = struct (cell (sides[0][row]), lower 0 row, cell (sides[2][row]), lower 2 row)
        found.TryAdd(key, found.Count) |> ignore
        places[row] <- found[key]
        found.Count <= Most

    if Seq.forall isPlaced (seq { 0 .. places.Length - 1 }) then
        Some(places, found.Count)
    else
        None

/// Columns without gaps, with each group of rows as one at their mean. The last result says whether that is exact.
let ofPair (first: LogitColumn) (second: LogitColumn) : LogitColumn * LogitColumn * bool =
    if first.Lower.IsNone && second.Lower.IsNone then
        first, second, true
    else
        let sides = [|
            first.Logits
            defaultArg first.Lower first.Logits
            second.Logits
            defaultArg second.Lower second.Logits
        |]

        let step, (places, count) =
            Seq.initInfinite (fun round -> if round = 0 then 0.0 else 0.005 * 1.3 ** float round)
            |> Seq.pick (fun own -> groups sides own |> Option.map (fun found -> own, found))

        let counts = first.Counts

        let sums (valueAt: int -> float) : float[] =
            let totals = Array.zeroCreate count
            places |> Array.iteri (fun row place -> totals[place] <- totals[place] + counts[row] * valueAt row)
            totals

        let weights = sums (fun _ -> 1.0)

        let means (values: float[]) : float[] =
            Array.map2 (fun sum weight -> if weight > 0.0 then sum / weight else 0.0) (sums (Array.get values)) weights

        let merged (column: LogitColumn) : LogitColumn =
            LogitColumn(means column.Logits, Option.map means column.Lower, Some weights)

        merged first, merged second, step = 0.0
