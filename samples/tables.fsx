// Makes the manual's simulated tables of storms, policies, minerals, a trial, a market and claims.
// dotnet fsi samples/tables.fsx
#load "load.fsx"

open System
open System.IO
open MathNet.Numerics.Distributions
open VineFunctional.Core
open Load

let write (name: string) (header: string) (lines: string seq) : unit =
    let path = Path.Combine(__SOURCE_DIRECTORY__, $"simulated-{name}.csv")
    File.WriteAllText(path, String.concat "\n" [ header; yield! lines; "" ])

let pair (family: Family) (tau: float) : PairCopula = PairCopula.ofTau family Rotation.None tau |> ok

/// A D-vine with these pairs, each given by its two variables, the lesser first. All others are independent.
let dVine (dimension: int) (pairs: ((int * int) * PairCopula) list) : Vine =
    Vine.create (Structure.dVine [ 0 .. dimension - 1 ] |> ok) (fun edge ->
        Map pairs
        |> Map.tryFind (min edge.First edge.Second, max edge.First edge.Second)
        |> Option.defaultValue PairCopula.independence)

let draw (seed: int) (rows: int) (vine: Vine) : float[][] =
    let data = Simulation.sample run { Simulation.defaults with Seed = int64 seed } rows vine |> ok
    Array.init rows (fun row -> Array.init vine.Dimension (fun column -> data[row, column]))

let normal (u: float) : float = Normal.InvCDF(0.0, 1.0, u)

/// Rain in mm, wind in m/s, and waves and surge in m. The Gumbel pairs make their highs come together.
let storms () : unit =
    dVine 4 [
        (0, 1), pair Family.Frank 0.35
        (1, 2), pair Family.Gumbel 0.6
        (2, 3), pair Family.Gumbel 0.5
        (0, 2), pair Family.Gaussian -0.15
        (1, 3), pair Family.Frank 0.1
    ]
    |> draw 101 1000
    |> Seq.map (fun u ->
        let rain, wind = Gamma.InvCDF(2.0, 0.1, u[0]), 20.0 * (-log(1.0 - u[1])) ** (1.0 / 3.5)
        let waves, surge = LogNormal.InvCDF(1.0, 0.45, u[2]), Gamma.InvCDF(4.0, 5.0, u[3])
        $"%.2f{rain},%.2f{wind},%.3f{waves},%.3f{surge}")
    |> write "storms" "rain,wind,waves,surge"

/// Text, whole numbers, a count, an amount that is 0 without a claim, and a value that every 25th row lacks.
let policies () : unit =
    dVine 5 [
        (0, 1), pair Family.Gaussian 0.3
        (1, 2), pair Family.Frank 0.35
        (2, 3), pair Family.Gaussian -0.3
        (3, 4), pair Family.Gaussian 0.2
    ]
    |> draw 102 500
    |> Seq.mapi (fun row u ->
        let region = Array.item (int (3.0 * u[0])) [| "north"; "south"; "east" |]
        let value = if row % 25 = 2 then "" else $"%.0f{LogNormal.InvCDF(9.8, 0.5, u[1])}"
        let age = 18.0 + Gamma.InvCDF(5.0, 0.2, u[2])
        let claims = Seq.initInfinite id |> Seq.find (fun count -> Poisson.CDF(0.5, float count) >= u[3])
        let amount = float claims * LogNormal.InvCDF(7.0, 0.8, u[4])
        $"{region},{value},%.0f{age},{claims},%.2f{amount}")
    |> write "policies" "region,value,age,claims,amount"

/// Given nickel, the tau of iron and copper falls from 0.5 to -0.3 as nickel rises.
let minerals () : unit =
    let varying = {
        Shape = pair Family.Gaussian 0.1
        NegativeRotation = Rotation.None
        Variables = [ 1 ]
        Tau = fun u -> 0.5 - 0.8 * u[0]
    }

    dVine 3 [ (0, 1), pair Family.Gaussian 0.55; (1, 2), pair Family.Gaussian 0.55 ]
    |> NonSimplified.withPair (0, 2) 1e-6 varying
    |> ok
    |> draw 103 400
    |> Seq.map (Array.map (fun u -> $"%.3f{LogNormal.InvCDF(3.0, 0.4, u)}") >> String.concat ",")
    |> write "minerals" "iron,nickel,copper"

/// 150 patients at months 0, 3, 6 and 9. The drug adds 0.4 a month to the score, and a low score makes leaving likelier.
let trial () : unit =
    let random = Random 4

    let visits (patient: int) (u: float[]) : string list =
        let arm, gain = if patient % 2 = 0 then "control", 0.2 else "drug", 0.6

        let rec from (visit: int) : string list =
            let month, noise = 3 * visit, normal u[visit]
            let stays = visit < 3 && random.NextDouble() > 1.0 / (1.0 + exp (2.6 + noise))
            let line = $"{patient + 1},{arm},{month},%.2f{50.0 + gain * float month + 5.0 * noise}"
            line :: (if stays then from (visit + 1) else [])

        from 0

    dVine 4 [ for visit in 0..2 -> (visit, visit + 1), pair Family.Clayton 0.55 ]
    |> draw 104 150
    |> Array.mapi visits
    |> Seq.concat
    |> write "trial" "patient,arm,month,score"

/// The prices of 24 stocks in four sectors, whose returns share a market factor and their sector's.
let market () : unit =
    let random, sectors = Random 5, [ "bank"; "mine"; "shop"; "tech" ]
    let shock () : float = StudentT.InvCDF(0.0, 1.0, 5.0, random.NextDouble())

    let next (prices: float[]) (_: int) : float[] =
        let market, own = shock (), Array.init sectors.Length (fun _ -> shock ())

        prices
        |> Array.mapi (fun stock price -> price * exp (0.004 * market + 0.008 * own[stock / 6] + 0.007 * shock ()))

    let names = List.allPairs sectors [ 1..6 ] |> List.map (fun (sector, number) -> $"{sector}{number}")

    List.scan next (Array.create names.Length 100.0) [ 1..300 ]
    |> List.mapi (fun day prices ->
        let date = DateOnly(2024, 1, 1).AddDays(day).ToString "O"
        String.concat "," (date :: [ for price in prices -> $"%.3f{price}" ]))
    |> write "market" (String.concat "," ("date" :: names))

/// Lomax losses and expenses. A loss is paid only up to its policy's limit.
let claims () : unit =
    let lomax (scale: float) (shape: float) (u: float) : float = ceil (scale * ((1.0 - u) ** (-1.0 / shape) - 1.0))

    dVine 2 [ ((0, 1), pair Family.Gumbel 0.35) ]
    |> draw 106 1500
    |> Seq.mapi (fun row u ->
        let loss, limit = lomax 30_000.0 1.6 u[0], [| 50_000.0; 100_000.0; 250_000.0 |].[row % 3]
        $"%.0f{min loss limit},%.0f{lomax 15_000.0 2.5 u[1]},{if loss > limit then 1 else 0}")
    |> write "claims" "loss,expenses,capped"

storms ()
policies ()
minerals ()
trial ()
market ()
claims ()
