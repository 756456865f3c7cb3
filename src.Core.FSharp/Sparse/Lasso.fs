namespace VineFunctional.Core

open System
open System.Runtime
open System.Runtime.InteropServices

/// The graphical lasso's solution on one component. The matrices follow the order of its variables.
[<NoEquality; NoComparison>]
type internal LassoBlock = { Cluster: Cluster; Covariance: float[][]; Precision: float[][] }

/// Maximises ln det P - tr (S P) - penalty |P|, the diagonal included, by the block coordinate descent of Friedman,
/// Hastie and Tibshirani (2008).
module internal Lasso =
    [<Literal>]
    let private Tolerance = 1e-8

    [<Literal>]
    let private MostSweeps = 10_000

    /// target += factor * source
    [<BypassReadyToRun>]
    let addScaled (target: float[]) (factor: float) (source: float[]) : unit =
        let sums = MemoryMarshal.Cast<float, Pack>(Span target)
        let terms = MemoryMarshal.Cast<float, Pack>(Span source)
        let scale = Pack.splat factor

        for pack in 0 .. sums.Length - 1 do
            sums[pack] <- Pack.fma scale terms[pack] sums[pack]

        for index in 8 * sums.Length .. target.Length - 1 do
            target[index] <- target[index] + factor * source[index]

    /// Improves the lasso regression of one variable on the others, and gives w times its coefficients.
    let private regress
        (w: float[][])
        (penalty: float)
        (tolerance: float)
        (own: int)
        (sample: float[])
        (coefficients: float[])
        : float[] =
        let fitted = Array.zeroCreate<float> w.Length

        coefficients
        |> Array.iteri (fun other value ->
            if value <> 0.0 then
                addScaled fitted value w[other])

        let mutable change = infinity
        let mutable sweeps = 0

        while change > tolerance && sweeps < MostSweeps do
            change <- 0.0
            sweeps <- sweeps + 1

            for other in 0 .. w.Length - 1 do
                let before, residual = coefficients[other], sample[other] - fitted[other]

                if other <> own && (before <> 0.0 || abs residual > penalty) then
                    let variance = w[other][other]
                    let pull = residual + variance * before
                    let after = if abs pull > penalty then (pull - Math.CopySign(penalty, pull)) / variance else 0.0
                    coefficients[other] <- after
                    addScaled fitted (after - before) w[other]
                    change <- max change (abs (after - before) * sqrt (variance / w[own][own]))

        fitted

    /// The covariance and regressions to start from. A solution at a stronger penalty is drawn towards the sample, which
    /// keeps it positive definite and brings it within this penalty of the sample.
    let private start (earlier: LassoBlock[]) (cluster: Cluster) (sample: float[][]) : float[][] * float[][] =
        let placeOf (variable: int) : int = Array.BinarySearch(cluster.Variables, variable)
        let parts = earlier |> Array.filter (fun block -> placeOf block.Cluster.Variables[0] >= 0)
        let share = if parts.Length = 0 then 0.0 else cluster.Penalty / parts[0].Cluster.Penalty
        let w = sample |> Array.map (Array.map ((*) (1.0 - share)))
        let coefficients = sample |> Array.map (fun row -> Array.zeroCreate<float> row.Length)

        for part in parts do
            let places = Array.map placeOf part.Cluster.Variables

            for a in 0 .. places.Length - 1 do
                for b in 0 .. places.Length - 1 do
                    if a <> b then
                        w[places[a]][places[b]] <- w[places[a]][places[b]] + share * part.Covariance[a][b]
                        coefficients[places[a]][places[b]] <- -(part.Precision[a][b]) / part.Precision[a][a]

        w |> Array.iteri (fun own row -> row[own] <- sample[own][own] + cluster.Penalty)
        w, coefficients

    /// The inverse of w, from each variable's regression on the others.
    let precisionOf (w: float[][]) (coefficients: float[][]) : float[][] =
        let diagonal =
            Array.init w.Length (fun own -> 1.0 / (w[own][own] - Array.sum (Array.map2 (*) w[own] coefficients[own])))

        let entry (a: int) (b: int) : float =
            if a = b then
                diagonal[a]
            else
                0.0 - 0.5 * (coefficients[a][b] * diagonal[a] + coefficients[b][a] * diagonal[b])

        Array.init w.Length (entry >> Array.init w.Length)

    let private solveBlock
        (execution: Execution)
        (earlier: LassoBlock[])
        (cluster: Cluster)
        (sample: float[][])
        : Result<LassoBlock, VineError> =
        let w, coefficients = start (if sample.Length > 1 then earlier else [||]) cluster sample

        // A regression need only be somewhat more exact than the covariance that it rests on.
        let sweep (tolerance: float) : float =
            let mutable change = 0.0

            for own in 0 .. w.Length - 1 do
                execution.Cancellation.ThrowIfCancellationRequested()
                let fitted = regress w cluster.Penalty tolerance own sample[own] coefficients[own]

                for other in 0 .. w.Length - 1 do
                    if other <> own then
                        change <-
                            max change (abs (fitted[other] - w[own][other]) / sqrt (w[own][own] * w[other][other]))

                        w[own][other] <- fitted[other]
                        w[other][own] <- fitted[other]

            change

        let rec settle (sweeps: int) (tolerance: float) : bool =
            let change = sweep tolerance

            if change < Tolerance && tolerance <= Tolerance then true
            elif sweeps = MostSweeps || Double.IsNaN change then false
            else settle (sweeps + 1) (min tolerance (max (0.01 * Tolerance) (1e-3 * change)))

        if settle 1 1e-5 then
            Ok { Cluster = cluster; Covariance = w; Precision = precisionOf w coefficients }
        else
            refuse
                ErrorKind.InvalidData
                $"the graphical lasso did not converge at the penalty {show cluster.Penalty}; use a stronger one"

    /// Each cluster alone, from the `earlier` solution at a stronger penalty if there is one. Largest first.
    let solve
        (execution: Execution)
        (sampleOf: int[] -> float[][])
        (earlier: LassoBlock[])
        (clusters: Cluster[])
        : Result<LassoBlock[], VineError> =
        let sorted = clusters |> Array.sortBy (fun cluster -> -cluster.Variables.Length, cluster.Variables[0])

        Execution.map execution sorted.Length (fun index ->
            solveBlock execution earlier sorted[index] (sampleOf sorted[index].Variables))
        |> traverse id

    /// The pairs of variables whose partial correlation is not 0, in rising order.
    let edges (blocks: LassoBlock[]) : (int * int)[] =
        Array.sort [|
            for { Cluster = { Variables = variables }; Precision = precision } in blocks do
                for a in 0 .. variables.Length - 1 do
                    for b in a + 1 .. variables.Length - 1 do
                        if precision[a][b] <> 0.0 then
                            variables[a], variables[b]
        |]

    /// `keep` of the solution at each of some falling penalties, each started from the one before.
    let along
        (execution: Execution)
        (sampleOf: int[] -> float[][])
        (linkage: Linkage)
        (keep: LassoBlock[] -> 'T)
        (penalties: float[])
        : Result<'T list, VineError> =
        let latest = ref [||]
        let share (step: int) : float = float step / float penalties.Length

        Array.indexed penalties
        |> traverse (fun (step, penalty) ->
            Screening.clusters linkage penalty
            |> solve (Execution.part (share step) (share (step + 1)) execution) sampleOf latest.Value
            |> Result.map (fun blocks ->
                latest.Value <- blocks
                keep blocks))
        |> Result.map List.ofArray
