// Simulated series whose true models are known. With the argument "write" it makes the two sample tables.
// dotnet fsi samples/series.fsx write
#load "load.fsx"

open System
open System.IO
open VineFunctional.Core
open Load

let private uniforms (seed: int) (rows: int) (vine: Vine) : float[][] =
    let data = Simulation.sample run { Simulation.defaults with Seed = int64 seed } rows vine |> ok
    Array.init vine.Dimension data.Column

let private chain (names: string list) (first: PairCopula) : Vine =
    Vine.create (Structure.dVine [ 0 .. names.Length - 1 ] |> ok) (fun edge ->
        if edge.Given.IsEmpty then first else PairCopula.independence)
    |> Vine.withNames names
    |> ok

/// The copula of each day's new runoff at two gauges.
let runoff: Vine = chain [ "upper"; "lower" ] (PairCopula.create Family.Gumbel Rotation.None [ 2.0 ] |> ok)

/// The runoff that has this probability of not being passed: generalised Pareto with shape 0.1.
let runoffAt (u: float) : float = 100.0 + 2000.0 * ((1.0 - u) ** -0.1 - 1.0)

/// A day's flow is its runoff, or nine tenths of the last flow if that is more. So floods last for days, while a
/// year's largest flow is its largest runoff, but for what the year before leaves.
let flows (seed: int) (days: int) : float[][] =
    uniforms seed days runoff
    |> Array.map (Array.scan (fun last u -> max (0.9 * last) (runoffAt u)) 0.0 >> Array.tail)

/// GJR-GARCH returns with t innovations, joined by survival Gumbel pairs.
let private prices (days: int) : float[][] =
    let step (price: float, variance: float) (u: float) : float * float =
        let error = sqrt (variance * 4.0 / 6.0) * MathNet.Numerics.Distributions.StudentT.InvCDF(0.0, 1.0, 6.0, u)
        price * exp (3e-4 + error), 5e-6 + (if error < 0.0 then 0.13 else 0.03) * error * error + 0.89 * variance

    chain [ "bank"; "insurer"; "miner"; "newcomer" ] (PairCopula.create Family.Gumbel Rotation.By180 [ 1.7 ] |> ok)
    |> uniforms 1 days
    |> Array.map (Array.scan step (100.0, 1.7e-4) >> Array.tail >> Array.map fst)

let private write (name: string) (header: string) (dates: DateOnly seq) (cells: int -> string list) (rows: int) : unit =
    let lines =
        dates
        |> Seq.take rows
        |> Seq.mapi (fun row date -> String.concat "," (date.ToString "O" :: cells row))

    File.WriteAllText(Path.Combine(__SOURCE_DIRECTORY__, name), String.concat "\n" [ header; yield! lines; "" ])

if Array.tryItem 1 fsi.CommandLineArgs = Some "write" then
    let days (year: int) : DateOnly seq = Seq.initInfinite (DateOnly(year, 1, 1).AddDays)

    let weekdays =
        days 2020
        |> Seq.filter (fun day -> day.DayOfWeek <> DayOfWeek.Saturday && day.DayOfWeek <> DayOfWeek.Sunday)

    let quotes, gauges = prices 1000, flows 1 7305

    // The miner's market has holidays of its own, and the newcomer is listed late.
    let quote (row: int) (stock: int) : string =
        if (stock = 2 && row % 47 = 20) || (stock = 3 && row < 250) then
            ""
        else
            $"%.3f{quotes[stock][row]}"

    write "simulated-prices.csv" "date,bank,insurer,miner,newcomer" weekdays (fun row -> List.init 4 (quote row)) 1000

    write
        "simulated-flows.csv"
        "date,upper,lower"
        (days 2000)
        (fun row -> [ for own in gauges -> $"%.1f{own[row]}" ])
        7305
