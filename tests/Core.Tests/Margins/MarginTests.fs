module VineFunctional.Core.Tests.MarginTests

open System
open System.IO
open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private levels n = Array.init n (fun place -> (float place + 0.5) / float n)

let private gaussian rho =
    Vine.create (Structure.dVine [ 0; 1 ] |> ok) (fun _ -> pair Family.Gaussian [ rho ])

let private fitted options columns = Margins.fit allCores options [] columns |> ok
let private ofKind kind = { Margins.defaults with Kind = kind }
let private standardNormal u = Normal.InvCDF(0.0, 1.0, u)

/// N(1, 2²) and N(-1, 3²) with correlation 0.6.
let private bivariateNormal =
    let law = Laws.all |> List.find (fun law -> law.Name = "normal")

    JointModel(
        gaussian 0.6,
        [| Margin.Parametric(law, [| 1.0; 2.0 |]); Margin.Parametric(law, [| -1.0; 3.0 |]) |],
        false
    )

let private stored () = File.ReadAllText(Files.reference "models/version-1-all-margins.json")
let private jointOf text = ModelFile.read text

[<Tests>]
let tests =
    testList "margins" [
        for name, quantile, parameters in
            [
                "normal", (fun u -> Normal.InvCDF(-5e6, 2e5, u)), [ -5e6; 2e5 ]
                "logistic", (fun u -> 1e-4 * log (u / (1.0 - u))), [ 0.0; 1e-4 ]
                "student", (fun u -> StudentT.InvCDF(1.0, 2.0, 3.0, u)), [ 1.0; 2.0; 3.0 ]
                "gamma", (fun u -> Gamma.InvCDF(3.0, 0.5, u)), [ 6.0; 3.0 ]
                "lognormal", (fun u -> LogNormal.InvCDF(1.0, 0.7, u)), [ 1.0; 0.7 ]
                "loglogistic", (fun u -> 5.0 * sqrt (u / (1.0 - u))), [ log 5.0; 0.5 ]
                "weibull", (fun u -> 3.0 * sqrt (-log(1.0 - u))), [ log 3.0; 0.5 ]
            ] do
            test $"AIC finds a {name} margin, which gives back its levels" {
                let values = Array.map quantile (levels 2000)
                let fit = fitted (ofKind MarginKind.Parametric) [ values ]
                equal name (fst fit.Summaries.Head)

                allClose 0.02 "parameters" (Array.ofList parameters) [|
                    for _, value in snd fit.Summaries.Head -> value
                |]

                allClose 1e-3 "levels" (levels 2000) (fit.Data.Column 0)
                allClose 1e-7 "quantiles" values (MarginValues.quantiles fit.Margins[0] (fit.Data.Column 0))
            }

        test "a bounded kernel margin follows a beta distribution and keeps to its support" {
            let values = levels 3000 |> Array.map (fun u -> Beta.InvCDF(0.5, 2.0, u))
            let fit = fitted { ofKind MarginKind.Kernel with Bounds = [ 0, 0.0, 1.0 ] } [ values ]
            allClose 0.01 "levels" (levels 3000) (fit.Data.Column 0)
            allClose 1e-9 "quantiles" values (MarginValues.quantiles fit.Margins[0] (fit.Data.Column 0))

            Expect.all
                (MarginValues.quantiles fit.Margins[0] [| 1e-12; 1.0 - 1e-12 |])
                (fun x -> x >= 0.0 && x <= 1.0)
                "inside"
        }

        for kind in [ MarginKind.Empirical; MarginKind.Kernel; MarginKind.Parametric ] do
            test $"{kind} margins survive a file, and put the data where the fit did" {
                let u = Simulation.sample allCores Simulation.defaults 300 (gaussian 0.5) |> ok

                let columns = [
                    u.Column 0 |> Array.map (standardNormal >> exp) |> Array.updateAt 3 nan
                    u.Column 1 |> Array.map (fun x -> floor (4.0 * x))
                ]

                let fit = fitted { ofKind kind with Ranks = { Ranks.defaults with Discrete = [ 1 ] } } columns
                let model = JointModel.withMargins fit (JointModel.ofVine (gaussian 0.5)) |> ok
                let again = jointOf (ModelFile.write model) |> ok
                let draws (joint: JointModel) = JointModel.sample allCores Simulation.defaults 200 joint |> ok
                Array.iter2 sameBits (draws model) (draws again)
                equal (set [ 0.0; 1.0; 2.0; 3.0 ]) (set (draws again).[1])
                let data = onCopulaScale again [] columns |> ok
                let filled = Array.map (fun u -> if System.Double.IsNaN u then -1.0 else u)
                allClose 1e-14 "values" (filled (fit.Data.Column 0)) (filled (data.Column 0))
                allClose 1e-14 "limits" (filled (fit.Data.LeftLimits 1)) (filled (data.LeftLimits 1))
            }

        test "whole weights give a parametric margin the parameters of repeated rows" {
            let values, counts =
                levels 60 |> Array.map (standardNormal >> exp), List.init 60 (fun row -> float (row % 4))

            let options = ofKind MarginKind.Parametric
            let weighted = fitted { options with Ranks = { Ranks.defaults with Weights = Some counts } } [ values ]

            let repeated =
                fitted options [ values |> Array.mapi (fun row x -> Array.create (row % 4) x) |> Array.concat ]

            let parameters (fit: MarginFit) = [| for _, value in snd fit.Summaries.Head -> value |]
            allClose 1e-5 "parameters" (parameters repeated) (parameters weighted)
        }

        test "risk, probabilities, predictions and stress tests follow the normal formulas" {
            let deviation, z = sqrt (4.0 + 9.0 + 2.0 * 0.6 * 6.0), standardNormal 0.99
            let risk = fst (Portfolio.risk allCores Portfolio.defaults bivariateNormal |> ok).Levels[1]
            close 3e-3 "value at risk" (deviation * z) risk.ValueAtRisk.Value
            close 3e-3 "expected shortfall" (deviation * Normal.PDF(0.0, 1.0, z) / 0.01) risk.ExpectedShortfall.Value
            let orthant = boxChance [ 1.0; -1.0 ] [ infinity; infinity ] bivariateNormal |> ok
            close 1e-4 "orthant" (0.25 + asin 0.6 / (2.0 * Math.PI)) orthant.Value
            let quantiles = predicted 1 [ 0.99 ] bivariateNormal [] [ [| 5.0 |] ] |> ok
            close 1e-9 "quantile" (2.6 + 2.4 * z) (quantiles[0][0])

            let { ConditionalSample.Columns = rows } =
                drawsGiven Simulation.defaults 20000 [ 0, 5.0 ] bivariateNormal |> ok

            close 0.02 "conditional mean" 2.6 (Array.average rows[1])
        }

        test "the stored file of every kind of margin has its medians" {
            let model = jointOf (stored ()) |> ok
            let halves = CopulaData.ofUniform [] (List.replicate 6 [| 0.5 |]) |> ok

            allClose
                1e-12
                "medians"
                [| 2.0; 5.0; 1.0; 2.0; 3.0; 0.5 |]
                (JointModel.valuesOf allCores model halves |> ok |> Array.concat)
        }

        test "a long column of few values is placed as its short pieces are" {
            let values = Array.init 6000 (fun row -> if row % 11 = 0 then nan else float (row * row % 7))

            for margin in Array.append bivariateNormal.Margins (jointOf (stored ()) |> ok).Margins do
                if not margin.IsArmaGarch then
                    let whole = MarginLogits.ofValues margin values
                    let pieces = Array.chunkBySize 1000 values |> Array.map (MarginLogits.ofValues margin)
                    let lower (column: LogitColumn) = defaultArg column.Lower [||]
                    sameBits (Array.collect (fun (own: LogitColumn) -> own.Logits) pieces) whole.Logits
                    sameBits (Array.collect lower pieces) (lower whole)
        }

        test "broken margins and impossible values are refused by name" {
            for before, after, cause in
                [
                    "[1, 2, 6]", "[1, 7, 6]", "margins[0].values must rise"
                    "[0.25, 0.75]", "[0.25]", "must have 2 entries"
                    "0.75, 1]", "0.75, 0.9]", "end at 1"
                    "\"scale\": 2", "\"scale\": 0", "scale must be positive"
                    "[1, 2, 6]", "[1, null, 6]", "values[1] must be a number"
                ] do
                refused ErrorKind.InvalidFormat [ cause ] (jointOf (stored().Replace(before, after)))

            Margins.fit allCores { ofKind MarginKind.Kernel with Bounds = [ 0, 0.0, infinity ] } [ "x" ] [
                [| 1.0; -2.0; 3.0 |]
            ]
            |> refused ErrorKind.InvalidData [ "'x', row 2"; "bounds" ]

            drawsGiven Simulation.defaults 10 [ 0, 7.0 ] (jointOf (stored ()) |> ok)
            |> refused ErrorKind.InvalidOption [ "'a' is given as 7" ]
        }
    ]
