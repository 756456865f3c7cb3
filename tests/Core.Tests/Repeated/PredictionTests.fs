module VineFunctional.Core.Tests.PredictionTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core
open VineFunctional.Testing
open Cohorts

let private predict targets levels (fit: RepeatedFit) rows =
    RepeatedPrediction.quantiles allCores targets levels fit.Model (toData rows) |> ok

[<Tests>]
let tests =
    testList "repeated measurements: prediction" [
        property
            "90% intervals cover about 90% of new subjects' visits"
            6
            (Gen.zip (Generators.vineOn Generators.anyPair (dVine 4)) Generators.seed)
            (fun (vine, seed) ->
                let fitted = rows seed 2000 vine |> withDropout 4 |> fitVine options
                let found = rows (seed + 1L) 1500 vine |> predict PredictionTargets.All [ 0.05; 0.95 ] fitted

                for visit, own in List.groupBy (fun (prediction: VisitPrediction) -> prediction.Visit) found do
                    let covered =
                        own
                        |> List.averageBy (fun p ->
                            if p.Values[0] <= p.Observed.Value && p.Observed.Value <= p.Values[1] then 1.0 else 0.0)

                    close 0.04 $"coverage at visit {visit}" 0.9 covered)

        test "gamma quantiles hold far in both tails" {
            let all = rowsWith (fun _ _ u -> -log(1.0 - u)) 1L 300 (Vine.matchedIndependence (gaussian 2 0.5))
            let fitted = fitVine { options with Margins = ResponseMargins.Gamma } all
            let shape = fitted.Model.Coefficients |> List.find (fun own -> own.Name = "shape") |> _.Value

            // Near 0 the distribution function is a power, whose exponent is the shape.
            let found = (predict PredictionTargets.All [ 1e-40; 1e-20; 1.0 - 1e-15 ] fitted all[..1]).Head.Values
            closeInRatio 1e-6 "lower tail" (1e20 ** (1.0 / shape)) (found[1] / found[0])
            Expect.isTrue (found[2] > 25.0 && found[2] < 50.0) $"%f{found[2]}"
        }

        test "a t quantile beyond 800 is the Cauchy distribution's" {
            closeInRatio 1e-9 "quantile" (-1.0 / tan (System.Math.PI * 1e-6)) (Laws.tQuantile 1.0 1e-6)
        }

        test "a mixed model predicts by the normal formulas: next, later, across a gap and with no history" {
            let fitted =
                RepeatedFit.mixed allCores ErrorStructure.Autoregressive options (toData (rows 1L 300 (gaussian 5 0.6)))
                |> ok

            let beta = fitted.Model.Coefficients |> List.map _.Value
            let centre visit = beta[0] + beta[1] * dose 0 visit

            let covariance =
                Matrix<float>.Build.DenseOfRowArrays(Correlation.ofGaussianVine fitted.Model.Vines.Head |> ok)
                * pown (List.last beta) 2

            let history = [| 3.1; 1.2; 2.9; 2.0 |]

            for seen in [ [ 0; 1; 2; 3 ]; [ 0; 1 ]; [ 0; 2 ]; [ 1; 3 ]; [] ] do
                let subject =
                    Array.init 5 (fun visit -> {
                        Subject = 0
                        Visit = visit
                        Response = if List.contains visit seen then history[visit] else nan
                    })

                let draws = RepeatedPrediction.simulate allCores 1L 20_000 fitted.Model (toData subject) |> ok

                for prediction, drawn in
                    List.zip (predict PredictionTargets.Future [ 0.05; 0.5; 0.9 ] fitted subject) draws do
                    let visit = prediction.Visit - 1
                    let across = Vector<float>.Build.Dense(seen.Length, fun i -> covariance[visit, seen[i]])

                    let weights =
                        if seen.IsEmpty then
                            across
                        else
                            Matrix<float>
                                .Build.Dense(seen.Length, seen.Length, fun i j -> covariance[seen[i], seen[j]])
                                .Solve
                                across

                    let shift =
                        seen
                        |> List.mapi (fun i earlier -> weights[i] * (history[earlier] - centre earlier))
                        |> List.sum

                    let normal = Normal(centre visit + shift, sqrt (covariance[visit, visit] - weights * across))
                    let tolerance = if prediction.EffectiveDraws.IsNone then 1e-9 else 5e-3

                    allClose
                        tolerance
                        $"{seen}, visit {visit}"
                        (Array.map normal.InverseCumulativeDistribution [| 0.05; 0.5; 0.9 |])
                        prediction.Values

                    Expect.isLessThan
                        (unevenness (Array.map normal.CumulativeDistribution drawn.Values))
                        2.5
                        "the draws' distribution"
        }

        test "the next visit is predicted without a row only when its covariates are known" {
            let all = rows 2L 60 (gaussian 3 0.5)
            let early = all |> Array.filter (fun row -> row.Visit < 2)

            RepeatedPrediction.quantiles
                allCores
                PredictionTargets.Future
                [ 0.5 ]
                (fitVine options all).Model
                (toData early)
            |> refused ErrorKind.InvalidData [ "no visit to predict" ]

            let byTime rows =
                let times = Array.map (fun row -> 6.0 * float row.Visit) rows

                RepeatedData.ofLong (Array.map (_.Subject >> string) rows) times (Array.map _.Response rows) [
                    Covariate.Numeric("month", times)
                ]
                |> ok

            let model = (RepeatedFit.dVine allCores options (byTime all) |> ok).Model

            let lastOf targets rows =
                RepeatedPrediction.quantiles allCores targets [ 0.5 ] model (byTime rows) |> ok |> List.last

            equal
                (Some 12.0, (lastOf PredictionTargets.All all).Values)
                ((lastOf PredictionTargets.Future early).Time, (lastOf PredictionTargets.Future early).Values)
        }
    ]
