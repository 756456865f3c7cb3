namespace VineFunctional.Core

/// New parameters for a simplified vine whose structure and families stay.
[<RequireQualifiedAccess>]
module Refit =
    /// The data's columns in the order of the vine's variables.
    let internal logitsOf (vine: Vine) (data: CopulaData) : Result<LogitColumn[], VineError> =
        result {
            do!
                require (NonSimplified.edges vine).IsEmpty ErrorKind.Mismatch (fun () ->
                    "this method needs a simplified vine")

            let! chosen = Evaluation.matched vine data
            do! Fit.checkUsable chosen
            return! Evaluation.logitsFor vine chosen
        }

    let internal weightsOf (logits: LogitColumn[]) : float[] =
        defaultArg logits[0].Weights (Array.create logits[0].Rows 1.0)

    /// Pair by pair, each from the vine's own parameters.
    let internal pairByPair (execution: Execution) (vine: Vine) (logits: LogitColumn[]) : Vine =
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

    /// The same for each vine of a mixture, on the rows weighted by their chances of coming from it: one step of EM.
    /// The rows are complete and continuous.
    let internal members (execution: Execution) (copula: Mixture) (data: CopulaData) : Mixture =
        let logits = Array.map LogitColumn.OfUniform data.Columns

        if copula.Vines.Length = 1 then
            copula.Map(fun vine -> pairByPair execution vine logits)
        else
            let chances =
                copula.Vines
                |> Array.map (fun vine -> Stepwise.logDensities execution vine logits)
                |> Array.transpose
                |> Array.map (Posterior.ofLogLikelihoods copula.Weights)
                |> Array.transpose

            let refit (vine: Vine) (weights: float[]) : Vine =
                pairByPair execution vine [| for column in logits -> LogitColumn(column.Logits, None, Some weights) |]

            Mixture(copula.Weights, Array.map2 refit copula.Vines chances)

    let internal summarised (execution: Execution) (logits: LogitColumn[]) (vine: Vine) : VineFit =
        let logLikelihood =
            Stepwise.logDensities (Execution.silent execution) vine logits
            |> Array.map2 (*) (weightsOf logits)
            |> Array.sum

        let pairRows = Stepwise.pairRows vine (logits |> Array.map (_.Logits >> Array.map (System.Double.IsNaN >> not)))

        VineFit(
            vine,
            logits[0].Rows,
            logits[0].Size,
            Some pairRows,
            logLikelihood,
            FitOptions.defaults.DependencePrior,
            []
        )

    /// Maximum likelihood one pair at a time, as a fit does it.
    let sequential (execution: Execution) (vine: Vine) (data: CopulaData) : Result<VineFit, VineError> =
        logitsOf vine data
        |> Result.map (fun logits -> summarised execution logits (pairByPair execution vine logits))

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
            let! logits = logitsOf vine data
            let! chosen = Evaluation.matched vine data

            let rowsOf (candidate: Vine) : float[] =
                certain (Evaluation.pairwise (Execution.serial execution) (Mixture.ofVine candidate) chosen)

            return summarised execution logits (JointLikelihood.maximise execution rowsOf (weightsOf logits) vine)
        }
