namespace VineFunctional.Core

/// Probabilities under a vine, on the copula scale, by randomised quasi-Monte Carlo. Each variable in turn is drawn
/// inside its interval and contributes that interval's conditional probability (Genz 1992), so even a tiny probability
/// has a small relative error.
[<RequireQualifiedAccess>]
module Probability =
    [<Literal>]
    let private Replicates = 16

    let private sumOfStrip (vine: Vine) (lower: float[]) (upper: float[]) (uniform: int -> Prob) (rows: int) : float =
        let pass = Pass(vine.Plan, rows)
        let logChance = Strip.variable rows (constant 0.0)
        let isBounded (variable: int) : bool = lower[variable] > 0.0 || upper[variable] < 1.0
        let last = Array.findIndex isBounded vine.Structure.Order

        for column in vine.Dimension - 1 .. -1 .. last do
            Strip.scoped (fun () ->
                let variable = vine.Structure.Order[column]

                let levelAt (bound: float) : Prob =
                    let u = Prob.ofUniform (constant bound)

                    if bound = 0.0 || bound = 1.0 then
                        u
                    else
                        pass.Forward(column, u, Wanted.Level) |> Prob.moved (Strip.variable rows)

                let low, high = levelAt lower[variable], levelAt upper[variable]
                Strip.assign logChance (logChance + Cell.logWidth low high)

                if column > last then
                    pass.Inverse(
                        column,
                        Cell.inside (uniform column).Value { Upper = high; Lower = Some low },
                        Wanted.Handover
                    )
                    |> ignore)

        Strip.sum rows (exp logChance)

    let private checkBounds (vine: Vine) (low: float[]) (high: float[]) : Result<unit, VineError> =
        seq {
            if low.Length <> vine.Dimension || high.Length <> vine.Dimension then
                $"the bounds have {low.Length} and {high.Length} values, and the vine {vine.Dimension} variables"

            for name, a, b in Seq.zip3 vine.Names low high do
                if not (0.0 <= a && a <= b && b <= 1.0) then
                    $"the bounds of '{name}' are {show a} and {show b}, but must rise within [0, 1]"
        }
        |> requireNone ErrorKind.InvalidData

    /// `share` is this vine's part of the work. `bounded` are the variables with a bound, the narrowest last.
    let private estimate
        (execution: Execution)
        (stream: RandomStream)
        (share: float)
        (bounded: int list)
        (low: float[], high: float[])
        (vine: Vine)
        : Approximation =
        let turned = Vine.endingWith bounded vine
        let uniforms = Simulation.uniforms Sampler.Sobol vine.Dimension

        let rec refine (points: int) : Approximation =
            let found =
                Execution.map (Execution.silent execution) Replicates (fun replicate ->
                    let own = RandomStream.child replicate stream

                    let sums =
                        Strip.map (Execution.serial execution) points (fun start count ->
                            sumOfStrip turned low high (fun column -> uniforms own column start count) count)

                    Array.sum sums / float points)
                |> Checked.meanOf

            let work = float points * float (turned.Plan.StepCount + vine.Dimension)

            if found.Error <= 1e-4 * found.Value || work > 2.5e5 * share then
                found
            else
                refine (4 * points)

        refine 256

    /// The weighted sum of the members' probabilities, each from points of its own.
    let internal ofMixture
        (execution: Execution)
        (seed: int64)
        (low: float[])
        (high: float[])
        (mixture: Mixture)
        : Result<Approximation, VineError> =
        checkBounds mixture.First low high
        |> Result.map (fun () ->
            let width (variable: int) : float = high[variable] - low[variable]

            let bounded =
                [ 0 .. mixture.Dimension - 1 ]
                |> List.filter (fun variable -> low[variable] > 0.0 || high[variable] < 1.0)
                |> List.sortByDescending width

            let add (total: Approximation) (index: int) : Approximation =
                let seeded, weight = RandomStream.ofSeed seed, mixture.Weights[index]
                let stream = if index = 0 then seeded else RandomStream.child -index seeded
                let own = estimate execution stream weight bounded (low, high) mixture.Vines[index]
                execution.Progress(float (index + 1) / float mixture.Vines.Length)

                {
                    Value = total.Value + weight * own.Value
                    Error = System.Double.Hypot(total.Error, weight * own.Error)
                }

            if bounded.Length <= 1 || width (List.last bounded) = 0.0 then
                execution.Progress 1.0
                { Value = bounded |> List.fold (fun _ variable -> width variable) 1.0; Error = 0.0 }
            else
                List.fold add { Value = 0.0; Error = 0.0 } [ 0 .. mixture.Vines.Length - 1 ])

    /// P(lower < U <= upper). It aims at a standard error of 1e-4 of the value, within about a second's work. Each
    /// bound has a value for each variable, in the vine's order. Bounds that do not rise within [0, 1] are refused.
    let box
        (execution: Execution)
        (seed: int64)
        (lower: float seq)
        (upper: float seq)
        (vine: Vine)
        : Result<Approximation, VineError> =
        ofMixture execution seed (Seq.toArray lower) (Seq.toArray upper) (Mixture.ofVine vine)

    /// The joint distribution function. It is `box` from 0 to `point`, with its standard error.
    let cdf (execution: Execution) (seed: int64) (point: float seq) (vine: Vine) : Result<Approximation, VineError> =
        let upper = Seq.toArray point
        box execution seed (Array.zeroCreate upper.Length) upper vine
