// Tables 3.8 and 3.10 of the thesis: how well each measure orders 50 random Gaussian vines by their distance from a fixed one.
// dotnet fsi samples/distance-ranks.fsx [jeffreys]
#load "load.fsx"

open System
open VineFunctional.Core
open Load

let isSymmetric = Array.contains "jeffreys" fsi.CommandLineArgs
printfn "| d | kl | aKL | dKL | sdKL |\n|---|---|---|---|---|"

for d in [ 3; 4; 5; 7; 10; 15; 20; 30 ] do
    let structure = Structure.dVine [ 0 .. d - 1 ] |> ok

    let reference =
        Vine.create structure (fun edge ->
            PairCopula.ofTau Family.Gaussian Rotation.None (0.5 ** float edge.Tree) |> ok)

    let others = Array.init 50 (fun seed -> ClassicCopulas.randomGaussian (int64 (100 * d + seed)) structure)

    let distances (options: DistanceOptions) : float[] =
        others
        |> Array.mapi (fun seed other ->
            (Distance.between run { options with Seed = seed; Symmetric = isSymmetric } reference other |> ok).Value)

    let exact = distances Distance.defaults

    let agreement (largest: int) (options: DistanceOptions) : string =
        if d > largest then
            ""
        else
            $"%.1f{100.0 * ok (Concordance.spearmanRho exact (distances options))}"

    let cells = [
        agreement 30 { Distance.defaults with ExactGaussian = false; MaxDraws = 16_384 }
        agreement 5 {
            Distance.defaults with
                Measure = Measure.Approximate
                GridPoints = (if d < 5 then 20 else 10)
        }
        agreement 10 { Distance.defaults with Measure = Measure.Diagonal }
        agreement 30 { Distance.defaults with Measure = Measure.SingleDiagonal }
    ]

    printfn "| %d | %s |" d (String.Join(" | ", cells))
