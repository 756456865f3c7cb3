namespace VineFunctional.Core

open System
open System.Runtime.ExceptionServices
open System.Threading
open System.Threading.Tasks

/// How long work runs. None of it changes a result. Start from `Execution.defaults`.
[<NoEquality; NoComparison>]
type Execution = {
    /// The most threads to use; 0 or less means every core.
    Threads: int
    /// Stops the work with an OperationCanceledException.
    Cancellation: CancellationToken
    /// Told the share of the work that is done, in rising order, from any thread.
    Progress: float -> unit
    /// Takes the tasks of searches, ensembles, bootstrap tests, truncation, filters and cluster selection. Other work
    /// stays on this machine.
    Runner: Runner option
}

[<RequireQualifiedAccess>]
module Execution =
    /// Every core of this machine, no cancellation and no progress reports.
    let defaults: Execution = { Threads = 0; Cancellation = CancellationToken.None; Progress = ignore; Runner = None }

    /// The same execution, for a step that covers the given range of the whole job's progress.
    let internal part (start: float) (finish: float) (execution: Execution) : Execution = {
        execution with
            Progress =
                fun share -> execution.Progress(if share >= 1.0 then finish else start + share * (finish - start))
    }

    /// For one of so many equal steps, counted from 0.
    let internal nth (index: int) (count: int) : Execution -> Execution =
        part (float index / float count) (float (index + 1) / float count)

    let internal silent (execution: Execution) : Execution = { execution with Progress = ignore }

    /// For work nested inside a task.
    let internal serial (execution: Execution) : Execution = {
        execution with
            Threads = 1
            Progress = ignore
            Runner = None
    }

    /// Waits for a millisecond or so without sleeping. A fit runs a hundred short batches, and waking a thread for
    /// each would cost it a twentieth of its time.
    let private linger (isOver: unit -> bool) : unit =
        let mutable turnsLeft = 1000

        while turnsLeft > 0 && not (isOver ()) do
            Thread.SpinWait 20
            Thread.Yield() |> ignore
            turnsLeft <- turnsLeft - 1

    /// Runs independent tasks, handing each to the next free thread.
    let internal iter (execution: Execution) (count: int) (task: int -> unit) : unit =
        let threads = if execution.Threads > 0 then execution.Threads else Environment.ProcessorCount
        let next = ref -1
        let finished = ref 0
        let failure: ExceptionDispatchInfo option ref = ref None
        let reportEvery = max 1 (count / 200)

        let work () =
            try
                let mutable index = Interlocked.Increment &next.contents

                while index < count && failure.Value.IsNone do
                    execution.Cancellation.ThrowIfCancellationRequested()
                    task index

                    lock finished (fun () ->
                        finished.Value <- finished.Value + 1

                        if finished.Value % reportEvery = 0 || finished.Value = count then
                            execution.Progress(float finished.Value / float count))

                    index <- Interlocked.Increment &next.contents
            with error ->
                failure.Value <- Some(ExceptionDispatchInfo.Capture error)

        execution.Cancellation.ThrowIfCancellationRequested()
        let isDone () : bool = Volatile.Read &finished.contents = count

        let helpers =
            Array.init (max 0 (min threads count - 1)) (fun _ ->
                Task.Run(fun () ->
                    work ()
                    linger isDone))

        work ()

        if helpers.Length > 0 then
            linger (fun () -> helpers |> Array.forall _.IsCompleted)
            Task.WaitAll helpers

        failure.Value |> Option.iter _.Throw()

        if count = 0 then
            execution.Progress 1.0

    /// The tasks' results, in task order.
    let internal map (execution: Execution) (count: int) (task: int -> 'T) : 'T[] =
        let results = Array.zeroCreate<'T> count
        iter execution count (fun index -> results[index] <- task index)
        results
