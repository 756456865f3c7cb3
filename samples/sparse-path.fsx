// Figure 10 of Mueller and Czado: sparse vines beside the Gaussian graphs along the lasso's path, for 452 stocks.
// Needs ../shared/data, and writes sparse-path.html.
// dotnet fsi samples/sparse-path.fsx
#load "load.fsx"

open VineFunctional

let data =
    Load.readTable (Load.sharedData "sp500-prices.csv")
    ||> Core.Ranks.ofPrices
    |> Load.ok
    |> CopulaData.FromCore

let options = FitOptions(Families = Families.Classic, Criterion = Criterion.Bic)

printfn
    "| Largest cluster | Fill | Parameters | Log-likelihood | GIC | Graph's edges | Its log-likelihood | Its GIC |\n|--:|--:|--:|--:|--:|--:|--:|--:|"

let fits = [
    for limit in [ 10; 25; 100; 200 ] do
        for fill in [ 0; 1 ] do
            let fit = Vine.FitClusters(data, ClusterSelectOptions(MaxCluster = limit, Fill = fill), options)
            let vine, graph = fit.Vine.FitSummary, fit.Graph

            printf
                "| %d | %d | %.0f | %.0f | %.0f "
                graph.Components[0].Count
                fill
                fit.Vine.ParameterCount
                vine.LogLikelihood
                vine.Gic

            printfn "| %d | %.0f | %.0f |" graph.Edges.Count graph.LogLikelihood graph.Gic
            fit
]

Reports.Plots.VinesAndGraphs(fits).Save "sparse-path.html"
