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

        test "the quick C of a cell's corner agrees with the exact one, up to the edges of the square" {
            let sizes = [
                1e-9
                0.01
                0.2
                0.7
                1.3
                2.0
                2.9
                3.6
                4.4
                5.5
                7.0
                9.0
                12.0
                15.0
                20.0
                30.0
                37.0
                300.0
                750.0
            ]

            let logits = 0.0 :: sizes @ List.map (~-) sizes
            let corners = List.allPairs logits logits |> Array.ofList

            for rho in [ -0.92; -0.74; -0.29; 1e-3; 0.1; 0.29; 0.5; 0.74; 0.92 ] do
                for nu in [ 2.0; 2.3; 2.8; 3.0; 4.5; 7.0; 13.0; 25.0; 50.0; 100.0; infinity ] do
                    let family, parameters =
                        if nu = infinity then Family.Gaussian, [| rho |] else Family.Student, [| rho; nu |]

                    Strip.iter 0 corners.Length (fun start count ->
                        let formulas = (ok (PairCopula.create family Rotation.None parameters)).Formulas()
                        let side pick = Prob.ofLogit (Strip.load (Array.map pick corners) start count)
                        let u, v = side fst, side snd
                        let misses = Strip.toArray (abs (formulas.RoughCdf.Value u v - (formulas.Cdf u v).Value))
                        Expect.all misses (fun miss -> miss < 3e-15) $"rho {rho}, nu {nu}: {Array.max misses}")
        }

        test "every search starts at valid parameters" {
            for family in Family.parametric do
                for tau in [ -1.0; -0.3; 0.0; 0.3; 1.0 ] do
                    for search in ParameterSearch.forFamily 500.0 family tau do
                        PairCopula.create family Rotation.None search.Start |> ok |> ignore
        }
    ]
