namespace VineFunctional.Core

/// D-vine quantile regression with forward selection of covariates (Kraus and Czado 2017).
[<RequireQualifiedAccess>]
module QuantileRegression =
    /// A path from the response through the covariates chosen so far.
    [<NoEquality; NoComparison>]
    type private Path = {
        /// The latest first, and the response last.
        Variables: int list
        /// For each of those, its probability given the ones that joined after it.
        Ends: LogitColumn list
        /// For each covariate, the latest first: its pairs with the earlier variables, the nearest first.
        Pairs: PairCopula list list
    }

    /// The path with one more covariate, and the criterion's change. Only the response's own pair adds to the
    /// conditional likelihood, but every new parameter counts.
    let private extend
        (execution: Execution)
        (options: FitOptions)
        (path: Path)
        (variable: int, logits: LogitColumn)
        : Path * float =
        let link (own: LogitColumn) (tree: int, earlier: LogitColumn) : (PairFit * LogitColumn) * LogitColumn =
            let fit = PairSelection.select execution options tree earlier own

            if fit.Pair.IsIndependent then
                (fit, earlier), own
            else
                (fit, LogitColumn.conditioned (fun _ _ -> fit.Pair.SwappedFormulas()) own earlier),
                LogitColumn.conditioned (fun _ _ -> fit.Pair.Formulas()) earlier own

        let fits, ends = List.mapFold link logits (List.indexed path.Ends) |> fst |> List.unzip

        let penalty (fit: PairFit) : float =
            PairSelection.score
                {
                    options with
                        Criterion = (if options.Criterion.IsMbicv then Criterion.Bic else options.Criterion)
                }
                0
                logits.Size
                { fit with LogLikelihood = 0.0 }

        let longer = {
            Variables = variable :: path.Variables
            Ends = logits :: ends
            Pairs = List.map (fun (fit: PairFit) -> fit.Pair) fits :: path.Pairs
        }

        longer, List.sumBy penalty fits - 2.0 * (List.last fits).LogLikelihood

    let private ofRows
        (execution: Execution)
        (options: FitOptions)
        (response: int)
        (data: CopulaData)
        : Result<VineFit, VineError> =
        let rec grow (path: Path) : Path =
            let candidates = [| 0 .. data.Dimension - 1 |] |> Array.except path.Variables

            let isFull =
                candidates.Length = 0 || options.Truncation |> Option.exists (fun most -> path.Pairs.Length >= most)

            let share =
                Execution.part (1.0 - pown 0.6 path.Pairs.Length) (1.0 - pown 0.6 (path.Pairs.Length + 1)) execution

            let tried =
                Execution.map share (if isFull then 0 else candidates.Length) (fun index ->
                    extend execution options path (candidates[index], LogitColumn.OfData(data, candidates[index])))

            match tried |> Array.filter (fun (_, change) -> change < 0.0) with
            | [||] -> path
            | better -> grow (fst (Array.minBy snd better))

        result {
            do! Fit.checkUsable data
            let path = grow { Variables = [ response ]; Ends = [ LogitColumn.OfData(data, response) ]; Pairs = [] }
            let order, byCovariate = Array.ofList (List.rev path.Variables), Array.ofList (List.rev path.Pairs)
            let! structure = Structure.dVine [ 0 .. order.Length - 1 ]
            let names = Array.ofList data.Names

            let vine =
                Vine(
                    Some(Array.map (Array.get names) order),
                    structure,
                    Columns.table order.Length order.Length (fun tree column -> byCovariate[column + tree][tree])
                )

            let! fitted = Refit.logitsOf vine data
            let total = (Refit.summarised execution fitted vine).LogLikelihood
            let warnings = Fit.warningsAbout data (Dissmann.variables execution data)
            execution.Progress 1.0
            return VineFit(vine, data.Rows, fitted[0].Size, None, total, options.DependencePrior, warnings)
        }

    /// A D-vine whose variables are the response and then the chosen covariates, in the order chosen, with the data's
    /// names. Each step adds the covariate that most improves the criterion, while one does. Use it with
    /// predicting variable 0.
    let fit
        (execution: Execution)
        (options: FitOptions)
        (response: int)
        (data: CopulaData)
        : Result<VineFit, VineError> =
        result {
            do! FitOptions.check options

            do!
                requireNone ErrorKind.InvalidOption [
                    if response < 0 || response >= data.Dimension then
                        $"there is no variable {response} to predict"
                    if not (options.Simplified && options.Shape.IsRVine) then
                        "a quantile regression chooses its own simplified D-vine"
                ]

            return!
                data.Only(Array.init data.Dimension id, Some(Array.ofList data.Names))
                |> Fit.observing
                    execution
                    StochasticEm.Effort.Stacked
                    (Fit.guide options)
                    (fun share -> ofRows share options response)
                    (Fit.scoredOn execution)
        }
