/// Searches that are stopped early must not have been the best.
module VineFunctional.Core.Tests.RaceTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private withoutTawn = List.except [ Family.Tawn ] Family.parametric

/// The highest log-likelihood less parameters, from every search run to its end.
let private exhaustive (u: float[]) (v: float[]) =
    let tau = Concordance.kendallTau u v |> ok

    List.max [
        for family in withoutTawn do
            for degrees in rotationsOf family do
                let isTurned = degrees % 180 = 90

                if not (Family.rotates family) || isTurned = (tau < 0.0) then
                    for search in ParameterSearch.forFamily (float u.Length) family (if isTurned then -tau else tau) do
                        let total p =
                            PairValues.logDensity (rotated family degrees (List.ofArray p)) u v |> ok |> Array.sum

                        snd (ParameterSearch.run total search) - float search.Start.Length
    ]

/// Data as drawn, with heavy ties, and folded so that its dependence is not monotone.
let private shapes: (float -> float) list = [ id; (fun u -> floor (7.0 * u)); (fun u -> abs (u - 0.3)) ]

[<Tests>]
let tests =
    property
        "the race finds the pair that finishing every search does"
        60
        (Gen.zip Generators.anyPair (Gen.elements shapes))
    <| fun (truth, shape) ->
        let drawn = simulate 8L 300 (vineOfPair truth)
        let data = Ranks.ofValues [] [ Array.map shape (drawn.Column 0); drawn.Column 1 ] |> ok
        let u, v = data.Column 0, data.Column 1
        let found = Fit.pair allCores { FitOptions.defaults with Families = withoutTawn } u v |> ok
        let merit = found.LogLikelihood - PairCopula.parameterCount found.Pair
        Expect.isGreaterThan merit (exhaustive u v - 0.05) $"{found} for data of {truth}"
