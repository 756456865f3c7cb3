module VineFunctional.Core.Tests.TauBandTests

open Expecto
open VineFunctional.Core

[<Tests>]
let tests =
    testList "tau bands" [
        test "a band lies about the constant tau, and a curve that is real leaves it at both ends" {
            let varying = {
                Shape = pair Family.Frank [ 1.0 ]
                NegativeRotation = Rotation.None
                Variables = [ 1 ]
                Tau = fun u -> 0.8 * u[0] - 0.4
            }

            let truth =
                Vine.create (dVine 3) (fun _ -> pair Family.Frank [ 6.0 ])
                |> NonSimplified.withPair (0, 2) 1e-6 varying
                |> ok

            let data, options =
                simulate 1L 400 truth,
                {
                    FitOptions.defaults with
                        Families = [ Family.Independence; Family.Frank ]
                        Shape = Shape.Given truth.Structure
                }

            let found =
                ModelTest.simplifying
                    allCores
                    { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }
                    options
                    data
                |> ok

            let curve = TauBands.ofTest allCores 1L 79 found data |> ok |> List.exactlyOne
            equal 1 curve.Along

            Expect.all
                (List.zip curve.Lower curve.Upper)
                (fun (low, high) -> low < curve.Constant && curve.Constant < high)
                "about the constant"
            // Kendall's tau of 400 independent rows has a standard error of 1 / 30.
            close 0.04 "the width at the median" (2.0 * 1.96 / 30.0) (curve.Upper[25] - curve.Lower[25])

            Expect.isTrue
                (curve.Taus.Head < curve.Lower.Head && List.last curve.Taus > List.last curve.Upper)
                "outside at the ends"
        }

        test "a weak pair has a band, though some samples fit it as independent" {
            let simple =
                Vine.create (dVine 3) (fun edge -> pair Family.Clayton [ (if edge.Tree = 1 then 2.0 else 0.01) ])

            let varying = {
                Shape = pair Family.Frank [ 1.0 ]
                NegativeRotation = Rotation.None
                Variables = [ 1 ]
                Tau = fun u -> 0.2 * u[0]
            }

            let rich = NonSimplified.withPair (0, 2) 1e-6 varying simple |> ok
            let test = TestResult(0.05, Measure.Diagonal, (simple, rich), 0.0, Array.zeroCreate 19, [])
            let curve = TauBands.ofTest allCores 1L 39 test (simulate 1L 100 simple) |> ok |> List.exactlyOne
            Expect.isTrue (curve.Lower[25] < 0.0 && curve.Upper[25] > 0.0) "about 0"
        }
    ]
