module VineFunctional.Core.Tests.ResampleTests

open Expecto
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics
open VineFunctional.Core

let private normals seed rows rho =
    columnsOf (simulate seed rows (vineOfPair (pair Family.Gaussian [ rho ])))
    |> Array.map (Array.map (fun u -> Normal.InvCDF(0.0, 1.0, u)))

let private gaussian = {
    ModelFit.defaults with
        MarginKind = MarginKind.Normal
        VineOptions.Families = [ Family.Gaussian ]
        Resamples = 200
}

let private tableOf names columns = RawTable.ofColumns names columns |> ok
let private fitOn run options table = (ModelFit.ofTable run options table |> ok).Model
let private fitted options columns = fitOn allCores options (tableOf [ "a"; "b" ] columns)
let private plain = lazy (fitted gaussian (normals 1L 400 0.6))

/// The standard error that an interval stands for.
let private errorOf (low, high) = (high - low) / 3.92

let private errorOfMedian model =
    Resamples.interval allCores (JointModel.quantile "a" 0.5) model |> ok |> errorOf

[<Tests>]
let tests =
    testList "resamples" [
        test "a mean, a quantile and a correlation have their textbook errors" {
            closeInRatio 0.15 "mean" 0.05 (errorOfMedian plain.Value)
            let rho (own: JointModel) = Ok (own.Vine.Pairs[0][0]).Parameters[0]
            closeInRatio 0.2 "rho" (0.64 / 20.0) (Resamples.interval allCores rho plain.Value |> ok |> errorOf)

            let options = { Portfolio.defaults with Held = Positions.Weights [ "a", 1.0 ]; RiskLevels = [ 0.99 ] }
            let risk, _ = (Portfolio.risk allCores options plain.Value |> ok).Levels.Head

            closeInRatio
                0.2
                "value at risk"
                (0.05 * sqrt (1.0 + 2.326 * 2.326 / 2.0))
                (errorOf risk.ValueAtRisk.Interval.Value)
        }

        test "bounds, an event, block extremes and a function give one interval" {
            let model = fitted { gaussian with Resamples = 40 } (normals 1L 400 0.6)
            let given = Conditional.given [] model |> ok
            let expected = Resamples.interval allCores (JointModel.cdf "a" 2.0 >> Result.map ((-) 1.0)) model |> ok
            let extremes = ModelExtremes.ofModel Extreme.Maxima 1.0 [ "a" ] model |> ok
            let passing = ModelExtremes.exceedance allCores extremes [| 2.0 |] |> ok

            for tolerance, (low, high) in
                [
                    1e-6, (chanceGiven [] [ 0, Known.Within(2.0, infinity) ] model |> ok).Interval.Value
                    0.1, (Events.probability allCores Events.defaults (fun x -> x "a" > 2.0) given |> ok).Interval.Value
                    1e-6, passing.All.Interval.Value
                    1e-6, (1.0 / snd passing.IntervalsAlone.Head, 1.0 / fst passing.IntervalsAlone.Head)
                ] do
                closeInRatio tolerance "lower" (fst expected) low
                let chance = 1.0 - (JointModel.cdf "a" 2.0 model |> ok)
                let mirrored = pown (sin (2.0 * asin (sqrt chance) - asin (sqrt (fst expected)))) 2
                closeInRatio tolerance "upper" (max mirrored (snd expected)) high

            let low, high = Resamples.interval allCores (JointModel.quantile "a" 0.99) model |> ok
            let level = (ReturnCurve.ofPeriod allCores true 100.0 extremes |> ok).Intervals(0, true).Head
            allClose 1e-5 "return level" [| low; high |] [| fst level; snd level |]
        }

        test "a predicted median has the error of a regression line" {
            let found = Prediction.ofTable allCores "b" [ 0.5 ] plain.Value (tableOf [ "a" ] [ [| 0.0; 3.0 |] ]) |> ok

            for row, x in [ 0, 0.0; 1, 3.0 ] do
                closeInRatio
                    0.2
                    "median"
                    (0.8 * sqrt ((1.0 + x * x) / 400.0))
                    (errorOf found.QuantileIntervals[0].[row])

                closeInRatio
                    0.02
                    "mean"
                    (errorOf found.QuantileIntervals[0].[row])
                    (errorOf found.MeanIntervals.Value[row])
        }

        test "a distance's interval holds the true one, and a model is at 0 from itself" {
            let between other =
                (ModelComparison.distance allCores Distance.defaults plain.Value other |> ok).ValueInterval.Value

            let low, high = between (JointModel.toCopula _.Map(Vine.matchedIndependence) plain.Value)
            Expect.isTrue (low < -0.5 * log 0.64 && -0.5 * log 0.64 < high) "covers"
            closeInRatio 0.25 "error" (0.6 / 20.0) (errorOf (low, high))
            equal (0.0, 0.0) (between plain.Value)

            // The truth may be 1.96 errors of rho from the fit, which is a distance of about 1.96² / 2n.
            closeInRatio 0.6 "near 0" (1.96 * 1.96 / 800.0) (snd (between (JointModel.ofVine plain.Value.Vine)))
        }

        test "a counter or a regime beside a series keeps its blocks, and the runs of a key stay whole" {
            let series = (normals 2L 1600 0.6)[0] |> Array.scan (fun last e -> 0.6 * last + 0.8 * e) 0.0

            for step in [ 1; 1000 ] do
                let model = fitted gaussian [| series; Array.init series.Length (fun row -> float (row / step)) |]
                closeInRatio 0.3 "AR(1)" (sqrt (1.6 / 0.4 / 1600.0)) (errorOfMedian model)

            let draws = normals 9L 600 0.0
            let pupils = Array.init 600 (fun row -> draws[0][row / 10] + draws[1][row])
            let model = fitted gaussian [| pupils; Array.init 600 (fun row -> float (row / 10)) |]
            closeInRatio 0.25 "schools" (sqrt (1.0 / 60.0 + 1.0 / 600.0)) (errorOfMedian model)
        }

        test "a table that is sorted by two keys is no series" {
            let rows =
                Array.transpose (normals 2L 900 0.3) |> Array.map (fun row -> [| round (10.0 * row[0]); row[1] |])

            let model = fitted gaussian (Array.transpose (Array.sort rows))
            closeInRatio 0.2 "mean" (10.0 / 30.0) (errorOfMedian model)
        }

        test "few resamples do not pass a bound" {
            equal (Some(0.0, 9.0)) (Resamples.percentiles (Array.append [| 0.1; 9.0; 9.0 |] (Array.create 9 6.0)))
        }

        test "a mean return is as uncertain as an average, although the model takes it as 0" {
            let options = { ModelFit.defaults with Filters = Some Filter.defaults; Resamples = 60 }
            let model = fitted options (normals 3L 400 0.5 |> Array.map (Array.map ((*) 0.01)))
            equal 0.0 model.Filters.Head.Value.NextMean
            let ends = Resamples.interval allCores (fun own -> Ok own.Filters.Head.Value.NextMean) model |> ok
            closeInRatio 0.35 "mean" (0.01 / 20.0) (errorOf ends)
        }

        test "a short record's return level has about the interval of its profile likelihood" {
            // The quantiles of a Gumbel distribution, whose 100-year level has the profile interval 3.23 to 8.56 (scipy).
            let levels = Array.init 50 (fun year -> -log(-log((float (year * 17 % 50) + 0.5) / 50.0)))
            let model = fitOn allCores { gaussian with MarginKind = MarginKind.Gev } (tableOf [ "a" ] [ levels ])
            let low, high = Resamples.interval allCores (JointModel.quantile "a" 0.99) model |> ok
            close 0.4 "lower" 3.23 low
            close 2.0 "upper" 8.56 high
        }

        test "a regression that keeps no covariate has resamples" {
            let options = { gaussian with Method = FitMethod.Regression "a"; VineOptions.Criterion = Criterion.Bic }
            let model = fitted options (normals 1L 400 0.0)
            equal [ "a" ] model.Copula.Names
            closeInRatio 0.2 "mean" 0.05 (errorOfMedian model)
        }

        test "rows that depend are resampled together, and a sorted table is not taken for a series" {
            let columns = normals 2L 1600 0.6
            let series = columns |> Array.map (Array.scan (fun last e -> 0.6 * last + 0.8 * e) 0.0)
            closeInRatio 0.25 "AR(1)" (sqrt (1.6 / 0.4 / 1600.0)) (errorOfMedian (fitted gaussian series))

            let few = normals 3L 100 0.6

            closeInRatio
                0.25
                "copies"
                0.1
                (errorOfMedian (fitted gaussian (few |> Array.map (Array.replicate 4 >> Array.concat))))

            closeInRatio
                0.25
                "sorted"
                0.1
                (errorOfMedian (fitted gaussian (Array.transpose few |> Array.sort |> Array.transpose)))
        }

        test "a table of counts is divided by its observations" {
            let table =
                tableOf [ "a"; "b"; "n" ] [
                    [| 0.0; 0.0; 1.0; 1.0 |]
                    [| 0.0; 1.0; 0.0; 1.0 |]
                    [| 500.0; 200.0; 100.0; 200.0 |]
                ]

            let model = fitOn allCores { gaussian with MarginKind = MarginKind.Discrete; WeightColumn = Some "n" } table

            closeInRatio
                0.2
                "share"
                (sqrt (0.7 * 0.3 / 1000.0))
                (Resamples.interval allCores (JointModel.cdf "a" 0.0) model |> ok |> errorOf)

            let normal = fitOn allCores { gaussian with WeightColumn = Some "n" } table
            closeInRatio 0.2 "mean" (sqrt (0.7 * 0.3 / 1000.0)) (errorOfMedian normal)
        }

        test "a trend is the more uncertain the further it is followed" {
            let years = Array.init 100 float
            let columns = normals 4L 100 0.5 |> Array.map (Array.map2 (fun year e -> 0.05 * year + e - 20.0) years)

            let model =
                fitOn
                    allCores
                    { gaussian with TrendColumn = Some "year"; Resamples = 100 }
                    (tableOf [ "year"; "a"; "b" ] [ years; yield! columns ])

            for time in [ 99.0; 200.0 ] do
                let later = JointModel.atTime time model |> ok |> ModelFile.write |> ModelFile.read |> ok
                closeInRatio 0.3 "median" (0.1 * sqrt (1.0 + pown (time - 49.5) 2 / 833.0)) (errorOfMedian later)
        }

        test "imputations differ by the model's own uncertainty" {
            // Of 2000 more rows only a is known, so the mean of their b is about as uncertain as the regression line.
            let table = tableOf [ "a"; "b" ] [ Array.create 2000 0.0; Array.create 2000 nan ]

            let means = [
                for own in (Imputation.draws allCores 0L 60 plain.Value table |> ok).Tables ->
                    Array.average (own.Column 1)
            ]

            closeInRatio 0.25 "spread" (0.8 * sqrt (1.0 / 400.0 + 1.0 / 2000.0)) (Statistics.StandardDeviation means)
        }

        test "a few resamples hold a further one with 95%" {
            for count in [ 3; 10; 30; 60 ] do
                let holds (draws: float[]) =
                    Resamples.percentiles draws[1..]
                    |> Option.exists (fun (low, high) -> low < draws[0] && draws[0] < high)

                let draws =
                    (normals 5L (2000 * (count + 1)) 0.0)[0] |> Array.map ((+) -50.0) |> Array.chunkBySize (count + 1)

                close 0.025 $"%d{count}" 0.95 (draws |> Array.averageBy (fun own -> if holds own then 1.0 else 0.0))
        }

        test "a drawn tail has the posterior of an exponential one" {
            // The lower tail ends at 0, which fixes its shape, and -ln (x / threshold) is exponential.
            let sample = Array.init 200 (fun row -> (float row + 0.5) / 200.0, 1.0)
            let fit = (Pareto.fit true 0.1 -1.0 0.0 sample).Value

            let factors = [
                for seed in 1L .. 2000L ->
                    (Pareto.draw (RandomStream.ofSeed seed) true 0.1 -1.0 0.0 sample).Value.Scale / fit.Scale
            ]

            closeInRatio 0.02 "mean" (20.0 / 19.0) (List.average factors)
            closeInRatio 0.1 "deviation" (20.0 / 19.0 / sqrt 18.0) (Statistics.StandardDeviation factors)
        }

        test "auto margins leave room for a heavier tail than their family's" {
            let columns = normals 6L 300 0.5 |> Array.map (Array.map (fun z -> 10.0 + z))

            let model =
                fitted { ModelFit.defaults with VineOptions.Families = [ Family.Gaussian ]; Resamples = 60 } columns

            let low, high = Resamples.interval allCores (JointModel.quantile "a" 0.9999) model |> ok
            Expect.isTrue (low < 13.72 && high > 15.0) $"%f{low} to %f{high}"
        }

        test "workers give the same file, which reads back to the same text" {
            let raw = normals 7L 120 0.6
            let prices = raw |> Array.map (Array.scan (fun price z -> price * exp (0.01 * z)) 100.0)
            let few = { ModelFit.defaults with Resamples = 3 }

            for options, columns in
                [
                    few, raw
                    { few with MarginKind = MarginKind.Empirical; VineOptions.Families = [ Family.Tll ] }, raw
                    {
                        few with
                            ColumnMargins = [ "a", MarginKind.Pareto ]
                            ColumnBounds = [ "a", -9.0, 9.0 ]
                            Method = FitMethod.Regression "b"
                    },
                    raw
                    {
                        few with
                            Method = FitMethod.Search { HeldOutFit.defaults with Effort = 1; Families = Family.classic }
                    },
                    raw
                    { few with Scale = InputScale.Prices }, prices
                    { few with Scale = InputScale.Prices; NoFilter = true; StandardErrors = true }, prices
                    { few with Scale = InputScale.Copula }, columnsOf (uniforms 1L 50 2)
                ] do
                let model = fitted options columns
                let text = ModelFile.write model
                equal 3 model.Resamples.Length
                equal text (ModelFile.write (fitOn Runners.elsewhere options (tableOf [ "a"; "b" ] columns)))
                equal text (ModelFile.write (ModelFile.read text |> ok))
        }

        test "filters of a resample forecast from the whole series, and move on with the model" {
            let returns =
                normals 8L 600 0.5
                |> Array.map (Array.mapi (fun day z -> z * (if day / 50 % 2 = 0 then 0.005 else 0.02)))

            let model = fitted { ModelFit.defaults with Filters = Some Filter.defaults; Resamples = 8 } returns

            let calm =
                (ModelUpdate.ofTable Jumps.Real model (tableOf [ "a"; "b" ] (returns |> Array.map (Array.take 50)))
                 |> ok)
                    .Model

            for own, deviation in [ model, 0.02; calm, 0.005 ] do
                for resample in own.Resamples do
                    close 0.7 "deviation" 0.0 (log (resample.Filters.Head.Value.NextDeviation / deviation))
        }

        test "a stored file opens, and broken resamples and too few rows are refused" {
            let text = System.IO.File.ReadAllText(Files.reference "models/version-3-resamples.json")
            let model = ModelFile.read text |> ok
            equal [ 4; 0 ] [ model.Resamples.Length; model.Resamples.Head.Resamples.Length ]

            ModelFile.read (text.Replace("\"resamples\": \"H4", "\"resamples\": \"A4"))
            |> refused ErrorKind.InvalidFormat [ "gzip" ]

            ModelFile.read (text.Replace("\"b\"", "\"x\""))
            |> refused ErrorKind.InvalidFormat [ "resamples"; "variables" ]

            ModelFit.ofTable allCores gaussian (tableOf [] (normals 1L 15 0.5))
            |> refused ErrorKind.InvalidData [ "20 independent rows" ]

            Resamples.interval allCores (JointModel.quantile "a" 0.5) model.Resamples.Head
            |> refused ErrorKind.Mismatch [ "--resamples" ]
        }
    ]
