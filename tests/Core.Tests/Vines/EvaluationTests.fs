module VineFunctional.Core.Tests.EvaluationTests

open System
open Expecto
open VineFunctional.Core
open VineFunctional.Testing

let private cases = Generators.vineWithData 1 7 3

let private rosenblatt vine data = Evaluation.rosenblatt allCores vine data |> ok
let private inverse vine data = Evaluation.inverseRosenblatt allCores vine data |> ok

[<Tests>]
let tests =
    testList "evaluation" [
        holds 150 (Arbitraries.vine 1 7) Invariants.densityFollowsRecursion

        property "a column's conditional density is the sum over its edges" 50 cases (fun (vine, data) ->
            for column, variable in List.indexed vine.Structure.Diagonal do
                Evaluation.conditionalLogDensities allCores column vine data
                |> ok
                |> allClose
                    1e-8
                    "column"
                    (rowsOf data
                     |> Array.map (Textbook.logDensity Implementation.library (fun edge -> edge.First = variable) vine)))

        holds 100 (Arbitraries.vine 1 7) Invariants.rosenblattFollowsRecursion
        holds 150 (Arbitraries.vine 1 9) Invariants.rosenblattRoundTrips
        holds 150 (Arbitraries.vine 1 7) Invariants.diagonalKeepsDensity

        test "relabelling keeps the density exactly" {
            Trial.run { fixedTrial 100 (Arbitraries.vine 1 7) with Slack = 0.0 } Invariants.relabellingKeepsDensity
        }

        property "trimming gives the margin" 60 (Generators.vineWithData 2 7 3) (fun (vine, data) ->
            let rest = columnsOf data |> Array.removeAt vine.Structure.Diagonal.Head |> unnamed
            let first = Evaluation.conditionalLogDensities allCores 0 vine data |> ok

            allClose
                1e-10
                "margin"
                (logDensities vine data)
                (Array.map2 (+) first (logDensities (Vine.trim 1 vine |> ok) rest)))

        property
            "a single row has the bits that it has in a batch"
            30
            (Generators.vineWithData 2 6 131)
            (fun (vine, data) ->
                for row in [ 0; 77; 130 ] do
                    let alone = (rowsOf data)[row] |> Array.map Array.singleton |> unnamed
                    sameBits [| (logDensities vine data)[row] |] (logDensities vine alone)

                    for transform in [ rosenblatt; inverse ] do
                        sameBits ((rowsOf (transform vine data))[row]) (cellsOf (transform vine alone)))

        property "rows in the corners have finite values" 200 (Generators.vine 2 5) (fun vine ->
            let corners = List.replicate vine.Dimension [ 0.0; 1e-300; 0.5; 1.0 ] |> combinations
            let data = corners |> List.map Array.ofList |> Array.transpose |> unnamed
            Expect.isTrue (Array.forall Double.IsFinite (logDensities vine data)) "finite log densities"

            for transform in [ rosenblatt; inverse ] do
                Expect.isTrue
                    (cellsOf (transform vine data) |> Array.forall (fun u -> u >= 0.0 && u <= 1.0))
                    "probabilities")

        test "a density that underflows has a finite logarithm" {
            let vine = Vine.create (dVine 6) (fun _ -> pair Family.Gumbel [ 80.0 ])
            let value = (logDensities vine (unnamed [ for i in 0..5 -> [| if i % 2 = 0 then 0.001 else 0.999 |] ]))[0]
            Expect.isTrue (Double.IsFinite value && value < -746.0) $"log density {value}"
        }

        test "named columns meet by name, and a mismatch is refused" {
            let vine = vineOfPair (rotated Family.Clayton 90 [ 2.0 ]) |> Vine.withNames [ "a"; "b" ] |> ok
            let named names = CopulaData.ofUniform names [ [| 0.7 |]; [| 0.5 |]; [| 0.2 |] ] |> ok
            let score = Evaluation.logDensities allCores vine
            equal (score (unnamed [ [| 0.2 |]; [| 0.7 |] ])) (score (named [ "b"; "c"; "a" ]))
            score (named [ "x"; "c"; "a" ]) |> refused ErrorKind.Mismatch [ "'b'" ]
            score (named []) |> refused ErrorKind.Mismatch [ "3 variables" ]

            Evaluation.rosenblatt allCores vine (unnamed [ [| 0.2 |]; [| nan |] ])
            |> refused ErrorKind.InvalidData [ "row 1"; "missing" ]
        }

        test "2800 variables cost what their trees cost" {
            let structure = Structure.truncatedDVine 3 [ 0..2799 ] |> ok
            let vine = Vine.create structure (fun _ -> pair Family.Clayton [ 1.0 ])
            let text = writeVine vine
            equal (2799 + 2798 + 2797) vine.Plan.StepCount
            Expect.isLessThan vine.Plan.SlotCount 20 "slots"
            Expect.isLessThan text.Length (100 * vine.Plan.StepCount) "file size"
            equal vine (readVine text |> ok)
            Expect.isTrue (simulate 1L 8 vine |> logDensities vine |> Array.forall Double.IsFinite) "finite"
        }

        for column, name in List.indexed [ "vinecopula-r"; "vinecopulib-classic"; "vinecopulib-parametric" ] do
            test $"the dax log densities of {name}" {
                let expected = (Files.columns (Files.shared "reference/dax-log-density.csv"))[column]
                let vine = Files.model (Files.shared $"reference/models/dax-{name}.json")
                allClose 1e-8 "log density" expected (logDensities vine (Files.dax ()))
            }
    ]
