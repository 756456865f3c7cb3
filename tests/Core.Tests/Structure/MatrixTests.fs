module VineFunctional.Core.Tests.MatrixTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

/// Definition 2.1 of Killiches (2017), word for word, with indices from 1. Rule 3 is empty for the last row.
let private meetsDefinition (matrix: int[][]) =
    let d = matrix.Length
    let m row column = matrix[row - 1][column - 1]
    let from row column = set [ for below in row..d -> m below column ]

    List.forall id [
        for i in 1..d do
            from i i |> Set.forall (fun entry -> entry >= 1 && entry <= d)

            for j in i + 1 .. d do
                m i j = 0 && Set.isSubset (from j j) (from i i)

        for i in 1 .. d - 1 do
            not ((from (i + 1) (i + 1)).Contains(m i i))

        for i in 1 .. d - 2 do
            for k in i + 1 .. d - 1 do
                [ i + 1 .. k ]
                |> List.exists (fun j ->
                    let entry = m k i, from (k + 1) i
                    entry = (m j j, from (k + 1) j) || entry = (m (k + 1) j, (from (k + 2) j).Add(m j j)))
    ]

let private lower = StructureMatrix.ofStructure MatrixLayout.LowerTriangular
let private read (matrix: int[][]) = StructureMatrix.toStructure MatrixLayout.LowerTriangular matrix

/// One entry overwritten, or two of a column exchanged, which keeps rules 1 and 2.
let private mutated =
    gen {
        let! matrix = Generators.fullStructure 2 7 |> Gen.map lower
        let d = matrix.Length
        let! column = Gen.choose (0, d - 1)
        let! a, b = Gen.two (Gen.choose (column, d - 1))
        let! value = Gen.choose (1, d + 1)
        let! exchange = Gen.elements [ true; true; false ]
        let old = matrix[a][column]
        matrix[a][column] <- if exchange then matrix[b][column] else value

        if exchange then
            matrix[b][column] <- old

        return matrix
    }

let private valid = [| [| 1; 0; 0; 0 |]; [| 4; 2; 0; 0 |]; [| 3; 4; 3; 0 |]; [| 2; 3; 4; 4 |] |]

[<Tests>]
let tests =
    testList "structure matrices" [
        property "a random structure meets the definition" 200 (Generators.fullStructure 1 10) (fun structure ->
            Expect.isTrue (meetsDefinition (lower structure)) "the definition")

        property "a mutated matrix is taken exactly when it meets the definition" 3000 mutated (fun matrix ->
            if meetsDefinition matrix then
                equal matrix (read matrix |> ok |> lower)
            else
                read matrix |> refused ErrorKind.InvalidStructure [ "entry (" ])

        property "both layouts round-trip" 200 (Generators.structure 1 9) (fun structure ->
            let reversed = StructureMatrix.ofStructure MatrixLayout.Vinecopulib structure
            equal (Array.rev (lower structure)) reversed
            equal structure (read (lower structure) |> ok)
            equal structure (StructureMatrix.toStructure MatrixLayout.Vinecopulib reversed |> ok))

        property "the other layout is named" 50 (Generators.structure 2 9) (fun structure ->
            read (Array.rev (lower structure))
            |> refused ErrorKind.InvalidStructure [ "entry ("; "vinecopulib" ]

            StructureMatrix.toStructure MatrixLayout.Vinecopulib (lower structure)
            |> refused ErrorKind.InvalidStructure [ "entry ("; "VineCopula" ])

        test "an error names the entry and the rule" {
            let changed entries fragments =
                let matrix = Array.map Array.copy valid

                for row, column, value in entries do
                    matrix[row - 1][column - 1] <- value

                read matrix |> refused ErrorKind.InvalidStructure fragments

            changed [ 1, 3, 2 ] [ "(1, 3)"; "triangular" ]
            changed [ 2, 1, 3 ] [ "(2, 1)"; "rule 1" ]
            changed [ 3, 2, 1 ] [ "(3, 2)"; "rule 2" ]
            changed [ 2, 1, 3; 3, 1, 4 ] [ "(3, 1)"; "proximity" ]
            changed [ 4, 1, 0 ] [ "(4, 1)"; "from 1 to 4" ]
            read [| [| 1; 0 |]; [| 2 |] |] |> refused ErrorKind.InvalidStructure [ "row 2" ]
            read [||] |> refused ErrorKind.InvalidStructure [ "at least one" ]
        }
    ]
