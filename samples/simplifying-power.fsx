// How often the test of the simplifying assumption rejects a Clayton vine whose conditional tau runs from 0.3 to b
// (Killiches, Kraus and Czado, figure 3).
// dotnet fsi samples/simplifying-power.fsx [tests a point]
#load "load.fsx"

open VineFunctional.Core
open Load

let tests = countArgument 40
let structure = Structure.dVine [ 0; 1; 2 ] |> ok
let clayton (tau: float) : PairCopula = PairCopula.ofTau Family.Clayton Rotation.None tau |> ok
let given = { FitOptions.defaults with Shape = Shape.Given structure }
let papers = { given with Families = [ Family.Clayton ] }

let truth (b: float) : Vine =
    let varying = {
        Shape = clayton 0.3
        NegativeRotation = Rotation.By90
        Variables = [ 1 ]
        Tau = fun u -> 0.3 + (b - 0.3) * u[0]
    }

    Vine.create structure (fun edge -> clayton (if edge.First = 0 then 0.7 else 0.5))
    |> NonSimplified.withPair (0, 2) 1e-6 varying
    |> ok

let rejected (b: float) (fit: FitOptions, rows: int) : string =
    let results =
        onAllCores tests (fun seed ->
            let data = Simulation.sample run { Simulation.defaults with Seed = int64 seed + 1L } rows (truth b) |> ok

            let options = {
                ModelTest.defaults with
                    Replicates = 19
                    MaxReplicates = Some 19
                    Seed = int64 seed + 1L
            }

            ModelTest.simplifying { run with Threads = 1 } options fit data |> ok)

    $"%.0f{results |> Array.averageBy (fun test -> if test.Rejected then 100.0 else 0.0)}%%"

let columns = [ papers, 200; papers, 500; papers, 1000; given, 500; FitOptions.defaults, 500 ]

printfn
    "| b | 200 rows | 500 rows | 1000 rows | 500 rows, all families | And searched trees |\n|---|---|---|---|---|---|"

for b in [ -0.8; -0.3; -0.1; 0.1; 0.3; 0.5; 0.6; 0.9 ] do
    printfn "| %.1f | %s |" b (List.map (rejected b) columns |> String.concat " | ")
