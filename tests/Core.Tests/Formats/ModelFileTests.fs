module VineFunctional.Core.Tests.ModelFileTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private textOf name = File.ReadAllText(Files.reference $"models/%s{name}.json")

let private edgePair =
    gen {
        let! family, degrees = Gen.elements everyKind
        return! Gen.elements (edgeParameters family) |> Gen.map (rotated family degrees)
    }

let private namedVine =
    gen {
        let! vine =
            Generators.structure 1 7
            |> Gen.bind (Generators.vineOn (Gen.oneof [ Generators.anyPair; edgePair ]))

        let! names = Gen.shuffle [ "a"; "A"; "\"q\""; "b\\c"; "two\nlines"; "Größe"; "📈"; " 1,5 "; "V1" ]
        let! count = Gen.elements [ 0; vine.Dimension ]
        return Vine.withNames (Array.take count names) vine |> ok
    }

/// Variable 1 is the diagonal one, and so the pair's second argument.
let private vineCopula (code: int) (par: float) (par2: float) =
    $$"""{"Matrix": [[1,0],[2,2]], "family": [[0,0],[{{code}},0]], "par": [[0,0],[{{par}},0]], "par2": [[0,0],[{{par2}},0]], "names": ["a","b"]}"""

/// A file with one of its tokens replaced, or cut off there.
let private damaged =
    gen {
        let! text = Gen.elements [ textOf "version-1"; textOf "eurostoxx4"; vineCopula 124 -2.0 0.5 ]
        let! token = Regex.Matches(text, "\"[^\"]*\"|[-0-9.E]+|\\[[^][]*\\]|\\S") |> Gen.elements

        let! replacement =
            Gen.elements (
                List.ofArray (
                    "|null|0|1|2|3|-1|0.5|90|1e999|1e-999|2000000000|-2000000000|[]|{}|[[]]|true|\"\"|\"rain\"|\"\\ud800\"|,"
                        .Split
                        '|'
                )
            )

        let head = text.Substring(0, token.Index)

        return!
            Gen.frequency [
                9, Gen.constant (head + replacement + text.Substring(token.Index + token.Length))
                1, Gen.constant head
            ]
    }

[<Tests>]
let tests =
    testList "model files" [
        holds 300 (Arb.fromGenShrink (namedVine, Shrinkers.vine)) Invariants.fileReadsBackEqual

        test "a file of version 1 loads" {
            let vine = Files.referenceModel "version-1"
            equal [ "rain"; "flow"; "level"; "Wärme" ] vine.Names

            [ for edge, copula in Vine.edges vine -> edge.First, edge.Second, edge.Given, copula ]
            |> equal [
                1, 2, [], rotated Family.Tawn 90 [ 0.4; 1.0; 2.5 ]
                0, 2, [], pair Family.Student [ 0.6; 4.5 ]
                2, 3, [], rotated Family.BB1 180 [ 7e-13; 1.5 ]
                1, 0, [ 2 ], pair Family.Frank [ -3.0 ]
                0, 3, [ 2 ], PairCopula.independence
            ]
        }

        test "a byte order mark and Windows line ends change nothing" {
            equal
                (Files.referenceModel "version-1")
                (readVine ("\uFEFF" + (textOf "version-1").ReplaceLineEndings "\r\n") |> ok)
        }

        test "vinecopulib's file has the thesis's matrix, under its older keys too" {
            let vine = Files.referenceModel "eurostoxx4"

            let older =
                (textOf "eurostoxx4")
                    .Replace("\"fam\"", "\"family\"")
                    .Replace("\"rot\"", "\"rotation\"")
                    .Replace("\"par\"", "\"parameters\"")

            equal vine (readVine older |> ok)

            StructureMatrix.ofStructure MatrixLayout.LowerTriangular vine.Structure
            |> equal [| [| 1; 0; 0; 0 |]; [| 4; 2; 0; 0 |]; [| 2; 4; 3; 0 |]; [| 3; 3; 4; 4 |] |]
        }

        test "VineCopula's codes and signs" {
            for code, par, par2, expected in
                [
                    2, -0.5, 4.0, pair Family.Student [ -0.5; 4.0 ]
                    13, 2.0, 0.0, rotated Family.Clayton 180 [ 2.0 ]
                    24, -2.0, 0.0, rotated Family.Gumbel 90 [ 2.0 ]
                    40, -2.0, -0.5, rotated Family.BB8 270 [ 2.0; 0.5 ]
                    104, 2.0, 0.5, pair Family.Tawn [ 0.5; 1.0; 2.0 ]
                    234, -2.0, 0.5, rotated Family.Tawn 270 [ 1.0; 0.5; 2.0 ]
                ] do
                let vine = readVine (vineCopula code par par2) |> ok
                equal (PairCopula.swap expected) (snd (Vine.edges vine).Head)
        }

        property "a damaged file gives a usable vine or a clear error" 4000 damaged (fun text ->
            match readVine text with
            | Ok vine -> Expect.all (logDensities vine (uniforms 1L 2 vine.Dimension)) Double.IsFinite "finite"
            | Error error ->
                Expect.isTrue (error.Message.Length > 10 && not (error.Message.Contains "Internal")) error.Message)

        test "an error names the place and the cause" {
            let changed (before: string) after = readVine ((textOf "version-1").Replace(before, after))

            changed "\"version\": 1" "\"version\": 4"
            |> refused ErrorKind.InvalidFormat [ "version"; "later release" ]

            changed "0.6" "1.6" |> refused ErrorKind.InvalidParameter [ "trees[0][1]"; "rho" ]
            changed "rotation" "rotaton" |> refused ErrorKind.InvalidFormat [ "trees[0][0]"; "'rotaton'" ]
            changed "frank" "franck" |> refused ErrorKind.InvalidParameter [ "trees[1][0]"; "'franck'" ]
            readVine "a,b\n1,2" |> refused ErrorKind.InvalidFormat [ "line 1" ]
            readVine "{}" |> refused ErrorKind.InvalidFormat [ "no model" ]
        }
    ]
