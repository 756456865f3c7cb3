module VineFunctional.Core.Tests.NonSimplifiedTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private shapes = [
    for family in List.tail Family.classic do
        for degrees in rotationsOf family |> List.filter (fun degrees -> degrees % 180 = 0) do
            rotated
                family
                degrees
                (List.take (Family.parameterNames family).Length [ (if Family.rotates family then 2.0 else 0.5); 5.0 ])
]

let private tauOf (u: float[]) = 0.6 - 1.1 * u[0] * Array.last u

let private vary (edge: Edge) shape negative vine =
    let varying = {
        Shape = shape
        NegativeRotation = negative
        Variables = List.truncate 2 edge.Given
        Tau = tauOf
    }

    NonSimplified.withPair (edge.Second, edge.First) 1e-9 varying vine |> ok

/// A vine, one of its conditional edges, and how that is to vary.
let private case =
    gen {
        let! vine = Generators.fullStructure 3 5 |> Gen.bind (Generators.vineOn Generators.anyPair)
        let! edge = Structure.edges vine.Structure |> List.filter (fun edge -> edge.Tree > 1) |> Gen.elements
        let! shape = Gen.elements shapes
        let! negative = Gen.elements [ Rotation.By90; Rotation.By270 ]
        return vine, edge, shape, negative
    }

let private varyingVine = case |> Gen.map (fun (vine, edge, shape, negative) -> vary edge shape negative vine)

let private distance measure f g =
    Distance.between
        allCores
        {
            Distance.defaults with
                Measure = measure
                Draws = 100_000
                GridPoints = 60
                Coverage = 0.97
        }
        f
        g
    |> ok

let private claytonVine = Vine.create (dVine 4) (fun edge -> pair Family.Clayton [ 2.0 / float edge.Tree ])

[<Tests>]
let tests =
    testList "non-simplified vines" [
        property
            "each row has the density of the simplified vine with that row's tau"
            60
            case
            (fun (vine, edge, shape, negative) ->
                let varying, data = vary edge shape negative vine, simulate 1L 12 vine

                let ofRow (row: float[]) =
                    let tau = tauOf [| for variable in List.truncate 2 edge.Given -> row[variable] |]

                    let rotation =
                        if tau < 0.0 && Family.rotates shape.Family then int negative else int shape.Rotation

                    let held =
                        rotated shape.Family rotation (List.ofArray shape.Parameters)
                        |> PairCopula.withTau tau
                        |> ok
                        |> PairCopula.swap

                    let pairs = Map(Vine.edges vine).Add(edge, held)

                    logDensities
                        (Vine.create vine.Structure (fun other -> pairs[other]))
                        (unnamed (Array.map Array.singleton row))
                    |> Array.head

                allClose 1e-8 "log density" (Array.map ofRow (rowsOf data)) (logDensities varying data))

        property
            "Rosenblatt, files, other diagonals and relabelling keep the variation"
            40
            (varyingVine
             |> Gen.bind (fun vine ->
                 Gen.zip3
                     (Gen.constant vine)
                     (Generators.diagonalOf vine.Structure)
                     (Generators.permutation vine.Dimension)))
            (fun (vine, diagonal, labels) ->
                let levels = uniforms 2L 50 vine.Dimension
                let data = Evaluation.inverseRosenblatt allCores vine levels |> ok
                allClose 1e-7 "round trip" (cellsOf levels) (cellsOf (Evaluation.rosenblatt allCores vine data |> ok))
                equal vine (readVine (writeVine vine) |> ok)

                allClose
                    1e-9
                    "diagonal"
                    (logDensities vine data)
                    (logDensities (Vine.withDiagonal diagonal vine |> ok) data)

                let moved = unnamed (Array.permute (Array.get labels) (columnsOf data))
                allClose 1e-9 "labels" (logDensities vine data) (logDensities (Vine.relabel labels vine |> ok) moved)
                let own = Evaluation.conditionalLogDensities allCores 0 vine data |> ok

                let rest =
                    logDensities
                        (Vine.trim 1 vine |> ok)
                        (unnamed (Array.removeAt vine.Structure.Diagonal.Head (columnsOf data)))

                allClose 1e-9 "trimmed" (logDensities vine data) (Array.map2 (+) own rest))

        test "the grid and Monte Carlo distances to the simplified vine agree" {
            let vine = Vine.trim 1 claytonVine |> ok

            let varying =
                vary (List.last (Structure.edges vine.Structure)) (pair Family.Gaussian [ 0.0 ]) Rotation.By90 vine

            let simplified = NonSimplified.simplify varying
            equal [] (NonSimplified.edges simplified)

            close
                0.01
                "distance"
                (distance Measure.MonteCarlo varying simplified).Value
                (distance Measure.Approximate varying simplified).Value

            close 1e-12 "to itself" 0.0 (distance Measure.Diagonal varying varying).Value
        }

        test "a fit finds a curve that changes sign, its family, and the variable that matters" {
            let curve (u: float) = 0.5 * cos (5.0 * u)

            let varying = {
                Shape = rotated Family.Clayton 180 [ 1.0 ]
                NegativeRotation = Rotation.By90
                Variables = [ 2 ]
                Tau = fun u -> curve u[0]
            }

            let data = NonSimplified.withPair (0, 3) 1e-4 varying claytonVine |> ok |> simulate 4L 4000

            let options = {
                FitOptions.defaults with
                    Families = Family.oneParameter
                    Criterion = Criterion.Bic
                    Shape = Shape.Given(dVine 4)
                    Simplified = false
            }

            let fitted = fit options data
            equal [ 0, 3 ] [ for edge in NonSimplified.edges fitted.Vine -> edge.First, edge.Second ]
            equal Family.Clayton (snd (List.last (Vine.edges fitted.Vine))).Family

            let misses =
                NonSimplified.taus (3, 0) fitted.Vine data
                |> ok
                |> Array.mapi (fun row tau -> abs (tau - curve data[row, 2]))

            Expect.isLessThan (Array.average misses) 0.025 "the mean miss of tau"
            close 1e-9 "log-likelihood" fitted.LogLikelihood (Array.sum (logDensities fitted.Vine data))
            equal fitted.Vine (Fit.vine { allCores with Threads = 1 } options data |> ok).Vine
        }

        test "uranium: cobalt and titanium go together at middling scandium, and apart in its top fifth" {
            let path = Files.shared "data/uranium.csv"
            let header = (Seq.head (System.IO.File.ReadLines path)).Replace("\"", "").Split ','

            let columns = [
                for name in [ "Co"; "Ti"; "Sc" ] -> (Files.columns path)[Array.findIndex ((=) name) header]
            ]

            let fitted =
                fit
                    { FitOptions.defaults with Families = Family.classic; Simplified = false }
                    (Ranks.ofValues [] columns |> ok)

            let taus = NonSimplified.taus (0, 1) fitted.Vine (unnamed (List.replicate 3 [| 0.5; 0.9 |])) |> ok
            Expect.isTrue (taus[0] > 0.15 && taus[1] < -0.1) $"%A{taus}"
        }

        test "a function that cannot be used is refused with the cause" {
            let varying = {
                Shape = pair Family.Clayton [ 1.0 ]
                NegativeRotation = Rotation.By90
                Variables = [ 1 ]
                Tau = tauOf
            }

            let attempt changed = NonSimplified.withPair (0, 2) 1e-4 changed claytonVine

            attempt { varying with Variables = [ 3 ] }
            |> refused ErrorKind.InvalidParameter [ "conditioning variables" ]

            attempt { varying with Tau = fun u -> 2.0 * u[0] }
            |> refused ErrorKind.InvalidParameter [ "outside [-1, 1]" ]

            attempt { varying with Tau = fun u -> 0.5 * round u[0] }
            |> refused ErrorKind.InvalidParameter [ "tolerance" ]

            attempt { varying with Shape = pair Family.BB1 [ 1.0; 2.0 ] }
            |> refused ErrorKind.InvalidParameter [ "bb1" ]

            attempt { varying with NegativeRotation = Rotation.By180 }
            |> refused ErrorKind.InvalidParameter [ "90 or 270" ]
        }
    ]
