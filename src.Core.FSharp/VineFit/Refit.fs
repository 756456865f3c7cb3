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

    /// On the same trees, each pair of its own family, and with a new curve where it had one.
    let private withCurves (execution: Execution) (vine: Vine) (data: CopulaData) : Vine =
        let select (tree: int) (a: Dissmann.Member) (b: Dissmann.Member) : PairFit =
            let pair = vine.Pairs[tree][Array.findIndex ((=) a.Variable) vine.Structure.Order]

            let options = {
                FitOptions.defaults with
                    Families = [ pair.Family ]
                    Simplified = pair.Variation.IsNone
            }

            VaryingSelection.select execution options tree a.Given a.Conditional b.Conditional

        Dissmann.variables execution data
        |> Dissmann.runWith execution { FitOptions.defaults with Shape = Shape.Given vine.Structure } (fun tree _ ->
            select tree)
        |> Seq.toArray
        |> Dissmann.assemble vine.GivenNames vine.Structure.Order

    /// Pair by pair for each vine of a mixture, on the rows weighted by their chances of coming from it: one step of EM.
    /// The rows have no gaps. A non-simplified vine must be alone, on continuous rows without weights.
    let internal members (execution: Execution) (copula: Mixture) (data: CopulaData) : Mixture =
        let logits = LogitColumn.ofTable data

        if copula.Vines.Length = 1 then
            copula.Map(fun vine ->
                if vine.IsSimplified then
                    PairByPair.refit execution vine logits
                else
                    withCurves execution vine data)
        else
            let chances =
                copula.Vines
                |> Array.map (fun vine -> Stepwise.logDensities execution vine logits)
                |> Array.transpose
                |> Array.map (Posterior.ofLogLikelihoods copula.Weights)
                |> Array.transpose

            let refit (vine: Vine) (shares: float[]) : Vine =
                let weights = Array.map2 (*) shares (weightsOf logits)

                PairByPair.refit
                    execution
                    vine
                    (LogitColumn.ofTable (data.With(data.Columns, data.GivenLimits, Some weights)))

            Mixture(copula.Weights, Array.map2 refit copula.Vines chances)

    let internal summarised (execution: Execution) (logits: LogitColumn[]) (vine: Vine) : VineFit =
        let logLikelihood =
            Stepwise.logDensities (Execution.silent execution) vine logits
            |> Array.map2 (*) (weightsOf logits)
            |> Array.sum

        VineFit(vine, logits[0].Rows, logits[0].Size, None, logLikelihood, FitOptions.defaults.DependencePrior, [])

    /// `fit` on the vine's variables, with any gaps drawn from its families.
    let private observing
        (execution: Execution)
        (vine: Vine)
        (data: CopulaData)
        (fit: Execution -> CopulaData -> LogitColumn[] -> Vine)
        : Result<VineFit, VineError> =
        let guide (share: Execution) (rows: CopulaData) : Result<Vine, VineError> =
            logitsOf vine rows |> Result.map (PairByPair.refit share vine)

        let last (share: Execution) (rows: CopulaData) : Result<VineFit, VineError> =
            logitsOf vine rows |> Result.map (fun logits -> summarised share logits (fit share rows logits))

        Evaluation.matched vine data
        |> Result.bind (Fit.observing execution StochasticEm.Effort.Stacked guide last (Fit.scoredOn execution))

    /// Maximum likelihood one pair at a time, as a fit does it.
    let sequential (execution: Execution) (vine: Vine) (data: CopulaData) : Result<VineFit, VineError> =
        observing execution vine data (fun share _ -> PairByPair.refit share vine)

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
        let climb (share: Execution) (rows: CopulaData) (logits: LogitColumn[]) : Vine =
            let rowsOf (candidate: Vine) : float[] =
                certain (Evaluation.pairwise (Execution.serial execution) (Mixture.ofVine candidate) rows)

            JointLikelihood.maximise share rowsOf (weightsOf logits) vine

        checkSize vine |> Result.bind (fun () -> observing execution vine data climb)
