module VineFunctional.Core.Tests.ParameterInferenceTests

open Expecto
open MathNet.Numerics.Statistics
open VineFunctional.Core
open VineFunctional.Testing

let private truth =
    let pairs = [| pair Family.Clayton [ 2.0 ]; pair Family.Gumbel [ 2.0 ]; pair Family.Frank [ 4.0 ] |]
    Vine.create (dVine 3) (fun edge -> pairs[edge.First + 2 * (edge.Tree - 1)])

let private ranked data = Ranks.ofValues [] (columnsOf data) |> ok

let private parametersOf vine =
    Vine.edges vine |> List.collect (snd >> _.Parameters >> List.ofArray) |> Array.ofList

[<Tests>]
let tests =
    testList "inference on parameters" [
        for joint, fromRanks in [ false, false; false, true; true, false; true, true ] do
            test $"standard errors match the spread over samples (joint: {joint}, from ranks: {fromRanks})" {
                let estimates, errors =
                    Array.init 150 (fun seed ->
                        let data = simulate (int64 seed) 500 truth |> (if fromRanks then ranked else id)
                        let fitted = ((if joint then Refit.joint else Refit.sequential) allCores truth data |> ok).Vine

                        let errors =
                            StandardErrors.ofVine allCores { Joint = joint; FromRanks = fromRanks } fitted data |> ok

                        parametersOf fitted, errors |> List.concat |> List.map Option.get |> Array.ofList)
                    |> Array.unzip

                for spread, error in Array.zip (Array.transpose estimates) (Array.transpose errors) do
                    close 0.17 "error over spread" 1.0 (Array.average error / Statistics.StandardDeviation spread)
            }

        test "a Gaussian pair's standard error is the textbook's, and one on a bound has none" {
            let vine = vineOfPair (pair Family.Gaussian [ 0.6 ])
            let data = simulate 1L 40_000 vine

            let error fromRanks model =
                StandardErrors.ofVine allCores { Joint = false; FromRanks = fromRanks } model data
                |> ok
                |> List.concat

            close 0.03 "known margins" 1.0 ((error false vine).Head.Value * 200.0 / (0.64 / sqrt 1.36))
            close 0.03 "ranks" 1.0 ((error true vine).Head.Value * 200.0 / 0.64)
            equal None (List.last (error true (vineOfPair (pair Family.Student [ 0.6; 50.0 ]))))
        }

        property
            "a refit finds the fit's parameters again, and joint estimation adds to its likelihood"
            10
            (Generators.vineWithData 3 4 200)
            (fun (_, data) ->
                let fitted = fit { FitOptions.defaults with Families = Family.classic } data

                close
                    1e-4
                    "sequential"
                    fitted.LogLikelihood
                    (Refit.sequential allCores fitted.Vine data |> ok).LogLikelihood

                Expect.isGreaterThan
                    (Refit.joint allCores fitted.Vine data |> ok).LogLikelihood
                    (fitted.LogLikelihood - 1e-8)
                    "joint")

        test "Vuong's and Clarke's tests follow their definitions" {
            let data, other = simulate 2L 40 truth, Vine.truncate 1 truth |> ok
            let gains = Array.map2 (fun a b -> a - b - 1.0 / 40.0) (logDensities truth data) (logDensities other data)
            let vuong = LikelihoodRatio.vuong allCores Correction.Aic truth other data |> ok
            close 1e-12 "z" (sqrt 40.0 * Array.average gains / Statistics.StandardDeviation gains) vuong.Statistic
            close 1e-12 "p" (MathNet.Numerics.SpecialFunctions.Erfc(abs vuong.Statistic / sqrt 2.0)) vuong.PValue
            let wins = gains |> Array.filter (fun gain -> gain > 0.0) |> Array.length

            let tail =
                [ max wins (40 - wins) .. 40 ]
                |> List.sumBy (fun k -> MathNet.Numerics.Distributions.Binomial.PMF(0.5, 40, k))

            let clarke = LikelihoodRatio.clarke allCores Correction.Aic truth other data |> ok
            allClose 1e-10 "Clarke" [| float wins - 20.0; 2.0 * tail |] [| clarke.Statistic; clarke.PValue |]

            equal 1.0 (LikelihoodRatio.vuong allCores Correction.None truth truth data |> ok).PValue
        }

        test "the goodness-of-fit test keeps its level, and rejects a Gaussian vine for heavy tails" {
            let pValue seed model data =
                let fitted = (Refit.sequential allCores model data |> ok).Vine

                (GoodnessOfFit.test allCores { GoodnessOfFit.defaults with Replicates = 39; Seed = seed } fitted data
                 |> ok)
                    .PValue

            let underNull =
                Array.init 40 (fun seed -> simulate (int64 seed) 150 truth |> ranked |> pValue (int64 seed) truth)

            Expect.isLessThan (unevenness underNull) 1.8 "uniform p-values"
            let heavy = Vine.create (dVine 3) (fun _ -> pair Family.Student [ 0.4; 3.0 ])
            equal 0.025 (pValue 0L (Vine.matchedGaussian heavy) (ranked (simulate 3L 1000 heavy)))
        }

        test "mBICv finds the truncation level, and a threshold that is no worse than none" {
            let data =
                Vine.create (Structure.truncatedDVine 2 [ 0..9 ] |> ok) (fun edge ->
                    pair Family.Frank [ 9.0 / float (edge.Tree * edge.Tree) ])
                |> simulate 4L 800

            let options = {
                FitOptions.defaults with
                    Families = Family.oneParameter
                    Criterion = Criterion.Mbicv
                    DependencePrior = 0.5
            }

            let truncated = Fit.vine allCores { options with ChooseTruncation = true } data |> ok
            equal 2 truncated.Vine.Structure.TreeCount

            let thresholded =
                Fit.vine allCores { options with ChooseTruncation = true; ChooseThreshold = true } data |> ok

            let threshold = thresholded.ChosenThreshold.Value
            Expect.isTrue (threshold > 0.03 && threshold < 0.25) $"threshold {threshold}"
            Expect.isLessThanOrEqual thresholded.Mbicv truncated.Mbicv "mBICv"
        }
    ]
