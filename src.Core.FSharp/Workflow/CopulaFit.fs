namespace VineFunctional.Core

/// The copula that one of the methods found, with what that method has to tell.
[<NoEquality; NoComparison>]
type internal CopulaFit = {
    Copula: Mixture
    Warnings: string list
    /// Of a single vine.
    Summary: VineFit option
    Search: SearchFit option
    Ensemble: EnsembleFit option
    Sparse: ClusterFit option
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal CopulaFit =
    let private ofCopula (copula: Mixture) (warnings: string list) : CopulaFit = {
        Copula = copula
        Warnings = warnings
        Summary = None
        Search = None
        Ensemble = None
        Sparse = None
    }

    let private ofVineFit (fit: VineFit) : CopulaFit = {
        ofCopula (Mixture.ofVine fit.Vine) fit.Warnings with
            Summary = Some fit
    }

    /// The vine's options, with the structure to keep or the variables to be given as their shape.
    let private shaped (options: ModelOptions) (data: CopulaData) : Result<FitOptions, VineError> =
        result {
            let! given = traverse (Names.placeOf data.Names) options.GivenColumns

            let! shape =
                match options.StructureOf with
                | Some vine -> Vine.structureFor data vine |> Result.map Shape.Given
                | None when given.Length > 0 -> Ok(Shape.RVineAround(List.ofArray given))
                | None -> Ok options.VineOptions.Shape

            return { options.VineOptions with Shape = shape }
        }

    let private ofChoice (choice: AutoFit.Choice, fits: int) : CopulaFit = {
        ofVineFit choice.Fit with
            Search = Some(SearchFit(choice.Fit, choice.Name, fits))
            Sparse = choice.Clusters
    }

    /// Each pair is chosen on its own, so with few rows for its trees a vine mostly fits noise.
    let private depthWarnings (data: CopulaData) (vine: Vine) : string list = [
        let trees = vine.Structure.TreeCount

        if trees >= 3 && data.Rows < 5 * trees && not (Folds.isTableOfCounts data) then
            $"{data.Rows} rows are few for {trees} trees, so this vine will predict new rows badly; the default fit, with no option, keeps only what they can carry"
    ]

    let private select
        (execution: Execution)
        (options: ModelOptions)
        (data: CopulaData)
        : Result<CopulaFit, VineError> =
        match options.Method with
        | FitMethod.Auto nonparametric when not options.IsTextbook ->
            // A tll pair has no tail dependence, so it cannot serve a model of risk or of extremes.
            let isAboutTails = options.FollowsTime || options.HasTails || options.Kinds |> List.exists _.IsGev

            shaped options data
            |> Result.bind (fun own -> AutoFit.run execution (nonparametric && not isAboutTails) own data)
            |> Result.map ofChoice
        | FitMethod.Factors count -> AutoFit.factors execution count options.VineOptions data |> Result.map ofChoice
        | FitMethod.Auto _
        | FitMethod.Dissmann ->
            shaped options data
            |> Result.bind (fun own -> Fit.vine execution own data)
            |> Result.map ofVineFit
            |> Result.map (fun fit -> { fit with Warnings = fit.Warnings @ depthWarnings data fit.Copula.First })
        | FitMethod.Regression response ->
            Names.placeOf data.Names response
            |> Result.bind (fun place -> QuantileRegression.fit execution options.VineOptions place data)
            |> Result.map ofVineFit
        | FitMethod.Search search ->
            HeldOutFit.search execution search data
            |> Result.map (fun found -> { ofVineFit found.Fit with Search = Some found })
        | FitMethod.Ensemble search ->
            HeldOutFit.ensemble execution search data
            |> Result.map (fun found -> { ofCopula found.Mixture found.Warnings with Ensemble = Some found })
        | FitMethod.Sparse clusters ->
            ClusterSelect.fit execution clusters options.VineOptions data
            |> Result.map (fun found -> { ofVineFit found.Fit with Sparse = Some found })

    /// The fit with the log-likelihood that it has on other columns of the same rows.
    let scoredOn (execution: Execution) (data: CopulaData) (fit: CopulaFit) : CopulaFit = {
        fit with
            Summary = fit.Summary |> Option.map (Fit.scoredOn execution data)
    }

    /// The method's families and depth, for the rounds of EM. A wide vine keeps only the trees that matter most to a gap.
    let guideOptions (dimension: int) (options: ModelOptions) : FitOptions =
        match options.Method with
        | FitMethod.Search own
        | FitMethod.Ensemble own -> { FitOptions.defaults with Families = own.Families; Truncation = own.Truncation }
        | FitMethod.Sparse _ -> { options.VineOptions with Truncation = Some 3 }
        | FitMethod.Auto _
        | FitMethod.Factors _ when dimension >= AutoFit.Wide && not options.IsTextbook -> {
            options.VineOptions with
                Truncation = Some(min 3 (defaultArg options.VineOptions.Truncation 3))
          }
        | _ -> options.VineOptions

    /// Refuses a table that is too wide for the method, before any time is spent on its margins.
    let checkWidth (options: ModelOptions) (dimension: int) : Result<unit, VineError> =
        Fit.checkColumns dimension
        |> Result.bind (fun () ->
            if options.StructureOf.IsSome || options.VineOptions.ChooseTruncation then
                Ok()
            elif options.IsTextbook || options.Method.IsSearch || options.Method.IsEnsemble then
                Fit.checkTrees (guideOptions dimension options) dimension
            else
                Ok())

    /// Fits data on the copula scale: all rows, or those of a fold.
    let run (execution: Execution) (options: ModelOptions) (data: CopulaData) : Result<CopulaFit, VineError> =
        if data.Dimension = 1 && (options.IsForExtremes || options.Method.IsRegression) then
            let lone = Vine(data.GivenNames, certain (Structure.dVine [ 0 ]), [||])

            Ok(
                ofVineFit (
                    VineFit(lone, data.Rows, float data.Rows, None, 0.0, options.VineOptions.DependencePrior, [])
                )
            )
        elif options.FitJointly then
            result {
                let! selected = select (Execution.part 0.0 0.1 execution) options data
                let! joint = Refit.joint (Execution.part 0.1 1.0 execution) selected.Copula.First data
                let threshold = selected.Summary |> Option.bind _.ChosenThreshold
                let summary = joint.SelectedBy(options.VineOptions.DependencePrior, threshold)
                return { selected with Copula = Mixture.ofVine joint.Vine; Summary = Some summary }
            }
        else
            select execution options data
