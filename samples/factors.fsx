// The default fit of wide tables whose hidden factors are known.
// dotnet fsi samples/factors.fsx
#load "load.fsx"

open System
open System.Diagnostics
open MathNet.Numerics.Distributions
open VineFunctional.Core
open Load

let fit (method: FitMethod) (columns: float[] list) : Vine =
    let options = { ModelFit.defaults with Scale = InputScale.Copula; Method = method }

    (RawTable.ofColumns [ for place in 1 .. columns.Length -> $"x{place}" ] columns
     |> ok
     |> ModelFit.ofTable run options
     |> ok)
        .Vine

let draw (seed: int64) (rows: int) (vine: Vine) : float[] list =
    List.init vine.Dimension (Simulation.sample run { Simulation.defaults with Seed = seed } rows vine |> ok).Column

/// 60 variables that follow a hidden one by Clayton pairs, so that they fall together and rise apart.
let crashing (seed: int64) (rows: int) : float[] list =
    let pair = PairCopula.ofTau Family.Clayton Rotation.None 0.5 |> ok

    Vine.ofEdges 61 [ for variable in 1..60 -> { Tree = 1; First = 0; Second = variable; Given = [] }, pair ]
    |> ok
    |> draw seed rows
    |> List.tail

/// The chance that a variable is far when another is, as a mean over all pairs.
let together (isFar: float -> bool) (columns: float[] list) : float =
    Array.transpose columns
    |> Array.map (Array.filter isFar >> Array.length >> float)
    |> Array.averageBy (fun count -> count * (count - 1.0) / (60.0 * 59.0 * 0.05))

printfn "| Rows | Lows | Highs |"

for name, columns in
    [
        "The truth", crashing 2L 50_000
        "The default fit", crashing 1L 1000 |> fit ModelFit.defaults.Method |> draw 3L 50_000
    ] do
    printfn "| %s | %.2f | %.2f |" name (together (fun u -> u < 0.05) columns) (together (fun u -> u > 0.95) columns)

/// 20,000 variables in 120 rows, each a sum of three normal factors and its own noise.
let wide: float[] list =
    let random = Random 1
    let normals (count: int) : float[] = Array.init count (fun _ -> Normal.Sample(random, 0.0, 1.0))
    let rows = Array.init 120 (fun _ -> normals 3)

    List.init 20_000 (fun _ ->
        let loadings = normals 3 |> Array.map ((*) 0.5)
        let scale = sqrt (1.0 + Array.sumBy (fun own -> own * own) loadings)

        Array.map2
            (fun noise row -> Normal.CDF(0.0, scale, Array.fold2 (fun sum a b -> sum + a * b) noise loadings row))
            (normals 120)
            rows)

let before = Process.GetCurrentProcess().TotalProcessorTime
let found = fit ModelFit.defaults.Method wide
let after = Process.GetCurrentProcess()

printfn
    $"20,000 variables: {found.FactorCount} factors, %.0f{(after.TotalProcessorTime - before).TotalSeconds} CPU seconds, {after.PeakWorkingSet64 / 1_000_000L} MB with the script's host"
