/// A pair's fit must be as good as a search that knows nothing about the likelihood.
module VineFunctional.Core.Tests.OptimumTests

open Expecto
open VineFunctional.Core
open VineFunctional.Testing

/// The best point of a grid over the search's box, then of ever finer grids around it.
let private bruteForce (logLikelihood: float[] -> float) (search: ParameterSearch) =
    let parameters (shares: float list) =
        (search.Axes, Array.ofList shares)
        ||> Array.map2 (fun axis share ->
            let low, high = axis.ToCoordinate axis.Lower, axis.ToCoordinate axis.Upper
            Axis.bounded axis (axis.OfCoordinate(low + share * (high - low))))

    let around reach (centre: float list, _) width =
        (List.ofArray search.Axes, centre)
        ||> List.map2 (fun axis middle ->
            if axis.Lower = axis.Upper then
                [ 0.0 ]
            else
                List.distinct [
                    for k in -reach .. reach -> max 0.0 (min 1.0 (middle + width * float k / float reach))
                ])
        |> combinations
        |> List.map (fun shares -> shares, logLikelihood (parameters shares))
        |> List.maxBy snd

    let coarse = around 7 (List.replicate search.Axes.Length 0.5, 0.0) 0.5
    let shares, value = List.fold (around 2) coarse [ for round in 0..11 -> 0.07 * 0.6 ** float round ]
    parameters shares, value

/// Weak, middling and very strong dependence.
let private truths family =
    match family with
    | Family.Gaussian -> [ [ 0.1 ]; [ -0.6 ]; [ 0.999 ] ]
    | Family.Student -> [ [ 0.05; 20.0 ]; [ -0.6; 4.0 ]; [ 0.995; 2.5 ] ]
    | Family.Clayton -> [ [ 0.15 ]; [ 2.0 ]; [ 28.0 ] ]
    | Family.Gumbel -> [ [ 1.08 ]; [ 2.0 ]; [ 50.0 ] ]
    | Family.Frank -> [ [ 0.5 ]; [ -6.0 ]; [ 35.0 ] ]
    | Family.Joe -> [ [ 1.1 ]; [ 3.0 ]; [ 30.0 ] ]
    | Family.BB1 -> [ [ 0.1; 1.05 ]; [ 0.8; 1.5 ]; [ 5.0; 5.0 ] ]
    | Family.BB6 -> [ [ 1.05; 1.05 ]; [ 1.6; 1.5 ]; [ 4.0; 6.0 ] ]
    | Family.BB7 -> [ [ 1.05; 0.1 ]; [ 1.8; 1.2 ]; [ 5.0; 18.0 ] ]
    | Family.BB8 -> [ [ 1.5; 0.6 ]; [ 3.5; 0.8 ]; [ 7.5; 0.98 ] ]
    | Family.Tawn -> [ [ 0.15; 1.0; 1.6 ]; [ 1.0; 0.5; 3.0 ]; [ 0.9; 1.0; 20.0 ]; [ 1.0; 0.2; 12.0 ] ]
    | _ -> edgeParameters family

let private reachesOptimum seed family (truth: PairCopula) =
    let data = simulate seed 300 (vineOfPair truth)
    let u, v = data.Column 0, data.Column 1
    let logLikelihood copula = PairValues.logDensity copula u v |> ok |> Array.sum
    let fitted = Fit.pair allCores { FitOptions.defaults with Families = [ family ] } u v |> ok
    close 1e-9 "the reported likelihood" (logLikelihood fitted.Pair) fitted.LogLikelihood

    let degrees =
        if not (Family.rotates family) then 0
        elif (sampleTau data 0 1 < 0.0) = (int truth.Rotation % 180 = 90) then int truth.Rotation
        else (int truth.Rotation + 90) % 360

    for search in ParameterSearch.forFamily (float data.Rows) family 0.0 do
        let parameters, best = bruteForce (List.ofArray >> rotated family degrees >> logLikelihood) search

        if fitted.LogLikelihood < best - 0.01 then
            failtest $"data of {truth}: {fitted.Pair} has {fitted.LogLikelihood}, but %A{parameters} has {best}"

[<Tests>]
let tests =
    testList "optimum" [
        for family, degrees in List.tail everyKind do
            test $"{Family.name family} {degrees} on its own data" {
                for index, parameters in List.indexed (truths family) do
                    reachesOptimum (int64 (degrees + index)) family (rotated family degrees parameters)
            }

        for family in List.tail Family.parametric do
            property $"{Family.name family} on data of other families" 8 Generators.anyPair (reachesOptimum 3L family)
    ]
