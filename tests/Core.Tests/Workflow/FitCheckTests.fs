/// The checks of a fit, against closed forms and their own definitions.
module VineFunctional.Core.Tests.FitCheckTests

open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private vineOf family parameter = Vine.create (dVine 2) (fun _ -> pair family [ parameter ])
let private checksOf vine data = FitChecks.ofData allCores (Mixture.ofVine vine) data |> ok

[<Tests>]
let tests =
    testList "fit checks" [
        test "the expected tau and tails are those of the Clayton copula" {
            let clayton = vineOf Family.Clayton 2.0
            let found = checksOf clayton (simulate 1L 500 clayton)
            let diagonal level = 1.0 / sqrt (2.0 / (level * level) - 1.0)
            close 0.015 "tau" 0.5 found.Taus.Head.Expected
            close 0.006 "low" (diagonal 0.1) found.LowerTails.Head.Expected
            close 0.004 "high" (diagonal 0.9 - 0.8) found.UpperTails.Head.Expected
        }

        test "residuals under independence keep a Gaussian copula's correlation" {
            let gaussian = vineOf Family.Gaussian 0.6
            let found = checksOf (Vine.matchedIndependence gaussian) (simulate 2L 10_000 gaussian)
            let left = found.ResidualCorrelations.Head
            close 0.02 "correlation" 0.6 left.Observed
            close 1e-6 "limit" (2.575829 / 100.0) left.Upper
            Expect.isTrue (left.IsFar && found.Taus.Head.IsFar) "marked"
        }

        test "the true model is seldom marked" {
            let truth = vineOf Family.Gumbel 1.5

            let all = [
                for seed in 1L .. 40L do
                    let found = checksOf truth (simulate seed 300 truth)
                    yield! found.Taus @ found.LowerTails @ found.UpperTails
                    yield! found.ResidualMeans @ found.ResidualDeviations @ found.ResidualCorrelations
            ]

            equal 320 all.Length
            Expect.isLessThan (all |> List.filter _.IsFar).Length 7 "marks"
        }

        test "a margin's gap is Kolmogorov's distance from the fitted normal distribution" {
            let columns =
                simulate 3L 400 (vineOf Family.Frank 3.0) |> columnsOf |> Array.map (Array.map (fun u -> -log u))

            let options = { ModelFit.defaults with MarginKind = MarginKind.Normal }
            let fit = RawTable.ofColumns [ "a"; "b" ] columns |> ok |> ModelFit.ofTable allCores options |> ok
            let mean = Array.average columns[0]
            let deviation = sqrt (columns[0] |> Array.averageBy (fun x -> (x - mean) ** 2.0))

            let distance =
                Array.sort columns[0]
                |> Array.mapi (fun place x ->
                    let level = Normal.CDF(mean, deviation, x)
                    max (level - float place / 400.0) (float (place + 1) / 400.0 - level))
                |> Array.max

            let found = FitChecks.ofFit allCores fit
            close 1e-3 "gap" distance found.Margins.Head.Observed
            // The tables give 1.7308 for a level of 0.5%.
            close 1e-4 "limit" (1.7308 / 20.0) found.Margins.Head.Upper
            Expect.isTrue found.Margins.Head.IsFar "marked"
            equal 5 found.HeldOut.Value.Folds
        }
    ]
