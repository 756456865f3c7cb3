namespace VineFunctional.Core

/// Rows drawn with some variables held.
[<Sealed>]
type ConditionalSample internal (data: CopulaData, effectiveSize: float option) =
    /// The rows, in which the given variables have their values.
    member _.Data: CopulaData = data

    /// None when the draws are exact. Otherwise the rows were resampled from weighted draws that are worth this many
    /// independent ones, and repeat unless that is well above their number.
    member _.EffectiveSize: float option = effectiveSize

    static member internal Describe(rows: string, effectiveSize: float option) : string =
        match effectiveSize with
        | Some size -> $"{rows}, resampled from draws with an effective size of {Display.number size}"
        | None -> $"{rows}, drawn exactly"

    override _.ToString() : string = ConditionalSample.Describe(data.ToString(), effectiveSize)

/// Simulation given any set of variables, on the copula scale.
[<RequireQualifiedAccess>]
module Conditioning =
    /// The same distribution with these variables last on the diagonal, if that can be. A Gaussian vine of continuous
    /// variables always can.
    let internal arranged (given: int list) (vine: Vine) : Vine * bool =
        let isLast (candidate: Vine) : bool =
            candidate.Structure.Order[vine.Dimension - given.Length ..]
            |> Array.forall (fun variable -> List.contains variable given)

        let turned = Vine.endingWith given vine

        if isLast turned || vine.Dimension > 300 || vine.Atoms.Length > 0 then
            turned, isLast turned
        else
            Correlation.ofGaussianVine vine
            |> Result.bind (fun correlation ->
                Structure.dVine (List.except given [ 0 .. vine.Dimension - 1 ] @ given)
                |> Result.bind (ClassicCopulas.gaussian correlation))
            |> Result.map (fun rebuilt -> rebuilt, true)
            |> Result.defaultValue (turned, false)

    /// A given variable adds its conditional density to the pass; the others are drawn.
    let private step (held: Map<int, float>) (vine: Vine) (pass: Pass) (column: int) (level: int -> Prob) : Prob =
        match held.TryFind vine.Structure.Order[column] with
        | Some given ->
            let u = Prob.ofUniform (constant given)
            pass.Forward(column, u, Wanted.Handover ||| Wanted.Density) |> ignore
            u
        | None -> pass.Inverse(column, level column, Wanted.Handover)

    /// The log density of the held variables in each of some rows, with the variables to their right drawn.
    let private weigh (held: Map<int, float>) (vine: Vine) (rows: int) (level: int -> Prob) : Lanes =
        let pass = Pass(vine.Plan, rows)
        let last = vine.Structure.Order |> Array.tryFindIndex held.ContainsKey |> Option.defaultValue vine.Dimension

        for column in vine.Dimension - 1 .. -1 .. last do
            Strip.scoped (fun () -> step held vine pass column level |> ignore)

        pass.LogDensity

    /// The weights of the vines given the held variables, which are last on every diagonal (Bayes' rule).
    let private weightsGiven (held: Map<int, float>) (weights: float[]) (vines: Vine[]) : float[] =
        let evidence (vine: Vine) : float =
            Strip.scoped (fun () -> Strip.item 0 (weigh held vine 1 (fun _ -> Prob.ofUniform (constant 0.5))))

        Array.map evidence vines |> Posterior.ofLogLikelihoods weights

    /// Importance resampling: only the draws' weights are kept, and the chosen draws are generated again. Each
    /// vine makes a share of the draws that follows its weight.
    let private resampled
        (execution: Execution)
        (stream: RandomStream)
        (rows: int)
        (held: Map<int, float>)
        (shares: float[])
        (vines: Vine[])
        : float[][] * float =
        let wanted = min 20_000_000.0 (max 65536.0 (32.0 * float rows))
        let counts = shares |> Array.map (fun share -> max Strip.Rows (int (share * wanted)))
        let starts = Array.scan (+) 0 counts
        let weights = Array.zeroCreate<float>(Array.last starts)

        let levelAt (place: int -> int) (count: int) (column: int) : Prob =
            Prob.ofUniform (
                Strip.init count (fun row -> RandomStream.uniform (place row) (RandomStream.child column stream))
            )

        for index, vine in Array.indexed vines do
            let reached (place: int) : float = 0.95 * float starts[place] / float weights.Length
            let part = Execution.part (reached index) (reached (index + 1)) execution

            Strip.iterParallel part counts[index] (fun offset count ->
                let start = starts[index] + offset

                weigh held vine count (levelAt ((+) start) count)
                + log (shares[index] * wanted / float counts[index])
                |> Strip.store weights start count)

        let peak = Array.max weights
        let sums = weights |> Array.scan (fun total x -> total + exp (x - peak)) 0.0

        let pick (row: int) : int =
            let found =
                System.Array.BinarySearch(
                    sums,
                    RandomStream.uniform row (RandomStream.child -1 stream) * Array.last sums
                )

            (if found < 0 then ~~~found else found) - 1

        let columns =
            MixtureDraws.inBlocks (Execution.part 0.95 1.0 execution) vines[0].Dimension rows (fun start count ->
                let picks = Array.init count (fun row -> pick (start + row))
                let owners = MixtureDraws.pick (Array.map float counts) (Array.map float picks)

                MixtureDraws.byMember vines owners (fun vine pass column own ->
                    (step held vine pass column (levelAt (fun row -> picks[own[row]]) own.Length)).Value))

        columns, pown (Array.last sums) 2 / Array.sumBy (fun x -> exp (2.0 * (x - peak))) weights

    /// Rows given that these variables have these probabilities.
    let internal ofMixture
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (given: (int * float) list)
        (mixture: Mixture)
        : Result<ConditionalSample, VineError> =
        let vine = mixture.First

        result {
            do! Simulation.check options rows

            do!
                requireNone ErrorKind.InvalidOption [
                    for variable, u in given do
                        if variable < 0 || variable >= vine.Dimension then
                            $"there is no variable {variable} to hold"
                        elif not (u > 0.0 && u < 1.0) then
                            $"'{vine.Names[variable]}' is given as {show u} on the copula scale, but must be strictly between 0 and 1"
                        elif (List.filter (fst >> (=) variable) given).Length > 1 then
                            $"'{vine.Names[variable]}' is given twice"
                ]

            // The most extreme value is conditioned on first, so it adds no variance to the importance weights.
            let order = given |> List.sortBy (fun (_, u) -> abs (u - 0.5)) |> List.map fst
            let turned, isLast = mixture.Vines |> Array.map (arranged order) |> Array.unzip
            let held = Map given

            if Array.forall id isLast then
                let weights, drawn = weightsGiven held mixture.Weights turned, vine.Dimension - given.Length
                let columns = MixtureDraws.tabulate execution options rows drawn weights turned (step held)
                return ConditionalSample(CopulaData(vine.GivenNames, columns), None)
            else
                let stream = RandomStream.ofSeed options.Seed |> RandomStream.child options.FirstRow
                let columns, effective = resampled execution stream rows held mixture.Weights turned

                return ConditionalSample(CopulaData(vine.GivenNames, columns), Some effective)
        }

    /// Rows from the vine given that these variables have these values. It is exact when they form a vine of their own
    /// (see `Shape.RVineAround`) or the vine is Gaussian. Otherwise it resamples pseudo-random draws by importance.
    /// `given` pairs a variable's place, from 0, with a value strictly between 0 and 1. Any other, or a variable given
    /// twice, is refused.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (given: (int * float) seq)
        (vine: Vine)
        : Result<ConditionalSample, VineError> =
        ofMixture execution options rows (List.ofSeq given) (Mixture.ofVine vine)
