namespace VineFunctional.Core

open System
open System.Threading

/// Independent tasks, as plain data.
[<NoEquality; NoComparison>]
type internal Batch = {
    /// Their kind, and what they share.
    Shared: byte[]
    /// What each has of its own.
    Inputs: byte[][]
    /// Runs some of them on this machine's threads, and hands over each one's place and result.
    RunHere: Action<int[], Action<int, byte[]>>
}

type internal IRunTasks =
    /// Whether there is room for more than this machine's threads, so that independent batches should come together.
    abstract IsWide: bool

    /// A job starts. Its fingerprint is a hash of its data and options.
    abstract Start: fingerprint: byte[] -> unit

    /// Runs the tasks at these places, and hands over each one's place and result exactly once, from any thread.
    abstract Run: batch: Batch * places: int[] * finished: Action<int, byte[]> * cancellation: CancellationToken -> unit

/// Where the tasks of a long job run, if not simply on this machine's threads. VineFunctional.Cluster makes one.
[<Sealed>]
type Runner internal (tasks: IRunTasks) =
    member internal _.Tasks: IRunTasks = tasks
