namespace VineFunctional.Core

/// A distance in one direction.
[<NoEquality; NoComparison>]
type internal Measured = {
    Value: float
    StandardError: float option
    Draws: int64
    ReachedPrecision: bool
    ByTree: float[]
    ByVariable: float[]
}

/// The KL distance itself (Killiches 2017, equations 3.1 and 3.2):
///
///     KL(f, g) = integral of f(u) ln (f(u) / g(u)) du = E_f[ln (f(U) / g(U))]
///
/// The mean is taken over the normal scores of f's Rosenblatt transform, which are independent.
module internal TrueDistance =
    /// Independent scrambles of the Sobol points, whose spread gives the standard error.
    [<Literal>]
    let Scrambles = 16

    [<Literal>]
    let QuadratureNodes = 40

    let private meanOf (sums: RatioSums) : Measured = {
        Value = sums.Total / sums.Weight
        StandardError = None
        Draws = 0L
        ReachedPrecision = true
        ByTree = sums.ByTree |> Array.map (fun part -> part / sums.Weight)
        ByVariable = sums.ByVariable |> Array.map (fun part -> part / sums.Weight)
    }

    let private byRule
        (execution: Execution)
        (ratio: LogRatio)
        (points: int)
        (score: int -> int -> float)
        (weight: int -> float)
        : Measured =
        let sums =
            RatioSums.over execution 1 0 points (fun _ start count ->
                let scores =
                    Array.init ratio.Dimension (fun column -> Strip.init count (fun row -> score (start + row) column))

                ratio.Over(count, scores, Strip.init count (fun row -> weight (start + row))))

        // Only rounding can take it below 0.
        let mean = meanOf sums[0]
        { mean with Value = max 0.0 mean.Value }

    /// Between Gaussian vines each pair's log density is a constant plus a quadratic form in the scores, so its mean
    /// over the d points sqrt d e_i is exact. No matrix is inverted.
    let ofGaussians (execution: Execution) (ratio: LogRatio) : Measured =
        let radius = sqrt (float ratio.Dimension)
        let score (point: int) (column: int) : float = if point = column then radius else 0.0

        {
            byRule execution ratio ratio.Dimension score (fun _ -> 1.0) with
                StandardError = Some 0.0
        }

    /// A product of Gauss-Hermite rules.
    let byQuadrature (execution: Execution) (ratio: LogRatio) : Measured =
        let rule = Quadrature.hermite QuadratureNodes
        let strides = Array.init ratio.Dimension (pown QuadratureNodes)
        let node (point: int) (stride: int) : int = point / stride % QuadratureNodes

        byRule
            execution
            ratio
            (pown QuadratureNodes ratio.Dimension)
            (fun point column -> rule.Nodes[node point strides[column]])
            (fun point -> strides |> Array.fold (fun product stride -> product * rule.Weights[node point stride]) 1.0)

    /// The log ratio is unbounded at the cube's faces, which slows Sobol points. Scores drawn wider and weighted back
    /// make it vanish there. The widening falls with the dimension so that the weights' variance stays bounded.
    let private widening (dimension: int) : float = 1.0 + 0.35 / sqrt (float dimension)

    /// Doubles the points of each scramble until the standard error is at most `target`, which is given the standard
    /// deviation of one plain draw, or until there are `mostDraws` in all. `sumsOver` takes a strip's number of rows,
    /// its d normal scores and its weights.
    let bySobol
        (execution: Execution)
        (target: float -> float)
        (mostDraws: int)
        (stream: RandomStream)
        (d: int)
        (sumsOver: int * Lanes[] * Lanes -> RatioSums)
        : Measured =
        let mostPoints = mostDraws / Scrambles
        let levels, wider = Simulation.uniforms Sampler.Sobol d, widening d

        let strip (scramble: int) (start: int) (count: int) : RatioSums =
            let own = RandomStream.child scramble stream
            let scores = Array.init d (fun column -> (levels own column start count).Normal)
            let squares = scores |> Array.fold (fun sum score -> fma score score sum) (constant 0.0)
            let weights = exp (squares * (0.5 - 0.5 * wider * wider) + float d * log wider)
            sumsOver (count, scores |> Array.map (fun score -> score * wider), weights)

        let rec extend (known: RatioSums[]) (had: int) (points: int) (start: float, finish: float) : Measured =
            let added = RatioSums.over (Execution.part start finish execution) Scrambles had (points - had) strip
            let sums = if had = 0 then added else Array.map2 RatioSums.add known added

            let pooled = Array.reduce RatioSums.add sums
            let mean, n = meanOf pooled, float Scrambles
            let misses = sums |> Array.sumBy (fun own -> pown (own.Total - mean.Value * own.Weight) 2)
            let error = sqrt (misses * n / (n - 1.0)) / pooled.Weight
            let spread = sqrt (max 0.0 (pooled.Squares / pooled.Weight - mean.Value * mean.Value))
            // Between equal vines the error is rounding, which more points do not reduce.
            let goal = max 1e-13 (target spread)

            if error > goal && points < mostPoints then
                let next = min mostPoints (2 * points)
                let needed = min (float mostPoints) (max (float next) (float points * pown (error / goal) 2))
                let share = 0.9 * float (next - points) / (needed - float points)
                extend sums points next (finish, finish + (1.0 - finish) * share)
            else
                execution.Progress 1.0

                {
                    mean with
                        StandardError = Some error
                        Draws = int64 points * int64 Scrambles
                        ReachedPrecision = error <= goal
                }

        extend [||] 0 (min 512 mostPoints) (0.0, 0.02)
