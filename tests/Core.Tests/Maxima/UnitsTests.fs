/// Block extremes in the data's units, of some of a model's variables, and of declustered events.
module VineFunctional.Core.Tests.UnitsTests

open Expecto
open VineFunctional.Core

let private gumbel = Margin.Parametric(Laws.gev, [| 10.0; 2.0; 0.0 |])
let private modelOf (vine: Vine) = JointModel(vine, Array.create vine.Dimension gumbel, false)
let private maxima block columns vine = ModelExtremes.ofModel Extreme.Maxima block columns (modelOf vine) |> ok
let private passing extremes levels = ExtremeValues.exceedance allCores extremes levels |> ok

/// A Markov chain of Clayton pairs, whose ends have no vine of their own.
let private chain =
    Vine.create (dVine 3) (fun edge ->
        if edge.Given.IsEmpty then rotated Family.Clayton 180 [ 2.0 ] else PairCopula.independence)

[<Tests>]
let tests =
    testList "extremes in units" [
        test "a max-stable model has its closed form for a block that is no whole number" {
            let extremes = maxima 365.25 [] (vineOfPair (pair Family.Gumbel [ 2.0 ]))
            let rates = [| 30.0; 33.0 |] |> Array.map (fun x -> 365.25 * exp (-(x - 10.0) / 2.0))
            let levels = ModelExtremes.levelsOf extremes [ 30.0; 33.0 ] |> ok
            allClose 1e-10 "levels" (rates |> Array.map (fun rate -> exp -rate)) levels

            close
                1e-10
                "any"
                (1.0 - exp -(sqrt (rates[0] ** 2.0 + rates[1] ** 2.0)))
                (passing extremes levels).Any.Value

            close
                1e-9
                "density"
                (exp (at PairValues.logDensity (pair Family.Gumbel [ 2.0 ]) levels[0] levels[1]))
                (ExtremeValues.density allCores extremes levels |> ok).Value

            allClose
                1e-9
                "values"
                [| 30.0; 33.0 |]
                (ModelExtremes.valuesOf extremes (unnamed (Array.map Array.singleton levels)) |> ok |> Array.concat)

            let drawn = ExtremeSamples.draw allCores 1L 8000 (BlockExtremes.withBlockSize 2.5 extremes |> ok) |> ok
            close 0.015 "uniform" 0.5 (Array.average (drawn.Column 0))
            close 0.02 "tau" 0.5 (sampleTau drawn 0 1)
        }

        test "columns are exact where they form a vine, and otherwise within their stated error" {
            let whole = maxima 20.0 [] chain
            let expected levels = (ExtremeValues.cdf allCores whole levels |> ok).Value
            let neighbours = ExtremeValues.cdf allCores (maxima 20.0 [ "V3"; "V2" ] chain) [| 0.9; 0.7 |] |> ok
            close 1e-8 "neighbours" (expected [| 1.0; 0.7; 0.9 |]) neighbours.Value

            // With the second tree dependent too, the ends cannot be separated.
            let full =
                chain
                |> Vine.mapPairs (fun own -> if own.Family.IsIndependence then pair Family.Frank [ 2.0 ] else own)

            let ends = maxima 20.0 [ "V3"; "V1" ] full
            let found = ExtremeValues.cdf allCores ends [| 0.9; 0.7 |] |> ok
            Expect.isGreaterThan found.Error 0.0 "error"

            close
                (6.0 * found.Error)
                "ends"
                (ExtremeValues.cdf allCores (maxima 20.0 [] full) [| 0.7; 1.0; 0.9 |] |> ok).Value
                found.Value

            let drawn = ExtremeSamples.draw allCores 1L 8000 ends |> ok

            close
                0.02
                "draws"
                found.Value
                (Array.map2 (fun a b -> if a <= 0.9 && b <= 0.7 then 1.0 else 0.0) (drawn.Column 0) (drawn.Column 1)
                 |> Array.average)
        }

        test "every point of a curve has its return period, and a symmetric model's likeliest is on the diagonal" {
            let extremes = maxima 50.0 [] (vineOfPair (pair Family.Student [ 0.6; 4.0 ]))

            for all in [ true; false ] do
                let curve = ReturnCurve.ofPeriod allCores all 100.0 extremes |> ok

                for point in rowsOf curve.Points do
                    let found = passing extremes point
                    close 1e-5 "period" 100.0 (if all then found.ReturnPeriodOfAll else found.ReturnPeriodOfAny)

                close 1e-9 "diagonal" curve.Points[curve.Likeliest, 0] curve.Points[curve.Likeliest, 1]
        }

        test "an event has each variable's peak, and a block counts the table's rows" {
            // Every 50 rows one gauge peaks, and the other two rows later.
            let series shift =
                Array.init 2000 (fun row -> if row % 50 = 10 + shift then 5.0 + float ((row * 7919) % 101) else 0.0)

            let events, each, _ =
                Declustering.events Declustering.defaults None (CopulaData(None, [| series 0; series 2 |])) |> ok

            equal (Array.filter ((<) 0.0) (series 2), 50.0) (events.Column 1, each)

            let table = RawTable.ofColumns [ "a"; "b" ] [ series 0; series 2 ] |> ok

            let fit =
                ModelFit.ofTable
                    allCores
                    {
                        ModelFit.defaults with
                            MarginKind = MarginKind.Pareto
                            Decluster = Some Declustering.defaults
                    }
                    table
                |> ok

            let reread = ModelFile.read (fit.ToJson()) |> ok
            equal 7.305 (ModelExtremes.ofModel Extreme.Maxima 365.25 [] reread |> ok).BlockSize

            ModelExtremes.ofModel Extreme.Minima 365.0 [] reread |> refused ErrorKind.Mismatch [ "no minima" ]
        }

        test "a level beyond an empirical margin is refused" {
            let fit =
                RawTable.ofColumns [] (columnsOf (simulate 1L 300 chain))
                |> ok
                |> ModelFit.ofTable allCores { ModelFit.defaults with MarginKind = MarginKind.Empirical }
                |> ok

            let extremes = ModelExtremes.ofModel Extreme.Maxima 30.0 [] fit.Model |> ok

            ModelExtremes.levelsOf extremes [ 0.9; 2.0; 0.9 ]
            |> refused ErrorKind.InvalidOption [ "--margins pareto" ]
        }
    ]
