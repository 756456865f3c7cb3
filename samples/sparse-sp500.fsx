// Cluster selection beside truncated Dissmann and the Gaussian graphical model: dotnet fsi samples/sparse-sp500.fsx
// Needs ../shared/data. The first 1000 daily returns are fitted, and the other 257, ranked alone, are held out.
#load "load.fsx"

open System.Diagnostics
open System.IO
open VineFunctional.Core
open Load

let names, prices = readTable (sharedData "sp500-prices.csv")
let fitted: CopulaData = Ranks.ofPrices names [ for column in prices -> column[..1000] ] |> ok
let heldOut: CopulaData = Ranks.ofPrices names [ for column in prices -> column[1000..] ] |> ok
let options: FitOptions = { FitOptions.defaults with Families = Family.classic; Criterion = Criterion.Bic }

let sectors: string[] =
    let rows = File.ReadLines(sharedData "sp500-sectors.csv") |> Seq.map _.Replace("\"", "").Split(',')
    let sectorOf = rows |> Seq.map (fun cells -> cells[0], cells[1]) |> Map.ofSeq
    names |> Array.map (fun name -> sectorOf[name])

/// The result and its processor time in seconds.
let timed (work: unit -> Result<'T, VineError>) : 'T * float =
    let before = Process.GetCurrentProcess().TotalProcessorTime
    let outcome = ok (work ())
    outcome, (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds

let describe (graph: GaussianGraph) : string =
    $"{graph.Components.Head.Length} | %.3f{GraphicalLasso.concentrations sectors graph |> ok |> List.average}"

let report (label: string) (seconds: float) (fit: VineFit) (clusters: string) : unit =
    let score = Evaluation.logLikelihood run fit.Vine heldOut |> ok

    printfn
        $"| {label} | %.1f{seconds} | {fit.ParameterCount} | %.0f{fit.Bic} | %.0f{fit.Gic} | %.0f{score} | {clusters} |"

let cluster (label: string) (division: ClusterSelectOptions) : ClusterFit =
    let found, seconds = timed (fun () -> ClusterSelect.fit run division options fitted)
    report $"{label}, depth {found.Depth}, fill {found.Fill}" seconds found.Fit (describe found.Graph)
    found

// Compiles the code before anything is timed.
ClusterSelect.fit run ClusterSelect.defaults options (Ranks.ofPrices [] prices[..29] |> ok)
|> ignore

printfn
    "| Method | CPU seconds | Parameters | BIC | GIC | Held-out log-likelihood | Largest cluster | Sector concentration |"

printfn "|---|--:|--:|--:|--:|--:|--:|--:|"

let limited (limit: int, fill: int option) : ClusterFit =
    cluster $"Clusters up to {limit}" { ClusterSelect.defaults with MaxCluster = Some limit; Fill = fill }

let unfilled: ClusterFit = limited (100, Some 0)
limited (100, Some 3) |> ignore
cluster "All chosen" ClusterSelect.defaults |> ignore

let truncated, seconds = timed (fun () -> Fit.vine run { options with Truncation = Some 7 } fitted)
report "Dißmann, truncated at 7" seconds truncated " | "

let graph: GaussianGraph = unfilled.Graph
let score: float = GraphicalLasso.logLikelihood graph heldOut |> ok

printfn
    $"| Gaussian graph | | {graph.Edges.Length} | %.0f{graph.Bic} | %.0f{graph.Gic} | %.0f{score} | {describe graph} |"
