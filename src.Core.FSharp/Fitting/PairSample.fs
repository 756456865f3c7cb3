namespace VineFunctional.Core

open System.Collections.Generic

/// An edge's two columns without gaps, transformed once for all families and rotations. It lives in the scope that creates it.
[<Sealed>]
type internal PairSample(execution: Execution, first: Series, second: Series) =
    let prepared (series: Series) (start: int) (count: int) : Cell =
        let cells = series.Cells(start, count)

        for u in cells.Upper :: Option.toList cells.Lower do
            u.Prepare()
            ignore (u.Normal, u.Value, u.Complement.Value)

        cells

    let strips =
        Array.init (Strip.count first.Rows) (fun strip ->
            let start = strip * Strip.Rows
            let count = min Strip.Rows (first.Rows - start)
            let weights = first.Weights |> Option.map (fun all -> Strip.load all start count)
            struct (count, prepared first start count, prepared second start count, weights))

    let scales = Dictionary<float, StudentScale>()

    let sumOf (logDensity: Cell -> Cell -> Lanes) : float =
        execution.Cancellation.ThrowIfCancellationRequested()
        let mutable total = 0.0

        for struct (count, u, v, weights) in strips do
            total <- total + Strip.scoped (fun () -> Strip.sum count (weights |> Option.fold (*) (logDensity u v)))

        total

    /// The weighted sum of the rows' log densities under a simplified pair.
    member _.Of(pair: PairCopula) : float =
        Strip.scoped (fun () ->
            // Made in this scope, because a strip's own would free what it sets up.
            let swapped =
                if first.Lower.IsSome then
                    Lazy<Formulas>(pair.SwappedFormulas())
                else
                    lazy (pair.SwappedFormulas())

            sumOf (Cell.logDensity (pair.Formulas()) swapped))

    member this.LogLikelihood(family: Family, rotation: Rotation, parameters: float[]) : float =
        Strip.scoped (fun () ->
            if family.IsStudent && first.Lower.IsNone && second.Lower.IsNone then
                // A search comes back to the same nu, whose quantile table is the costly part.
                if not (scales.ContainsKey parameters[1]) then
                    scales[parameters[1]] <- StudentScale parameters[1]

                let logDensity = Student.logDensity scales[parameters[1]] (constant parameters[0])
                sumOf (fun u v -> logDensity u.Upper v.Upper)
            else
                this.Of(PairCopula(family, parameters, rotation)))

    /// Each row's log density under `formulasAt start count`, which may differ from row to row.
    member _.LogDensities(formulasAt: int -> int -> Formulas) : float[] =
        execution.Cancellation.ThrowIfCancellationRequested()
        let rows = Array.zeroCreate first.Rows

        Strip.iter 0 first.Rows (fun start count ->
            let struct (_, u, v, _) = strips[start / Strip.Rows]
            (formulasAt start count).LogDensity u.Upper v.Upper |> Strip.store rows start count)

        rows
