module VineFunctional.Core.Tests.DefinitionTests

open Expecto
open Microsoft.FSharp.Reflection
open VineFunctional.Core

[<Tests>]
let tests =
    testList "the families' definitions" [
        test "every case is listed, under its own name" {
            let cases = [ for case in FSharpType.GetUnionCases typeof<Family> -> case.Name.ToLowerInvariant() ]
            equal (List.sort cases) (Family.Hurdle :: Family.all |> List.map Family.name |> List.sort)
        }

        test "no two rotated families share a code of VineCopula" {
            let codes = [
                for definition in List.map Family.definition Family.all do
                    for own in Option.toList definition.VineCopula |> List.collect _.Codes do
                        for turn in (if definition.Rotates then [ 0; 10; 20; 30 ] else [ 0 ]) -> own.Code + turn
            ]

            equal (List.distinct codes) codes
        }

        test "every search starts at valid parameters" {
            for family in Family.parametric do
                for tau in [ -1.0; -0.3; 0.0; 0.3; 1.0 ] do
                    for search in ParameterSearch.forFamily 500.0 family tau do
                        PairCopula.create family Rotation.None search.Start |> ok |> ignore
        }
    ]
