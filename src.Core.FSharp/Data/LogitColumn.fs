namespace VineFunctional.Core

open System

/// A column of probabilities between the trees of a vine, on the logit scale. NaN marks a gap, `lower` holds a discrete
/// variable's left limits, and `weights` says how many times each row counts.
[<Sealed>]
type internal LogitColumn
    private
    (
        logits: float[],
        lower: float[] option,
        weights: float[] option,
        isCoarse: Lazy<bool>,
        intervals: Intervals option,
        seen: bool[] option
    ) =
    let ranking = lazy (Ranking.create logits)
    let hasGaps = Strip.hasNaN logits
    let isLong = logits.Length >= 20_000

    let bins =
        lazy
            (if isLong && not hasGaps && lower.IsNone && weights.IsNone then
                 EvenBins.ofLogits logits
             else
                 None)

    new(logits: float[], lower: float[] option, weights: float[] option) =
        LogitColumn(logits, lower, weights, lazy false, None, None)

    new(logits: float[]) = LogitColumn(logits, None, None)

    member _.Rows: int = logits.Length
    member _.Logits: float[] = logits
    member _.Lower: float[] option = lower
    member _.Weights: float[] option = weights
    member _.HasGaps: bool = hasGaps
    member _.IsLong: bool = isLong

    /// Each row's bin, if the column is long and spread evenly over the copula scale, which rules out heavy ties.
    member _.Bins: byte[] option = bins.Value

    /// The logits between which its censored values lie.
    member _.Intervals: Intervals option = intervals

    /// In a completed table, the rows in which its variable was observed.
    member _.Seen: bool[] option = seen

    member _.WithIntervals(own: Intervals option) : LogitColumn =
        LogitColumn(logits, lower, weights, isCoarse, own, seen)

    /// The sample size: the sum of the weights.
    member _.Size: float = weights |> Option.map Array.sum |> Option.defaultValue (float logits.Length)

    /// Kish's effective number of rows, if that is less than the size. A heavy row is still only one point.
    member this.DistinctSize: float =
        weights
        |> Option.fold (fun size all -> min size (size * size / Array.sumBy (fun w -> w * w) all)) this.Size

    /// Whether its variable is continuous and has heavy ties.
    member _.IsCoarse: bool = bins.Value.IsNone && isCoarse.Value

    /// Whether it is a constant, whose interval is the whole scale in every row.
    member _.IsCertain: bool =
        lower
        |> Option.exists (Array.forall2 (fun high low -> Double.IsNaN high || min high -low > 700.0) logits)

    /// The same variable after conditioning.
    member _.With(upper: float[], limits: float[] option) : LogitColumn =
        LogitColumn(upper, limits, weights, isCoarse, None, seen)

    /// How many times each row counts.
    member _.Counts: float[] = weights |> Option.defaultWith (fun () -> Array.create logits.Length 1.0)

    /// Only for a column without gaps.
    member _.Ranking: Ranking = ranking.Value

    member _.Strip(start: int, count: int) : Prob = Prob.ofLogit (Strip.load logits start count)

    member this.Cells(start: int, count: int) : Cell = {
        Upper = this.Strip(start, count)
        Lower = lower |> Option.map (fun limits -> Prob.ofLogit (Strip.load limits start count))
    }

    member _.Map(change: float[] -> float[]) : LogitColumn =
        let own = intervals |> Option.map _.Map(change)
        LogitColumn(change logits, Option.map change lower, Option.map change weights, isCoarse, own, None)

    /// The same rows, each counting for this share of what it did.
    member this.Scaled(share: float) : LogitColumn =
        LogitColumn(logits, lower, Some(Array.map ((*) share) this.Counts), isCoarse, intervals, None)

    static member private LogitsOf(values: float[]) : float[] =
        let logits = GC.AllocateUninitializedArray<float> values.Length

        Strip.iter 0 values.Length (fun start count ->
            let u = Strip.load values start count
            // Adding 0 u keeps a gap a gap.
            fma (constant 0.0) u (Prob.ofUniform u).Logit |> Strip.store logits start count)

        logits

    static member OfUniform(values: float[]) : LogitColumn = LogitColumn(LogitColumn.LogitsOf values)

    static member OfData(data: CopulaData, variable: int) : LogitColumn =
        LogitColumn(
            LogitColumn.LogitsOf data.Columns[variable],
            Option.map LogitColumn.LogitsOf data.GivenLimits[variable],
            data.GivenWeights,
            lazy (not (data.IsDiscrete variable) && (TiedValues.heavyShare data.Columns[variable]).IsSome),
            data.Intervals[variable] |> Option.map _.Map(Array.map (fun u -> log u - Scalar.log1p -u)),
            Array.tryItem variable data.Seen
        )

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal LogitColumn =
    let ofTable (data: CopulaData) : LogitColumn[] =
        Array.init data.Dimension (fun own -> LogitColumn.OfData(data, own))

    /// The share of a completed table's rows in which both variables were observed.
    let seenShare (a: LogitColumn) (b: LogitColumn) : float =
        match a.Seen, b.Seen with
        | Some first, Some second ->
            Array.sum (Array.map3 (fun x y count -> if x && y then count else 0.0) first second a.Counts)
            / a.Size
        | _ -> 1.0

    /// The rows that both have, or None when that is all of them.
    let private sharedRows (a: LogitColumn) (b: LogitColumn) : int[] option =
        if a.HasGaps || b.HasGaps then
            Some(Array.init a.Rows id |> Array.filter (fun row -> not (Double.IsNaN(a.Logits[row] + b.Logits[row]))))
        else
            None

    let private picked (rows: int[] option) (column: LogitColumn) : LogitColumn =
        match rows with
        | Some kept -> column.Map(fun values -> Array.map (Array.get values) kept)
        | None -> column

    let private spread (gap: float) (total: int) (parts: (int[] option * float[])[]) : float[] =
        match parts with
        | [| None, values |] -> values
        | _ ->
            let all = Array.create total gap

            for rows, values in parts do
                rows.Value |> Array.iteri (fun index row -> all[row] <- values[index])

            all

    /// Both columns in the rows that both have.
    let shared (a: LogitColumn) (b: LogitColumn) : LogitColumn * LogitColumn =
        let rows = sharedRows a b
        picked rows a, picked rows b

    /// The rows that both have, in groups within which each column is all intervals or all points. None stands for
    /// every row. Points take much quicker formulas, so only a column with a point mass is split.
    let parts (a: LogitColumn) (b: LogitColumn) : (int[] option * LogitColumn * LogitColumn)[] =
        let isPoint (column: LogitColumn) (row: int) : bool =
            column.Lower |> Option.forall (fun limits -> limits[row] = column.Logits[row])

        let isMixed (column: LogitColumn) : bool = column.Lower |> Option.exists (Array.exists2 (=) column.Logits)

        let part (rows: int[]) (column: LogitColumn) : LogitColumn =
            let own = picked (Some rows) column
            if isPoint column rows[0] then own.With(own.Logits, None) else own

        let rows = sharedRows a b

        if isMixed a || isMixed b then
            rows
            |> Option.defaultWith (fun () -> Array.init a.Rows id)
            |> fun all ->
                let kinds = Array.init 4 (fun _ -> ResizeArray<int>())

                for row in all do
                    kinds[(if isPoint a row then 2 else 0) + (if isPoint b row then 1 else 0)].Add row

                kinds |> Array.filter (fun own -> own.Count > 0) |> Array.map _.ToArray()
            |> Array.map (fun own -> Some own, part own a, part own b)
        else
            [| rows, picked rows a, picked rows b |]

    /// `free` given `given` as well, in the rows that have both. `formulasAt start count` take `given` first.
    let conditioned (formulasAt: int -> int -> Formulas) (given: LogitColumn) (free: LogitColumn) : LogitColumn =
        let ofPart (rows: int[] option, a: LogitColumn, b: LogitColumn) : int[] option * float[] * float[] =
            let upper = GC.AllocateUninitializedArray<float> b.Rows
            let lower = b.Lower |> Option.map Array.copy

            Strip.iter 0 b.Rows (fun start count ->
                let after = Cell.conditioned (formulasAt start count) (a.Cells(start, count)) (b.Cells(start, count))
                Strip.store upper start count after.Upper.Logit
                lower |> Option.iter (fun limits -> Strip.store limits start count after.Lower.Value.Logit))

            rows, upper, defaultArg lower upper

        let found = parts given free |> Array.map ofPart

        free.With(
            spread nan free.Rows [| for rows, upper, _ in found -> rows, upper |],
            free.Lower
            |> Option.map (fun _ -> spread nan free.Rows [| for rows, _, lower in found -> rows, lower |])
        )

    /// The first given the second and the second given the first, where they are wanted, and the pair's log density in each
    /// row. They share their work. The columns have no gaps.
    let step
        (pair: PairCopula)
        (wantsFirst: bool, wantsSecond: bool)
        (first: LogitColumn)
        (second: LogitColumn)
        : LogitColumn * LogitColumn * float[] =
        let ofPart (rows: int[] option, a: LogitColumn, b: LogitColumn) : int[] option * float[][] =
            let found = Array.init 5 (fun _ -> GC.AllocateUninitializedArray<float> a.Rows)

            Strip.iter 0 a.Rows (fun start count ->
                let secondAfter, firstAfter, logs =
                    (a.Cells(start, count), b.Cells(start, count))
                    ||> Cell.step (lazy (pair.Formulas())) (lazy (pair.SwappedFormulas()))

                Strip.store found[4] start count logs.Value

                for place, isWanted, after in [ 0, wantsFirst, firstAfter; 2, wantsSecond, secondAfter ] do
                    if isWanted then
                        Strip.store found[place] start count after.Value.Upper.Logit
                        Strip.store found[place + 1] start count (defaultArg after.Value.Lower after.Value.Upper).Logit)

            rows, found

        let found = parts first second |> Array.map ofPart
        let whole (place: int) : float[] = spread nan first.Rows [| for rows, own in found -> rows, own[place] |]

        let after (isWanted: bool) (place: int) (column: LogitColumn) : LogitColumn =
            if isWanted then
                column.With(whole place, column.Lower |> Option.map (fun _ -> whole (place + 1)))
            else
                column

        after wantsFirst 0 first, after wantsSecond 2 second, whole 4

    /// A simplified pair's log density in each row, and 0 where either column has a gap.
    let logDensities (pair: PairCopula) (first: LogitColumn) (second: LogitColumn) : float[] =
        parts first second
        |> Array.map (fun (rows, a, b) ->
            let values = Array.zeroCreate a.Rows

            Strip.iter 0 a.Rows (fun start count ->
                Cell.logDensity
                    (pair.Formulas())
                    (lazy (pair.SwappedFormulas()))
                    (a.Cells(start, count))
                    (b.Cells(start, count))
                |> Strip.store values start count)

            rows, values)
        |> spread 0.0 first.Rows

    /// Their sum, with the rows' weights, for columns without gaps.
    let logLikelihood (pair: PairCopula) (first: LogitColumn) (second: LogitColumn) : float =
        let ofPart (_, a: LogitColumn, b: LogitColumn) : float =
            Strip.map { Execution.defaults with Threads = 1 } a.Rows (fun start count ->
                let logs =
                    Cell.logDensity
                        (pair.Formulas())
                        (lazy (pair.SwappedFormulas()))
                        (a.Cells(start, count))
                        (b.Cells(start, count))

                a.Weights |> Option.fold (fun own all -> own * Strip.load all start count) logs |> Strip.sum count)
            |> Array.sum

        Array.sumBy ofPart (parts first second)
