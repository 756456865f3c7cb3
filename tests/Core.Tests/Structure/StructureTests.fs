module VineFunctional.Core.Tests.StructureTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

/// A vine whatever its matrix: its pairs, each with what it is given.
let private constraints structure =
    set [ for edge in Structure.edges structure -> set [ edge.First; edge.Second ], set edge.Given ]

let private renamed rename =
    Set.map (fun (conditioned, given) -> Set.map rename conditioned, Set.map rename given)

let private any = Generators.structure 1 9

let private anyWith more =
    any |> Gen.bind (fun structure -> more structure |> Gen.map (fun extra -> structure, extra))

let private permuted = anyWith (fun structure -> Generators.permutation structure.Dimension)

[<Tests>]
let tests =
    testList "structures" [
        test "the counts of Morales-Napoles" {
            equal
                [ 1I; 1I; 3I; 24I; 480I; 23040I; 2580480I; 660602880I ]
                (List.map (StructureSpace.count >> ok) [ 1..8 ])
        }

        test "enumeration gives each vine once" {
            for d in 1..6 do
                let all = StructureSpace.all d |> ok |> Seq.map constraints |> Seq.toArray
                equal (StructureSpace.count d |> ok) (bigint all.Length)
                equal all.Length (Array.distinct all).Length
        }

        test "random structures are uniform" {
            let counts = Array.init 14400 (int64 >> StructureSpace.random 5 >> ok >> constraints) |> Array.countBy id
            equal 480 counts.Length
            let chiSquare = counts |> Array.sumBy (fun (_, count) -> pown (float count - 30.0) 2 / 30.0)
            Expect.isLessThan (abs (chiSquare - 479.0)) (4.0 * sqrt (2.0 * 479.0)) "chi-square"
        }

        property "trees round-trip" 300 any (fun structure ->
            let rebuilt = Structure.trees structure |> Structure.ofTrees structure.Dimension |> ok
            equal (constraints structure) (constraints rebuilt))

        property
            "edges round-trip in any order"
            300
            (anyWith (Structure.edges >> Gen.shuffle))
            (fun (structure, edges) ->
                let turned = edges |> Array.map (fun edge -> { edge with First = edge.Second; Second = edge.First })
                equal (constraints structure) (Structure.ofEdges structure.Dimension turned |> ok |> constraints))

        property "relabelling renames every edge" 200 permuted (fun (structure, labels) ->
            equal
                (renamed (Array.get labels) (constraints structure))
                (Structure.relabel labels structure |> ok |> constraints))

        property "trimming keeps the edges among the rest" 200 any (fun structure ->
            for columns in 0 .. structure.Dimension - 1 do
                let kept = List.sort structure.Diagonal[columns..]
                let among = constraints structure |> Set.filter (fun (a, b) -> Set.isSubset (a + b) (set kept))
                equal among (Structure.trim columns structure |> ok |> constraints |> renamed (fun i -> kept[i])))

        property "completing keeps the trees and the diagonal" 300 (anyWith Generators.diagonalOf)
        <| fun (original, diagonal) ->
            let structure = Structure.withDiagonal diagonal original |> ok
            let full = Structure.complete structure
            equal (structure.Dimension - 1) full.TreeCount
            equal structure (Structure.truncate structure.TreeCount full |> ok)

        property
            "another diagonal gives the same vine"
            300
            (anyWith Generators.diagonalOf)
            (fun (structure, diagonal) ->
                let rewritten = Structure.withDiagonal diagonal structure |> ok
                equal diagonal rewritten.Diagonal
                equal (constraints structure) (constraints rewritten)
                Expect.isTrue (Structure.sameVine structure rewritten) "the same vine")

        property "a diagonal is possible exactly when each edge gets a cell left of what it is given" 1000 permuted
        <| fun (structure, diagonal) ->
            let place variable = Array.findIndex ((=) variable) diagonal

            let column edge = min (place edge.First) (place edge.Second)
            let edges = Structure.edges structure

            let possible =
                edges
                |> List.forall (fun edge -> edge.Given |> List.forall (fun given -> place given > column edge))
                && List.distinctBy (fun edge -> edge.Tree, column edge) edges = edges

            equal possible (Structure.withDiagonal diagonal structure).IsOk

        property "sameVine compares the edges" 1000 (Gen.two (Generators.structure 3 4)) (fun (a, b) ->
            equal (a.Dimension = b.Dimension && constraints a = constraints b) (Structure.sameVine a b))

        property "C-vines are stars and D-vines are paths" 50 (Gen.choose (1, 8) |> Gen.bind Generators.permutation)
        <| fun order ->
            let over given =
                set [
                    for j in 1 .. order.Length - 1 do
                        for i in 0 .. j - 1 -> set [ order[i]; order[j] ], Set.ofArray (given i j)
                ]

            equal (over (fun i _ -> order[.. i - 1])) (Structure.cVine order |> ok |> constraints)
            equal (over (fun i j -> order[i + 1 .. j - 1])) (Structure.dVine order |> ok |> constraints)

        test "bad trees and edges are refused" {
            let bad fragment = refused ErrorKind.InvalidStructure [ fragment ]
            let edge tree first second given = { Tree = tree; First = first; Second = second; Given = given }
            Structure.ofTrees 4 [ [ 0, 1; 1, 2; 2, 0 ] ] |> bad "cycle"
            Structure.ofTrees 4 [ [ 0, 1; 1, 2 ] ] |> bad "need 3"
            Structure.ofTrees 3 [ [ 0, 1; 1, 3 ] ] |> bad "outside"
            Structure.ofTrees 4 [ [ 0, 1; 1, 2; 2, 3 ]; [ 0, 2; 1, 2 ] ] |> bad "proximity"
            Structure.ofEdges 3 [ edge 1 0 1 []; edge 1 1 2 []; edge 2 0 1 [ 2 ] ] |> bad "proximity"
            Structure.ofEdges 3 [ edge 1 0 0 [] ] |> bad "twice"
            Structure.dVine [ 0; 1; 1 ] |> bad "once"
            Structure.relabel [ 0; 1 ] (dVine 3) |> bad "once"
            Structure.trim 3 (dVine 3) |> refused ErrorKind.InvalidOption [ "3" ]
            Structure.truncate -1 (dVine 3) |> refused ErrorKind.InvalidOption [ "-1" ]
            StructureSpace.all 8 |> refused ErrorKind.TooLarge [ "7" ]
            StructureSpace.random 0 1L |> refused ErrorKind.InvalidOption [ "at least one" ]
        }
    ]
