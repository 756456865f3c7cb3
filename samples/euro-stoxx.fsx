// The papers' studies of the Euro Stoxx 50, on filtered returns of the same period. Needs ../shared/data.
// dotnet fsi samples/euro-stoxx.fsx distances | tests | truncation
#load "load.fsx"

open System
open System.Diagnostics
open VineFunctional.Core
open Load

/// The stocks with few gaps, on the days when all of them have a price.
let prices: (string * float[])[] =
    let kept =
        readTable (sharedData "eurostoxx50-prices.csv")
        ||> Array.zip
        |> Array.filter (snd >> Array.filter Double.IsNaN >> Array.length >> (>) 40)

    let days =
        [| 0 .. (snd kept[0]).Length - 1 |]
        |> Array.filter (fun day -> kept |> Array.forall (snd >> Array.item day >> Double.IsFinite))

    [| for name, column in kept -> name, Array.map (Array.get column) days |]

let filtered (columns: (string * float[]) seq) : CopulaData =
    (Filter.ofReturns run Filter.defaults (Seq.map fst columns) (Seq.map (snd >> returnsOf) columns)
     |> ok)
        .Data

let listedIn (exchange: string) : (string * float[])[] = prices |> Array.filter (fst >> _.EndsWith(exchange))

let timed (work: unit -> Result<'T, VineError>) : 'T * float =
    let clock = Stopwatch.StartNew()
    let found = ok (work ())
    found, clock.Elapsed.TotalSeconds

/// Table 3.5 of the thesis: from vines of more and more German stocks to their matched Gaussian vines.
let distances () : unit =
    let all = filtered (listedIn ".DE")
    printfn "| d | dKL | Seconds | kl | Seconds | Ratio |\n|---|---|---|---|---|---|"

    for d in 3..12 do
        let vine =
            (CopulaData.ofUniform [] (List.init d all.Column)
             |> Result.bind (Fit.vine run FitOptions.defaults)
             |> ok)
                .Vine

        let measured (measure: Measure) : Distance * float =
            timed (fun () ->
                Distance.between run { Distance.defaults with Measure = measure } vine (Vine.matchedGaussian vine))

        let (dkl, first), (kl, second) = measured Measure.Diagonal, measured Measure.KullbackLeibler
        printfn "| %d | %.3f | %.2f | %.3f | %.2f | %.2f |" d dkl.Value first kl.Value second (dkl.Value / kl.Value)

/// Section 3.2 of Killiches, Kraus and Czado. The data has no indices, so each is the geometric mean of an exchange's stocks.
let tests () : unit =
    let index (exchange: string) : float[] =
        listedIn exchange |> Array.map snd |> Array.transpose |> Array.map (Array.averageBy log >> exp)

    let data = filtered [ for exchange in [ "DE"; "MI"; "AS"; "MC" ] -> exchange, index ("." + exchange) ]
    let fit = { FitOptions.defaults with Families = Family.classic }
    printfn "Simplified against non-simplified: %O" (ModelTest.simplifying run ModelTest.defaults fit data |> ok)
    printfn "The t copula against a vine: %O" (ModelTest.student run ModelTest.defaults fit data |> ok)

/// Section 3.6.3 of the thesis.
let truncation () : unit =
    let data, fit = filtered prices, { FitOptions.defaults with Families = Family.classic }
    let test = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }
    printfn "| Rule | Level | Seconds |\n|---|---|---|"

    for rule in
        [
            TruncationRule.Vuong
            TruncationRule.VuongAic
            TruncationRule.VuongBic
            TruncationRule.Sequential
            TruncationRule.Global
        ] do
        let found, seconds =
            timed (fun () -> Truncation.choose run { Truncation.defaults with Rule = rule; Test = test } fit data)

        printfn "| %A | %d | %.0f |" rule found.Level seconds

printfn "%d stocks on %d days" prices.Length (snd prices[0]).Length

match Array.tryItem 1 fsi.CommandLineArgs with
| Some "distances" -> distances ()
| Some "tests" -> tests ()
| Some "truncation" -> truncation ()
| _ -> eprintfn "Name a study: distances, tests or truncation."
