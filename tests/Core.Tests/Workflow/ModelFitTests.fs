/// From a table to a model in one call, against the same steps taken one by one.
module VineFunctional.Core.Tests.ModelFitTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open VineFunctional.Core

let private names = [ "a"; "b"; "c" ]
let private truth = Vine.create (dVine 3) (fun edge -> pair Family.Gaussian [ 0.7 / float edge.Tree ])
let private columns = simulate 1L 300 truth |> columnsOf |> Array.map (Array.map (fun u -> 10.0 - log u))
let private table = RawTable.ofColumns names columns |> ok
let private quick = { ModelFit.defaults with VineOptions.Families = [ Family.Gaussian; Family.Clayton ] }
let private fitted options rows = ModelFit.ofTable allCores options rows |> ok

let private errorOf outcome =
    match outcome with
    | Error(error: VineError) -> error
    | Ok _ -> failtest "expected an error"

[<Tests>]
let tests =
    testList "workflow" [
        test "the defaults are ranks, the default fit and empirical margins" {
            let margins = Margins.fit allCores Margins.defaults names columns |> ok

            let expected =
                JointModel.withMargins margins (JointModel.ofVine (fit FitOptions.defaults margins.Data).Vine) |> ok

            equal (ModelFile.write expected) ((fitted ModelFit.defaults table).ToJson())
        }

        test "weights, discrete columns and bounds are given by name" {
            let counts, rounded = Array.init 300 (fun row -> float (1 + row % 2)), Array.map round columns[1]

            let options = {
                quick with
                    WeightColumn = Some "N"
                    DiscreteColumns = [ "B" ]
                    MarginKind = MarginKind.Kernel
                    ColumnBounds = [ "c", 10.0, infinity ]
            }

            let found =
                RawTable.ofColumns ("n" :: names) [ counts; columns[0]; rounded; columns[2] ]
                |> ok
                |> fitted options

            let margins =
                {
                    Margins.defaults with
                        Kind = MarginKind.Kernel
                        Ranks = { Discrete = [ 1 ]; Weights = Some(List.ofArray counts) }
                        Bounds = [ 2, 10.0, infinity ]
                }
                |> fun settings -> Margins.fit allCores settings names [ columns[0]; rounded; columns[2] ] |> ok

            equal (fit quick.VineOptions margins.Data).Vine found.Vine
            equal [ "kernel"; "discrete"; "kernel" ] (List.map fst found.Model.Summaries)
        }

        test "a model of prices shows its filters" {
            let prices = columns |> Array.map (Array.scan (fun price x -> price * exp (0.01 * (x - 11.0))) 100.0)

            let options = {
                quick with
                    Scale = InputScale.Prices
                    Filters = Some { Filter.defaults with MaxOrder = 0 }
            }

            let found = RawTable.ofColumns names prices |> ok |> fitted options
            let expected = (Filter.ofPrices allCores options.Filters.Value names prices |> ok).Series[1].Filter
            equal expected.Omega found.Model.Filters[1].Value.Omega
            equal expected.NextDeviation (Map.find "nextDeviation" (Map(snd found.Model.Summaries[1])))
        }

        test "variables go by name, in any letter case" {
            let model = (fitted quick table).Model

            equal
                (boxChance [ -infinity; -infinity; 11.0 ] [ 10.5; infinity; infinity ] model)
                (Ok(VineFunctional.Scripting.Functions.probability [ "C", 11.0 ] [ "a", 10.5 ] model))

            close 1e-9 "the margin" 0.3 (JointModel.cdf "b" (JointModel.quantile "b" 0.3 model |> ok) model |> ok)

            Portfolio.risk allCores { Portfolio.defaults with Held = Positions.Weights [ "b", 1.0; "B", 1.0 ] } model
            |> refused ErrorKind.InvalidOption [ "'b' is given twice" ]

            JointModel.quantile "d" 0.5 model |> refused ErrorKind.Mismatch [ "'d'"; "a, b, c" ]
        }

        test "a fold that cannot be fitted costs only the validation" {
            let rare = Array.init 300 (fun row -> if row = 7 then 1.0 else 0.0)
            let options = { quick with DiscreteColumns = [ "b" ]; Validation = Some CrossValidation.defaults }
            let found = RawTable.ofColumns [ "a"; "b" ] [ columns[0]; rare ] |> ok |> fitted options
            Expect.isNone found.Validation "the validation"
            Expect.stringContains (List.last found.Warnings) "could not be cross-validated" "the warning"
        }

        test "options that would be passed over are refused" {
            for cause, options in
                [
                    "copula scale", { quick with Scale = InputScale.Copula; MarginKind = MarginKind.Kernel }
                    "filters are the margins", { quick with Filters = Some Filter.defaults; WeightColumn = Some "a" }
                    "its own options", { quick with Method = FitMethod.Search HeldOutFit.defaults }
                    "joint fit",
                    {
                        ModelFit.defaults with
                            Method = FitMethod.Ensemble HeldOutFit.defaults
                            FitJointly = true
                    }
                    "only one of", { quick with StructureOf = Some truth; GivenColumns = [ "a" ] }
                ] do
                ModelFit.ofTable allCores options table |> refused ErrorKind.InvalidOption [ cause ]
        }

        test "an error carries its column and row, through any prefix" {
            let holed = RawTable.ofColumns names (Array.updateAt 1 (Array.updateAt 4 nan columns[1]) columns) |> ok
            let error = holed.Use(false, CopulaData.checkNoGaps >> within "a method") |> errorOf
            equal (ErrorKind.InvalidData, Some "b", Some 4, None) (error.Kind, error.Column, error.Row, error.Line)
            Expect.stringStarts error.Message "a method: column 'b', row 5 is missing" "the message"
            let constant = Ranks.ofValues [ "x"; "y" ] [ [| 1.0; 2.0 |]; [| 3.0; 3.0 |] ] |> errorOf
            equal (Some "y", None) (constant.Column, constant.Row)
            equal (Some "y") { constant with Message = "in other words" }.Column
        }

        test "the core's folders compile one after the other, in the design's order" {
            let project = File.ReadAllText(Files.reference "../../src.Core.FSharp/VineFunctional.Core.fsproj")
            let folders = [ for found in Regex.Matches(project, "Compile Include=\"(\\w+)/") -> found.Groups[1].Value ]

            let runs =
                folders.Head
                :: [
                    for before, own in List.pairwise folders do
                        if own <> before then
                            own
                ]

            equal
                ("Jobs Simd Numerics Pairs Structure Data Vines Conditional Margins Series Models PairFit Gaps VineFit "
                 + "HeldOut Sparse Distances Inference Maxima MixedModels Repeated Formats Workflow Scripting")
                (String.concat " " runs)
        }
    ]

module Scripts =
    open VineFunctional.Scripting

    [<Tests>]
    let tests =
        testList "scripting" [
            test "the short names are the core's calls with its defaults" {
                let model = tableOf (Seq.zip names columns) |> fit
                equal ((fitted ModelFit.defaults table).ToJson()) (model.ToJson())
                let gaussian, free = matchedGaussian truth, Vine.matchedIndependence truth
                close 1e-12 "kl" (-0.5 * log (0.51 * 0.51 * (1.0 - 0.35 * 0.35))) (kl gaussian free).Value

                equal [ Measure.Approximate; Measure.Diagonal; Measure.SingleDiagonal; Measure.MonteCarlo ] [
                    for measure in [ akl; dkl; sdkl; mckl ] -> (measure truth free).Measure
                ]

                let drawn =
                    (simulate 3 4000 model.Model).Column 0 |> Array.averageBy (fun x -> if x > 11.0 then 1.0 else 0.0)

                close 0.03 "a probability" (probability [ "a", 11.0 ] [] model.Model).Value drawn
                Expect.throwsT<ArgumentException> (fun () -> dkl truth (Vine.trim 1 truth |> ok) |> ignore) "a refusal"
            }

            test "a result block stops at its first refusal" {
                let seen = ResizeArray<int>()

                result {
                    for trees in [ 1; -1; 2 ] do
                        let! _ = Vine.truncate trees truth
                        seen.Add trees

                    return "finished"
                }
                |> refused ErrorKind.InvalidOption [ "-1" ]

                equal [ 1 ] (List.ofSeq seen)
            }
        ]
