module VineFunctional.Core.Tests.TruncationTests

open Expecto
open VineFunctional.Core

let private gaussians = { FitOptions.defaults with Families = [ Family.Gaussian ] }
let private test99 = { ModelTest.defaults with Level = 0.01; Replicates = 99; MaxReplicates = Some 99 }

let private choose rule allLevels options data =
    Truncation.choose allCores { Rule = rule; Test = test99; AllLevels = allLevels } options data |> ok

let private truncatedAt trees =
    Vine.create (Structure.truncatedDVine trees [ 0..4 ] |> ok) (fun edge ->
        pair Family.Gaussian [ 0.6 / sqrt (float edge.Tree) ])

[<Tests>]
let tests =
    testList "inference: truncation and ranking" [
        for rule in
            [
                TruncationRule.Global
                TruncationRule.Sequential
                TruncationRule.Vuong
                TruncationRule.VuongAic
                TruncationRule.VuongBic
            ] do
            test $"{rule} finds the true level, with the vine that a truncated fit gives" {
                for trees, shape in [ 0, Shape.RVine; 1, Shape.RVine; 2, Shape.Given(dVine 5); 4, Shape.Given(dVine 5) ] do
                    let data, options = simulate 1L 700 (truncatedAt trees), { gaussians with Shape = shape }
                    let chosen = choose rule false options data
                    equal trees chosen.Level
                    equal (fit { options with Truncation = Some trees } data).Vine chosen.Vine
            }

        test "at the true level the p-values are uniform, though replicates keep the fitted trees" {
            let pValue seed =
                let test = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19; Seed = seed }

                let chosen =
                    simulate seed 100 (truncatedAt 1)
                    |> Truncation.choose allCores { Truncation.defaults with Test = test } {
                        gaussians with
                            Truncation = Some 2
                    }
                    |> ok

                chosen.Steps[1].PValue - 0.025

            Expect.isLessThan (unevenness (Array.map pValue [| 1L .. 50L |])) 1.7 "uniform"
        }

        test "going on to every level changes no step, and a limit on the trees is kept" {
            let data = simulate 3L 200 (truncatedAt 1)

            let summary (chosen: TruncationResult) = [
                for step in chosen.Steps -> step.Level, step.Distance, step.Bound
            ]

            let by allLevels =
                choose TruncationRule.Sequential allLevels { gaussians with Truncation = Some 3 } data

            let all, some = by true, by false
            equal (3, some.Level) (all.Steps.Length, all.Level)
            equal (summary some) (List.take 2 (summary all))
        }

        test "Vuong's steps are the gain in likelihood, and its corrections those of AIC and BIC" {
            let data = simulate 3L 200 (truncatedAt 1)
            let first rule = (choose rule false gaussians data).Steps.Head
            let plain = first TruncationRule.Vuong
            close 1e-9 "gain" ((fit { gaussians with Truncation = Some 1 } data).LogLikelihood / 200.0) plain.Distance
            close 1e-12 "AIC" (4.0 / 200.0) ((first TruncationRule.VuongAic).Bound - plain.Bound)
            close 1e-12 "BIC" (2.0 * log 200.0 / 200.0) ((first TruncationRule.VuongBic).Bound - plain.Bound)
        }

        test "models are ranked by their distance to independence, with the fit's own criteria" {
            let data = simulate 3L 300 (truncatedAt 4)
            let fits = [ for trees in [ 1; 4; 0 ] -> fit { gaussians with Truncation = Some trees } data ]
            let rank = ModelRanking.rank allCores Distance.defaults data
            let ranked = rank [ for own in fits -> own.Vine ] |> ok
            equal [ 1; 0; 2 ] [ for model in ranked -> model.Index ]

            for model in ranked do
                close 1e-9 "AIC" fits[model.Index].Aic model.Aic
                close 1e-9 "BIC" fits[model.Index].Bic model.Bic

            rank [] |> refused ErrorKind.InvalidOption [ "no models" ]

            rank [ fits[0].Vine; vineOfPair PairCopula.independence ]
            |> refused ErrorKind.Mismatch [ "model 2" ]
        }

        test "a t copula counts its nu once, also when it is truncated or read back, and a t vine counts each" {
            let correlation = Array.init 4 (fun i -> Array.init 4 (fun j -> pown 0.6 (abs (i - j))))
            let data = ClassicCopulas.student correlation 4.0 (dVine 4) |> ok |> simulate 1L 300
            let copula = ModelClass.fit allCores ModelClass.Student data |> ok
            let read = ModelFile.write (JointModel.ofVine copula) |> readVine |> ok
            let free = (fit { FitOptions.defaults with Families = [ Family.Student ] } data).Vine

            for vine, count in [ copula, 7.0; read, 7.0; Vine.truncate 2 copula |> ok, 6.0; free, 12.0 ] do
                let ranked = ModelRanking.rank allCores { Distance.defaults with MaxDraws = 4096 } data [ vine ] |> ok
                equal count ranked.Head.ParameterCount
                close 1e-9 "AIC" (2.0 * count - 2.0 * Array.sum (logDensities vine data)) ranked.Head.Aic
        }

        test "with the default families, the weak second tree of weak-second-tree.csv is kept" {
            let few = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }
            let options, data = { Truncation.defaults with Test = few }, Files.rankedCase "weak-second-tree"
            let chosen = Truncation.choose allCores options FitOptions.defaults data |> ok
            equal 2 chosen.Level
            Expect.isLessThan chosen.Steps[1].Bound 0.02 "the bound at level 1"
        }
    ]
