namespace VineFunctional.Core

/// A set of models, given by how one of them is fitted to data.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type ModelClass =
    /// The Gaussian copulas.
    | Gaussian
    /// The t copulas, with one nu.
    | Student
    /// The vines that a fit with these options can choose.
    | Vines of FitOptions
    /// Whatever this function fits. It is called from several threads at once, and should pass the execution on.
    | Custom of (Execution -> CopulaData -> Result<Vine, VineError>)

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ModelClass =
    /// A class that may take any structure takes this one, if there is one.
    let private fitOn
        (structure: Structure option)
        (execution: Execution)
        (models: ModelClass)
        (data: CopulaData)
        : Result<Vine, VineError> =
        let elliptical (fit: Structure -> CopulaData -> Result<Vine, VineError>) : Result<Vine, VineError> =
            result {
                do! Fit.checkUsable data

                let! shape =
                    structure |> Option.map Ok |> Option.defaultValue (Structure.dVine [ 0 .. data.Dimension - 1 ])

                let! vine =
                    if data.Seen.Length = 0 && (CopulaData.checkComplete data).IsOk then
                        fit shape data
                    else
                        Ok(CrossValidation.ellipticalVine execution models.IsStudent (Shape.Given shape) data)

                return! Vine.truncate shape.TreeCount (Vine(data.GivenNames, vine.Structure, vine.Pairs))
            }

        match models, structure with
        | ModelClass.Gaussian, _ -> elliptical EllipticalFit.gaussian
        | ModelClass.Student, _ -> elliptical (EllipticalFit.student execution)
        | ModelClass.Vines options, Some given when options.Shape.IsRVine ->
            Fit.byTrees execution { options with Shape = Shape.Given given } data |> Result.map _.Vine
        | ModelClass.Vines options, _ -> Fit.byTrees execution options data |> Result.map _.Vine
        | ModelClass.Custom fit, _ ->
            result {
                let! vine = fit execution data
                let independent = certain (Structure.truncatedDVine 0 [ 0 .. data.Dimension - 1 ])

                return!
                    Vine.alignedWith (Vine(data.GivenNames, independent, [||])) vine
                    |> within "the fitted vine does not match the data"
            }

    /// The data, with any gaps drawn from what `select` fits.
    let internal completed
        (execution: Execution)
        (select: Execution -> CopulaData -> Result<Vine, VineError>)
        (data: CopulaData)
        : Result<CopulaData, VineError> =
        if data.HasGaps then
            Fit.checkUsable data
            |> Result.bind (fun () ->
                StochasticEm.run (Execution.silent execution) StochasticEm.Effort.Quick select data)
            |> Result.map StochasticEm.forFit
        else
            Ok data

    /// The model of this class for the data. A Gaussian or t copula is written as a D-vine.
    let fit (execution: Execution) (models: ModelClass) (data: CopulaData) : Result<Vine, VineError> =
        let select (share: Execution) : CopulaData -> Result<Vine, VineError> = fitOn None share models
        Fit.observing execution StochasticEm.Effort.Single select select (fun _ vine -> vine) data

    /// The simpler and the richer fit. The simpler takes the richer's trees where its class allows, so that the two
    /// differ only in what is being tested.
    let internal fitBoth
        (execution: Execution)
        (simpler: ModelClass, richer: ModelClass)
        (table: CopulaData)
        : Result<Vine * Vine, VineError> =
        result {
            let! data = completed execution (fun share -> fitOn None share richer) table
            let! rich = fitOn None (Execution.part 0.0 0.6 execution) richer data

            match simpler, richer with
            | ModelClass.Vines own, ModelClass.Vines other when
                own = { other with Simplified = true } && (NonSimplified.edges rich).IsEmpty
                ->
                return rich, rich
            | _ ->
                let! simple = fitOn (Some rich.Structure) (Execution.part 0.6 1.0 execution) simpler data
                return simple, rich
        }
