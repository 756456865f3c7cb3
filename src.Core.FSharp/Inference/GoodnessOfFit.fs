namespace VineFunctional.Core

open MathNet.Numerics

/// Start from `GoodnessOfFit.defaults`.
type GoodnessOfFitOptions = {
    /// Samples drawn from the vine to find the statistic's distribution.
    Replicates: int
    /// Fixes them.
    Seed: int64
    /// Whether the data is ranks, so that each sample is ranked too.
    FromRanks: bool
    /// Whether the vine's parameters were fitted to this data, so that they are fitted again to each sample.
    Refit: bool
}

/// Under the right vine, a row's Rosenblatt residuals on the normal scale have a chi-squared squared length
/// (Breymann, Dias and Embrechts 2003). A parametric bootstrap allows for ranks and fitted parameters.
[<RequireQualifiedAccess>]
module GoodnessOfFit =
    /// 200 samples with seed 0, for a vine that was fitted to the ranks that it is tested on.
    let defaults: GoodnessOfFitOptions = { Replicates = 200; Seed = 0L; FromRanks = true; Refit = true }

    let private statistic (execution: Execution) (vine: Vine) (data: CopulaData) : float =
        let lengths = Array.zeroCreate<float> data.Rows

        Strip.iterParallel execution data.Rows (fun start count ->
            let pass = Pass(vine.Plan, count)
            let mutable total = constant 0.0

            for column in vine.Dimension - 1 .. -1 .. 0 do
                let u = Prob.ofUniform (Strip.load data.Columns[vine.Structure.Order[column]] start count)
                let z = pass.Forward(column, u, Wanted.Handover ||| Wanted.Level).Normal
                total <- fma z z total

            Strip.store lengths start count (0.5 * total))

        let sorted, shape, n = Array.sort lengths, 0.5 * float vine.Dimension, float data.Rows
        // A tail below 1e-300 is as far off as any.
        let logOf (tail: float) : float = log (max 1e-300 tail)

        let term (place: int) (x: float) : float =
            let below = 2.0 * float place + 1.0

            below * logOf (SpecialFunctions.GammaLowerRegularized(shape, x))
            + (2.0 * n - below) * logOf (SpecialFunctions.GammaUpperRegularized(shape, x))

        -n - Array.sum (Array.mapi term sorted) / n

    let private replicate
        (execution: Execution)
        (options: GoodnessOfFitOptions, (vine: Vine, rows: int))
        (index: int)
        : float =
        let seed = int64 (RandomStream.bits index (RandomStream.ofSeed options.Seed))
        let drawn = certain (Simulation.sample execution { Simulation.defaults with Seed = seed } rows vine)
        let sample = if options.FromRanks then certain (Ranks.ofValues [] drawn.Columns) else drawn

        if options.Refit then
            statistic
                execution
                (Refit.pairByPair execution vine (Array.map LogitColumn.OfUniform sample.Columns))
                sample
        else
            statistic execution vine sample

    let private check (options: GoodnessOfFitOptions) (vine: Vine) : Result<unit, VineError> =
        result {
            do!
                require (options.Replicates >= 1) ErrorKind.InvalidOption (fun () ->
                    $"the number of replicates must be at least 1, not {options.Replicates}")

            return!
                require (not options.Refit || (NonSimplified.edges vine).IsEmpty) ErrorKind.Mismatch (fun () ->
                    "a non-simplified vine cannot be fitted again; test it on new data, without a refit")
        }

    /// A replicate as a task: the options, the vine and the number of rows are shared.
    let internal kind: TaskKind<GoodnessOfFitOptions * (Vine * int), int, float> =
        let options =
            Wire.both (Wire.both Wire.int Wire.int64) (Wire.both Wire.bool Wire.bool)
            |> Wire.convert
                (fun (given: GoodnessOfFitOptions) -> (given.Replicates, given.Seed), (given.FromRanks, given.Refit))
                (fun ((count, seed), (fromRanks, refit)) -> {
                    Replicates = count
                    Seed = seed
                    FromRanks = fromRanks
                    Refit = refit
                })

        {
            Name = "goodness of fit"
            Shared =
                Wire.both options (Wire.both VineWire.vine Wire.int)
                |> Wire.where (fun (given, (vine, rows)) ->
                    check given vine |> Result.bind (fun () -> Tasks.checkSize rows vine.Dimension))
            Input = Wire.int
            Output = Wire.float
            Run = replicate
        }

    /// Tests the vine on complete, continuous rows. The statistic is the Anderson-Darling distance of the squared
    /// lengths from the chi-squared distribution, and the p-value (1 + the samples at least as far) / (1 + all samples).
    let test
        (execution: Execution)
        (options: GoodnessOfFitOptions)
        (vine: Vine)
        (data: CopulaData)
        : Result<Significance, VineError> =
        result {
            do! check options vine
            let! chosen = Evaluation.matched vine data
            do! Fit.checkData chosen
            let observed = statistic (Execution.serial execution) vine chosen
            let shared = options, (vine, data.Rows)

            Tasks.start execution kind.Name (fun out ->
                kind.Shared.Write out shared
                VineWire.data.Write out chosen)

            let further =
                Tasks.run execution kind shared (Array.init options.Replicates id)
                |> Array.filter (fun value -> value >= observed)

            return
                ({
                    Statistic = observed
                    PValue = float (further.Length + 1) / float (options.Replicates + 1)
                }
                : Significance)
        }
