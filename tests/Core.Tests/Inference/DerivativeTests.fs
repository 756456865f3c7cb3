module VineFunctional.Core.Tests.DerivativeTests

open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

/// Every family once, with rotations, and two pairs on the edge of their domains.
let private pairs = [|
    rotated Family.Tawn 90 [ 0.4; 0.8; 2.0 ]
    pair Family.Student [ -0.5; 5.0 ]
    rotated Family.BB1 180 [ 0.5; 1.4 ]
    rotated Family.Clayton 270 [ 0.8 ]
    pair Family.Frank [ -3.0 ]
    pair Family.Gaussian [ 0.0 ]
    pair Family.BB7 [ 1.3; 0.4 ]
    PairCopula.independence
    pair Family.BB8 [ 2.0; 0.7 ]
    pair Family.Gumbel [ 1.0 ]
    rotated Family.Joe 90 [ 1.3 ]
    pair Family.BB6 [ 1.2; 1.1 ]
|]

let private vineOf (structure: Structure) (chosen: PairCopula[]) =
    let edges = Structure.edges structure
    Vine.create structure (fun edge -> chosen[List.findIndex ((=) edge) edges % chosen.Length])

/// The vine with each parameter in turn moved up by `step`, in the order of the derivatives.
let private moved (step: float) (vine: Vine) = [|
    for tree, row in Array.indexed vine.Pairs do
        for column, own in Array.indexed row do
            for index, value in Array.indexed own.Parameters do
                let other = PairCopula(own.Family, Array.updateAt index (value + step) own.Parameters, own.Rotation)
                Vine(None, vine.Structure, Array.updateAt tree (Array.updateAt column other row) vine.Pairs)
|]

[<Tests>]
let tests =
    testList "derivatives" [
        test "a Gaussian pair's have their closed forms" {
            for rho in [ -0.6; 0.0; 0.999 ] do
                let vine = vineOfPair (pair Family.Gaussian [ rho ])
                let data = simulate 1L 700 vine
                let normals = columnsOf data |> Array.map (Array.map (fun u -> Normal.InvCDF(0.0, 1.0, u)))
                let rest = 1.0 - rho * rho
                let top x y = rho * rest + (1.0 + rho * rho) * x * y - rho * (x * x + y * y)
                let slope x y = top x y / (rest * rest)

                let bend x y =
                    (1.0 - 3.0 * rho * rho + 2.0 * rho * x * y - x * x - y * y) / (rest * rest)
                    + 4.0 * rho * slope x y / rest

                let scores = Array.map2 slope normals[0] normals[1]
                allClose 1e-6 "scores" scores (Derivatives.scores allCores vine data |> ok |> Array.exactlyOne)
                allClose 1e-6 "gradient" [| Array.sum scores |] (Derivatives.gradient allCores vine data |> ok)
                let hessian = Derivatives.hessian allCores vine data |> ok
                close 1e-5 "Hessian" (Array.sum (Array.map2 bend normals[0] normals[1])) (hessian[0][0])
        }

        for seed in 1L .. 3L do
            test $"on a random structure they are the differences of the whole likelihood ({seed})" {
                let structure = StructureSpace.random 6 seed |> ok |> Structure.truncate (2 + int seed) |> ok
                let vine = vineOf structure pairs
                let data = simulate seed 60 vine
                let step, here = 1e-6, logDensities vine data

                for scores, near, far in
                    Array.zip3 (Derivatives.scores allCores vine data |> ok) (moved step vine) (moved (2.0 * step) vine) do
                    let expected =
                        (here, logDensities near data, logDensities far data)
                        |||> Array.map3 (fun a b c -> (4.0 * b - 3.0 * a - c) / (2.0 * step))

                    allClose 1e-5 "scores" expected scores
            }

        test "the Hessian is the likelihood's second differences" {
            let vine = vineOf (dVine 3) pairs
            let data, step = simulate 4L 200 vine, 1e-5
            let total own = Array.sum (logDensities own data)
            let hessian = Derivatives.hessian allCores vine data |> ok

            for line, up, down in Array.zip3 hessian (moved step vine) (moved -step vine) do
                let slopes own =
                    Array.map2 (fun a b -> (total a - total b) / 2e-3) (moved 1e-3 own) (moved -1e-3 own)

                allClose 2e-3 "a line" (Array.map2 (fun a b -> (a - b) / (2.0 * step)) (slopes up) (slopes down)) line
        }

        test "the Hessian holds near 0 of a parameter that a fit searches by its logarithm" {
            let at delta = vineOfPair (pair Family.BB8 [ 3.0; delta ])
            let data = simulate 6L 500 (at 0.3)

            for delta in [ 1e-4; 1e-3 ] do
                let total steps = Array.sum (logDensities (at (delta + steps * 2e-3)) data)
                let expected = (2.0 * total 0.0 - 5.0 * total 1.0 + 4.0 * total 2.0 - total 3.0) / 4e-6

                close
                    1e-3
                    "in delta"
                    expected
                    (Derivatives.hessian allCores (at delta) data |> ok |> Array.last |> Array.last)
        }

        test "a weight counts as repeated rows, and a gap is refused" {
            let vine = vineOf (dVine 3) pairs
            let columns = columnsOf (simulate 5L 20 vine)
            let gradient data = Derivatives.gradient allCores vine data
            let twice = columns |> Array.map (fun own -> Array.append own own[..0]) |> unnamed
            let weighted = unnamed columns |> CopulaData.withWeights (2.0 :: List.replicate 19 1.0) |> ok
            allClose 1e-12 "gradient" (ok (gradient twice)) (ok (gradient weighted))

            gradient (unnamed (Array.map (Array.updateAt 3 nan) columns))
            |> refused ErrorKind.InvalidData [ "is missing" ]
        }
    ]
