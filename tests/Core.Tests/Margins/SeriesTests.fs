/// Filters on prices with gaps, their updates, and the risk of a portfolio.
module VineFunctional.Core.Tests.SeriesTests

open System
open System.IO
open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private normal u = Normal.InvCDF(0.0, 1.0, u)
let private joined = vineOfPair (pair Family.Gaussian [ 0.6 ]) |> Vine.withNames [ "a"; "b" ] |> ok

/// Prices of two GJR-GARCH series with normal innovations and a Gaussian copula.
let prices seed rows gamma =
    let step (price, variance) u =
        let error = sqrt variance * normal u
        price * exp error, 1e-5 + (if error < 0.0 then 0.05 + gamma else 0.05) * error * error + 0.82 * variance

    columnsOf (simulate seed (rows - 1) joined)
    |> Array.map (Array.scan step (50.0, 1e-4) >> Array.map fst)

let table (columns: float[][]) = RawTable.ofColumns [ "a"; "b" ] columns |> ok
let private rowsOf first last (columns: float[][]) = table (columns |> Array.map (fun column -> column[first..last]))
let private read text = ModelFile.read text |> ok
let private filtered = { ModelFit.defaults with Scale = InputScale.Prices; Filters = Some Filter.defaults }
let private fitted options rows = (ModelFit.ofTable allCores options rows |> ok).Model
let private filtersOf (model: JointModel) = List.choose id model.Filters

let private withFilter alpha beta deviation =
    let dynamics = {
        Mean = 0.0
        Ar = [||]
        Ma = [||]
        Omega = 1e-5
        Alpha = alpha
        Gamma = 0.0
        Beta = beta
    }

    let state = { NextMean = 0.0; NextDeviation = deviation; Returns = [||]; Errors = [||]; Last = None }
    JointModel(joined, Array.create 2 (Margin.ArmaGarch(Garch(dynamics, Shocks(None, None, None), state))), true)

let private riskOf options model =
    (Portfolio.risk allCores { options with RiskLevels = [ 0.99 ]; PathCount = 1 <<< 16 } model |> ok).Levels.Head

[<Tests>]
let tests =
    testList "series" [
        test "a return across a gap runs from the last price, and a row without any price is no day" {
            let a, b = [| nan; 1.0; 2.0; nan; nan; nan; 8.0; 4.0 |], [| 1.0; 1.0; 1.0; 1.0; nan; 1.0; 1.0; 1.0 |]
            let found = OwnDays.ofTable true (CopulaData(None, [| a; b |])) |> ok
            allClose 1e-15 "daily" [| log 2.0; log 4.0 / sqrt 3.0; log 0.5 |] (Garch.present found[0].Daily)
            equal [| 1; 1; 1; 1; 1; 1; 1 |] found[1].Spans
            equal 2 (Garch.present (found[0].SameDay found[0].Daily)).Length
        }

        test "GJR finds an asymmetry, and its gradient is the likelihood's" {
            let fit =
                Filter.ofPrices allCores { Filter.defaults with MaxOrder = 0; Gjr = true } [] (prices 1L 60_000 0.2)
                |> ok

            closeInRatio 0.1 "gamma" 0.2 fit.Series.Head.Filter.Gamma
            closeInRatio 0.15 "alpha" 0.05 fit.Series.Head.Filter.Alpha
            let likelihood = GarchLikelihood((uniforms 1L 200 2).Column 0 |> Array.map normal, 1)
            let point = [| -2.0; 0.05; 0.8; 1.5; 0.1; 0.02; 0.2; -0.1; 0.2 |]

            let at index step =
                fst (likelihood.At(Innovations.SkewStudent, Array.updateAt index (point[index] + step) point))

            allClose
                1e-5
                "gradient"
                (Array.init 9 (fun index -> (at index 1e-6 - at index -1e-6) / 2e-6))
                (snd (likelihood.At(Innovations.SkewStudent, point)))
        }

        test "the innovations' distribution function and density are those of their quantiles" {
            for shocks in [ Shocks(None, None, None); Shocks(Some 5.0, None, None); Shocks(Some 3.5, Some 0.7, None) ] do
                let levels = [| 1e-6; 0.1; 0.5; 0.8; 0.999 |]

                for level, z in Array.zip levels (shocks.Quantiles(0.0, 1.0, levels)) do
                    close 1e-9 "cdf" level (shocks.Cdf z)

                    close
                        1e-5
                        "density"
                        (log ((shocks.Cdf(z + 1e-5) - shocks.Cdf(z - 1e-5)) / 2e-5))
                        (shocks.LogDensity z)
        }

        test "updating day by day, through files, equals filtering the whole series with the same parameters" {
            let all = prices 2L 640 0.1
            [ 100; 599; 610; 611; 639 ] |> List.iter (fun row -> all[1][row] <- nan)

            let options = {
                filtered with
                    Filters =
                        Some {
                            Filter.defaults with
                                MaxOrder = 2
                                Innovations = [ Innovations.Normal ]
                                Criterion = Criterion.LogLikelihood
                                Gjr = true
                        }
            }

            let start = fitted options (rowsOf 0 599 all)

            let step model row =
                (ModelUpdate.ofTable Jumps.Refuse model (rowsOf row row all) |> ok).Model |> ModelFile.write |> read

            let daily = List.fold step start [ 600..639 ]

            // The rows that the model has seen are told by their prices.
            for first in [ 0; 599; 600 ] do
                let once = ModelUpdate.ofTable Jumps.Refuse start (rowsOf first 639 all) |> ok
                equal (40, ModelFile.write daily) (once.Rows, ModelFile.write once.Model)

            for filter, series in Seq.zip (filtersOf daily) (OwnDays.ofTable true (CopulaData(None, all)) |> ok) do
                let whole = Garch.after series filter.Dynamics filter.Shocks

                allClose 1e-9 "forecast" [| 100.0 * whole.NextMean; 100.0 * whole.NextDeviation |] [|
                    100.0 * filter.NextMean
                    100.0 * filter.NextDeviation
                |]
        }

        test "a file of version 2 goes on by the textbook's recursion, and one without last prices from its first row" {
            let stored = read (File.ReadAllText(Files.reference "models/version-2-filters.json"))

            let after =
                (ModelUpdate.ofTable Jumps.Refuse stored (table [| [| 100.0 * exp -0.02 |]; [| 2.0 |] |]) |> ok).Model

            close 1e-12 "mean" (0.2 * -0.02 + 0.1 * -0.01) (filtersOf after).Head.NextMean

            close
                1e-12
                "deviation"
                (sqrt (1e-5 + 0.15 * 0.021 * 0.021 + 0.8 * 4e-4))
                (filtersOf after).Head.NextDeviation

            equal 0.0 (JointModel.quantile "b" 0.6 after |> ok)

            let old = read (ModelFile.write (withFilter 0.1 0.8 0.02))
            let moved = ModelUpdate.ofTable Jumps.Refuse old (table [| [| 1.0; exp 0.01 |]; [| 1.0; 1.0 |] |]) |> ok

            closeInRatio
                1e-12
                "deviation"
                (sqrt (1e-5 + 0.1 * 1e-4 + 0.8 * 4e-4))
                (filtersOf moved.Model).Head.NextDeviation

            ModelUpdate.ofTable Jumps.Refuse (JointModel.ofVine joined) (table [| [| 1.0 |]; [| 1.0 |] |])
            |> refused ErrorKind.Mismatch [ "no filter" ]
        }

        test "one new day has the bivariate normal's density" {
            let model =
                (ModelUpdate.ofTable Jumps.Refuse (withFilter 0.0 0.0 0.01) (table [| [| 1.0; 1.0 |]; [| 1.0; 1.0 |] |])
                 |> ok)
                    .Model

            let x, y = 0.004 / sqrt 1e-5, -0.001 / sqrt 1e-5
            let expected = -(x * x - 1.2 * x * y + y * y) / 1.28 - log (Math.Tau * 0.8 * 1e-5)

            close
                1e-9
                "score"
                expected
                (scores model (table [| [| exp 0.004 |]; [| exp -0.001 |] |]) |> ok).LogDensities[0]
        }

        test "stale prices get a warning and the quantile of their ticks" {
            let columns = Files.columns (Files.reference "cases/stale-prices.csv")

            let fit =
                RawTable.ofColumns [ "z65"; "z75"; "z85" ] columns |> ok |> ModelFit.ofTable allCores filtered |> ok

            Expect.stringContains fit.Warnings.Head "67% of its returns are exactly 0" "warning"
            let risk, _ = riskOf { Portfolio.defaults with Held = Positions.Weights [ "z65", 1.0 ] } fit.Model
            close 0.0012 "value at risk" 0.0109 risk.ValueAtRisk.Value
        }

        test "the variance of ten days is GARCH's closed form" {
            let model, sequence = withFilter 0.1 0.85 0.03, Losses.sequence 1L 0

            let sums =
                (Conditional.given [] model |> Result.bind (Portfolio.scenarios allCores sequence 65536 10) |> ok)
                    .Columns

            let expected = [ 0..9 ] |> List.sumBy (fun day -> 2e-4 + pown 0.95 day * (9e-4 - 2e-4))
            close 0.02 "variance" 1.0 ((sums[0] |> Array.averageBy (fun x -> x * x)) / expected)
        }

        test "contributions add up, and meet the Gaussian closed form over several days" {
            let options = { Portfolio.defaults with Held = Positions.Weights [ "a", 3.0; "b", -1.0 ]; Horizon = 4 }
            let risk, parts = riskOf options (withFilter 0.0 0.0 (sqrt 1e-5))
            let size, shares = sqrt (4e-5 * 6.4), [| 7.2 / 6.4; -0.8 / 6.4 |]
            close 0.02 "value at risk" 1.0 (risk.ValueAtRisk.Value / (size * normal 0.99))

            close
                0.02
                "shortfall"
                1.0
                (risk.ExpectedShortfall.Value / (size * Normal.PDF(0.0, 1.0, normal 0.99) / 0.01))

            close 1e-12 "sum" risk.ValueAtRisk.Value (parts |> List.sumBy _.ToValueAtRisk)
            close 1e-12 "sum" risk.ExpectedShortfall.Value (parts |> List.sumBy _.ToExpectedShortfall)
            allClose 0.02 "shares" shares [| for own in parts -> own.ToValueAtRisk / risk.ValueAtRisk.Value |]

            allClose 0.02 "shares" shares [|
                for own in parts -> own.ToExpectedShortfall / risk.ExpectedShortfall.Value
            |]
        }

        test "money loses by the exponential of the return, and a stress moves the other variable" {
            let model, held = withFilter 0.0 0.0 0.1, { Portfolio.defaults with Held = Positions.Holdings [ "a", 1e6 ] }
            close 2e-3 "money" (1e6 * (1.0 - exp (0.1 * normal 0.01))) (fst (riskOf held model)).ValueAtRisk.Value
            let stressed, _ = riskOf { held with Given = [ "b", Known.Exactly -0.3 ] } model
            close 0.01 "stress" (1e6 * (1.0 - exp (-0.18 + 0.08 * normal 0.01))) stressed.ValueAtRisk.Value
        }

        test "cluster selection takes gaps" {
            let chain =
                Vine.create (dVine 8) (fun edge ->
                    if edge.Given.IsEmpty then pair Family.Gaussian [ 0.7 ] else PairCopula.independence)

            let columns =
                columnsOf (simulate 1L 600 chain)
                |> Array.mapi (fun variable ->
                    Array.mapi (fun row u ->
                        if (row + variable) % 11 = 0 || (variable = 3 && row < 300) then nan else u))

            let fit = ClusterSelect.fit allCores ClusterSelect.defaults FitOptions.defaults (unnamed columns) |> ok
            Expect.isLessThan (Distance.between allCores Distance.defaults chain fit.Fit.Vine |> ok).Value 0.1 "KL"
        }
    ]
