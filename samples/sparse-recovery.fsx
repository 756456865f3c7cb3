// Section 5.2 of Mueller and Czado: how well cluster selection and Dissmann's algorithm recover sparse vines of 85 stocks
// from 1000 rows. Needs ../shared/data.
// dotnet fsi samples/sparse-recovery.fsx [repetitions]
#load "load.fsx"

open System.Diagnostics
open VineFunctional.Core
open Load

let names, prices = readTable (sharedData "sp500-prices.csv")
let stocks = (Filter.ofReturns run Filter.defaults names[..84] (Seq.map returnsOf prices[..84]) |> ok).Data
let options = { FitOptions.defaults with Families = Family.classic; IndependenceLevel = Some 0.05 }

/// Each gives its vine, with the size of its largest cluster and the number of clusters.
let methods: (string * (CopulaData -> Vine * float * float)) list = [
    for limit in [ 25; 50; 75 ] do
        $"Clusters up to {limit}",
        fun data ->
            let found =
                ClusterSelect.fit
                    run
                    { ClusterSelect.defaults with MaxCluster = Some limit; Fill = Some 5 }
                    options
                    data
                |> ok

            found.Fit.Vine, float found.Graph.Components.Head.Length, float found.Graph.Components.Length
    "Dißmann", (fun data -> (Fit.vine run options data |> ok).Vine, 85.0, 1.0)
]

printfn "| Trees | Model | Largest cluster | Clusters | Parameters | Log-likelihood | GIC | New rows | CPU seconds |"
printfn "|---|---|--:|--:|--:|--:|--:|--:|--:|"

for trees in [ 2; 5; 10 ] do
    let truth = (Fit.vine run { options with Truncation = Some trees } stocks |> ok).Vine

    let sample (seed: int) : CopulaData =
        Simulation.sample run { Simulation.defaults with Seed = seed } 1000 truth |> ok

    for name, fitTo in ("The truth", (fun _ -> truth, 85.0, 1.0)) :: methods do
        let figures (seed: int) : float list =
            let data, before = sample seed, Process.GetCurrentProcess().TotalProcessorTime
            let vine, largest, clusters = fitTo data
            let seconds = (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds
            let own, count = Evaluation.logLikelihood run vine data |> ok, Vine.parameterCount vine
            let gic = count * log count * log (log 1000.0) - 2.0 * own

            [
                largest
                clusters
                count
                own
                gic
                Evaluation.logLikelihood run vine (sample -seed) |> ok
                seconds
            ]

        let means = List.map figures [ 1 .. countArgument 3 ] |> List.transpose |> List.map List.average
        let cells = means |> List.mapi (fun place mean -> mean.ToString(if place = 6 then "F1" else "F0"))
        printfn "| %d | %s | %s |" trees name (String.concat " | " cells)
