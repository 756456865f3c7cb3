namespace VineFunctional.Core

open System

/// The two fits whose distance is a test's statistic.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Comparison =
    | Classes of simpler: ModelClass * richer: ModelClass
    /// The null model, against itself with further trees fitted until there are this many.
    | FurtherTrees of options: FitOptions * trees: int

/// All that a bootstrap's replicates share. It is plain data unless a class is `Custom`.
[<NoEquality; NoComparison>]
type internal BootstrapJob = {
    Null: Vine
    Rows: int
    Resampling: Resampling
    Comparison: Comparison
    Distance: DistanceOptions
    Stream: RandomStream
}

/// A replicate's distance, or why it has none.
[<RequireQualifiedAccess>]
type internal Outcome =
    | Distance of float
    | NoCommonDiagonal
    | Failed of string

[<RequireQualifiedAccess>]
module internal Replicate =
    /// The distance from the simpler fit to the richer. Fits that differ by rounding tie at 0.
    let statistic (execution: Execution) (options: DistanceOptions) (simple: Vine, rich: Vine) : Outcome =
        if simple = rich then
            Outcome.Distance 0.0
        else
            match Distance.between execution options simple rich with
            | Ok distance when Double.IsNaN distance.Value ->
                Outcome.Failed "the distance between the fits is not a number"
            | Ok distance -> Outcome.Distance(if distance.Value < 1e-10 then 0.0 else distance.Value)
            | Error error when error.Kind = ErrorKind.Mismatch -> Outcome.NoCommonDiagonal
            | Error error -> Outcome.Failed error.Message

    /// A vine against itself with further trees fitted until there are this many.
    let furtherTrees
        (execution: Execution)
        (options: FitOptions, trees: int)
        (simple: Vine)
        (data: CopulaData)
        : Result<Vine * Vine, VineError> =
        let grow (share: Execution) (rows: CopulaData) : Result<Vine, VineError> =
            Fit.checkUsable rows
            |> Result.map (fun () ->
                Growth.ofVine share simple rows |> Growth.upTo share options trees |> Growth.toVine options)

        result {
            let! rich = ModelClass.completed execution grow data |> Result.bind (grow execution)
            let! cut = Vine.truncate simple.Structure.TreeCount rich
            return cut, rich
        }

    let private fits (execution: Execution) (job: BootstrapJob) (index: int) : Result<Vine * Vine, VineError> =
        result {
            let! data = Resampling.draw execution job.Resampling (job.Stream, index) job.Rows (Mixture.ofVine job.Null)

            match job.Comparison with
            | Comparison.Classes(simpler, richer) -> return! ModelClass.fitBoth execution (simpler, richer) data
            | Comparison.FurtherTrees(options, trees) -> return! furtherTrees execution (options, trees) job.Null data
        }

    /// One replicate: a pure function of the job and the index.
    let run (execution: Execution) (job: BootstrapJob) (index: int) : Outcome =
        try
            match fits execution job index with
            | Ok vines -> statistic execution job.Distance vines
            | Error error -> Outcome.Failed error.Message
        with error when not (error :? OperationCanceledException || error :? OutOfMemoryException) ->
            Outcome.Failed error.Message
