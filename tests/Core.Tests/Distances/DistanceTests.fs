module VineFunctional.Core.Tests.DistanceTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core
open VineFunctional.Testing

let private grids = [ Measure.Approximate; Measure.Diagonal; Measure.SingleDiagonal ]
let private measures = Measure.KullbackLeibler :: Measure.MonteCarlo :: grids

let private by measure =
    Distance.between allCores { Distance.defaults with Measure = measure; Draws = 8192; GridPoints = 4 }

let private distance measure reference other = (by measure reference other |> ok).Value

let private exactGaussian reference other =
    let matrix vine = Matrix<float>.Build.DenseOfRowArrays(Correlation.ofGaussianVine vine |> ok)
    let f, g = matrix reference, (matrix other).Cholesky()
    0.5 * (g.Solve(f).Trace() - float f.RowCount + g.DeterminantLn - f.Cholesky().DeterminantLn)

let private twoOnOneStructure =
    Generators.structure 2 5 |> Gen.bind (Generators.vineOn Generators.anyPair >> Gen.two)

let private randomGaussian d =
    Gen.map2 ClassicCopulas.randomGaussian Generators.seed (Generators.fullStructureOf d)

let private joeOn structure = Vine.create (ok structure) (fun _ -> pair Family.Joe [ 1.5 ])

[<Tests>]
let tests =
    testList "distances" [
        property
            "a vine is at no distance from itself, however it is written"
            25
            (Generators.vine 1 5
             |> Gen.bind (fun vine -> Gen.zip (Gen.constant vine) (Generators.diagonalOf vine.Structure)))
        <| fun (vine, diagonal) ->
            for measure in measures do
                close 1e-10 $"{measure}" 0.0 (distance measure vine (Vine.withDiagonal diagonal vine |> ok))

        property
            "relabelling both vines, or one with names, changes nothing"
            12
            (twoOnOneStructure
             |> Gen.bind (fun (f, g) -> Gen.zip (Gen.constant (f, g)) (Generators.permutation f.Dimension)))
        <| fun ((f, g), labels) ->
            let moved = Vine.relabel labels >> ok
            let named = Vine.withNames f.Names >> ok

            for measure in measures do
                let expected = distance measure f g
                close 1e-12 "both" expected (distance measure (moved f) (moved g))
                close 1e-12 "by name" expected (distance measure (named f) (moved (named g)))

        property
            "MCKL meets the exact KL of distant Gaussian vines of 20 variables"
            10
            (Gen.two (randomGaussian 20))
            (fun (f, g) ->
                let exact, sampled = exactGaussian f g, by Measure.MonteCarlo f g |> ok

                Expect.isLessThan
                    (abs (sampled.Value - exact))
                    (4.0 * sampled.StandardError.Value)
                    $"{sampled.Value} against {exact}"

                Expect.isLessThan sampled.StandardError.Value (0.03 * exact) "a useful standard error")

        test "MCKL's standard error is the spread over seeds" {
            let f, g = Files.referenceModel "clayton5", Files.referenceModel "gaussian5"

            let runs =
                Array.init 200 (fun seed ->
                    Distance.between
                        allCores
                        { Distance.defaults with Measure = Measure.MonteCarlo; Draws = 300; Seed = seed }
                        f
                        g
                    |> ok)

            let spread =
                MathNet.Numerics.Statistics.Statistics.StandardDeviation(
                    Array.map (fun (run: Distance) -> run.Value) runs
                )

            close 0.2 "ratio" 1.0 (spread / (runs |> Array.averageBy _.StandardError.Value))
        }

        property
            "the other vine takes the reference's diagonal"
            15
            (twoOnOneStructure
             |> Gen.bind (fun (f, g) -> Gen.zip (Gen.constant (f, g)) (Generators.diagonalOf g.Structure)))
        <| fun ((f, g), diagonal) ->
            for measure in grids do
                let measured = by measure f (Vine.withDiagonal diagonal g |> ok) |> ok
                equal (Some f.Structure.Diagonal) measured.Diagonal
                close 1e-9 $"{measure}" (distance measure f g) measured.Value

        property
            "a Gaussian vine takes any structure"
            15
            (Gen.zip (Generators.vine 5 5) (randomGaussian 5))
            (fun (f, g) ->
                let rewritten = ClassicCopulas.gaussian (Correlation.ofGaussianVine g |> ok) f.Structure |> ok
                close 1e-7 "dkl" (distance Measure.Diagonal f rewritten) (distance Measure.Diagonal f g)
                Expect.isOk (by Measure.Diagonal g f) "as the reference too")

        test "both vines are rewritten when only a third diagonal suits them" {
            let f, g = joeOn (Structure.dVine [ 0; 1; 2 ]), joeOn (Structure.dVine [ 1; 0; 2 ])
            equal 2 (by Measure.Diagonal f g |> ok).Diagonal.Value.Head
        }

        test "vines with no common diagonal are sent to KL" {
            let f, g = joeOn (Structure.dVine [ 0; 1; 2; 3 ]), joeOn (Structure.dVine [ 1; 0; 3; 2 ])

            for measure in grids do
                by measure f g |> refused ErrorKind.Mismatch [ "diagonal"; "use kl" ]

            Expect.isGreaterThan (distance Measure.MonteCarlo f g) 0.0 "mckl"
        }

        property
            "the search finds the diagonal of a Markov chain's signs"
            20
            (Gen.arrayOfLength 6 (Gen.elements [ -0.6; 0.6 ]))
            (fun rhos ->
                let vine =
                    Vine.create (Structure.truncatedDVine 1 [ 0..6 ] |> ok) (fun edge ->
                        pair Family.Gaussian [ rhos[edge.First] ])

                let falls = DiagonalSearch.heaviest allCores vine (DiagonalSearch.firstGuess vine) 0

                equal
                    (Array.map (fun rho -> rho < 0.0) rhos[1..])
                    (Array.pairwise falls |> Array.map (fun (a, b) -> a <> b)))

        test "a grid that is too large is refused, naming the measure to use" {
            for d, measure, instead in
                [
                    15, Measure.Approximate, "use dkl"
                    50, Measure.Diagonal, "use sdkl"
                    2800, Measure.SingleDiagonal, "use kl"
                ] do
                let vine = joeOn (Structure.truncatedDVine 2 [ 0 .. d - 1 ])

                Distance.between allCores { Distance.defaults with Measure = measure } vine (Vine.matchedGaussian vine)
                |> refused ErrorKind.TooLarge [ instead ]
        }

        test "a huge Gaussian vine on other trees is refused without being rebuilt" {
            let shuffled = RandomStream.permutation 2800 (RandomStream.ofSeed 1L)
            let other = Vine.matchedGaussian (joeOn (Structure.truncatedDVine 1 shuffled))

            by Measure.SingleDiagonal (joeOn (Structure.truncatedDVine 1 [ 0..2799 ])) other
            |> refused ErrorKind.Mismatch [ "use kl" ]
        }

        test "bad options and other variables are refused" {
            let vine = joeOn (Structure.dVine [ 0; 1 ])
            let named names = Vine.withNames names vine |> ok

            for options in
                [
                    { Distance.defaults with GridPoints = 1 }
                    { Distance.defaults with Coverage = 1.0 }
                    { Distance.defaults with Draws = 1 }
                ] do
                Distance.between allCores options vine vine |> refused ErrorKind.InvalidOption [ "not 1" ]

            by Measure.MonteCarlo vine (joeOn (Structure.dVine [ 0; 1; 2 ]))
            |> refused ErrorKind.Mismatch [ "2 and 3" ]

            by Measure.MonteCarlo (named [ "a"; "b" ]) (named [ "a"; "c" ])
            |> refused ErrorKind.Mismatch [ "'b'" ]
        }
    ]
