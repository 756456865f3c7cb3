namespace VineFunctional.Core

/// New parameters for a simplified vine whose structure and families stay.
[<RequireQualifiedAccess>]
module Refit =
    /// The data's series in the order of the vine's variables.
    let internal seriesOf (vine: Vine) (data: CopulaData) : Result<Series[], VineError> =
        result {
            do!
                require (NonSimplified.edges vine).IsEmpty ErrorKind.Mismatch (fun () ->
                    "this method needs a simplified vine")

            let! chosen = Evaluation.matched vine data
            do! Fit.checkUsable chosen
            return! Evaluation.seriesFor vine chosen
        }

    let internal weightsOf (series: Series[]) : float[] = defaultArg series[0].Weights (Array.create series[0].Rows 1.0)

    /// Pair by pair, each from the vine's own parameters.
    let internal pairByPair (execution: Execution) (vine: Vine) (series: Series[]) : Vine =
        let pairs = Array.map Array.copy vine.Pairs

        Stepwise.walk vine series (fun column step own partner ->
            let family, rotation = step.Pair.Family, step.Pair.Rotation

            pairs[step.Tree][column] <-
                Strip.scoped (fun () ->
                    let first, second = Series.shared own partner
                    let sample = PairSample(execution, first, second)

                    if not family.IsTll then
                        let axes = Search.axesOf first.Size step.Pair
                        let search = { Axes = axes; Start = Array.map2 Search.bounded axes step.Pair.Parameters }
                        let parameters, _ = Search.run (fun p -> sample.LogLikelihood(family, rotation, p)) search
                        PairCopula(family, parameters, rotation)
                    elif first.Size >= 2.0 then
                        fst (LocalLikelihood.fit sample first second)
                    else
                        step.Pair)

            pairs[step.Tree][column])
        |> ignore

        Vine(vine.GivenNames, vine.Structure, pairs)

    let internal summarised (execution: Execution) (series: Series[]) (vine: Vine) : VineFit =
        let logLikelihood =
            Stepwise.logDensities (Execution.silent execution) vine series
            |> Array.map2 (*) (weightsOf series)
            |> Array.sum

        let pairRows = Stepwise.pairRows vine (series |> Array.map (_.Logits >> Array.map (System.Double.IsNaN >> not)))

        VineFit(
            vine,
            series[0].Rows,
            series[0].Size,
            Some pairRows,
            logLikelihood,
            FitOptions.defaults.DependencePrior,
            []
        )

    /// Maximum likelihood one pair at a time, as a fit does it.
    let sequential (execution: Execution) (vine: Vine) (data: CopulaData) : Result<VineFit, VineError> =
        seriesOf vine data
        |> Result.map (fun series -> summarised execution series (pairByPair execution vine series))

    /// The most parameters for which a matrix of all their pairs is formed.
    [<Literal>]
    let internal MostParameters = 1500

    let internal checkSize (vine: Vine) : Result<unit, VineError> =
        let count = (JointLikelihood.freeParameters vine).Length

        require (count <= MostParameters) ErrorKind.TooLarge (fun () ->
            $"this method takes up to {MostParameters} parameters, and the vine has {count}; truncate it")

    /// Maximum likelihood over all parameters at once, from the vine's own. The likelihood never falls.
    /// A tll pair is held as it is.
    let joint (execution: Execution) (vine: Vine) (data: CopulaData) : Result<VineFit, VineError> =
        result {
            do! checkSize vine
            let! series = seriesOf vine data
            let! chosen = Evaluation.matched vine data

            let rowsOf (candidate: Vine) : float[] =
                certain (Evaluation.logDensities (Execution.serial execution) candidate chosen)

            return summarised execution series (JointLikelihood.maximise execution rowsOf (weightsOf series) vine)
        }
