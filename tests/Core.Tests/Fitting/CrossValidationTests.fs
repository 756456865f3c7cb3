module VineFunctional.Core.Tests.CrossValidationTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core

let private fitting options execution data = Fit.vine execution options data |> Result.map (_.Vine >> Mixture.ofVine)
let private validate options fitter data = CrossValidation.run allCores options fitter data |> ok
let private gaussianPairs = { FitOptions.defaults with Families = [ Family.Gaussian ] }
let private matrix = [ [ 1.0; 0.6; 0.3 ]; [ 0.6; 1.0; 0.5 ]; [ 0.3; 0.5; 1.0 ] ]

[<Tests>]
let tests =
    testList "cross-validation" [
        property
            "every row is held out once, and never trained on in that fold"
            20
            (Gen.two (Gen.choose (2, 9)))
            (fun (count, extra) ->
                let data = uniforms 1L (count + extra) 2

                for consecutive in [ false; true ] do
                    let folds = { Count = count; Consecutive = consecutive; Stream = RandomStream.ofSeed 3L }
                    let all = List.init count (fun fold -> Folds.take folds fold data)
                    let held = Array.concat [ for fold in all -> fold.HeldOut.Column 0 ]
                    equal (Array.sort (data.Column 0)) (Array.sort held)
                    Expect.isTrue (not consecutive || held = data.Column 0) "blocks follow time"

                    for fold in all do
                        equal (Array.except (fold.HeldOut.Column 0) (data.Column 0)) (fold.Training.Column 0))

        test "copies of a row stay in one fold, and heavy weights do not shrink the standard error" {
            let rows = uniforms 1L 80 3
            let copied = columnsOf rows |> Array.map (Array.replicate 4 >> Array.concat) |> unnamed
            let fold = Folds.take { Count = 5; Consecutive = false; Stream = RandomStream.ofSeed 0L } 0 copied
            equal 64 (Array.except (fold.Training.Column 0) (fold.HeldOut.Column 0) |> Array.length |> (*) 4)

            let vine = ClassicCopulas.gaussian matrix (dVine 3) |> ok

            let error data =
                (validate CrossValidation.defaults (fun _ _ -> Ok(Mixture.ofVine vine)) data).LogLikelihood.Error

            close 1e-12 "error" (error rows) (error (CopulaData.withWeights (Seq.replicate 80 100.0) rows |> ok))
        }

        test "a table of counts divides its observations, not its cells" {
            let counts = [ 4000.0; 900.0; 30.0; 5070.0 ]
            let cells = [ [| 0.0; 0.0; 1.0; 1.0 |]; [| 0.0; 1.0; 0.0; 1.0 |] ]
            let data = Ranks.ofValuesWith { Discrete = [ 0; 1 ]; Weights = Some counts } [] cells |> ok
            let folds = { Count = 4; Consecutive = false; Stream = RandomStream.ofSeed 0L }
            let held = List.init 4 (fun fold -> (Folds.take folds fold data).HeldOut.Weights.Value)
            equal (Array.ofList counts) (List.reduce (Array.map2 (+)) held)
            Expect.all held (fun weights -> abs (Array.sum weights - 2500.0) < 200.0) "a quarter each"
        }

        test "a fixed model gets the mean and the standard error of its rows" {
            let vine = vineOfPair (pair Family.Clayton [ 2.0 ])
            let data = simulate 1L 300 vine
            let found = (validate CrossValidation.defaults (fun _ _ -> Ok(Mixture.ofVine vine)) data).LogLikelihood
            let rows = logDensities vine data
            close 1e-12 "mean" (Array.average rows) found.Value
            close 1e-12 "error" (MathNet.Numerics.Statistics.Statistics.StandardDeviation rows / sqrt 300.0) found.Error
        }

        test "the Gaussian baseline meets its closed form, and the t baseline the true t copula" {
            let gaussian =
                validate
                    CrossValidation.defaults
                    (fitting gaussianPairs)
                    (simulate 2L 5000 (ClassicCopulas.gaussian matrix (dVine 3) |> ok))

            let baseline = gaussian.Gaussian.Value.LogLikelihood
            close (3.0 * baseline.Error) "minus half the log determinant" (-0.5 * log 0.48) baseline.Value
            Expect.stringContains gaussian.Finding "about as well" "the finding"

            let truth = ClassicCopulas.student matrix 4.0 (dVine 3) |> ok
            let data = simulate 3L 3000 truth
            let heavy = validate CrossValidation.defaults (fitting gaussianPairs) data
            close 0.004 "t" (Array.average (logDensities truth data)) heavy.Student.Value.LogLikelihood.Value
            Expect.stringContains heavy.Finding "worse than a t copula" "the finding"

            // Weights take the baselines through vines.
            let weighted =
                validate
                    CrossValidation.defaults
                    (fitting gaussianPairs)
                    (CopulaData.withWeights (Seq.replicate 3000 1.0) data |> ok)

            close 0.004 "weighted t" heavy.Student.Value.LogLikelihood.Value weighted.Student.Value.LogLikelihood.Value

            close
                0.002
                "weighted Gaussian"
                heavy.Gaussian.Value.LogLikelihood.Value
                weighted.Gaussian.Value.LogLikelihood.Value
        }

        test "a fit to noise is found out, and a wide table has no baselines" {
            let found =
                validate
                    CrossValidation.defaults
                    (fitting { gaussianPairs with Truncation = Some 3 })
                    (uniforms 4L 30 40)

            Expect.stringContains found.Finding "worse than independence" "the finding"
            Expect.isTrue (found.Gaussian.IsNone && found.Student.IsNone) "no baselines"
        }

        test "too many folds, and a fold that cannot be fitted, are refused" {
            let run folds =
                CrossValidation.run allCores { CrossValidation.defaults with Folds = folds } (fitting gaussianPairs)

            run 11 (uniforms 1L 10 2) |> refused ErrorKind.InvalidOption [ "10 rows"; "11" ]

            run 4 (unnamed [ [| 0.2; 0.2; 0.2; 0.7 |]; [| 0.1; 0.5; 0.3; 0.9 |] ])
            |> refused ErrorKind.InvalidData [ "fold"; "constant" ]
        }
    ]
