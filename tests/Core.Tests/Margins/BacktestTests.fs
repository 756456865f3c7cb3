module VineFunctional.Core.Tests.BacktestTests

open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private quick = {
    Backtest.defaults with
        Fit.VineOptions.Families = [ Family.Gaussian; Family.Frank ]
        Fit.Filters = Some { Filter.defaults with MaxOrder = 0; Innovations = [ Innovations.Normal ] }
        Risk.PathCount = 16384
        Window = 400
        RefitEvery = 100
}

let private run options columns = Backtest.ofTable allCores options (SeriesTests.table columns)
let private hitsAt days count = Array.init count (fun day -> List.contains day days)

[<Tests>]
let tests =
    testList "backtest" [
        test "on prices from a known model the exceedances are within their binomial bounds" {
            let found = run quick (SeriesTests.prices 5L 1901 0.0) |> ok
            equal 1500 found.Days

            for level in found.Levels do
                let below = Binomial.CDF(1.0 - level.Level, 1500, float level.Model.Exceedances)
                Expect.isTrue (below > 0.005 && below < 0.995) $"%d{level.Model.Exceedances} at %g{level.Level}"
                Expect.isGreaterThan level.ShortfallPValue 0.005 "shortfall"
        }

        test "changing a price changes no forecast up to its own day, and equal weights lose the mean return" {
            let prices = SeriesTests.prices 6L 560 0.0
            let changed = prices |> Array.map (Array.mapi (fun row price -> if row >= 501 then 0.8 * price else price))
            let before, after = ok (run quick prices), ok (run quick changed)
            sameBits before.Levels[1].ValueAtRisk[..100] after.Levels[1].ValueAtRisk[..100]

            Expect.isGreaterThan
                after.Levels[1].ValueAtRisk[101]
                (2.0 * before.Levels[1].ValueAtRisk[101])
                "the next day's"

            equal 501 after.Rows[100]
            close 1e-12 "loss" (prices |> Array.averageBy (fun own -> log (own[400] / own[401]))) before.Losses[0]
        }

        test "a horizon's forecasts do not overlap, and hold their level" {
            let prices = SeriesTests.prices 5L 1901 0.0

            let found, daily =
                ok (run { quick with Risk.Horizon = 5; RefitEvery = 248 } prices),
                ok (run { quick with RefitEvery = 250 } prices)

            equal [| 401..5..1896 |] found.Rows
            close 1e-12 "loss" (Array.sum daily.Losses[5..9]) found.Losses[1]
            Expect.isGreaterThan found.Levels[0].KupiecPValue 0.01 "level"

            closeInRatio
                0.1
                "size"
                (sqrt 5.0 * Array.average daily.Levels[0].ValueAtRisk)
                (Array.average found.Levels[0].ValueAtRisk)
        }

        test "chosen weights are fully invested, make the losses, and shun the wilder series" {
            let prices = SeriesTests.prices 6L 601 0.0
            prices[0] <- prices[0] |> Array.map (fun price -> pown price 4)
            let found = run { quick with Risk.Held = Portfolio.longOnly; Fit.Jumps = Jumps.Real } prices |> ok
            let weights = [| for _, own in found.Weights -> own[7] |]
            close 1e-12 "sum" 1.0 (Array.sum weights)

            close
                1e-12
                "loss"
                (Array.map2 (fun weight (own: float[]) -> weight * log (own[407] / own[408])) weights prices
                 |> Array.sum)
                found.Losses[7]

            Expect.isLessThan weights[0] 0.1 "the wild one"

            Expect.isLessThan
                found.Levels[0].RealisedShortfall
                (run { quick with Fit.Jumps = Jumps.Real } prices |> ok).Levels[0].RealisedShortfall
                "beside equal weights"
        }

        test "a late listing is held once it has a history, and a halted series is not" {
            let prices = SeriesTests.prices 7L 701 0.0

            prices[1] <-
                prices[1]
                |> Array.mapi (fun row price -> if row < 350 || (row >= 600 && row < 650) then nan else price)

            let found, alone = ok (run quick prices), fun row -> log (prices[0][row - 1] / prices[0][row])
            let isAlone row = isClose 1e-12 (alone row) found.Losses[row - 401]
            equal [ true; false; true; true; false ] (List.map isAlone [ 450; 550; 620; 650; 651 ])
            Expect.stringContains found.Warnings.Head "'b' in 1 of the 3 windows" "warning"
        }

        test "the tests of coverage meet their formulas and the Basel table" {
            // 10 in 250 at 1%: LR = 2 (10 ln 4 + 240 ln (0.96 / 0.99)) = 12.955.
            let spread = hitsAt [ 5..25..249 ] 250

            close
                1e-7
                "Kupiec"
                (1.0 - ChiSquared.CDF(1.0, 2.0 * (10.0 * log 4.0 + 240.0 * log (0.96 / 0.99))))
                (Coverage.kupiec 0.01 spread)

            Expect.isGreaterThan (Coverage.independence spread) 0.3 "spread out"
            Expect.isLessThan (Coverage.independence (hitsAt [ 100..109 ] 250)) 1e-10 "in a run"
            close 1e-9 "no exceedance" (0.99 ** 250.0) (Coverage.christoffersen 0.01 (hitsAt [] 250))

            equal [ "green"; "yellow"; "yellow"; "red" ] [
                for count in [ 4; 5; 9; 10 ] -> Coverage.trafficLight 0.01 (hitsAt [ 1..count ] 250)
            ]
            // On one day, a loss is this far into the tail with the probability that is left beyond it.
            close 0.01 "shortfall" 0.1 (Coverage.shortfall 0.5 [| 0.1 |])
        }

        test "options that start from those of a plain fit keep the prices and the filters" {
            let prices = SeriesTests.prices 1L 300 0.0
            let short = { Backtest.defaults with Window = 280 }
            let forecasts fit = (run { short with Fit = fit } prices |> ok).Levels.Head.ValueAtRisk
            let spelt = { ModelFit.defaults with Scale = InputScale.Prices; Filters = Some Filter.defaults }
            equal (forecasts spelt) (forecasts { ModelFit.defaults with VineOptions.Criterion = Criterion.Aic })
            // Margins that do not change give one forecast for all the days of a window.
            equal 1 (forecasts { ModelFit.defaults with NoFilter = true } |> Array.distinct).Length

            run { short with Fit.MarginKind = MarginKind.Kernel } prices
            |> refused ErrorKind.InvalidOption [ "filters are the margins" ]
        }

        test "options that it cannot honour are refused" {
            let prices = SeriesTests.prices 1L 300 0.0
            run quick prices |> refused ErrorKind.InvalidOption [ "300 rows"; "shorter window" ]

            run { quick with Window = 100; Risk.Horizon = 60 } prices
            |> refused ErrorKind.InvalidOption [ "half of the window" ]

            run { quick with Window = 100; Fit.GivenColumns = [ "a" ] } prices
            |> refused ErrorKind.InvalidOption [ "names columns" ]
        }
    ]
