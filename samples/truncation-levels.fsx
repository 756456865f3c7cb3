// The levels that each rule chooses for a 20-variable t copula truncated at 10 (the thesis, section 3.6.2), fitted
// with t and independence pairs on its true D-vine. With `full`, the copula is not truncated and the fit chooses its trees.
// dotnet fsi samples/truncation-levels.fsx [repetitions] [full]
#load "load.fsx"

open VineFunctional.Core
open Load

let repetitions = countArgument 5
let isFull = Array.contains "full" fsi.CommandLineArgs
let structure = Structure.dVine [ 0..19 ] |> ok

let truth =
    ClassicCopulas.student (Correlation.random 20 1L |> ok) 3.0 structure
    |> Result.bind (Vine.truncate (if isFull then 19 else 10))
    |> ok

let fit = {
    FitOptions.defaults with
        Families = [ Family.Independence; Family.Student ]
        Shape = if isFull then Shape.RVine else Shape.Given structure
}

printfn "| Rule | Levels | Mean | Seconds a run |\n|---|---|---|---|"

for rule in
    [
        TruncationRule.Vuong
        TruncationRule.VuongAic
        TruncationRule.VuongBic
        TruncationRule.Sequential
        TruncationRule.Global
    ] do
    // One false rejection in a high tree moves the global rule far, so its mean needs more runs.
    let runs = if rule.IsGlobal && not isFull then 4 * repetitions else repetitions
    let clock = System.Diagnostics.Stopwatch.StartNew()

    let levels = [
        for seed in 1..runs do
            let data = Simulation.sample run { Simulation.defaults with Seed = seed } 2000 truth |> ok
            let test = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19; Seed = seed }
            (Truncation.choose run { Truncation.defaults with Rule = rule; Test = test } fit data |> ok).Level
    ]

    printfn
        "| %A | %s | %.1f | %.1f |"
        rule
        (levels |> List.map string |> String.concat ", ")
        (List.averageBy float levels)
        (clock.Elapsed.TotalSeconds / float runs)
