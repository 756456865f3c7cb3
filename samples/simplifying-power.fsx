// How often the test of the simplifying assumption rejects a Clayton vine whose conditional tau runs from 0.3 to b
// (Killiches, Kraus and Czado, section 3.1).
// dotnet fsi samples/simplifying-power.fsx [tests a point]
#load "load.fsx"

open VineFunctional.Core
open Load

let tests = countArgument 100
let structure = Structure.dVine [ 0; 1; 2 ] |> ok
let clayton (tau: float) : PairCopula = PairCopula.ofTau Family.Clayton Rotation.None tau |> ok
let fit = { FitOptions.defaults with Families = [ Family.Clayton ]; Shape = Shape.Given structure }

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

printfn "| b | Rejected | Failed replicates |\n|---|---|---|"

for b in [ -0.1; 0.3; 0.6 ] do
    let results = [
        for seed in 1..tests do
            let data = Simulation.sample run { Simulation.defaults with Seed = seed } 500 (truth b) |> ok
            let options = { ModelTest.defaults with Replicates = 39; MaxReplicates = Some 39; Seed = seed }
            ModelTest.simplifying run options fit data |> ok
    ]

    printfn
        "| %.1f | %d of %d | %d |"
        b
        (List.filter (fun (test: TestResult) -> test.Rejected) results).Length
        tests
        (List.sumBy (fun (test: TestResult) -> test.Failures.Length) results)
