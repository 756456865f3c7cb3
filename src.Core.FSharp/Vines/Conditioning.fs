namespace VineFunctional.Core

/// Rows drawn with some variables held.
[<Sealed>]
type ConditionalSample internal (data: CopulaData, effectiveSize: float option) =
    /// The rows, in which the given variables have their values.
    member _.Data: CopulaData = data

    /// None when the draws are exact. Otherwise the rows were resampled from weighted draws that are worth this many
    /// independent ones, and repeat unless that is well above their number.
    member _.EffectiveSize: float option = effectiveSize

/// Simulation given any set of variables, on the copula scale.
[<RequireQualifiedAccess>]
module Conditioning =
    /// The same distribution with these variables last on the diagonal, if that can be. A Gaussian vine always can.
    let private arranged (given: int list) (vine: Vine) : Vine * bool =
        let isLast (candidate: Vine) : bool =
            candidate.Structure.Order[vine.Dimension - given.Length ..]
            |> Array.forall (fun variable -> List.contains variable given)

        let turned = Vine.endingWith given vine

        if isLast turned || vine.Dimension > 300 then
            turned, isLast turned
        else
            Correlation.ofGaussianVine vine
            |> Result.bind (fun correlation ->
                Structure.dVine (List.except given [ 0 .. vine.Dimension - 1 ] @ given)
                |> Result.bind (ClassicCopulas.gaussian correlation))
            |> Result.map (fun rebuilt -> rebuilt, true)
            |> Result.defaultValue (turned, false)

    /// A given variable is uniform in its interval, and adds its conditional density to the pass; the others are drawn.
    let private step
        (vine: Vine)
        (held: Map<int, float * float>)
        (pass: Pass)
        (column: int)
        (level: int -> Prob)
        : Prob =
        match held.TryFind vine.Structure.Order[column] with
        | Some(low, high) ->
            let u = Prob.ofUniform (if low = high then constant low else low + (high - low) * (level column).Value)
            pass.Forward(column, u, Wanted.Handover ||| Wanted.Density) |> ignore
            u
        | None -> pass.Inverse(column, level column, Wanted.Handover)

    /// Weighs many draws, keeping only their weights, and then makes the chosen ones again from their places.
    let private resampled
        (execution: Execution)
        (stream: RandomStream)
        (rows: int)
        (held: Map<int, float * float>)
        (vine: Vine)
        : float[][] * float =
        let proposals = int (min 20_000_000L (max 65536L (32L * int64 rows)))

        let levelAt (place: int -> int) (count: int) (column: int) : Prob =
            Prob.ofUniform (
                Strip.init count (fun row -> RandomStream.uniform (place row) (RandomStream.child column stream))
            )

        let lastHeld = vine.Structure.Order |> Array.findIndex held.ContainsKey
        let weights = Array.zeroCreate<float> proposals

        Strip.iterParallel (Execution.part 0.0 0.95 execution) proposals (fun start count ->
            let pass = Pass(vine.Plan, count)

            for column in vine.Dimension - 1 .. -1 .. lastHeld do
                Strip.scoped (fun () -> step vine held pass column (levelAt ((+) start) count) |> ignore)

            Strip.store weights start count pass.LogDensity)

        let peak = Array.max weights
        let sums = weights |> Array.scan (fun total x -> total + exp (x - peak)) 0.0

        let pick (row: int) : int =
            let found =
                System.Array.BinarySearch(
                    sums,
                    RandomStream.uniform row (RandomStream.child -1 stream) * Array.last sums
                )

            (if found < 0 then ~~~found else found) - 1

        let picks = Array.init rows pick

        let columns =
            Evaluation.tabulate (Execution.part 0.95 1.0 execution) vine rows (fun pass column start ->
                step vine held pass column (levelAt (fun row -> picks[start + row]) pass.Rows))

        columns, pown (Array.last sums) 2 / Array.sumBy (fun x -> exp (2.0 * (x - peak))) weights

    /// Rows given that each variable lies in its interval, which for a continuous variable is a point.
    let internal sampleWithin
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (given: (int * (float * float)) list)
        (vine: Vine)
        : Result<ConditionalSample, VineError> =
        let points = given |> List.filter (fun (_, (low, high)) -> low = high)

        result {
            do! Simulation.check options rows

            do!
                requireNone ErrorKind.InvalidOption [
                    for variable, (low, high) in given do
                        if variable < 0 || variable >= vine.Dimension then
                            $"there is no variable {variable} to hold"
                        elif not (high > 0.0 && low < 1.0) then
                            $"'{vine.Names[variable]}' is given as {show low} on the copula scale, but must be strictly between 0 and 1"
                        elif (List.filter (fst >> (=) variable) given).Length > 1 then
                            $"'{vine.Names[variable]}' is given twice"
                ]

            // The most extreme value comes first in the pass, where it costs no weight.
            let turned, isLast =
                arranged
                    (given |> List.sortBy (fun (_, (low, high)) -> abs (0.5 * (low + high) - 0.5)) |> List.map fst)
                    vine

            let held, stream = Map given, RandomStream.ofSeed options.Seed

            // A variable is uniform in its interval only when nothing else is given.
            if isLast && (points.Length = given.Length || given.Length = 1) then
                let levels = Simulation.uniforms options.Sampler (vine.Dimension - points.Length) stream

                let columns =
                    Evaluation.tabulate execution turned rows (fun pass column start ->
                        step turned held pass column (fun own -> levels own (options.FirstRow + start) pass.Rows))

                return ConditionalSample(CopulaData(vine.GivenNames, columns), None)
            else
                let columns, effective =
                    resampled execution (RandomStream.child options.FirstRow stream) rows held turned

                return ConditionalSample(CopulaData(vine.GivenNames, columns), Some effective)
        }

    /// Rows from the vine given that these variables have these values. It is exact when they form a vine of their own
    /// (see `Shape.RVineAround`) or the vine is Gaussian. Otherwise it resamples pseudo-random draws by importance.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (given: (int * float) seq)
        (vine: Vine)
        : Result<ConditionalSample, VineError> =
        sampleWithin execution options rows [ for variable, value in given -> variable, (value, value) ] vine
