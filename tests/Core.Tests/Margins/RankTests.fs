module VineFunctional.Core.Tests.RankTests

open System
open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private tauByDefinition (x: float[]) (y: float[]) =
    let mutable surplus = 0L
    let mutable untiedX = 0L
    let mutable untiedY = 0L

    for i in 1 .. x.Length - 1 do
        for j in 0 .. i - 1 do
            let a, b = compare x[i] x[j], compare y[i] y[j]
            surplus <- surplus + int64 (a * b)
            untiedX <- untiedX + int64 (a * a)
            untiedY <- untiedY + int64 (b * b)

    float surplus / sqrt (float untiedX * float untiedY)

/// Two dependent columns, each rounded to its own number of values, and neither constant.
let private tied low high =
    gen {
        let! rows = Gen.choose (low, high)

        let! data =
            Gen.map2 (fun copula seed -> simulate seed rows (vineOfPair copula)) Generators.anyPair Generators.seed

        let! first, second = Gen.two (Gen.elements [ 2.0; 7.0; 300.0; 1e9 ])

        let rounded steps column =
            data.Column column |> Array.map (fun u -> floor (u * steps)) |> Array.append [| -1.0 |]

        return rounded first 0, rounded second 1
    }

let private ranksByDefinition (values: float[]) =
    let count holds = values |> Array.filter holds |> Array.length |> float

    values
    |> Array.map (fun x -> (count (fun y -> y < x) + 0.5 * (count ((=) x) + 1.0)) / (count Double.IsFinite + 1.0))

[<Tests>]
let tests =
    testList "ranks" [
        test "a long column is in the order of a plain sort, however it is spread" {
            let draws = (uniforms 3L 40_000 2).Column 0

            for shape in
                [ id; (fun u -> tan (Math.PI * u)); (fun u -> floor (7.0 * u)); (fun u -> 1e308 * (2.0 * u - 1.0)) ] do
                let values = Array.map shape draws
                let expected = Array.init values.Length id |> Array.sortBy (fun row -> values[row], row)
                Expect.isTrue ((Ranking.create values).Order = expected) "the order"
        }

        for low, high, count in [ 1, 140, 300; 1020, 1030, 12; 16384, 16500, 1 ] do
            property $"tau-b equals its definition from {low} rows" count (tied low high) (fun (x, y) ->
                close 1e-14 "tau" (tauByDefinition x y) (Concordance.kendallTau x y |> ok))

        property "Spearman's rho is the correlation of average ranks" 100 (tied 1 100) (fun (x, y) ->
            let expected = MathNet.Numerics.Statistics.Correlation.Pearson(ranksByDefinition x, ranksByDefinition y)
            close 1e-12 "rho" expected (Concordance.spearmanRho x y |> ok))

        property
            "missing values stay missing, and ranks count the rest"
            200
            (Gen.listOf (Gen.elements [ nan; -0.0; 0.0; 1.0; 2.5 ]))
        <| fun drawn ->
            let values = Array.ofList (drawn @ [ nan; 7.0; 8.0 ])
            let ranks = (Ranks.ofValues [] [ values ] |> ok).Column 0
            equal (Array.map Double.IsNaN values) (Array.map Double.IsNaN ranks)
            equal (values |> Array.filter Double.IsFinite |> ranksByDefinition) (Array.filter Double.IsFinite ranks)

        test "prices become ranks of returns" {
            equal [| 0.75; 0.25; 0.5 |] ((Ranks.ofPrices [] [ [| 1.0; 3.0; 2.0; 4.0 |] ] |> ok).Column 0)
        }

        test "the independence test has uniform p-values under independence" {
            let pValue seed =
                let data = uniforms seed 200 2
                Concordance.independencePValue (data.Column 0) (data.Column 1) |> ok

            Expect.isLessThan (unevenness (Array.init 1000 (int64 >> pValue))) 2.3 "uniform"
        }

        test "unusable tables are refused with the cause" {
            let bad = refused ErrorKind.InvalidData
            let rank = Ranks.ofValues [ "a"; "b" ]
            rank [ [| 1.0; 2.0 |]; [| 3.0; 3.0 |] ] |> bad [ "'b'"; "constant" ]
            rank [ [| 1.0 |]; [| 3.0 |] ] |> bad [ "one row" ]
            rank [ [||]; [||] ] |> bad [ "no rows" ]
            rank [ [| 1.0; 2.0 |]; [| nan; nan |] ] |> bad [ "'b'"; "no values" ]
            rank [ [| 1.0; 2.0 |]; [| 3.0 |] ] |> bad [ "'b'"; "1 rows" ]
            rank [ [| 1.0; infinity |]; [| 3.0; 4.0 |] ] |> bad [ "'a'"; "row 2" ]
            Ranks.ofValues [ "a"; "a" ] [ [| 1.0 |]; [| 2.0 |] ] |> bad [ "both named" ]
            Ranks.ofPrices [] [ [| 1.0; 0.0; 2.0 |] ] |> bad [ "row 2"; "positive" ]
            CopulaData.ofUniform [] [ [| 0.5; 1.5 |] ] |> bad [ "row 2"; "1.5" ]
        }
    ]
