namespace VineFunctional.Core

/// A model that was fitted to a table, with all that the fit found out.
[<Sealed>]
type ModelFit
    internal
    (
        options: ModelOptions,
        source: FitSource * Lazy<(string * int[][]) option>,
        threads: int,
        model: JointModel,
        data: CopulaData,
        fit: CopulaFit,
        filters: FilterFit option,
        errors: float option list list option,
        validation: Validation option,
        notes: string list
    ) =
    let toGaussian =
        lazy
            (fit.Summary
             |> Option.filter (fun summary -> summary.Vine.FactorCount = 0 || summary.Vine.Dimension < AutoFit.Wide)
             |> Option.bind (fun summary ->
                 // So many evaluations of a pair take about a second.
                 let quickWork = 3e7
                 let measure = { Distance.defaults with Measure = Measure.SingleDiagonal }
                 let gaussian = Vine.matchedGaussian summary.Vine

                 Distance.work measure summary.Vine gaussian
                 |> Result.toOption
                 |> Option.filter (fun work -> work <= quickWork)
                 |> Option.bind (fun _ ->
                     Distance.between { Execution.defaults with Threads = threads } measure summary.Vine gaussian
                     |> Result.toOption)
                 |> Option.map _.Value))

    /// The copula with its margins, which are uniform for data on the copula scale.
    member _.Model: JointModel = model

    /// The model's vine. For an ensemble it raises an InvalidOperationException; use `Model.Copula`.
    member _.Vine: Vine = model.Vine

    /// The table on the copula scale.
    member _.Data: CopulaData = data

    /// The log-likelihood and the criteria of a single vine.
    member _.Summary: VineFit option = fit.Summary

    /// What the default fit or a search chose.
    member _.Search: SearchFit option = fit.Search

    /// The members of an ensemble.
    member _.Ensemble: EnsembleFit option = fit.Ensemble

    /// The graph behind a sparse vine.
    member _.Sparse: ClusterFit option = fit.Sparse

    /// Each column's filter, with its residuals.
    member _.Filters: FilterFit option = filters

    /// The sdKL from a single vine to its matched Gaussian vine, if that takes no more than about a second.
    member _.SdklToGaussian: float option = toGaussian.Value

    /// If they were asked for, as `StandardErrors.ofVine` gives them.
    member _.StandardErrors: float option list list option = errors

    /// If it was asked for, unless a fold could not be fitted, which is a warning.
    member _.Validation: Validation option = validation

    /// What the user should know about the data, in plain words.
    member _.Warnings: string list = fit.Warnings

    /// Which columns were set aside or are constant, in plain words.
    member _.Notes: string list = notes

    member internal _.Options: ModelOptions = options

    member internal _.Source: FitSource = fst source

    /// The column that names the rows' subjects, with the rows of each.
    member internal _.Subjects: (string * int[][]) option = (snd source).Value

    member internal _.With(own: JointModel, note: string, warnings: string list) : ModelFit =
        let warned = { fit with Warnings = fit.Warnings @ warnings }
        ModelFit(options, source, threads, own, data, warned, filters, errors, validation, notes @ [ note ])

    /// The text of its model file, with the margins unless the data was on the copula scale.
    member _.ToJson() : string = ModelFile.write model

    override this.ToString() : string =
        String.concat "\n" [
            for found in Option.toList fit.Search do
                $"chosen: {found.Choice}"
            match fit.Summary, fit.Ensemble with
            | Some summary, _ -> string<VineFit> summary
            | _, Some ensemble -> string<EnsembleFit> ensemble
            | None, None -> ()
            if
                model.Margins
                |> Array.exists (fun margin -> not (margin.IsUniform || margin.IsEmpirical || margin.IsArmaGarch))
            then
                yield! MarginText.table model.Copula.Names model.Margins
            yield! model.Findings
            for own in Option.toList validation do
                own.ToString()
            for note in notes do
                $"note: {note}"
            for warning in List.except (fit.Summary |> Option.fold (fun _ own -> own.Warnings) []) this.Warnings do
                if not (fit.Ensemble |> Option.exists (fun own -> List.contains warning own.Warnings)) then
                    $"warning: {warning}"
        ]
