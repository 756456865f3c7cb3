/// The nonparametric pair copula and its estimator.
module VineFunctional.Core.Tests.TllTests

open System
open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private options = { FitOptions.defaults with Families = [ Family.Tll ] }
let private onlyPair (vine: Vine) = snd (Vine.edges vine).Head
let private estimate data = onlyPair (fit options data).Vine
let private skewed = rotated Family.Tawn 90 [ 0.4; 1.0; 3.0 ]
let private fitted = lazy (estimate (simulate 1L 2000 (vineOfPair skewed)))
let private point = Gen.two (Generators.between 0.0 1.0)

/// The density 1 + a (1 - 2u)(1 - 2v) of Farlie, Gumbel and Morgenstern is bilinear, so a grid holds it exactly.
let private morgenstern a =
    let knots = GridKnots(12).Values

    pair
        Family.Tll
        (3.0
         :: [
             for v in knots do
                 for u in knots -> 1.0 + a * (1.0 - 2.0 * u) * (1.0 - 2.0 * v)
         ])

let private meanLogDensity copula data = Array.average (logDensities (vineOfPair copula) data)

[<Tests>]
let tests =
    testList "tll" [
        property "a bilinear density has its closed forms" 200 point (fun (u, v) ->
            let copula = morgenstern 0.9

            close
                1e-13
                "density"
                (log (1.0 + 0.9 * (1.0 - 2.0 * u) * (1.0 - 2.0 * v)))
                (at PairValues.logDensity copula u v)

            close 1e-13 "C" (u * v * (1.0 + 0.9 * (1.0 - u) * (1.0 - v))) (at PairValues.cdf copula u v)
            close 1e-13 "h" (v * (1.0 + 0.9 * (1.0 - 2.0 * u) * (1.0 - v))) (at PairValues.h1 copula u v)
            close 1e-13 "tau" 0.2 copula.Tau)

        property "h is C's slope, has its inverse, and follows a swap and a reflection" 200 point (fun (u, v) ->
            let copula = fitted.Value
            let cdf, h1, h2 = at PairValues.cdf copula, at PairValues.h1 copula u v, at PairValues.h2 copula u v
            close 1e-5 "h1" ((cdf (u + 1e-8) v - cdf (u - 1e-8) v) / 2e-8) h1
            close 1e-5 "h2" ((cdf u (v + 1e-8) - cdf u (v - 1e-8)) / 2e-8) h2
            close 1e-9 "inverse h1" v (at PairValues.inverseH1 copula u h1)
            close 1e-9 "inverse h2" u (at PairValues.inverseH2 copula h2 v)
            close 1e-14 "swap" h2 (at PairValues.h1 (PairCopula.swap copula) v u)

            close
                1e-10
                "survival"
                (1.0 - u - v + cdf u v)
                (at PairValues.cdf (PairPartials.survival copula) (1.0 - u) (1.0 - v)))

        test "the ends and the far tails keep their digits" {
            let ends = [ 0.0; 5e-324; 1e-200; 1e-12; 0.5; 1.0 - 1e-16; 1.0 ]

            for copula in [ fitted.Value; morgenstern 1.0 ] do
                for u, v in List.allPairs ends ends do
                    Expect.isTrue (Double.IsFinite(at PairValues.logDensity copula u v)) "density"

                    for formula in
                        [ PairValues.cdf; PairValues.h1; PairValues.h2; PairValues.inverseH1; PairValues.inverseH2 ] do
                        let value = at formula copula u v
                        Expect.isTrue (value >= 0.0 && value <= 1.0) $"{value} at {u}, {v}"

            close 1e-12 "h" 1.45 (1e200 * at PairValues.h1 (morgenstern 0.9) 0.25 1e-200)
            close 1e-12 "inverse" 1.0 (1e200 * at PairValues.inverseH1 (morgenstern 0.9) 0.25 1.45e-200)
        }

        test "a fit is close to the truth on new rows" {
            for truth in [ skewed; pair Family.Gaussian [ 0.9 ]; pair Family.Clayton [ 2.0 ]; PairCopula.independence ] do
                let copula, fresh = estimate (simulate 2L 2000 (vineOfPair truth)), simulate 3L 20000 (vineOfPair truth)
                close 0.04 $"KL from {truth}" (meanLogDensity truth fresh) (meanLogDensity copula fresh)
                close 0.04 "tau" truth.Tau copula.Tau
                close 1e-9 "uniform margins" 0.3 (at PairValues.cdf copula (1.0 - 1e-12) 0.3)
        }

        test "among all families it wins on a parabola, and loses on a Gaussian pair" {
            let all = { options with Families = Family.all; Criterion = Criterion.Bic }
            let noise = uniforms 4L 1000 2
            let bent = Array.map2 (fun x e -> (x - 0.5) ** 2.0 + 0.1 * e) (noise.Column 0) (noise.Column 1)
            equal Family.Tll (onlyPair (fit all (Ranks.ofValues [] [ noise.Column 0; bent ] |> ok)).Vine).Family

            equal
                Family.Gaussian
                (onlyPair (fit all (simulate 4L 1000 (vineOfPair (pair Family.Gaussian [ 0.6 ])))).Vine).Family
        }

        test "weights equal repeated rows, and a gap drops its row" {
            let columns = columnsOf (simulate 5L 200 (vineOfPair skewed))

            let weighted =
                unnamed columns
                |> CopulaData.withWeights [ for row in 0..199 -> if row < 50 then 2.0 else 1.0 ]
                |> ok

            let repeated = unnamed [ for column in columns -> Array.append column column[..49] ]
            allClose 1e-8 "weights" (estimate repeated).Parameters (estimate weighted).Parameters
            let gapped = unnamed [ Array.append columns[0] [| nan |]; Array.append columns[1] [| 0.5 |] ]
            allClose 1e-8 "gap" (estimate (unnamed columns)).Parameters (estimate gapped).Parameters
        }

        test "a fit to discrete data reaches the likelihood of the truth" {
            for discrete in [ [ 0 ]; [ 0; 1 ] ] do
                let coarse variable (column: float[]) =
                    if List.contains variable discrete then
                        Array.map (fun u -> floor (4.0 * u)) column
                    else
                        column

                let raw = columnsOf (simulate 6L 3000 (vineOfPair skewed)) |> Array.mapi coarse
                let data = Ranks.ofValuesWith { Ranks.defaults with Discrete = discrete } [] raw |> ok
                close 0.02 "likelihood" (meanLogDensity skewed data) (meanLogDensity (estimate data) data)
        }

        test "two rows, and rows all but on a line, give a copula" {
            let line = [| for row in 1..300 -> float row / 301.0 |]

            let near = Array.append [| line[1]; line[0] |] line[2..]

            for columns in [ [ [| 0.3; 0.6 |]; [| 0.6; 0.3 |] ]; [ line; near ]; [ line; Array.rev near ] ] do
                let copula = estimate (unnamed columns)
                equal copula (PairCopula.create Family.Tll Rotation.None copula.Parameters |> ok)
                close 1e-4 "margin" 0.3 (at PairValues.cdf copula (1.0 - 1e-12) 0.3)
        }

        test "a vine with a tll pair is stored, refitted and given standard errors" {
            let vine =
                Vine.create (dVine 3) (fun edge ->
                    if edge.Tree = 1 && edge.First = 0 then fitted.Value else pair Family.Frank [ 3.0 ])

            let data = simulate 7L 500 vine
            equal vine (readVine (writeVine vine) |> ok)

            allClose
                1e-9
                "inverse"
                (cellsOf data)
                (Evaluation.rosenblatt allCores vine data
                 |> Result.bind (Evaluation.inverseRosenblatt allCores vine)
                 |> ok
                 |> cellsOf)

            equal fitted.Value (onlyPair (Refit.joint allCores vine data |> ok).Vine)
            let refitted = onlyPair (Refit.sequential allCores vine data |> ok).Vine
            allClose 1e-8 "refit" (estimate (unnamed (columnsOf data).[..1])).Parameters refitted.Parameters
            let errors = StandardErrors.ofVine allCores StandardErrors.defaults vine data |> ok
            equal [ false; true; true ] (List.map (List.exists Option.isSome) errors)
        }

        test "numbers that are no copula density are refused" {
            let create = PairCopula.create Family.Tll Rotation.None
            create [ 1.0; 1.0 ] |> refused ErrorKind.InvalidParameter [ "square grid" ]
            create (List.replicate 9 1.0 @ [ -1.0 ]) |> refused ErrorKind.InvalidParameter [ "at least 0" ]
            create (List.replicate 10 5.0) |> refused ErrorKind.InvalidParameter [ "integrates to 5" ]
        }
    ]
