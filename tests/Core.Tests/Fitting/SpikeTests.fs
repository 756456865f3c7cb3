module VineFunctional.Core.Tests.SpikeTests

open Expecto
open VineFunctional.Core

let private onlyTawn = { FitOptions.defaults with Families = [ Family.Tawn ] }
let private classic = { FitOptions.defaults with Families = Family.classic }
let private ranked (data: CopulaData) = Ranks.ofValues [] (columnsOf data) |> ok
let private tawnPairs vine = Vine.edges vine |> List.map snd |> List.filter _.Family.IsTawn
let private sizes = [ 30; 100; 300; 1000 ]

/// A spike gives some new rows log densities in the minus hundreds, and a mean far below that of the truth, 0.
let private expectNoSpike (rows: int) (vine: Vine) =
    let scores = logDensities vine (uniforms 99L 4000 vine.Dimension)
    let pairs = float (Vine.edges vine).Length
    Expect.isGreaterThan (Array.min scores) -50.0 $"the worst new row, after {rows} rows"
    // By chance alone, each parameter costs a new row about 1 / 2n.
    Expect.isGreaterThan (Array.average scores) (-5.0 * pairs / float rows) $"the mean of new rows, after {rows} rows"

[<Tests>]
let tests =
    testList "fitting: spikes" [
        test "noise seldom gets a Tawn pair, and never a spike" {
            for rows in sizes do
                let vine = (fit FitOptions.defaults (ranked (uniforms (int64 rows) rows 10))).Vine
                Expect.isLessThanOrEqual (tawnPairs vine).Length 2 $"Tawn pairs among 45, after {rows} rows"
                expectNoSpike rows vine
        }

        test "nor does it when Tawn is the only family, pair by pair or jointly" {
            for rows, seed in List.allPairs sizes [ 1L .. 3L ] do
                let data = ranked (uniforms seed rows 4)
                let vine = (fit onlyTawn data).Vine
                expectNoSpike rows vine
                expectNoSpike rows (Refit.joint allCores vine data |> ok).Vine
        }

        test "ties give no spike, and earn nothing on held-out rows" {
            let zeros = uniforms 5L 500 3 |> columnsOf |> Array.map (Array.map (fun u -> max 0.0 (u - 0.6)))
            let data = Ranks.ofValues [] zeros |> ok
            let plain = fit FitOptions.defaults data
            Expect.isEmpty (tawnPairs plain.Vine) "Tawn pairs"
            Expect.stringContains plain.Warnings.Head "discrete" "the remedy"

            let mixing execution rows =
                HeldOutFit.ensemble execution { HeldOutFit.defaults with Effort = 2 } rows |> Result.map _.Mixture

            let found = CrossValidation.run allCores { CrossValidation.defaults with Folds = 2 } mixing data |> ok
            close 0.02 "a held-out row of independent columns" 0.0 found.LogLikelihood.Value
        }

        test "heavy weights do not make a few rows many" {
            let data = uniforms 6L 60 6 |> CopulaData.withWeights [ for row in 0..59 -> float (50 + row) ] |> ok

            Expect.isGreaterThan
                (Array.min (logDensities (fit FitOptions.defaults data).Vine (uniforms 7L 2000 6)))
                -50.0
                "the worst new row"
        }

        test "a refit does not climb a spike that it starts beside" {
            let noise = uniforms 1L 300 2
            let u, v = noise.Column 0, noise.Column 1

            // Three rows lie on the ridge v = u^0.01 of the starting pair.
            for row in 0..2 do
                v[row] <- u[row] ** 0.01

            let start, data = vineOfPair (pair Family.Tawn [ 0.01; 1.0; 20.0 ]), unnamed [ u; v ]

            for refit in [ Refit.sequential; Refit.joint ] do
                let fitted = (refit allCores start data |> ok).Vine
                Expect.isLessThanOrEqual (tawnPairs fitted).Head.Parameters[2] 20.0 "theta"
        }

        test "a narrow ridge in few rows is mostly found, though it lies below the usual floor of psi" {
            let truth = vineOfPair (pair Family.Tawn [ 0.2; 1.0; 8.0 ])

            let found =
                [ 1L .. 20L ]
                |> List.collect (fun seed ->
                    tawnPairs (fit FitOptions.defaults (ranked (simulate seed 150 truth))).Vine)

            Expect.isGreaterThanOrEqual
                (found |> List.filter (fun own -> Array.min own.Parameters < 0.3)).Length
                15
                "of 20"
        }

        test "asymmetric data keeps its Tawn pair" {
            for parameters, degrees, rows in
                [ [ 0.4; 1.0; 4.0 ], 0, 300; [ 1.0; 0.6; 3.0 ], 180, 500; [ 0.15; 1.0; 5.0 ], 90, 2000 ] do
                let truth = vineOfPair (rotated Family.Tawn degrees parameters)
                let vine = (fit FitOptions.defaults (ranked (simulate 1L rows truth))).Vine
                equal 1 (tawnPairs vine).Length
                let unseen = simulate 2L 5000 truth
                let score model = Array.average (logDensities model unseen)
                close 0.03 "the mean log density of new rows" (score truth) (score vine)
        }

        test "the fit of independent-20.csv is no further from independence than with the classic families" {
            let data, unseen = Files.rankedCase "independent-20", uniforms 1L 10_000 20

            // Under independence the mean of -ln c estimates the KL distance to the fit.
            let distance options = -Array.average(logDensities (fit options data).Vine unseen)
            Expect.isLessThan (distance FitOptions.defaults) (1.1 * distance classic) "the distance"
        }
    ]
