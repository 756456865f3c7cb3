/// New parameters for a simplified vine's pairs, one after the other, with the families held.
module internal VineFunctional.Core.PairByPair

/// Each search starts from the vine's own parameters.
let refit (execution: Execution) (vine: Vine) (logits: LogitColumn[]) : Vine =
    let pairs = Array.map Array.copy vine.Pairs

    Stepwise.walk vine logits (fun column step own partner ->
        let family, rotation = step.Pair.Family, step.Pair.Rotation

        pairs[step.Tree][column] <-
            Strip.scoped (fun () ->
                let first, second = LogitColumn.shared own partner
                let sample = PairSample(execution, first, second)

                if not family.IsTll then
                    let axes = ParameterSearch.axesOf first.DistinctSize step.Pair

                    let search = { Axes = axes; Start = Array.map2 Axis.bounded axes step.Pair.Parameters }

                    let parameters, _ =
                        ParameterSearch.run (fun p -> sample.LogLikelihood(family, rotation, p)) search

                    PairCopula(family, parameters, rotation)
                elif first.Size >= 2.0 then
                    fst (LocalLikelihood.fit sample first second)
                else
                    step.Pair)

        pairs[step.Tree][column])
    |> ignore

    Vine(vine.GivenNames, vine.Structure, pairs)
