// Fits a vine to the daily changes in a table, and sets its tau for weekly and monthly maxima beside the observed one.
// dotnet fsi samples/block-maxima.fsx ../shared/data/danube-daily.csv
#load "load.fsx"

open VineFunctional.Core
open Load

if fsi.CommandLineArgs.Length <> 2 then
    eprintfn "Give one CSV file of daily values, oldest first, with two to six numeric columns."
    exit 2

let names, levels = readTable fsi.CommandLineArgs[1]
let changes = levels |> Array.map (Array.pairwise >> Array.map (fun (before, after) -> after - before))
let vine = (Fit.vine run FitOptions.defaults (Ranks.ofValues names changes |> ok) |> ok).Vine

/// The tau of two variables' maxima, when the days are taken in this order.
let observedTau (days: int[]) (block: int) (first: int, second: int) : float =
    let maxima (values: float[]) : float[] =
        Array.init (days.Length / block) (fun index ->
            Array.sub days (index * block) block |> Array.map (Array.get values) |> Array.max)

    Concordance.kendallTau (maxima changes[first]) (maxima changes[second]) |> ok

let inOrder = Array.init changes[0].Length id

// Shuffling the days keeps their dependence on each other within a day, and removes that between days.
let shuffles = List.init 50 (fun seed -> Array.randomShuffleWith (System.Random seed) inOrder)

printfn "| Pair | Days | Model | Observed | Observed, days shuffled |\n|---|---|---|---|---|"

for block in [ 1; 7; 30 ] do
    let extremes = BlockExtremes.ofVine Extreme.Maxima (float block) vine |> ok

    for pair in ExtremeSamples.kendallTaus run 0L 200_000 extremes |> ok do
        let first, second = pair.Variables
        let shuffled = shuffles |> List.averageBy (fun days -> observedTau days block pair.Variables)
        let observed = observedTau inOrder block pair.Variables
        printfn "| %s, %s | %d | %.2f | %.2f | %.2f |" names[first] names[second] block pair.Tau.Value observed shuffled
