namespace VineFunctional.Core

/// An edge's two columns without gaps, transformed once for all families and rotations. It lives in the scope that
/// creates it. Its likelihoods are those of `merged`, the weighted rows that stand for them, and whether they do so exactly.
[<Sealed>]
type internal PairSample
    (execution: Execution, first: LogitColumn, second: LogitColumn, merged: LogitColumn * LogitColumn * bool) =
    let prepared (logits: LogitColumn) (start: int) (count: int) : Cell =
        let cells = logits.Cells(start, count)

        for u in cells.Upper :: Option.toList cells.Lower do
            u.Prepare()
            ignore (u.Normal, u.Value, u.Complement.Value)

        cells

    let mergedFirst, mergedSecond, isExact = merged

    let strips =
        LogitColumn.parts mergedFirst mergedSecond
        |> Array.collect (fun (_, a, b) ->
            Array.init (Strip.count a.Rows) (fun strip ->
                let start = strip * Strip.Rows
                let count = min Strip.Rows (a.Rows - start)
                let weights = a.Weights |> Option.map (fun all -> Strip.load all start count)
                struct (count, prepared a start count, prepared b start count, weights)))

    let isContinuous = first.Lower.IsNone && second.Lower.IsNone
    let student = StudentLikelihood(if isContinuous then strips else [||])

    let sumOf (logDensity: Cell -> Cell -> Lanes) : float =
        execution.Cancellation.ThrowIfCancellationRequested()
        let mutable total = 0.0

        for struct (count, u, v, weights) in strips do
            total <- total + Strip.scoped (fun () -> Strip.sum count (weights |> Option.fold (*) (logDensity u v)))

        total

    new(execution: Execution, first: LogitColumn, second: LogitColumn) =
        PairSample(execution, first, second, MergedRows.ofPair first second)

    member _.IsContinuous: bool = isContinuous

    /// Whether a continuous variable has heavy ties, in these rows or before conditioning.
    member val HasHeavyTies: bool =
        [ first; second ]
        |> List.exists (fun column ->
            column.IsCoarse
            || (column.Lower.IsNone
                && column.Bins.IsNone
                && 100L * column.Ranking.TiedPairs > Ranking.pairsAmong column.Rows))

    /// Whether its likelihoods are those of the rows, and not of groups of near rows.
    member _.IsExact: bool = isExact

    /// The sum of the rows' weights.
    member val Size: float = first.Size

    member val DistinctSize: float = first.DistinctSize
    member _.Execution: Execution = execution

    /// The weighted sum of the rows' log densities under a simplified pair.
    member _.Of(pair: PairCopula) : float =
        Strip.scoped (fun () ->
            // Made in this scope, because a strip's own would free what they set up.
            let straight = pair.Formulas()

            if isContinuous then
                sumOf (fun u v -> straight.LogDensity u.Upper v.Upper)
            else
                sumOf (Cell.logDensity straight (Lazy<Formulas>(pair.SwappedFormulas()))))

    /// As `Of`. A search calls it a hundred times an edge, so continuous columns skip the making of a pair.
    member this.LogLikelihood(family: Family, rotation: Rotation, parameters: float[]) : float =
        Strip.scoped (fun () ->
            if not isContinuous then
                this.Of(PairCopula(family, parameters, rotation))
            elif family.IsStudent then
                execution.Cancellation.ThrowIfCancellationRequested()
                student.At(parameters[0], parameters[1])
            else
                let simplest, own = Family.simplest family parameters
                let turned = if Rotate.isQuarterTurn rotation then Rotate.exchanged simplest own else own
                let inner = (Family.definition simplest).Formulas turned ()
                sumOf (fun u v -> Rotate.logDensity rotation inner u.Upper v.Upper))

    /// Each row's log density under `formulasAt start count`, which may differ from row to row.
    member _.LogDensities(formulasAt: int -> int -> Formulas) : float[] =
        execution.Cancellation.ThrowIfCancellationRequested()
        let rows = Array.zeroCreate first.Rows

        Strip.iter 0 first.Rows (fun start count ->
            let struct (_, u, v, _) = strips[start / Strip.Rows]
            (formulasAt start count).LogDensity u.Upper v.Upper |> Strip.store rows start count)

        rows
