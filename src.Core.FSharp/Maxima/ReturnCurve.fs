namespace VineFunctional.Core

/// Joint levels that share one return period, on the extremes' own copula scale. `ModelExtremes.valuesOf` gives them in
/// the data's units.
[<Sealed>]
type ReturnCurve
    internal (points: CopulaData, likeliest: int, error: float, intervalsAt: bool -> int -> (float * float) list) =
    /// One row for each point. With three variables they lie on a surface.
    member _.Points: CopulaData = points

    /// The row at which the extremes' density on the data's scale is greatest, which is the usual design event.
    member _.Likeliest: int = likeliest

    /// The largest relative error of a point's return period.
    member _.Error: float = error

    /// Each variable's 95% interval at a point, in the data's units or on the copula scale. There are none without
    /// resamples, and with three variables only the likeliest point has them.
    member _.Intervals(point: int, inUnits: bool) : (float * float) list = intervalsAt inUnits point

    override _.ToString() : string =
        $"{points.Rows} points, of which the likeliest has the levels {Display.numbers [ for column in points.Columns -> column[likeliest] ]}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ReturnCurve =
    /// A direction is given by the log ratios of the later variables' shares to the first's.
    let private directions (dimension: int) : float[][] =
        if dimension = 1 then
            [| [||] |]
        elif dimension = 2 then
            [| for step in -12 .. 12 -> [| 0.4 * float step |] |]
        else
            [|
                for a, b in List.allPairs [ -3 .. 3 ] [ -3 .. 3 ] do
                    if abs (a - b) <= 3 then
                        [| float a; float b |]
            |]

    /// The levels in a direction at which the event has this probability, and its relative error. Each variable's own
    /// chance of passing starts at that probability, and rises along the direction for `all`, or else falls.
    let private pointIn
        (execution: Execution)
        (extremes: BlockExtremes)
        (all: bool)
        (chance: float)
        (direction: float[])
        : float[] * float =
        let shares, side =
            Posterior.ofLogLikelihoods (Array.create extremes.Dimension 1.0) (Array.append [| 0.0 |] direction),
            (if all then 1.0 else -1.0)

        let levelsAt (t: float) : float[] =
            shares
            |> Array.map (fun share ->
                let logit = System.Math.Clamp(log (chance / (1.0 - chance)) + side * t * share, -35.0, 35.0)
                1.0 / (1.0 + exp (if extremes.Extreme.IsMinima then -logit else logit)))

        let eventAt (t: float) : Approximation =
            (if all then ExtremeValues.allPass else ExtremeValues.anyPasses) execution extremes (levelsAt t)

        let miss (t: float) : float =
            let gap = side * log (max 1e-300 (eventAt t).Value / chance)
            if abs gap < 1e-6 || (t = 0.0 && gap > 0.0) then 0.0 else gap

        // Within the error of a sampled probability, the curve may only touch the start or the far end.
        let t = defaultArg (Roots.rising miss 0.0 0.0) 1e6
        let found = eventAt t
        levelsAt t, (found.Error + abs (found.Value - chance)) / chance

    /// The extremes' log density on the data's scale. A margin's part is its slope over a short stretch of levels,
    /// which an empirical body has too.
    let private logDensity (execution: Execution) (extremes: BlockExtremes) (levels: float[]) : float =
        let ofMargin (variable: int) (level: float) : float =
            let ends = [| -0.1; 0.1 |] |> Array.map (fun step -> 1.0 / (1.0 + (1.0 - level) / level * exp -step))

            let values =
                if extremes.Units.Margins[variable].IsUniform then
                    ends
                else
                    ModelExtremes.quantiles extremes variable ends

            if values[1] > values[0] then
                log (level * (1.0 - level) / (values[1] - values[0]))
            else
                -infinity

        log (certain (ExtremeValues.density execution extremes levels)).Value
        + Array.sum (Array.mapi ofMargin levels)

    let private trace (execution: Execution) (all: bool) (period: float) (given: BlockExtremes) : ReturnCurve =
        // One amount of sampling at every point keeps the curve smooth.
        let extremes, quiet = given.WithLeastEffort(), Execution.serial execution

        let visit (share: Execution) (ways: float[][]) : (float[] * float[] * float * float)[] =
            Execution.map share ways.Length (fun way ->
                let levels, error = pointIn quiet extremes all (1.0 / period) ways[way]
                ways[way], levels, error, logDensity quiet extremes levels)

        let best = Array.maxBy (fun (_, _, _, density) -> density)
        let grid = visit (Execution.part 0.0 0.6 execution) (directions extremes.Dimension)

        let closer
            ((way, _, _, _) as found: float[] * float[] * float * float)
            (round: int)
            : float[] * float[] * float * float =
            let step = (if way.Length = 1 then 0.4 else 1.0) / pown 2.0 round

            let around = [|
                for axis, sign in List.allPairs [ 0 .. way.Length - 1 ] [ -1.0; 1.0 ] ->
                    Array.updateAt axis (way[axis] + sign * step) way
            |]

            best (
                Array.append
                    [| found |]
                    (visit (Execution.part (0.52 + 0.08 * float round) (0.6 + 0.08 * float round) execution) around)
            )

        let (top, _, _, _) as likeliest = List.fold closer (best grid) [ 1..5 ]

        let points =
            Array.append grid [| likeliest |]
            |> Array.distinctBy (fun (way, _, _, _) -> way)
            |> Array.sortBy (fun (way, _, _, _) -> way)

        // Each resample's points in the same directions.
        let others =
            given.Resamples
            |> Resamples.answers (Execution.silent execution) (fun share own ->
                let pointAt (way: float[], _: float[], _: float, _: float) : float[] option =
                    if way.Length < 2 || way = top then
                        Some(fst (pointIn share (own.WithLeastEffort()) all (1.0 / period) way))
                    else
                        None

                Ok(own, Array.map pointAt points))

        let intervalsAt (inUnits: bool) (point: int) : (float * float) list = [
            let _, levels, _, _ = points[point]

            for variable, level in Array.indexed levels do
                let valueOf (own: BlockExtremes) (u: float) : float =
                    if inUnits then (ModelExtremes.quantiles own variable [| u |])[0] else u

                yield!
                    others
                    |> Array.choose (fun (own, found) ->
                        found[point] |> Option.map (Array.item variable >> valueOf own))
                    |> Resamples.around (if inUnits then Resamples.anywhere else (0.0, 1.0)) (valueOf given level)
                    |> Option.toList
        ]

        ReturnCurve(
            CopulaData(
                Some extremes.Units.Names,
                points |> Array.map (fun (_, levels, _, _) -> levels) |> Array.transpose
            ),
            points |> Array.findIndex (fun (way, _, _, _) -> way = top),
            points |> Array.map (fun (_, _, error, _) -> error) |> Array.max,
            intervalsAt
        )

    /// The levels of two or three variables that `all` of them pass in one block once in `period` blocks, or else that
    /// at least one passes so often. A single variable has one point, its return level.
    let ofPeriod
        (execution: Execution)
        (all: bool)
        (period: float)
        (extremes: BlockExtremes)
        : Result<ReturnCurve, VineError> =
        requireNone ErrorKind.InvalidOption [
            if not (period >= 1.01 && period <= 1e9) then
                $"a return period must be from 1.01 to 1e9 blocks, not {show period}"
            if extremes.Dimension > 3 then
                $"a curve of joint levels takes two or three variables, not {extremes.Dimension}; pick them (--columns)"
        ]
        |> Result.map (fun () -> trace execution all period extremes)
