/// What the default fit chooses where the truth is known.
module VineFunctional.Core.Tests.AutoFitTests

open Expecto
open VineFunctional.Core

let private run options data = CopulaFit.run allCores options data |> ok
let private choice options data = (run options data).Search.Value.Choice

let private familiesOf (found: CopulaFit) =
    Vine.dependentEdges found.Copula.First |> List.map (fun (_, own) -> own.Family) |> set

/// The second variable follows the square of the first.
let private bowl () =
    let u = columnsOf (uniforms 1L 400 3)

    Ranks.ofValues [] [ u[0]; Array.map2 (fun x e -> pown (x - 0.5) 2 + 0.05 * e) u[0] u[1]; u[2] ]
    |> ok

let private chain d copula = Vine.create (Structure.truncatedDVine 1 [ 0 .. d - 1 ] |> ok) (fun _ -> copula)

[<Tests>]
let tests =
    testList "the default fit" [
        test "keeps Dissmann's vine where that is the truth's kind" {
            let truth = Vine.create (dVine 4) (fun edge -> pair Family.Clayton [ 3.0 / float edge.Tree ])

            for seed in 1L .. 5L do
                let data = simulate seed 300 truth
                equal (fit FitOptions.defaults data).Vine (run ModelFit.defaults data).Copula.First
        }

        test "takes tll pairs for dependence that is not monotone, unless the options rule them out" {
            let data = bowl ()
            Expect.contains (familiesOf (run ModelFit.defaults data)) Family.Tll "by default"

            for options in
                [
                    { ModelFit.defaults with Method = FitMethod.Auto false }
                    { ModelFit.defaults with VineOptions.Families = Family.classic }
                    { ModelFit.defaults with VineOptions.Criterion = Criterion.Bic }
                    { ModelFit.defaults with MarginKind = MarginKind.Pareto }
                ] do
                Expect.isFalse ((familiesOf (run options data)).Contains Family.Tll) "restricted"
        }

        test "keeps within the families, trees and shape that are given" {
            let data = chain 42 (pair Family.Gaussian [ 0.6 ]) |> simulate 2L 150

            let found =
                run
                    {
                        ModelFit.defaults with
                            VineOptions = {
                                FitOptions.defaults with
                                    Families = [ Family.Frank ]
                                    Truncation = Some 2
                                    Shape = Shape.CVine
                            }
                    }
                    data

            let structure = found.Copula.First.Structure
            equal (set [ Family.Frank ], 2) (familiesOf found, structure.TreeCount)

            let ends = [
                for a, b in (Structure.trees structure).Head do
                    yield! [ a; b ]
            ]

            equal 41 (List.countBy id ends |> List.map snd |> List.max)
        }

        test "fits a wide chain with few trees, and a wider one by cluster selection" {
            for d, name in [ 45, "in 1 tree"; 160, "a sparse vine" ] do
                let truth = chain d (pair Family.Clayton [ 2.0 ])
                let found = run { ModelFit.defaults with VineOptions.Families = Family.classic } (simulate 3L 150 truth)
                let unseen = simulate 4L 500 truth
                Expect.stringContains found.Search.Value.Choice name "the choice"

                closeInRatio
                    0.05
                    "unseen rows"
                    (Array.sum (logDensities truth unseen))
                    (Array.sum (logDensities found.Copula.First unseen))
        }

        test "answers for a wide table whose rows are too few to hold any out" {
            Expect.stringContains (choice ModelFit.defaults (uniforms 5L 8 50)) "1 factor" "the smallest model"
        }

        test "refuses at once what would take hours" {
            let table d = RawTable.ofColumns [] (Array.create d [| 1.0; 2.0; 4.0 |]) |> ok
            let textbook = { ModelFit.defaults with Method = FitMethod.Dissmann }

            ModelFit.ofTable allCores ModelFit.defaults (table 30_001)
            |> refused ErrorKind.TooLarge [ "at most 30000" ]

            ModelFit.ofTable allCores textbook (table 2000) |> refused ErrorKind.TooLarge [ "a million pairs" ]

            ModelFit.ofTable allCores { textbook with VineOptions.Truncation = Some 1 } (table 6000)
            |> refused ErrorKind.TooLarge [ "at most 5000 variables" ]
        }
    ]
