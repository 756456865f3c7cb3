module VineFunctional.Core.Tests.EvaluationTests

open System
open Expecto
open FsCheck.FSharp
open VineFunctional.Core

/// P(variable <= its value | given), by the textbook recursion over the edges.
let rec private conditional edges (row: float[]) variable (given: Set<int>) =
    let step (edge, copula) =
        let arguments formula = Some(atEdge edges row formula (edge, copula))

        if edge.First = variable && set (edge.Second :: edge.Given) = given then
            arguments PairValues.h2
        elif edge.Second = variable && set (edge.First :: edge.Given) = given then
            arguments PairValues.h1
        else
            None

    if given.IsEmpty then row[variable] else List.pick step edges

and private atEdge edges row formula (edge: Edge, copula) =
    let argument variable = conditional edges row variable (set edge.Given)
    at formula copula (argument edge.First) (argument edge.Second)

let private naiveLogDensity vine keep row =
    let edges = Vine.edges vine
    edges |> List.filter (fst >> keep) |> List.sumBy (atEdge edges row PairValues.logDensity)

let private cases = Generators.vineWithData 1 7 3

let private casesWith more =
    cases |> Gen.bind (fun (vine, data) -> more vine |> Gen.map (fun extra -> vine, data, extra))

let private rosenblatt vine data = Evaluation.rosenblatt allCores vine data |> ok
let private inverse vine data = Evaluation.inverseRosenblatt allCores vine data |> ok

[<Tests>]
let tests =
    testList "evaluation" [
        property "the density equals the textbook recursion" 150 cases (fun (vine, data) ->
            allClose
                1e-8
                "log density"
                (Array.map (naiveLogDensity vine (fun _ -> true)) (rowsOf data))
                (logDensities vine data))

        property "a column's conditional density is the sum over its edges" 50 cases (fun (vine, data) ->
            for column, variable in List.indexed vine.Structure.Diagonal do
                Evaluation.conditionalLogDensities allCores column vine data
                |> ok
                |> allClose
                    1e-8
                    "column"
                    (rowsOf data |> Array.map (naiveLogDensity vine (fun edge -> edge.First = variable))))

        property "the Rosenblatt transform equals the textbook recursion" 100 cases (fun (vine, data) ->
            let edges = Vine.edges vine

            for variable in 0 .. vine.Dimension - 1 do
                let given =
                    set [
                        for edge, _ in edges do
                            if edge.First = variable then
                                edge.Second
                    ]

                let expected = rowsOf data |> Array.map (fun row -> conditional edges row variable given)
                allClose 1e-9 "level" expected ((rosenblatt vine data).Column variable))

        property "Rosenblatt round-trips both ways" 150 (Generators.vineWithData 1 9 20) (fun (vine, data) ->
            let levels = uniforms 5L 20 vine.Dimension
            allClose 1e-8 "data" (cellsOf data) (rosenblatt vine data |> inverse vine |> cellsOf)
            allClose 1e-7 "levels" (cellsOf levels) (inverse vine levels |> rosenblatt vine |> cellsOf))

        property
            "relabelling moves the columns and keeps the density"
            100
            (casesWith (fun vine -> Generators.permutation vine.Dimension))
        <| fun (vine, data, labels) ->
            let moved = columnsOf data |> Array.permute (Array.get labels) |> unnamed
            sameBits (logDensities vine data) (logDensities (Vine.relabel labels vine |> ok) moved)

        property
            "another diagonal or an edge list keeps the density"
            150
            (casesWith (fun vine -> Generators.diagonalOf vine.Structure))
        <| fun (vine, data, diagonal) ->
            for same in [ Vine.withDiagonal diagonal vine; Vine.ofEdges vine.Dimension (List.rev (Vine.edges vine)) ] do
                allClose 1e-9 "log density" (logDensities vine data) (logDensities (ok same) data)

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
            let text = ModelFile.write vine
            equal (2799 + 2798 + 2797) vine.Plan.StepCount
            Expect.isLessThan vine.Plan.SlotCount 20 "slots"
            Expect.isLessThan text.Length (100 * vine.Plan.StepCount) "file size"
            equal vine (ModelFile.read text |> ok)
            Expect.isTrue (simulate 1L 8 vine |> logDensities vine |> Array.forall Double.IsFinite) "finite"
        }

        for column, name in List.indexed [ "vinecopula-r"; "vinecopulib-classic"; "vinecopulib-parametric" ] do
            test $"the dax log densities of {name}" {
                let expected = (Files.columns (Files.shared "reference/dax-log-density.csv"))[column]
                let vine = Files.model (Files.shared $"reference/models/dax-{name}.json")
                allClose 1e-8 "log density" expected (logDensities vine (Files.dax ()))
            }
    ]
