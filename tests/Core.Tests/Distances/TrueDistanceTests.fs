module VineFunctional.Core.Tests.TrueDistanceTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core
open VineFunctional.Testing

let private between options f g = Distance.between allCores options f g |> ok
let private quick = { Distance.defaults with MaxDraws = 8192 }
let private quadrature = { Distance.defaults with Measure = Measure.Quadrature }

let private closedForm reference other =
    let matrix vine = Matrix<float>.Build.DenseOfRowArrays(Correlation.ofGaussianVine vine |> ok)
    let f, g = matrix reference, (matrix other).Cholesky()
    0.5 * (g.Solve(f).Trace() - float f.RowCount + g.DeterminantLn - f.Cholesky().DeterminantLn)

let private twoGaussians d =
    Gen.two (Gen.map2 ClassicCopulas.randomGaussian Generators.seed (Generators.fullStructureOf d))

let private exchangeable d rho =
    ClassicCopulas.gaussian [ for i in 1..d -> [ for j in 1..d -> if i = j then 1.0 else rho ] ] (dVine d)
    |> ok

let private withinErrors expected (sampled: Distance) =
    Expect.isLessThan
        (abs (sampled.Value - expected))
        (1e-9 + 5.0 * sampled.StandardError.Value)
        $"{sampled.Value} against {expected}"

[<Tests>]
let tests =
    testList "distances: true KL" [
        property
            "between Gaussian vines it is the closed form, sampled or not"
            20
            (Gen.elements [ 2; 3; 6; 12; 33 ] |> Gen.bind twoGaussians)
        <| fun (f, g) ->
            let exact = between Distance.defaults f g
            close 1e-7 "exact" (closedForm f g) exact.Value
            equal (Some 0.0, 0L) (exact.StandardError, exact.Draws)
            withinErrors exact.Value (between { quick with ExactGaussian = false } f g)
            close 1e-7 "Jeffreys" (closedForm f g + closedForm g f) (between { quick with Symmetric = true } f g).Value

        test "quadrature meets the closed form, and the sampled value across structures" {
            close
                1e-9
                "Gaussian"
                (closedForm (exchangeable 3 0.6) (exchangeable 3 0.2))
                (between quadrature (exchangeable 3 0.6) (exchangeable 3 0.2)).Value

            let f = Vine.create (dVine 4) (fun _ -> pair Family.Gumbel [ 1.4 ])
            let g = Vine.create (Structure.dVine [ 1; 0; 3; 2 ] |> ok) (fun _ -> pair Family.Frank [ 2.0 ])
            let sampled = between Distance.defaults f g
            withinErrors (between quadrature f g).Value sampled
            equal None sampled.Diagonal

            Distance.between allCores quadrature (exchangeable 5 0.1) (exchangeable 5 0.2)
            |> refused ErrorKind.TooLarge [ "use kl" ]
        }

        property "it agrees with MCKL on any two vines, and its parts add up" 15 (Gen.two (Generators.vine 4 4))
        <| fun (f, g) ->
            let kl, mckl = between quick f g, between { quick with Measure = Measure.MonteCarlo; Draws = 20_000 } f g

            Expect.isLessThanOrEqual
                (abs (kl.Value - mckl.Value))
                (5.0 * (kl.StandardError.Value + mckl.StandardError.Value))
                "mckl"

            close 1e-9 "trees" kl.Value (List.sum kl.ByTree)
            close 1e-9 "columns" kl.Value (List.sum kl.ByColumn)

        test "the split finds the one pair that differs" {
            let withRho rho =
                Vine.create (dVine 4) (fun edge ->
                    if (edge.First, edge.Second) = (1, 3) then pair Family.Gaussian [ rho ]
                    elif edge.Tree = 1 then pair Family.Clayton [ 2.0 ]
                    else PairCopula.independence)

            let split, information = between quick (withRho 0.6) (withRho 0.0), -0.5 * log 0.64
            allClose 5e-3 "trees" [| 0.0; information; 0.0 |] (Array.ofList split.ByTree)
            allClose 5e-3 "columns" [| 0.0; information; 0.0; 0.0 |] (Array.ofList split.ByColumn)
        }

        test "it runs to the precision asked, or says that it did not" {
            let f, g = Files.referenceModel "gumbel5", Files.referenceModel "joe5"
            let fine = between { Distance.defaults with Precision = Some 4e-4 } f g
            Expect.isTrue (fine.ReachedPrecision && fine.StandardError.Value <= 4e-4) "reached"
            let cut = between { Distance.defaults with Precision = Some 1e-9; MaxDraws = 1000 } f g
            equal (false, 992L) (cut.ReachedPrecision, cut.Draws)
            Expect.isLessThanOrEqual (between Distance.defaults f g).Draws 65_536L "as precise as a million plain draws"

            Distance.between allCores { quick with Precision = Some nan } f g
            |> refused ErrorKind.InvalidOption [ "precision" ]
        }

        test "every measure, one way or both, is calibrated to the correlation that it came from" {
            for measure in [ Measure.KullbackLeibler; Measure.Approximate; Measure.Diagonal; Measure.SingleDiagonal ] do
                for symmetric, (d, rho) in List.allPairs [ false; true ] [ 2, 0.9; 4, 0.4; 5, 0.05 ] do
                    let vine, options =
                        exchangeable d rho, { quick with Measure = measure; Symmetric = symmetric; GridPoints = 6 }

                    close
                        1e-7
                        $"{measure}"
                        rho
                        (between options vine (Vine.matchedIndependence vine)).EquivalentCorrelation
        }
    ]
