module VineFunctional.Core.Tests.TrendTests

open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private normal u = Normal.InvCDF(0.0, 1.0, u)
let private years = Array.init 1500 (fun row -> 1900.0 + float (row / 15))

/// "sea" is normal and gains 0.05 a year. "flow" is lognormal and gains 1% a year. Their copula is Gaussian.
let private table =
    let levels = columnsOf (simulate 3L years.Length (vineOfPair (pair Family.Gaussian [ 0.5 ])))

    RawTable.ofColumns [ "year"; "sea"; "flow" ] [
        years
        Array.map2 (fun year u -> 50.0 + 0.05 * (year - 2000.0) + normal u) years levels[0]
        Array.map2 (fun year u -> exp (0.01 * (year - 2000.0) + 0.5 * normal u)) years levels[1]
    ]
    |> ok

let private fitted kind =
    let options = {
        ModelFit.defaults with
            TrendColumn = Some "year"
            MarginKind = kind
            VineOptions.Families = [ Family.Gaussian ]
    }

    (ModelFit.ofTable allCores options table |> ok).Model

[<Tests>]
let tests =
    testList "trends" [
        test "each kind of margin moves by an amount or a factor, and keeps its time in a file" {
            for kind in [ MarginKind.Auto; MarginKind.Empirical; MarginKind.Kernel; MarginKind.KernelPareto ] do
                let later = fitted kind |> JointModel.atTime 2050.0 |> ok |> ModelFile.write |> ModelFile.read |> ok
                equal (Some("year", 2050.0)) later.Time
                close 0.04 "correlation" (1.0 / 3.0) (PairCopula.tau (later.Vine.Pairs[0][0]))

                for level in [ 0.1; 0.5; 0.97 ] do
                    let flow = JointModel.quantile "flow" level later |> ok
                    close 0.006 "sea" (52.5 + normal level) (JointModel.quantile "sea" level later |> ok)
                    closeInRatio 0.15 "flow" (exp (0.5 + 0.5 * normal level)) flow
                    close 1e-6 "back" level (JointModel.cdf "flow" flow later |> ok)
        }

        test "each row is scored, predicted and filled at its own time, whatever the model's" {
            let model = fitted MarginKind.Parametric

            let rows =
                RawTable.ofColumns [ "flow"; "sea"; "year" ] [
                    [| exp -0.9; exp -0.1 |]
                    [| nan; nan |]
                    [| 1910.0; 1990.0 |]
                ]
                |> ok

            for own in [ model; JointModel.atTime 1950.0 model |> ok ] do
                let filled = (Imputation.medians allCores own rows |> ok).Tables.Head
                allClose 0.003 "filled" [| 45.5; 49.5 |] (filled.Column 1)
                sameBits (rows.Column 0) (filled.Column 0)

                allClose
                    0.003
                    "predicted"
                    [| 45.5; 49.5 |]
                    (Prediction.ofTable allCores "sea" [ 0.5 ] own rows |> ok).Quantiles[0]

                let truth = [| for middle in [ -0.9; -0.1 ] -> LogNormal.PDFLn(middle, 0.5, exp middle) |]

                allClose
                    0.05
                    "density"
                    truth
                    (RowScores.ofTable allCores RowOptions.defaults true own rows |> ok).LogDensities

            RawTable.ofColumns [ "flow"; "sea" ] [ [| 1.0 |]; [| 50.0 |] ]
            |> Result.bind (RowScores.ofTable allCores RowOptions.defaults true model)
            |> refused ErrorKind.Mismatch [ "'year'" ]
        }

        test "a time is given like a value" {
            let given = Conditional.given [ "Year", Known.Exactly 1920.0 ] (fitted MarginKind.Parametric) |> ok
            close 0.003 "median" 46.0 (Conditional.quantiles allCores 0L "sea" [ 0.5 ] given |> ok |> Array.head)
        }
    ]
