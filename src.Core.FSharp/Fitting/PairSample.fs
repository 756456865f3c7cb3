namespace VineFunctional.Core

open System.Collections.Generic

/// A column of probabilities between the trees of a fit, on the logit scale.
[<Sealed>]
type internal Series(logits: float[]) =
    let ranking = lazy (Ranking.create logits)

    member _.Rows: int = logits.Length
    member _.Ranking: Ranking = ranking.Value
    member _.Strip(start: int, count: int) : Prob = Prob.ofLogit (Strip.load logits start count)

    /// The series of `at start count` over all strips.
    static member Tabulate(rows: int, at: int -> int -> Prob) : Series =
        let values = System.GC.AllocateUninitializedArray<float> rows
        Strip.iter 0 rows (fun start count -> (at start count).Logit |> Strip.store values start count)
        Series values

    static member OfUniform(values: float[]) : Series =
        Series.Tabulate(values.Length, fun start count -> Prob.ofUniform (Strip.load values start count))

/// An edge's two columns, transformed once for all families and rotations. It lives in the scope that creates it.
[<Sealed>]
type internal PairSample(execution: Execution, first: Series, second: Series) =
    let prepared (series: Series) (start: int) (count: int) : Prob =
        let u = series.Strip(start, count)
        u.Prepare()
        ignore (u.Normal, u.Value, u.Complement.Value)
        u

    let strips =
        Array.init (Strip.count first.Rows) (fun strip ->
            let start = strip * Strip.Rows
            let count = min Strip.Rows (first.Rows - start)
            struct (count, prepared first start count, prepared second start count))

    let scales = Dictionary<float, StudentScale>()

    let sumOf (logDensity: Prob -> Prob -> Lanes) : float =
        execution.Cancellation.ThrowIfCancellationRequested()
        let mutable total = 0.0

        for struct (count, u, v) in strips do
            total <- total + Strip.scoped (fun () -> Strip.sum count (logDensity u v))

        total

    member _.LogLikelihood(family: Family, rotation: Rotation, parameters: float[]) : float =
        Strip.scoped (fun () ->
            if family.IsStudent then
                // A search comes back to the same nu, whose quantile table is the costly part.
                if not (scales.ContainsKey parameters[1]) then
                    scales[parameters[1]] <- StudentScale parameters[1]

                sumOf (Student.logDensity scales[parameters[1]] (constant parameters[0]))
            else
                sumOf (PairCopula(family, parameters, rotation).Formulas().LogDensity))

    /// Each row's log density under `formulasAt start count`, which may differ from row to row.
    member _.LogDensities(formulasAt: int -> int -> Formulas) : float[] =
        execution.Cancellation.ThrowIfCancellationRequested()
        let rows = Array.zeroCreate first.Rows

        Strip.iter 0 first.Rows (fun start count ->
            let struct (_, u, v) = strips[start / Strip.Rows]
            (formulasAt start count).LogDensity u v |> Strip.store rows start count)

        rows
