/// Gaps, weights and discrete variables.
module VineFunctional.Core.Tests.IncompleteDataTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private options = { FitOptions.defaults with Families = Family.classic; Criterion = Criterion.Bic }

/// Each cell of these levels as a row, where an empty list of cuts is a continuous variable held at 0.3.
let private everyCell (cuts: float list list) =
    let cells =
        cuts
        |> List.map (fun own -> if own.IsEmpty then [ 0.3, 0.3 ] else List.pairwise (0.0 :: own @ [ 1.0 ]))
        |> combinations
        |> List.transpose

    let data = unnamed [ for column in cells -> Array.ofList (List.map snd column) ]

    let declare found (variable, column) =
        if cuts[variable].IsEmpty then
            found
        else
            CopulaData.withLeftLimits variable (List.map fst column) found |> ok

    List.fold declare data (List.indexed cells)

let private widths (data: CopulaData) =
    [|
        for variable in 0 .. data.Dimension - 1 do
            if data.IsDiscrete variable then
                Array.map2 (-) (data.Column variable) (data.LeftLimits variable)
    |]
    |> Array.reduce (Array.map2 (*))

let private coarse steps (values: float[]) = values |> Array.map (fun u -> floor (u * steps))

[<Tests>]
let tests =
    testList "gaps, weights and discrete variables" [
        property
            "whole weights equal repeated rows, in ranks, tau, the fit and its criteria"
            12
            (Gen.zip (Generators.vineWithData 3 4 80) (Gen.elements [ EdgeWeight.Tau; EdgeWeight.Rho ]))
            (fun ((_, data), edgeWeight) ->
                let weights = List.init 80 (fun row -> 1 + row * 7 % 3)
                let raw = columnsOf data |> Array.mapi (fun variable -> coarse (if variable = 0 then 5.0 else 60.0))
                let repeat (column: float[]) = Array.ofSeq (Seq.concat (Seq.map2 List.replicate weights column))

                let weighted =
                    Ranks.ofValuesWith { Discrete = [ 0 ]; Weights = Some(List.map float weights) } [] raw |> ok

                let repeated =
                    Ranks.ofValuesWith { Ranks.defaults with Discrete = [ 0 ] } [] (Array.map repeat raw) |> ok

                allClose 1e-14 "ranks" (cellsOf repeated) (Array.collect repeat (columnsOf weighted))

                let chosen = {
                    options with
                        EdgeWeight = edgeWeight
                        IndependenceLevel = Some 0.2
                        Families = Family.oneParameter
                }

                let a, b = fit chosen weighted, fit chosen repeated
                equal b.Vine.Structure a.Vine.Structure
                close 1e-6 "BIC" b.Bic a.Bic
                close 1e-9 "score" a.LogLikelihood (Evaluation.logLikelihood allCores a.Vine weighted |> ok))

        test "weights that are not whole are relative" {
            let data = simulate 1L 100 (vineOfPair (pair Family.Gumbel [ 2.0 ]))

            close
                1e-9
                "BIC"
                (fit options data).Bic
                (fit options (CopulaData.withWeights (List.replicate 100 0.01) data |> ok)).Bic

            CopulaData.withWeights (-1.0 :: List.replicate 99 1.0) data
            |> refused ErrorKind.InvalidData [ "row 1" ]
        }

        property
            "discrete probabilities sum to one, with narrow and far cells too"
            60
            (Gen.zip (Generators.vine 2 4) (Gen.choose (0, 4)))
            (fun (vine, continuous) ->
                let cuts = [ [ 0.4 ]; [ 1e-12; 0.2; 0.200001; 0.9 ]; [ 0.7; 1.0 - 1e-9 ]; [ 0.1; 0.5 ] ]

                let data =
                    everyCell (
                        List.init vine.Dimension (fun variable -> if variable = continuous then [] else cuts[variable])
                    )

                close
                    1e-7
                    "total"
                    1.0
                    (Array.sum (Array.map2 (fun width x -> width * exp x) (widths data) (logDensities vine data))))

        property
            "a discrete pair's probability is the rectangle's, and a narrow cell's is the density"
            60
            Generators.anyPair
            (fun copula ->
                let cdf = at PairValues.cdf copula

                let score (a, b) (c, d) =
                    unnamed [ [| b |]; [| d |] ]
                    |> CopulaData.withLeftLimits 0 [ a ]
                    |> ok
                    |> CopulaData.withLeftLimits 1 [ c ]
                    |> ok
                    |> logDensities (vineOfPair copula)
                    |> Array.head

                close
                    1e-9
                    "rectangle"
                    (log ((cdf 0.5 0.9 - cdf 0.2 0.9 - cdf 0.5 0.6 + cdf 0.2 0.6) / 0.09))
                    (score (0.2, 0.5) (0.6, 0.9))

                close
                    1e-6
                    "density"
                    (at PairValues.logDensity copula 0.3 0.8)
                    (score (0.3 - 1e-11, 0.3 + 1e-11) (0.8 - 1e-9, 0.8 + 1e-9)))

        test "a fit to coarse data recovers the parameter that ranks would bias, and its residuals are uniform" {
            let raw = columnsOf (simulate 2L 6000 (vineOfPair (pair Family.Clayton [ 3.0 ]))) |> Array.map (coarse 3.0)
            let data = Ranks.ofValuesWith { Ranks.defaults with Discrete = [ 0; 1 ] } [] raw |> ok
            let fitted = (fit options data).Vine
            let copula = snd (Vine.edges fitted).Head
            equal (Family.Clayton, Rotation.None) (copula.Family, copula.Rotation)
            close 0.05 "theta" 3.0 copula.Parameters[0]
            let residuals = Evaluation.randomisedRosenblatt allCores 1L fitted data |> ok
            Expect.all (columnsOf residuals) (fun column -> unevenness column < 2.3) "uniform"
            close 0.03 "independent" 0.0 (sampleTau residuals 0 1)
            Evaluation.rosenblatt allCores fitted data |> refused ErrorKind.InvalidData [ "continuous" ]
        }

        test "columns that share no rows are left independent, with a warning" {
            let columns =
                columnsOf (uniforms 3L 40 2)
                |> Array.mapi (fun variable -> Array.mapi (fun row u -> if row % 2 = variable then nan else u))

            let fitted = fit { options with Families = [ Family.Gaussian ] } (unnamed columns)
            equal (0.0, [ 0 ]) (fitted.ParameterCount, fitted.PairRows)
            Expect.exists fitted.Warnings _.Contains("only other variables join them") "the warning"
        }
    ]
