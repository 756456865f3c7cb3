namespace VineFunctional.Core

open MathNet.Numerics

/// Start from `ModelTest.defaults`.
type TestOptions = {
    /// The chance of rejecting a simpler model that is true.
    Level: float
    /// The replicates to start with. Fewer than can reject at the level, 1 / level - 1, are raised to that.
    Replicates: int
    /// While the decision is open the replicates are doubled, up to this many. None is four times the first number.
    MaxReplicates: int option
    /// How to measure. None is dKL under 10 variables and sdKL from there, or KL if two fits share no diagonal.
    Distance: DistanceOptions option
    /// Fixes the replicates.
    Seed: int64
}

/// A parametric bootstrap test of a simpler model against a richer one (Killiches 2017, section 3.4).
[<Sealed>]
type TestResult
    internal
    (
        level: float,
        measure: Measure,
        fits: Vine * Vine,
        distance: float,
        draws: float[],
        failures: string list,
        notes: string list
    ) =
    let sorted = Array.sort draws
    let count = sorted.Length

    /// The place, from 1, of the order statistic above which the p-value is at most the level.
    let place = count + 1 - int (level * float (count + 1) + 1e-9)

    /// A quantile of that order statistic when the replicates are resampled (equation 3.15).
    let quantile (share: float) : float =
        let isReached (index: int) : bool =
            SpecialFunctions.BetaRegularized(float place, float (count - place + 1), float (index + 1) / float count)
            >= share

        sorted[Seq.find isReached (seq { 0 .. count - 1 })]

    internal new(level, measure, fits, distance, draws, failures) =
        TestResult(level, measure, fits, distance, draws, failures, [])

    member internal _.WithNotes(more: string list) : TestResult =
        TestResult(level, measure, fits, distance, draws, failures, notes @ more)

    /// The simpler model, fitted to the data.
    member _.Simpler: Vine = fst fits

    /// The richer model, fitted to the data.
    member _.Richer: Vine = snd fits

    /// The measure of all the distances.
    member _.Measure: Measure = measure

    /// The distance from the simpler model to the richer.
    member _.Distance: float = distance

    /// The distance above which the simpler model is rejected.
    member _.CriticalValue: float = sorted[place - 1]

    /// A 99% confidence interval for the critical value. It has no upper end while the replicates are so few that
    /// all of them fall below the true critical value more than once in a hundred tests.
    member _.CriticalInterval: float * float =
        quantile 0.005, (if pown (1.0 - level) count > 0.01 then infinity else quantile 0.995)

    /// The share of all distances, the data's own among them, that are at least the data's.
    member _.PValue: float =
        float (1 + (sorted |> Array.filter (fun other -> other >= distance)).Length) / float (count + 1)

    /// The p-value when no replicate reaches the data's distance. These replicates can give none smaller.
    member _.LeastPValue: float = 1.0 / float (count + 1)

    /// Whether the distance is above the critical value, and so the p-value at most the level.
    member this.Rejected: bool = distance > this.CriticalValue

    /// Whether every critical value in the interval gives the same decision.
    member this.Decided: bool =
        let lower, upper = this.CriticalInterval
        distance <= lower || distance > upper

    /// The distance of each replicate that succeeded.
    member _.Replicates: float list = List.ofArray draws

    /// The cause of each replicate that failed, and was left out.
    member _.Failures: string list = failures

    /// Where the test went otherwise than it was asked to, and whether its decision is open, in plain words.
    member this.Notes: string list = [
        yield! notes
        if not this.Decided then
            $"the distance is within the critical value's interval after {count} replicates"
    ]

    /// What the user should know about the replicates, in plain words.
    member _.Warnings: string list = [
        if not failures.IsEmpty then
            $"{failures.Length} of {failures.Length + count} replicates failed and were left out; the first: {failures.Head}"
    ]

    override this.ToString() : string =
        let verdict = if this.Rejected then "rejected" else "not rejected"

        Display.lines [
            $"{measure.ShortName} {Display.number distance}, critical value {Display.number this.CriticalValue}, "
            + $"p-value {Display.number this.PValue}, from {draws.Length} replicates"
            $"the simpler model is {verdict}"
            + (if this.Decided then "" else ", but more replicates could change that")
            yield! Display.warnings this.Warnings
        ]

[<RequireQualifiedAccess>]
module internal Bootstrap =
    let private fewest (options: TestOptions) : int = int (ceil (1.0 / options.Level - 1e-9)) - 1

    /// The papers' measure for so many variables.
    let measureFor (dimension: int) : Measure = if dimension < 10 then Measure.Diagonal else Measure.SingleDiagonal

    let check (options: TestOptions) : Result<unit, VineError> =
        seq {
            if not (options.Level >= 1e-6 && options.Level < 1.0) then
                $"the level must be at least 1e-6 and below 1, not {show options.Level}"

            if options.Replicates < 1 || options.Replicates > 100_000_000 then
                $"the number of replicates must be from 1 to 100000000, not {options.Replicates}"

            for most in Option.toList options.MaxReplicates do
                if most < options.Replicates then
                    $"the most replicates, {most}, cannot be fewer than the {options.Replicates} to start with"

                if most < fewest options then
                    $"a test at level {show options.Level} needs at least {fewest options} replicates, not {most}"
        }
        |> requireNone ErrorKind.InvalidOption
        |> Result.bind (fun () -> Distance.check (defaultArg options.Distance Distance.defaults))

    /// Tells the runner which job this is: the test, the data, and whatever else `write` gives.
    let start
        (execution: Execution)
        (name: string)
        (options: TestOptions)
        (data: CopulaData)
        (write: System.IO.BinaryWriter -> unit)
        : unit =
        // The most replicates change no task, so a checkpoint lets them be raised.
        Tasks.start execution name (fun out ->
            out.Write options.Level
            out.Write options.Replicates
            (Wire.option ReplicateTasks.distance).Write out options.Distance
            out.Write options.Seed
            (Wire.option (Wire.array Wire.text)).Write out data.GivenNames
            Resampling.writeData out data
            write out)

    /// None when some two fits share no diagonal.
    let private attempt
        (execution: Execution)
        (options: TestOptions)
        (job: BootstrapJob)
        (fits: Vine * Vine)
        : Result<TestResult option, VineError> =
        let first = max options.Replicates (max 1 (fewest options))
        let most = defaultArg options.MaxReplicates (4 * first)

        let notes = [
            if first > options.Replicates then
                $"{options.Replicates} replicates could never reject at level {show options.Level}, so more were run"
        ]

        let rec extend
            (distance: float)
            (known: Outcome[])
            (count: int)
            (start: float)
            : Result<TestResult option, VineError> =
            let finish = if count = most then 1.0 else start + 0.8 * (1.0 - start)

            let outcomes =
                Tasks.run (Execution.part start finish execution) ReplicateTasks.kind job [|
                    known.Length .. count - 1
                |]
                |> Array.append known

            let draws =
                outcomes
                |> Array.choose (function
                    | Outcome.Distance value -> Some value
                    | _ -> None)

            let failures =
                outcomes
                |> Seq.choose (function
                    | Outcome.Failed cause -> Some cause
                    | _ -> None)
                |> Seq.toList

            let isEnough = draws.Length >= fewest options
            let test = TestResult(options.Level, job.Distance.Measure, fits, distance, draws, failures)

            if Array.contains Outcome.NoCommonDiagonal outcomes then
                Ok None
            elif failures.Length > draws.Length || (count = most && not isEnough) then
                refuse
                    ErrorKind.InvalidData
                    $"{failures.Length} of {count} replicates failed, which leaves too few; the first: {failures.Head}"
            elif count = most || (isEnough && test.Decided) then
                execution.Progress 1.0
                Ok(Some(test.WithNotes notes))
            else
                extend distance outcomes (int (min (int64 most) (2L * int64 count))) finish

        match Replicate.statistic (Execution.silent execution) job.Distance fits with
        | Outcome.Distance distance -> extend distance [||] first 0.0
        | Outcome.NoCommonDiagonal -> Ok None
        | Outcome.Failed cause -> refuse ErrorKind.InvalidData cause

    /// Tests two fits to the data. `task` tells apart the tests that share a seed.
    let test
        (execution: Execution)
        (options: TestOptions)
        (task: int)
        (comparison: Comparison)
        (data: CopulaData)
        (simple: Vine, rich: Vine)
        : Result<TestResult, VineError> =
        let job = {
            Null = simple
            Rows = data.Rows
            Resampling = Resampling.ofData (Ranks.areOwn data) data
            Comparison = comparison
            Distance = defaultArg options.Distance { Distance.defaults with Measure = measureFor data.Dimension }
            Stream = RandomStream.child task (RandomStream.ofSeed options.Seed)
        }

        // A second attempt goes on from the progress of the first.
        let reached = ref 0.0

        let report (share: float) : unit =
            reached.Value <- share
            execution.Progress share

        // The measures have different scales, so all the distances change to KL together.
        let byKl () : Result<TestResult, VineError> =
            let rough = { Distance.defaults with Draws = 65_536; Seed = options.Seed }

            attempt (Execution.part reached.Value 1.0 execution) options { job with Distance = rough } (simple, rich)
            |> Result.map (fun test -> test.Value.WithNotes [ "some fits shared no diagonal, so every distance is kl" ])

        match Distance.work job.Distance simple rich with
        | Error error when error.Kind = ErrorKind.TooLarge -> Error error
        | _ ->
            attempt { execution with Progress = report } options job (simple, rich)
            |> Result.bind (function
                | Some test -> Ok test
                | None when options.Distance.IsNone -> byKl ()
                | None ->
                    refuse
                        ErrorKind.Mismatch
                        $"{Distance.nameOf job.Distance.Measure} needs one diagonal, and the two classes gave fits with none in common; use kl")
