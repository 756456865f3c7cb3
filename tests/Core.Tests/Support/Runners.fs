[<AutoOpen>]
module VineFunctional.Core.Tests.Runners

open VineFunctional.Core

/// Runs tasks last to first, with `work batch` turning an input into a result, and tells `started` of each job.
let internal runnerOf started (work: Batch -> byte[] -> byte[]) =
    let tasks = {
        new IRunTasks with
            member _.IsWide = true
            member _.Start fingerprint = started fingerprint

            member _.Run(batch, places, finished, _) =
                let run = work batch

                for place in Array.rev places do
                    finished.Invoke(place, run batch.Inputs[place])
    }

    { allCores with Runner = Some(Runner tasks) }

/// As a worker does: from the bytes alone.
let internal fromBytes (batch: Batch) =
    let work = TaskReader.read batch.Shared
    fun input -> work.Invoke(input, System.Threading.CancellationToken.None)

let elsewhere = runnerOf ignore fromBytes
