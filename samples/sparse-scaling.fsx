// Time and memory on simulated sparse data, one size a process:
//   dotnet fsi samples/sparse-scaling.fsx VARIABLES cluster|dissmann
// There are 250 rows from blocks of 20 variables. Each block is a chain of survival Gumbel pairs with tau 0.5, and a
// Frank pair with tau 0.2 joins every other block to the next.
#load "load.fsx"

open System.Diagnostics
open VineFunctional.Core
open Load

let d: int = int fsi.CommandLineArgs[1]
let isCluster: bool = fsi.CommandLineArgs[2] = "cluster"
let options: FitOptions = { FitOptions.defaults with Families = Family.oneParameter; Criterion = Criterion.Bic }

let link (edge: Edge) : PairCopula =
    match (min edge.First edge.Second + 1) % 40 with
    | 0 -> PairCopula.independence
    | 20 -> PairCopula.create Family.Frank Rotation.None [ 1.86 ] |> ok
    | _ -> PairCopula.create Family.Gumbel Rotation.By180 [ 2.0 ] |> ok

let simulate (variables: int) : CopulaData =
    let chain = [
        for variable in 1 .. variables - 1 -> { Tree = 1; First = variable - 1; Second = variable; Given = [] }
    ]

    Vine.ofEdges variables [ for edge in chain -> edge, link edge ]
    |> ok
    |> Simulation.sample run Simulation.defaults 250
    |> ok

let fit (data: CopulaData) : VineFit =
    if isCluster then
        (ClusterSelect.fit run { ClusterSelect.defaults with Fill = Some 7 } options data |> ok).Fit
    else
        Fit.vine run { options with Truncation = Some 7 } data |> ok

// Compiles the code before anything is timed.
fit (simulate 200) |> ignore

let data: CopulaData = simulate d
let before: Process = Process.GetCurrentProcess()
let processorBefore, memoryBefore = before.TotalProcessorTime, before.WorkingSet64
let clock: Stopwatch = Stopwatch.StartNew()
let found: VineFit = fit data
let seconds: float = clock.Elapsed.TotalSeconds
let after: Process = Process.GetCurrentProcess()

let recovered: int =
    Vine.dependentEdges found.Vine
    |> List.filter (fun (edge, _) ->
        edge.Tree = 1 && abs (edge.First - edge.Second) = 1 && link edge <> PairCopula.independence)
    |> List.length

printfn $"{d} variables: %.1f{seconds} s, %.1f{(after.TotalProcessorTime - processorBefore).TotalSeconds} CPU s"
printfn $"peak memory {after.PeakWorkingSet64 / 1_000_000L} MB, of which {memoryBefore / 1_000_000L} MB before the fit"

printfn
    $"{found.Vine.Structure.TreeCount} trees, {found.ParameterCount} parameters, {recovered} of {d - 1 - (d - 1) / 40} true pairs"
