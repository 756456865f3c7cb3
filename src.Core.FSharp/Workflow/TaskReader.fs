/// Turns the bytes of a batch back into work. They choose among these kinds, and can ask for nothing else.
module internal VineFunctional.Core.TaskReader

open System
open System.IO
open System.Threading

/// Runs one task on the calling thread, from its input to its result.
type Work = Func<byte[], CancellationToken, byte[]>

let private reader (kind: TaskKind<'S, 'I, 'O>) : string * (BinaryReader -> Work) =
    kind.Name,
    fun source ->
        let shared = kind.Shared.Read source

        Work(fun input cancellation ->
            Wire.decode kind.Input input
            |> kind.Run { Execution.defaults with Threads = 1; Cancellation = cancellation } shared
            |> Wire.encode kind.Output)

/// Raises InvalidDataException for bytes that are no batch, as the work does for bytes that are no input.
let read (shared: byte[]) : Work =
    let kinds =
        Map [
            reader ReplicateTasks.kind
            reader GoodnessOfFit.kind
            reader (FilterTasks.kind false)
            reader (FilterTasks.kind true)
            reader (BacktestTasks.kind true)
            reader (BacktestTasks.kind false)
            reader ComponentTasks.kind
            reader ResampleTasks.kind
            reader CandidateTasks.foldScores
            reader CandidateTasks.fits
        ]

    let readKind (source: BinaryReader) : Work =
        match kinds.TryFind(source.ReadString()) with
        | Some readRest -> readRest source
        | None -> raise (InvalidDataException "there is no such kind of task")

    Wire.decode { Write = (fun _ _ -> ()); Read = readKind } shared
