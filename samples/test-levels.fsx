// How often the test of a Gaussian copula rejects, with the default options: a true null with and without ties, and an
// alternative beside the classic families on the same data sets.
// dotnet fsi samples/test-levels.fsx [tests a cell]
#load "load.fsx"

open MathNet.Numerics.Distributions
open VineFunctional.Core
open Load

let tests = countArgument 200
let rows = 150
let structure = Structure.dVine [ 0; 1; 2 ] |> ok
let correlation = [ [ 1.0; 0.7; 0.5 ]; [ 0.7; 1.0; 0.6 ]; [ 0.5; 0.6; 1.0 ] ]

/// The normal score, to the nearest half of a standard deviation.
let rounded (u: float) : float = round (2.0 * Normal.InvCDF(0.0, 1.0, u)) / 2.0

let ranks (record: float -> float) (truth: Vine) (seed: int) : CopulaData =
    let drawn = Simulation.sample run { Simulation.defaults with Seed = seed } rows truth |> ok
    Ranks.ofValues [] [ for variable in 0..2 -> Array.map record (drawn.Column variable) ] |> ok

let truth = ClassicCopulas.gaussian correlation structure |> ok
let alternative = ClassicCopulas.student correlation 4.0 structure |> ok

printfn "| Data | Families | Rejected | Replicates | Failed |\n|---|---|---|---|---|"

for data, sample, families in
    [
        "null", ranks id truth, Family.parametric
        "null, rounded", ranks rounded truth, Family.parametric
        "alternative", ranks id alternative, Family.parametric
        "alternative", ranks id alternative, Family.classic
    ] do
    let fit = { FitOptions.defaults with Families = families }

    let results = [
        for seed in 1..tests -> ModelTest.gaussian run { ModelTest.defaults with Seed = seed } fit (sample seed) |> ok
    ]

    printfn
        "| %s | %s | %d of %d | %d | %d |"
        data
        (if families = Family.classic then "classic" else "default")
        (List.filter (fun (result: TestResult) -> result.Rejected) results).Length
        tests
        (List.sumBy (fun (result: TestResult) -> result.Replicates.Length) results)
        (List.sumBy (fun (result: TestResult) -> result.Failures.Length) results)
