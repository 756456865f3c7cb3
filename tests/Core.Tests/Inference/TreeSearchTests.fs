module VineFunctional.Core.Tests.TreeSearchTests

open Expecto
open VineFunctional.Core

let private few = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }
let private claytons = { FitOptions.defaults with Families = [ Family.Clayton ] }
let private clayton tau = PairCopula.ofTau Family.Clayton Rotation.None tau |> ok

let private edgesOf (structure: Structure) =
    set [ for edge in Structure.edges structure -> set [ edge.First; edge.Second ], set edge.Given ]

/// Its conditional pairs are strong enough to mislead Dissmann's algorithm.
let private misleading structure =
    Vine.create structure (fun edge ->
        clayton (
            if edge.Tree > 1 then 0.45
            elif min edge.First edge.Second = 0 then 0.7
            else 0.5
        ))

let private searched options data =
    let usual, better = TreeSearch.run allCores options (Criterion.Aic, 0.0) data |> ok
    defaultArg better usual

[<Tests>]
let tests =
    testList "inference: the search for trees" [
        test "among four variables it finds the best of all structures, and of all C- and D-vines" {
            let all = StructureSpace.all 4 |> ok |> List.ofSeq

            let isStar structure =
                Structure.edges structure
                |> List.collect (fun edge -> if edge.Tree = 1 then [ edge.First; edge.Second ] else [])
                |> List.countBy id
                |> List.exists (fun (_, edges) -> edges = 3)

            for seed in 1L .. 3L do
                let data = StructureSpace.random 4 seed |> ok |> misleading |> simulate seed 200

                for shape, has in [ Shape.RVine, (fun _ -> true); Shape.CVine, isStar; Shape.DVine, isStar >> not ] do
                    let aics = [
                        for own in List.filter has all -> (fit { claytons with Shape = Shape.Given own } data).Aic
                    ]

                    close 1e-5 $"{shape}" (List.min aics) (searched { claytons with Shape = shape } data).Aic
        }

        test "among six it finds trees as good as the true ones, where Dissmann's are far worse" {
            for seed in 1L .. 3L do
                let truth = StructureSpace.random 6 seed |> ok
                let data = simulate seed 300 (misleading truth)
                let onTruth = (fit { claytons with Shape = Shape.Given truth } data).Aic
                Expect.isGreaterThan (fit claytons data).Aic (onTruth + 50.0) "Dissmann's"
                Expect.isLessThan (searched claytons data).Aic (onTruth + 0.01) "the search's"
        }

        test "a vine that is simplified on its own trees is rejected only on others that are given" {
            let data = simulate 1L 1000 (misleading (dVine 3))
            let test = ModelTest.simplifying allCores few claytons data |> ok
            equal (false, edgesOf (dVine 3)) (test.Rejected, edgesOf test.Simpler.Structure)
            Expect.stringContains test.Notes.Head "other trees" "the note"
            let given = { claytons with Shape = Shape.Given (fit claytons data).Vine.Structure }
            Expect.isTrue (ModelTest.simplifying allCores few given data |> ok).Rejected "on Dissmann's trees"
        }

        test "the test of the simplifying assumption refuses more variables than it can search" {
            ModelTest.simplifying allCores few claytons (uniforms 1L 50 21)
            |> refused ErrorKind.TooLarge [ "at most 20"; "--structure" ]
        }

        test "a truncation keeps the true two trees, which are not Dissmann's" {
            let truth = Structure.truncatedDVine 2 [ 0..4 ] |> ok
            let data = simulate 1L 600 (misleading truth)

            for rule in [ TruncationRule.Sequential; TruncationRule.VuongBic ] do
                let by options =
                    Truncation.choose allCores { Truncation.defaults with Rule = rule; Test = few } options data |> ok

                equal (edgesOf truth) (edgesOf (by claytons).Vine.Structure)

            Expect.notEqual
                (edgesOf (fit { claytons with Truncation = Some 2 } data).Vine.Structure)
                (edgesOf truth)
                "Dissmann's"
        }

        test "a non-simplified fit counts whole weights as repeated rows" {
            let varying = {
                Shape = clayton 0.3
                NegativeRotation = Rotation.By90
                Variables = [ 1 ]
                Tau = fun u -> 0.7 * u[0]
            }

            let data = misleading (dVine 3) |> NonSimplified.withPair (0, 2) 1e-6 varying |> ok |> simulate 1L 200
            let counts = Array.init 200 (fun row -> row % 4)
            let options = { claytons with Simplified = false; Shape = Shape.Given(dVine 3) }
            let weighted = CopulaData.withWeights (List.ofArray (Array.map float counts)) data |> ok |> fit options

            let repeated =
                data.InRows(Array.concat (Array.mapi (fun row count -> Array.create count row) counts), None)
                |> fit options

            Expect.isNonEmpty (NonSimplified.edges weighted.Vine) "varying"
            close 1e-5 "AIC" repeated.Aic weighted.Aic
            allClose 1e-3 "log densities" (logDensities repeated.Vine data) (logDensities weighted.Vine data)
        }

        test "a non-simplified fit passes a test of fit on its own rows, and fails on those of other families" {
            let pValue family =
                let shape = PairCopula.ofTau family Rotation.None 0.6 |> ok

                let varying = {
                    Shape = shape
                    NegativeRotation = Rotation.By90
                    Variables = [ 1 ]
                    Tau = fun u -> 0.7 * u[0]
                }

                let truth = Vine.create (dVine 3) (fun _ -> shape) |> NonSimplified.withPair (0, 2) 1e-6 varying |> ok
                let data = Ranks.ofLevels (simulate 1L 500 truth)
                let vine = (fit { claytons with Simplified = false; Shape = Shape.Given(dVine 3) } data).Vine
                Expect.isNonEmpty (NonSimplified.edges vine) "varying"
                (GoodnessOfFit.test allCores { GoodnessOfFit.defaults with Replicates = 19 } vine data |> ok).PValue

            Expect.isGreaterThan (pValue Family.Clayton) 0.05 "its own family"
            equal 0.05 (pValue Family.Frank)
        }
    ]
