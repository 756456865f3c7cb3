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
type internal GoodnessOfFitJob = { Options: GoodnessOfFitOptions; Copula: Mixture; Rows: int; Resampling: Resampling }

/// Under the right vine, a row's Rosenblatt residuals on the normal scale have a chi-squared squared length
/// (Breymann, Dias and Embrechts 2003). A parametric bootstrap allows for ranks, ties and fitted parameters.
[<RequireQualifiedAccess>]
module GoodnessOfFit =
    /// 200 samples with seed 0, for a vine that was fitted to the ranks that it is tested on.
    let defaults: GoodnessOfFitOptions = { Replicates = 200; Seed = 0L; FromRanks = true; Refit = true }

    /// Gaps are drawn from the copula, and a discrete value takes a random point of its interval. With `refits`, the
    /// copula's parameters are first fitted to the rows.
    let private statistic
        (execution: Execution)
        (refits: bool)
        (given: Mixture)
        (table: CopulaData)
        : Result<float, VineError> =
        let data = StochasticEm.under execution given table
        let copula = if refits then Refit.members execution given data else given

        Mixture.residuals execution 0L copula (LogitColumn.ofTable data)
        |> Result.map (fun (logits, _) ->
            let halfSquare (logit: Lanes) : Lanes = let z = (Prob.ofLogit logit).Normal in 0.5 * z * z
            let lengths = logits |> Array.map (Strip.convert halfSquare) |> Array.reduce (Array.map2 (+))
            let weights, shape = Array.copy (Folds.weightsOf data), 0.5 * float copula.Dimension
            System.Array.Sort(lengths, weights)
            let before, n = Array.scan (+) 0.0 weights, Array.sum weights
            // A tail below 1e-300 is as far off as any.
            let logOf (tail: float) : float = log (max 1e-300 tail)

            let term (place: int) (x: float) : float =
                let below = before[place] + before[place + 1]

                weights[place]
                * (below * logOf (SpecialFunctions.GammaLowerRegularized(shape, x))
                   + (2.0 * n - below) * logOf (SpecialFunctions.GammaUpperRegularized(shape, x)))

            -n - Array.sum (Array.mapi term lengths) / n)

    let private replicate (execution: Execution) (job: GoodnessOfFitJob) (index: int) : float =
        Resampling.draw execution job.Resampling (RandomStream.ofSeed job.Options.Seed, index) job.Rows job.Copula
        |> Result.bind (statistic execution job.Options.Refit job.Copula)
        |> certain

    /// `isPlain` says whether the rows are continuous and without weights or heavy ties.
    let private checkFor (options: GoodnessOfFitOptions) (copula: Mixture) (isPlain: bool) : Result<unit, VineError> =
        result {
            do!
                require (options.Replicates >= 1 && options.Replicates <= 1_000_000) ErrorKind.InvalidOption (fun () ->
                    $"the number of replicates must be at least 1 and at most 1000000, not {options.Replicates}")

            return!
                require
                    (not options.Refit
                     || copula.Vines |> Array.forall _.IsSimplified
                     || (isPlain && copula.Vines.Length = 1))
                    ErrorKind.Mismatch
                    (fun () ->
                        "a non-simplified vine is fitted again only by itself, on complete rows without weights, discrete values or heavy ties; test it on new data, without a refit")
        }

    let internal check (options: GoodnessOfFitOptions) (copula: Mixture) (data: CopulaData) : Result<unit, VineError> =
        ((CopulaData.checkComplete data).IsOk
         && data.Columns |> Array.forall (TiedValues.heavyShare >> Option.isNone))
        |> checkFor options copula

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
            Resampling = resampling
        }

    /// A replicate as a task.
    let internal kind: TaskKind<GoodnessOfFitJob, int, float> = {
        Name = "goodness of fit"
        Shared =
            { Write = write; Read = read }
            |> Wire.where (fun job ->
                checkFor job.Options job.Copula job.Resampling.Pattern.IsNone
                |> Result.bind (fun () -> Resampling.check job.Resampling job.Rows job.Copula.First))
        Input = Wire.int
        Output = Wire.float
        Run = replicate
    }

    /// The data has the copula's variables, in their order. The samples get the ties of `tied`, if that is given.
    let internal run
        (execution: Execution)
        (options: GoodnessOfFitOptions)
        (tied: CopulaData option)
        (copula: Mixture)
        (table: CopulaData)
        : Result<Significance, VineError> =
        result {
            do! check options copula table
            let! data = Resampling.prepared table
            let! others = traverse Resampling.prepared (Option.toList tied)
            let usual = Resampling.ofData options.FromRanks data

            let resampling =
                match others with
                | [| own |] when own.Rows = data.Rows -> { usual with Ties = Ties.ofData true own }
                | _ -> usual

            // A sample's drawn gaps go into its refit, so the data's must too.
            let! observed = statistic (Execution.serial execution) (options.Refit && data.HasGaps) copula data
            let job = { Options = options; Copula = copula; Rows = data.Rows; Resampling = resampling }

            Tasks.start execution kind.Name (fun out ->
                write out job
                Resampling.writeData out data)

            let source =
                if options.Refit && copula.First.IsSimplified then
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

    /// Tests the vine on rows that are not censored. The statistic is the Anderson-Darling distance of the squared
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
            do! Fit.checkUsable chosen
            return! run execution options None (Mixture.ofVine vine) chosen
        }
