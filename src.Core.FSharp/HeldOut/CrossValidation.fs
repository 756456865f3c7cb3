namespace VineFunctional.Core

/// Start from `CrossValidation.defaults`.
type ValidationOptions = {
    /// Into how many parts the rows are divided.
    Folds: int
    /// Whether the rows follow time, so that each fold is a block of consecutive rows.
    InTimeOrder: bool
    /// Fixes the folds of other rows.
    Seed: int64
}

/// A Gaussian or t copula on the same folds as a model.
[<Sealed>]
type Baseline internal (logLikelihood: Approximation, lead: Approximation) =
    /// Its held-out log-likelihood a row, with the standard error.
    member _.LogLikelihood: Approximation = logLikelihood

    /// How far the model is ahead of it. Both saw the same rows, so this has a far smaller error than either.
    member _.Lead: Approximation = lead

    override _.ToString() : string = $"held-out log-likelihood a row {logLikelihood}; the model leads by {lead}"

/// How well a way of fitting does on rows that it has not seen. More is better, and independence has 0.
[<Sealed>]
type Validation internal (folds: int, logLikelihood: Approximation, gaussian: Baseline option, student: Baseline option)
    =
    /// The number of folds.
    member _.Folds: int = folds

    /// The held-out log-likelihood a row, with its standard error.
    member _.LogLikelihood: Approximation = logLikelihood

    /// The Gaussian copula; None when the rows cannot determine its correlation matrix.
    member _.Gaussian: Baseline option = gaussian

    /// The t copula with one nu; None when the rows cannot determine its correlation matrix.
    member _.Student: Baseline option = student

    /// What the numbers mean, in one sentence. A difference counts from two standard errors on.
    member _.Finding: string =
        let rounded (value: float) : string = value.ToString("G3", System.Globalization.CultureInfo.InvariantCulture)

        let name, lead =
            [
                "independence", logLikelihood
                for baseline in Option.toList gaussian do
                    "a Gaussian copula", baseline.Lead
                for baseline in Option.toList student do
                    "a t copula", baseline.Lead
            ]
            |> List.minBy (fun (_, lead) -> lead.Value)

        let by = $"by {rounded (abs lead.Value)} a row (standard error {rounded lead.Error})"

        if lead.Value > 2.0 * lead.Error then
            $"The model predicts new rows better than {name}, the best of the simple models, {by}."
        elif lead.Value < -2.0 * lead.Error then
            $"The model predicts new rows worse than {name}, {by}, so it fits noise or misses dependence; try a search."
        else
            $"The model predicts new rows about as well as {name}, so these rows show no gain from its extra detail."

    override this.ToString() : string =
        Display.lines [
            $"held-out log-likelihood a row {logLikelihood}, in {folds} folds"
            for baseline in Option.toList gaussian do
                $"Gaussian copula: {baseline}"
            for baseline in Option.toList student do
                $"t copula: {baseline}"
            this.Finding
        ]

/// K-fold cross-validation of any way of fitting.
[<RequireQualifiedAccess>]
module CrossValidation =
    /// Five random folds, with seed 0.
    let defaults: ValidationOptions = { Folds = 5; InTimeOrder = false; Seed = 0L }

    /// A Gaussian or t copula as a vine, which takes weights and discrete variables as the model does. Tree m of a
    /// t copula has nu + m - 1 degrees of freedom, and nu is the likeliest for the first tree.
    let internal ellipticalVine (execution: Execution) (isStudent: bool) (shape: Shape) (data: CopulaData) : Vine =
        let variables, usual = Dissmann.variables execution data, { FitOptions.defaults with Shape = shape }

        let fitPair (nu: float) (a: Dissmann.Member) (b: Dissmann.Member) : PairFit =
            Shrinkage.withDegrees execution nu a.Conditional b.Conditional

        let treesFor (options: FitOptions) (nu: float) : Dissmann.FittedTree[] =
            Dissmann.runWith execution options (fun tree _ -> fitPair (nu + float tree)) variables
            |> Seq.toArray

        let firstTree (nu: float) : float =
            treesFor { usual with Truncation = Some 1 } nu
            |> Array.collect _.Fits
            |> Array.sumBy _.LogLikelihood

        (if isStudent then Array.maxBy firstTree Student.commonDegrees else infinity)
        |> treesFor usual
        |> Dissmann.assemble data.GivenNames (Dissmann.preferredOrder shape data.Dimension)

    /// The held-out rows' log densities under a baseline, if the training rows determine it.
    let private baseline (execution: Execution) (isStudent: bool) (fold: Fold) : float[] option =
        if Folds.size fold.Training <= float fold.Training.Dimension then
            None
        elif (CopulaData.checkComplete fold.Training).IsOk && not fold.HeldOut.HasGaps then
            if isStudent then
                EllipticalFit.studentCopula execution fold.Training
            else
                EllipticalFit.gaussianCopula fold.Training
            |> Result.toOption
            |> Option.map (fun copula -> EllipticalFit.logDensities copula fold.HeldOut)
        else
            let select (share: Execution) (rows: CopulaData) : Result<Vine, VineError> =
                Ok(ellipticalVine share isStudent Shape.RVine rows)

            Fit.observing execution StochasticEm.Effort.Quick select select (fun _ vine -> vine) fold.Training
            |> Result.bind (fun vine -> Evaluation.logDensities execution vine fold.HeldOut)
            |> Result.toOption

    let internal check (options: ValidationOptions) (data: CopulaData) : Result<unit, VineError> =
        result {
            do! Fit.checkWidth data
            do! Fit.checkUsable data

            return!
                require
                    (options.Folds >= 2 && float options.Folds <= Folds.size data)
                    ErrorKind.InvalidOption
                    (fun () ->
                        $"cross-validation takes from 2 folds to one for each of the {show (Folds.size data)} rows, not {options.Folds}")
        }

    /// The folds of some options. A search with the same seed divides its own rows in another way.
    let internal foldsOf (options: ValidationOptions) : Folds = {
        Count = options.Folds
        Consecutive = options.InTimeOrder
        Stream = RandomStream.ofSeed options.Seed |> RandomStream.child -2
    }

    /// `ofFold execution index` gives a fold on the copula scale, and its held-out rows' log densities under the model.
    let internal ofFolds
        (execution: Execution)
        (options: ValidationOptions)
        (ofFold: Execution -> int -> Result<Fold * float[], VineError>)
        (data: CopulaData)
        : Result<Validation, VineError> =
        let score (index: int) : Result<float[] * float[] * float[] option list, VineError> =
            ofFold (Execution.nth index options.Folds execution) index
            |> Result.map (fun (fold, rows) ->
                Folds.weightsOf fold.HeldOut,
                rows,
                [ for isStudent in [ false; true ] -> baseline (Execution.silent execution) isStudent fold ])
            |> within $"without the rows of fold {index + 1}"

        result {
            do! check options data
            let! scored = traverse score (seq { 0 .. options.Folds - 1 })
            let weights, rows, others = Array.unzip3 scored
            let mean: float[] -> Approximation = Folds.heldOutMean data (Array.concat weights)

            let compared (place: int) : Baseline option =
                let found = others |> Array.choose (List.item place)
                let all = Array.concat found

                if found.Length = options.Folds then
                    Some(Baseline(mean all, mean (Array.map2 (-) (Array.concat rows) all)))
                else
                    None

            execution.Progress 1.0
            return Validation(options.Folds, mean (Array.concat rows), compared 0, compared 1)
        }

    /// Fits each fold's other rows with `fit`, and scores the fold. A Gaussian and a t copula get the same folds.
    /// Ties among the held-out values of a continuous variable are broken at random. The data is taken as it is, whereas
    /// `ModelOptions.Validation` also fits the margins within each fold.
    let run
        (execution: Execution)
        (options: ValidationOptions)
        (fit: Execution -> CopulaData -> Result<Mixture, VineError>)
        (data: CopulaData)
        : Result<Validation, VineError> =
        let folds = foldsOf options
        let untied = Folds.untied folds data

        let ofFold (share: Execution) (index: int) : Result<Fold * float[], VineError> =
            let fold = Folds.takeFrom folds index data (data, untied)

            result {
                let! model = fit share fold.Training

                do!
                    require (model.Dimension = data.Dimension) ErrorKind.Mismatch (fun () ->
                        $"the fit has {model.Dimension} of the {data.Dimension} variables, so it cannot be compared with a copula of all")

                let! rows = Mixture.logDensities (Execution.silent execution) model fold.HeldOut
                return fold, rows
            }

        ofFolds execution options ofFold data
