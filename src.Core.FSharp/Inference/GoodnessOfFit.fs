namespace VineFunctional.Core

open System.IO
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
} with

    /// The p-value when no replicate reaches the data's statistic. So many replicates can give none smaller.
    member this.LeastPValue: float = 1.0 / float (this.Replicates + 1)

/// All that the replicates of a test of fit share.
[<NoEquality; NoComparison>]
type internal GoodnessOfFitJob = {
    Options: GoodnessOfFitOptions
    Copula: Mixture
    Rows: int
    Ties: (int * Ties)[]
} with

    member this.Resampling: Resampling = { Ranked = this.Options.FromRanks; Ties = this.Ties }

/// Under the right vine, a row's Rosenblatt residuals on the normal scale have a chi-squared squared length
/// (Breymann, Dias and Embrechts 2003). A parametric bootstrap allows for ranks, ties and fitted parameters.
[<RequireQualifiedAccess>]
module GoodnessOfFit =
    /// 200 samples with seed 0, for a vine that was fitted to the ranks that it is tested on.
    let defaults: GoodnessOfFitOptions = { Replicates = 200; Seed = 0L; FromRanks = true; Refit = true }

    /// Half of each row's squared length.
    let private halfLengths (execution: Execution) (vine: Vine) (data: CopulaData) : float[] =
        let lengths = Array.zeroCreate<float> data.Rows

        Strip.iterParallel execution data.Rows (fun start count ->
            let pass = Pass(vine.Plan, count)
            let mutable total = constant 0.0

            for column in vine.Dimension - 1 .. -1 .. 0 do
                let u = Prob.ofUniform (Strip.load data.Columns[vine.Structure.Order[column]] start count)
                let z = pass.Forward(column, u, Wanted.Handover ||| Wanted.Level).Normal
                total <- fma z z total

            Strip.store lengths start count (0.5 * total))

        lengths

    let private statistic (execution: Execution) (copula: Mixture) (data: CopulaData) : float =
        let byVine = copula.Vines |> Array.map (fun vine -> halfLengths execution vine data)

        let lengths =
            if byVine.Length = 1 then
                byVine[0]
            else
                certain (Mixture.picks execution 0L copula (Array.map LogitColumn.OfUniform data.Columns))
                |> Array.mapi (fun row pick -> byVine[pick][row])

        let sorted, shape, n = Array.sort lengths, 0.5 * float copula.Dimension, float data.Rows
        // A tail below 1e-300 is as far off as any.
        let logOf (tail: float) : float = log (max 1e-300 tail)

        let term (place: int) (x: float) : float =
            let below = 2.0 * float place + 1.0

            below * logOf (SpecialFunctions.GammaLowerRegularized(shape, x))
            + (2.0 * n - below) * logOf (SpecialFunctions.GammaUpperRegularized(shape, x))

        -n - Array.sum (Array.mapi term sorted) / n

    let private replicate (execution: Execution) (job: GoodnessOfFitJob) (index: int) : float =
        let stream = RandomStream.ofSeed job.Options.Seed
        let sample = certain (Resampling.draw execution job.Resampling (stream, index) job.Rows job.Copula)

        if job.Options.Refit then
            statistic execution (Refit.members execution job.Copula sample) sample
        else
            statistic execution job.Copula sample

    let private check (options: GoodnessOfFitOptions) (copula: Mixture) : Result<unit, VineError> =
        result {
            do!
                require (options.Replicates >= 1 && options.Replicates <= 1_000_000) ErrorKind.InvalidOption (fun () ->
                    $"the number of replicates must be at least 1 and at most 1000000, not {options.Replicates}")

            return!
                require
                    (not options.Refit || copula.Vines |> Array.forall (NonSimplified.edges >> List.isEmpty))
                    ErrorKind.Mismatch
                    (fun () -> "a non-simplified vine cannot be fitted again; test it on new data, without a refit")
        }

    let private write (out: BinaryWriter) (job: GoodnessOfFitJob) : unit =
        out.Write job.Options.Replicates
        out.Write job.Options.Seed
        Resampling.codec.Write out job.Resampling
        out.Write job.Options.Refit
        VineWire.mixture.Write out job.Copula
        out.Write job.Rows

    let private read (source: BinaryReader) : GoodnessOfFitJob =
        let count, seed, resampling = source.ReadInt32(), source.ReadInt64(), Resampling.codec.Read source

        {
            Options = {
                Replicates = count
                Seed = seed
                FromRanks = resampling.Ranked
                Refit = source.ReadBoolean()
            }
            Copula = VineWire.mixture.Read source
            Rows = source.ReadInt32()
            Ties = resampling.Ties
        }

    /// A replicate as a task.
    let internal kind: TaskKind<GoodnessOfFitJob, int, float> = {
        Name = "goodness of fit"
        Shared =
            { Write = write; Read = read }
            |> Wire.where (fun job ->
                check job.Options job.Copula
                |> Result.bind (fun () -> Resampling.check job.Resampling job.Rows job.Copula.First))
        Input = Wire.int
        Output = Wire.float
        Run = replicate
    }

    /// The data has the copula's variables, in their order. The samples get these ties.
    let internal run
        (execution: Execution)
        (options: GoodnessOfFitOptions)
        (ties: (int * Ties)[])
        (copula: Mixture)
        (data: CopulaData)
        : Result<Significance, VineError> =
        result {
            do! check options copula
            let observed = statistic (Execution.serial execution) copula data
            let job = { Options = options; Copula = copula; Rows = data.Rows; Ties = ties }

            Tasks.start execution kind.Name (fun out ->
                write out job
                VineWire.data.Write out data)

            let source =
                if options.Refit then
                    let stream = RandomStream.child 0 (RandomStream.ofSeed options.Seed)
                    copula.Map(Attenuation.undo execution job.Resampling stream data.Rows)
                else
                    copula

            let further =
                Tasks.run execution kind { job with Copula = source } (Array.init options.Replicates id)
                |> Array.filter (fun value -> value >= observed)

            return
                ({
                    Statistic = observed
                    PValue = float (further.Length + 1) / float (options.Replicates + 1)
                }
                : Significance)
        }

    /// Tests the vine on complete, continuous rows. The statistic is the Anderson-Darling distance of the squared
    /// lengths from the chi-squared distribution, and the p-value (1 + the samples at least as far) / (1 + all
    /// samples).
    let test
        (execution: Execution)
        (options: GoodnessOfFitOptions)
        (vine: Vine)
        (data: CopulaData)
        : Result<Significance, VineError> =
        result {
            let! chosen = Evaluation.matched vine data
            do! Fit.checkData chosen
            return! run execution options (Ties.ofData options.FromRanks chosen) (Mixture.ofVine vine) chosen
        }
