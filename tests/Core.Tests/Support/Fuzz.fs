/// The shipped invariants on fresh seeds, for `dotnet fsi build.fsx fuzz`.
module VineFunctional.Core.Tests.Fuzz

open System.Diagnostics
open VineFunctional.Testing

/// Gives each invariant an equal share of the time, prints each failure, and returns how many failed.
let run (seconds: float) : int =
    let trial = { Trial.defaults with Vines = Arbitraries.vine 1 9; Cases = 10 }

    let fails (invariant: Invariant) : bool =
        let clock = Stopwatch.StartNew()
        let mutable cases = 0

        try
            while cases = 0 || clock.Elapsed.TotalSeconds < seconds / float Invariants.all.Count do
                Trial.run trial invariant
                cases <- cases + trial.Cases

            printfn "%s: %d cases" invariant.Name cases
            false
        with :? InvariantException as failure ->
            printfn "%s" failure.Message
            true

    Invariants.all |> Seq.filter fails |> Seq.length
