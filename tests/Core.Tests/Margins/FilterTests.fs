module VineFunctional.Core.Tests.FilterTests

open System.IO
open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private normals seed rows =
    (uniforms seed rows 1).Column 0 |> Array.map (fun u -> Normal.InvCDF(0.0, 1.0, u))

/// AR(1)-GARCH(1, 1) with mean 0.001, omega 2e-6, alpha 0.1 and beta 0.85.
let private returnsOf ar (innovations: float[]) =
    let step (last, variance) z =
        let error = sqrt variance * z
        let value = 0.001 + ar * (last - 0.001) + error
        value, (value, 2e-6 + 0.1 * error * error + 0.85 * variance)

    Array.mapFold step (0.001, 4e-5) innovations

let private pricesOf (returns: float[]) = returns |> Array.scan (fun price r -> price * exp r) 100.0
let private only options column = (Filter.ofReturns allCores options [] [ column ] |> ok).Series.Head
let private stored () = File.ReadAllText(Files.reference "models/version-1-margins.json")
let private jointOf text = ModelFile.read text |> ok

[<Tests>]
let tests =
    testList "filters" [
        for innovations, expected, beta in
            [
                Innovations.Normal, -1106.6079, 0.805974
                Innovations.Student, -989.4083, 0.884653
                Innovations.SkewStudent, -985.0681, 0.883072
            ] do
            test $"dem2gbp meets fGarch with {innovations} innovations" {
                let returns = Files.columns (Files.shared "data/dem2gbp-returns.csv") |> Array.head
                let fitted = only { Filter.defaults with MaxOrder = 0; Innovations = [ innovations ] } returns
                close 1e-3 "log-likelihood" 0.0 (fitted.LogLikelihood - expected)
                close 1e-3 "beta" beta fitted.Filter.Beta
            }

        test "the gradient is that of the likelihood" {
            let likelihood = GarchLikelihood(normals 1L 300, 2)
            let point = [| -2.0; 0.1; 0.7; 1.2; -0.2; 0.05; 0.3; -0.2; 0.4; 0.1 |]

            for innovations in Innovations.all do
                let at index step =
                    fst (likelihood.At(innovations, Array.updateAt index (point[index] + step) point))

                let differences = Array.init point.Length (fun index -> (at index 1e-5 - at index -1e-5) / 2e-5)
                // Coordinate 4 is the skew, which the symmetric t holds fixed.
                let free = if innovations.IsStudent then Array.removeAt 4 else id
                allClose 1e-5 "gradient" (free differences) (free (snd (likelihood.At(innovations, point))))
        }

        test "a simulated model is found again, with its innovations and forecast" {
            let innovations = normals 2L 5000
            let returns, (last, variance) = returnsOf 0.5 innovations
            let fitted = only Filter.defaults returns
            let filter = fitted.Filter

            equal
                (Innovations.Normal, 1, 0, true)
                (filter.Innovations, filter.Ar.Length, filter.Ma.Length, fitted.Converged)

            allClose 0.04 "parameters" [| 0.5; 0.1; 0.85 |] [| filter.Ar.Head; filter.Alpha; filter.Beta |]
            allClose 0.15 "residuals" innovations[100..] (fitted.Residuals()[100..])
            close 0.08 "deviation" 1.0 (filter.NextDeviation / sqrt variance)
            close 5e-4 "mean" (0.001 + 0.5 * (last - 0.001)) filter.NextMean
        }

        test "a series that stops trading is named, and forecasts by its own residuals" {
            let returns = Array.append (fst (returnsOf 0.0 (normals 3L 100))) (Array.zeroCreate 200)
            let fitted = Filter.ofReturns allCores Filter.defaults [ "halted" ] [ returns ] |> ok
            equal true fitted.Series.Head.Filter.HasOwnResiduals
            Expect.stringContains fitted.Warnings.Head "'halted': 67% of its returns are exactly 0" "the warning"
            Expect.all (fitted.Series.Head.Residuals()) System.Double.IsFinite "finite residuals"
        }

        test "a split is refused until it is adjusted or kept" {
            let clean = pricesOf (fst (returnsOf 0.0 (normals 4L 300)))
            let split = clean |> Array.mapi (fun row price -> if row > 120 then price / 2.0 else price)

            let filter jumps =
                Filter.ofPrices allCores { Filter.defaults with Jumps = jumps } [ "clean"; "split" ] [ clean; split ]

            filter Jumps.Refuse |> refused ErrorKind.InvalidData [ "'split' on row 122" ]
            equal [ []; [ 120 ] ] ((filter Jumps.Real |> ok).Series |> List.map _.Splits)
            let adjusted = (filter Jumps.Adjust |> ok).Series
            allClose 1e-4 "residuals" (adjusted[0].Residuals()) (adjusted[1].Residuals())
        }

        test "prices have a drift only where their returns show one" {
            let noise = normals 9L 1000
            let mean = Array.average noise

            let drift own =
                let prices = pricesOf (noise |> Array.map (fun z -> own + 0.01 * (z - mean)))
                (Filter.ofPrices allCores Filter.defaults [] [ prices ] |> ok).Series.Head.Filter.Mean

            equal 0.0 (drift 0.0006)
            close 2e-4 "a clear drift" 0.01 (drift 0.01)
        }

        test "bad input is refused" {
            let filter options column = Filter.ofReturns allCores options [ "x" ] [ column ]
            refused ErrorKind.InvalidData [ "5 returns" ] (filter Filter.defaults (normals 5L 5))
            refused ErrorKind.InvalidData [ "constant" ] (filter Filter.defaults (Array.create 50 0.01))

            refused
                ErrorKind.InvalidData
                [ "row 8"; "too large" ]
                (filter Filter.defaults (Array.updateAt 7 infinity (normals 5L 50)))

            refused ErrorKind.InvalidOption [ "order" ] (filter { Filter.defaults with MaxOrder = 6 } (normals 5L 50))
        }

        test "a saved model puts its fit's prices in the order of their residuals" {
            let prices = [ for seed in 6L .. 8L -> pricesOf (fst (returnsOf 0.3 (normals seed 300))) ]
            let filters = Filter.ofPrices allCores Filter.defaults [ "a"; "b"; "c" ] prices |> ok
            let vine = (fit { FitOptions.defaults with Families = [ Family.Gaussian ] } filters.Data).Vine
            let text = JointModel.ofFilters filters vine |> ok |> ModelFile.write
            equal vine (readVine text |> ok)
            equal text (ModelFile.write (jointOf text))
            let again = onCopulaScale (jointOf text) [ "c"; "b"; "a" ] (List.rev prices) |> ok
            sameBits (cellsOf filters.Data) (cellsOf (Ranks.ofValues [] (columnsOf again) |> ok))
        }

        test "simulated returns are the innovations' quantiles, scaled by the forecast" {
            let model = jointOf (stored ())
            let returns = JointModel.sample allCores Simulation.defaults 500 model |> ok
            let levels = simulate 0L 500 model.Vine
            // E|T| for a t with 5 degrees of freedom and variance 1 is 4 sqrt 3 / (3 pi).
            let mean = 4.0 * sqrt 3.0 / (3.0 * System.Math.PI) * (0.8 - 1.25)

            let skewed value =
                let y = (value - 0.002) / 0.01 * sqrt (0.64 + 1.5625 - 1.0 - mean * mean) + mean
                let t x = StudentT.CDF(0.0, sqrt 0.6, 5.0, x)
                if y < 0.0 then 2.0 / 1.64 * t (0.8 * y) else 1.0 - 1.28 / 1.64 * t (-y / 0.8)

            allClose 1e-9 "skewed t" (levels.Column 0) (Array.map skewed returns[0])
            allClose 1e-9 "normal" (levels.Column 1) (returns[1] |> Array.map (fun r -> Normal.CDF(0.0, 0.02, r)))
        }

        test "a broken margin is refused by its place" {
            for before, after, place in
                [
                    "[0.3]", "[1.2]", "margins[0].ar"
                    "\"degrees\": 5", "\"degrees\": 2", "margins[0].degrees"
                    "\"omega\": 1e-5", "\"omega\": 0", "margins[1].omega"
                    "\"variable\": \"b\"", "\"variable\": \"c\"", "margins[1].variable"
                ] do
                refused ErrorKind.InvalidFormat [ place ] (readVine (stored().Replace(before, after)))
        }
    ]
