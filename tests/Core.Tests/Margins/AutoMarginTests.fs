module VineFunctional.Core.Tests.AutoMarginTests

open System
open System.IO
open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private drawn seed rows (quantile: float -> float) = (uniforms seed rows 2).Column 0 |> Array.map quantile
let private normal u = Normal.InvCDF(0.0, 1.0, u)
let private fitted kind columns = Margins.fit allCores { Margins.defaults with Kind = kind } [] columns |> ok
let private marginOf kind column = (fitted kind [ column ]).Margins[0]

let private alone margin =
    JointModel(Vine.create (dVine 1) (fun _ -> PairCopula.independence), [| margin |], false)

let private parameter name margin = snd (Margin.summary margin) |> List.find (fst >> (=) name) |> snd

let private columns: (string * (float -> float)) list = [
    "normal", fun u -> 5.0 * normal u - 1.0
    "lognormal", normal >> exp
    "beta", fun u -> Beta.InvCDF(2.0, 0.7, u)
    "kernel with Pareto tails", fun u -> if u < 0.5 then normal (2.0 * u) else 8.0 + normal (2.0 * u - 1.0)
    "lognormal, and mass at 0", fun u -> if u < 0.3 then 0.0 else exp (normal ((u - 0.3) / 0.7))
    "normal, rounded", fun u -> round (30.0 * normal u)
    "discrete", fun u -> floor (-3.0 * log u)
    "constant", fun _ -> 7.0
]

let private stored () =
    File.ReadAllText(Files.reference "models/version-2-margins.json") |> ModelFile.read |> ok

let private donau () =
    Files.rows (Files.shared "data/danube-daily.csv") |> Array.map (fun row -> row[0], float row[1])

[<Tests>]
let tests =
    testList "auto margins" [
        test "a negative quantity is never drawn positive" {
            for shape in [ id; (*) 40.0 >> floor ] do
                let margin = drawn 1L 300 (fun u -> shape -(exp (normal u))) |> marginOf MarginKind.Auto
                Expect.isLessThanOrEqual (Array.head (MarginValues.quantiles margin [| 1.0 - 1e-9 |])) 0.0 "the top"
        }

        for kind, quantile in columns do
            test $"a column is found to be %s{kind}, and its margin is one distribution that a file keeps" {
                let margin = marginOf MarginKind.Auto (drawn 3L 1500 quantile)
                equal kind (Margin.describe margin)
                let levels = Array.init 4000 (fun step -> (float step + 0.5) / 4000.0)
                let values = MarginValues.quantiles margin levels
                let highs = MarginValues.probabilities margin values

                Expect.all
                    (Array.zip highs levels)
                    (fun (high, level) -> high > level - 1e-9)
                    "F(quantile) reaches the level"

                // The share of the quantiles in a stretch is the density's integral, or the probabilities' sum, over
                // it.
                let low, high = values[2400], values[3990]

                let integral =
                    if Array.forall Double.IsInteger values then
                        MarginValues.logDensities margin [| low + 1.0 .. high |] |> Array.sumBy exp
                    else
                        let step = (high - low) / 50000.0

                        step
                        * (Array.init 50000 (fun place -> low + step * (float place + 0.5))
                           |> MarginValues.logDensities margin
                           |> Array.sumBy exp)

                close 1e-3 "integral" (highs[3990] - highs[2400]) integral
                let reread = ModelFile.write (alone margin) |> ModelFile.read |> ok
                sameBits values (MarginValues.quantiles reread.Margins[0] levels)
            }

        test "location and scale change no choice and no probability" {
            for kind in [ MarginKind.Auto; MarginKind.Parametric; MarginKind.Gev; MarginKind.KernelPareto ] do
                let values = drawn 5L 400 (fun u -> round (1024.0 * log (u / (1.0 - u))) / 1024.0)
                let usual = (fitted kind [ values ]).Data.Column 0

                for shift, scale in [ 0.0, 1e-12; 0.0, 1.000000000001e12; 1e12, 1.0; -1e9, 1.0 ] do
                    let moved = fitted kind [ values |> Array.map (fun x -> shift + scale * x) ]
                    allClose 2e-3 $"%A{kind} at %g{shift} times %g{scale}" usual (moved.Data.Column 0)
        }

        test "gamma and beta quantiles invert their distribution functions far into the tails" {
            for name, parameters in
                [
                    "gamma", [| 3.0; 0.2 |]
                    "gamma", [| 3.0; 400.0 |]
                    "gamma", [| 1.0; 1e12 |]
                    "beta", [| 0.3; 40.0; 0.0; 1.0 |]
                ] do
                let law = Laws.all |> List.find (fun own -> own.Name = name)
                let levels = [| 1e-30; 1e-9; 0.01; 0.5; 0.99; 1.0 - 1e-9 |]

                allClose
                    1e-6
                    name
                    (Array.map log levels)
                    (law.Quantile parameters levels |> law.Cdf parameters |> Array.map log)

            let gamma = Laws.all |> List.find (fun own -> own.Name = "gamma")
            close 1e-12 "exponential" (2.0 * log 100.0) (gamma.Quantile [| 2.0; 1.0 |] [| 0.99 |] |> Array.head)
        }

        test "the Danube's daily flows have the reference's Pareto tail" {
            let flows = Array.map snd (donau ())
            let margin = marginOf MarginKind.Pareto flows
            let scale, shape = parameter "upperScale" margin, parameter "upperShape" margin
            equal 2510.0 (parameter "upperThreshold" margin)
            let logDensity x = -log scale - (1.0 + 1.0 / shape) * log (1.0 + shape * (x - 2510.0) / scale)

            close
                3e-6
                "log-likelihood"
                -2711.391
                (flows |> Array.filter (fun x -> x > 2510.0) |> Array.sumBy logDensity)

            close 5e-7 "above the record" 2.05e-5 (boxChance [ 7500.0 ] [ infinity ] (alone margin) |> ok).Value
        }

        test "the Danube's yearly maxima have the reference's GEV" {
            let maxima =
                donau ()
                |> Array.groupBy (fun (day, _) -> day.Trim('"')[..3])
                |> Array.map (snd >> Array.map snd >> Array.max)

            let margin = marginOf MarginKind.Gev maxima
            close 3e-5 "log-likelihood" -162.261 (Array.sum (MarginValues.logDensities margin maxima))
            close 0.005 "shape" 0.1435 (parameter "shape" margin)
        }

        test "a probability beyond a margin's reach is refused, and one beyond a true bound is 0" {
            let values = drawn 1L 500 (normal >> exp)

            let above kind x = boxChance [ x ] [ infinity ] (alone (marginOf kind values))

            for kind in [ MarginKind.Empirical; MarginKind.Kernel ] do
                above kind 100.0 |> refused ErrorKind.InvalidOption [ "cannot tell"; "--margins pareto" ]

            Expect.isGreaterThan (ok (above MarginKind.Auto 100.0)).Value 0.0 "auto"

            equal 0.0 (boxChance [ -infinity ] [ -1.0 ] (alone (marginOf MarginKind.Pareto values)) |> ok).Value
        }

        test "two clusters of very different spread keep their shares and the gap between them" {
            let values =
                drawn 6L 1000 (fun u -> if u < 0.4 then normal (u / 0.4) else 500.0 + 100.0 * normal ((u - 0.4) / 0.6))

            let below x = values |> Array.averageBy (fun own -> if own <= x then 1.0 else 0.0)
            let points = [| 0.0; 1.0; 10.0; 150.0; 500.0 |]

            allClose
                0.02
                "shares"
                (Array.map below points)
                (MarginValues.probabilities (marginOf MarginKind.Auto values) points)
        }

        test "counts go on beyond the sample, and ratings do not" {
            let top column =
                MarginValues.quantiles (marginOf MarginKind.Auto column) [| 1.0 - 1e-9 |] |> Array.head

            let claims = drawn 2L 300 (fun u -> floor (-log u))
            Expect.isGreaterThan (top claims) (Array.max claims) "counts"
            equal 5.0 (top (drawn 2L 100 (fun u -> min 5.0 (1.0 + floor (-log u * 1.1)))))
        }

        test "categories are laid out in the order of their effect" {
            let data = uniforms 4L 900 2
            let codes = data.Column 0 |> Array.map (fun u -> floor (4.0 * u))
            let effect = Array.map2 (fun code u -> [| 2.0; 0.0; 3.0; 1.0 |][int code] + normal u) codes (data.Column 1)
            let table = RawTable.ofColumns [ "code"; "y" ] [ codes; effect ] |> ok

            let fit =
                ModelFit.ofTable
                    allCores
                    { ModelFit.defaults with ColumnMargins = [ "code", MarginKind.Category ] }
                    table
                |> ok

            equal [| 2.0; 0.0; 3.0; 1.0 |] (MarginValues.quantiles fit.Model.Margins[0] [| 0.1; 0.4; 0.6; 0.9 |])
        }

        test "a file of version 2 has every new kind of margin" {
            let model = stored ()
            let quantile name level = JointModel.quantile name level model |> ok
            close 1e-12 "amount" (exp 7.0) (quantile "amount" 0.8)
            equal (0.0, 2.0, 2024.0) (quantile "amount" 0.5, quantile "region" 0.7, quantile "year" 0.1)
            close 1e-9 "share" 50.0 (quantile "share" 0.25)
            close 1e-12 "flood" 13.0 (quantile "flood" 0.975)
            equal 40.0 (quantile "age" (exp -1.0))
            equal (Some [ "east"; "north"; "south" ]) model.Levels[2]
            Expect.stringContains (ModelFile.write model) "\"version\": 3" "version"
        }

        test "margins of one's own are used as they are, and saved as a close table" {
            let own = [
                "a", OwnMargin.ofContinuous (Pareto(2.0, 3.0)) |> ok
                "b", OwnMargin.ofDiscrete (Poisson 2.5) |> ok
            ]

            let vine = vineOfPair (pair Family.Clayton [ 2.0 ]) |> Vine.withNames [ "a"; "b" ] |> ok
            let model = JointModel.withOwnMargins own (JointModel.ofVine vine) |> ok
            let reread = ModelFile.write model |> ModelFile.read |> ok
            close 1e-12 "quantile" 20.0 (JointModel.quantile "a" 0.999 model |> ok)
            close 1e-5 "saved" 20.0 (JointModel.quantile "a" 0.999 reread |> ok)
            close 1e-12 "counts" (3.5 * exp -2.5) (JointModel.cdf "b" 1.0 reread |> ok)

            let rows =
                JointModel.sample allCores Simulation.defaults 2000 model
                |> ok
                |> RawTable.ofColumns [ "a"; "b" ]
                |> ok

            let fit = ModelFit.ofTable allCores { ModelFit.defaults with OwnMargins = own } rows |> ok
            close 0.03 "tau" 0.5 (snd (Vine.edges fit.Vine).Head).Tau
            equal [] fit.Warnings

            OwnMargin.ofFunctions (0.0, 1.0) id sqrt (fun _ -> 0.0)
            |> refused ErrorKind.InvalidParameter [ "inverse" ]
        }
    ]
