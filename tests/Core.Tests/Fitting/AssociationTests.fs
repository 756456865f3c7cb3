/// Hoeffding's D and Chatterjee's xi against their definitions, and as edge weights.
module VineFunctional.Core.Tests.AssociationTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core

let private ones (x: float[]) = Array.create x.Length 1.0
let private hoeffding weights x y = Association.hoeffding weights (Ranking.create x) (Ranking.create y)

/// Hollander and Wolfe's sums, with every pair of rows compared.
let private hoeffdingByPairs (x: float[]) (y: float[]) =
    let n = float x.Length
    let below (a: float) b = 0.5 + 0.5 * float (compare b a)
    let over i count = [ 0 .. x.Length - 1 ] |> List.except [ i ] |> List.sumBy count

    let terms = [
        for i in 0 .. x.Length - 1 do
            let r, s = 1.0 + over i (fun j -> below x[j] x[i]), 1.0 + over i (fun j -> below y[j] y[i])
            let q = over i (fun j -> below x[j] x[i] * below y[j] y[i])

            (n - 2.0) * (n - 3.0) * q * (q - 1.0) + (r - 1.0) * (r - 2.0) * (s - 1.0) * (s - 2.0)
            - 2.0 * (n - 2.0) * (r - 2.0) * (s - 2.0) * q
    ]

    30.0 * List.sum terms / (n * (n - 1.0) * (n - 2.0) * (n - 3.0) * (n - 4.0))

let private tiedRows =
    Gen.arrayOfLength 25 (Gen.three (Gen.choose (1, 9) |> Gen.map float)) |> Gen.map Array.unzip3

[<Tests>]
let tests =
    testList "association" [
        property
            "Hoeffding's D is its definition, with ties and with weights as repeated rows"
            20
            tiedRows
            (fun (x, y, counts) ->
                let repeated (column: float[]) = Array.map2 (int >> Array.create) counts column |> Array.concat
                close 1e-12 "D" (hoeffdingByPairs x y) (hoeffding (ones x) x y)
                close 1e-12 "weighted D" (hoeffdingByPairs (repeated x) (repeated y)) (hoeffding counts x y))

        test "a monotone relation has D = 1 and xi = (n - 2) / (n + 1)" {
            let x = Array.init 40 float
            let y = Array.map (fun value -> -exp value) x
            close 1e-12 "D" 1.0 (hoeffding (ones x) x y)
            close 1e-12 "xi" (38.0 / 41.0) (Association.chatterjee (ones x) (Ranking.create x) (Ranking.create y))
        }

        test "xi does not take a table's order for dependence" {
            let x, y = (uniforms 1L 2000 1).Column 0 |> Array.map round, Array.init 2000 float
            close 0.06 "xi" 0.0 (Association.chatterjee (ones x) (Ranking.create x) (Ranking.create y))
        }

        test "both find a U-shaped relation that tau misses" {
            let noise = columnsOf (uniforms 2L 600 3)
            let shaped = Array.map2 (fun x e -> pown (x - 0.5) 2 + 0.03 * e) noise[0] noise[1]
            let linked = Array.map3 (fun x y e -> 0.4 * x + y + e) noise[0] shaped noise[2]
            let data = Ranks.ofValues [] [ noise[0]; shaped; linked ] |> ok

            let joins weight =
                (fit { FitOptions.defaults with EdgeWeight = weight; Truncation = Some 1 } data).Vine.Structure
                |> Structure.edges
                |> List.exists (fun edge -> edge.First + edge.Second = 1)

            equal [ false; true; true ] (List.map joins [ EdgeWeight.Tau; EdgeWeight.Hoeffding; EdgeWeight.Chatterjee ])
        }
    ]
