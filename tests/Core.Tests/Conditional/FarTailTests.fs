module VineFunctional.Core.Tests.FarTailTests

open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private chain d copula = Vine.create (dVine d) (fun _ -> copula) |> Vine.truncate 1 |> ok

let private withLaw name parameters (vine: Vine) =
    JointModel(
        vine,
        Array.create vine.Dimension (Margin.Parametric(Laws.all |> List.find (fun law -> law.Name = name), parameters)),
        false
    )

let private normals = withLaw "normal" [| 0.0; 1.0 |]

/// A t pair with so many degrees is Gaussian to twelve digits, but takes no Gaussian shortcut.
let private nearGaussian rho = pair Family.Student [ rho; 1e13 ]

/// P(X <= -z, Y > z) for standard normal variables, by Simpson's rule.
let private opposite rho z =
    let height x =
        Normal.PDF(0.0, 1.0, x) * Normal.CDF(0.0, 1.0, (rho * x - z) / sqrt (1.0 - rho * rho))

    MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(height, -z - 4.0, -z, 4000)

[<Tests>]
let tests =
    testList "far tails" [
        test "opposite tails at the ends of a chain have the bivariate normal's probability" {
            for d, z in [ 3, 4.0; 5, 4.75; 9, 6.0 ] do
                for copula in [ pair Family.Gaussian [ 0.8 ]; nearGaussian 0.8 ] do
                    let event = [ 0, Known.Within(-infinity, -z); d - 1, Known.Within(z, infinity) ]
                    let found = chanceGiven [] event (normals (chain d copula)) |> ok
                    close 0.02 $"{d} variables" 1.0 (found.Value / opposite (pown 0.8 (d - 1)) z)
                    Expect.isLessThan found.Error (0.01 * found.Value) "its error"
        }

        test "a long gap between unlikely values has the normal density" {
            let model, rho = normals (chain 12 (nearGaussian 0.9)), pown 0.9 11
            let table = RawTable.ofColumns [] [ [| 5.0 |]; yield! List.replicate 10 [| nan |]; [| -4.0 |] ] |> ok
            let expected = Normal.PDFLn(0.0, 1.0, 5.0) + Normal.PDFLn(5.0 * rho, sqrt (1.0 - rho * rho), -4.0)
            Expect.isLessThan (abs ((scores model table |> ok).LogDensities[0] - expected)) 0.05 "the log density"
        }

        test "the upper tail is as exact as the lower" {
            for name, parameters, x in
                [
                    "normal", [| 0.0; 1.0 |], 12.0
                    "student", [| 0.0; 1.0; 4.0 |], 1e6
                    "logistic", [| 0.0; 1.0 |], 80.0
                ] do
                let model = withLaw name parameters (chain 2 (pair Family.Gaussian [ 0.5 ]))

                let chance bounds =
                    log (chanceGiven [] [ 0, Known.Within bounds; 1, Known.Within bounds ] model |> ok).Value

                close 1e-4 name (chance (-infinity, -x)) (chance (x, infinity))
                let quantiles = predicted 1 [ 0.5 ] model [] [ [| -x; x |] ] |> ok |> Array.head
                close 1e-6 name -quantiles[0] quantiles[1]
        }

        test "draws far in a tail keep to their interval, with its mean" {
            let given =
                conditional [ 0, Known.Within(10.0, infinity) ] (normals (chain 3 (pair Family.Gaussian [ 0.5 ])))
                |> ok

            let drawn = Conditional.draws allCores Simulation.defaults 4000 given |> ok
            let mean = Normal.PDF(0.0, 1.0, 10.0) / Normal.CDF(0.0, 1.0, -10.0)
            Expect.isGreaterThan (Array.min drawn.Columns[0]) 10.0 "the least"
            close 1e-3 "its mean" mean (Array.average drawn.Columns[0])
            close 0.03 "the mean two steps on" (0.25 * mean) (Array.average drawn.Columns[2])
        }

        test "what cannot hold together is refused, or has no probability" {
            let model = normals (chain 2 (pair Family.Gaussian [ 0.5 ]))

            conditional [ 0, Known.Exactly 1.0; 0, Known.Within(2.0, 3.0) ] model
            |> refused ErrorKind.InvalidOption [ "exclude" ]

            conditional [ 0, Known.Within(2.0, 2.0) ] model
            |> refused ErrorKind.InvalidOption [ "no probability" ]

            conditional [ 0, Known.Exactly 50.0 ] model
            |> refused ErrorKind.InvalidOption [ "too far in the tail" ]

            equal 0.0 (chanceGiven [ 0, Known.Exactly 1.0 ] [ 0, Known.Within(2.0, 3.0) ] model |> ok).Value
            equal 1.0 (chanceGiven [ 0, Known.Exactly 2.5 ] [ 0, Known.Within(2.0, 3.0) ] model |> ok).Value
        }
    ]
