/// A user's Expecto project, which check.fsx builds from the packages.
module InvariantTests

open Expecto
open VineFunctional.Testing

let trial: Trial = { Trial.defaults with Vines = Arbitraries.vine 2 8; Seed = Some 1L }

let tests: Test =
    testList "invariants" [
        test "Rosenblatt round-trips" { Trial.run trial Invariants.rosenblattRoundTrips }

        test "a wrong h is caught and shrunk" {
            let wrong = { trial with Code = { Implementation.library with H1 = Implementation.library.H2 } }

            try
                Trial.run wrong Invariants.densityFollowsRecursion
                failtest "The wrong h passed."
            with :? InvariantException as failure ->
                Expect.isLessThanOrEqual failure.Counterexample.Dimension 3 failure.Message
        }
    ]

[<EntryPoint>]
let main (arguments: string[]) : int = runTestsWithCLIArgs [ Colours 0 ] arguments tests
