namespace VineFunctional.Core

/// A model's distance to independence, beside how well it fits the data.
[<Sealed>]
type RankedModel internal (index: int, distance: Distance, fit: VineFit) =
    /// Its place among the models as they were given, from 0.
    member _.Index: int = index

    /// Its distance to independence. More is better.
    member _.Distance: Distance = distance

    /// Its log-likelihood on the data.
    member _.LogLikelihood: float = fit.LogLikelihood

    /// Its number of parameters.
    member _.ParameterCount: float = fit.ParameterCount

    /// -2 ln L + 2 p
    member _.Aic: float = fit.Aic

    /// -2 ln L + p ln n
    member _.Bic: float = fit.Bic

    override _.ToString() : string =
        $"model {index}: {distance}, "
        + Display.criteria fit.LogLikelihood fit.ParameterCount fit.Aic fit.Bic

[<RequireQualifiedAccess>]
module ModelRanking =
    /// Models that were fitted to the data, the farthest from independence first (Killiches 2017, section 3.5).
    let rank
        (execution: Execution)
        (options: DistanceOptions)
        (data: CopulaData)
        (models: Vine seq)
        : Result<RankedModel list, VineError> =
        let vines = Seq.toArray models

        let named (index: int) (outcome: Result<'T, VineError>) : Result<'T, VineError> =
            if vines.Length > 1 then within $"model {index + 1}" outcome else outcome

        let score (index: int, vine: Vine) : Result<VineFit, VineError> =
            Vine.alignedWith vines[0] vine
            |> Result.bind (fun _ -> Evaluation.logLikelihood (Execution.silent execution) vine data)
            |> Result.map (fun total -> VineFit(vine, data.Rows, total, FitOptions.defaults.DependencePrior, []))
            |> named index

        let measure (index: int, fit: VineFit) : Result<RankedModel, VineError> =
            let share = Execution.part (float index / float vines.Length) (float (index + 1) / float vines.Length)

            Distance.between (share execution) options fit.Vine (Vine.matchedIndependence fit.Vine)
            |> Result.map (fun distance -> RankedModel(index, distance, fit))
            |> named index

        result {
            do! require (vines.Length > 0) ErrorKind.InvalidOption (fun () -> "there are no models to rank")
            do! Distance.check options
            let! fits = traverse score (Seq.indexed vines)
            let! ranked = traverse measure (Seq.indexed fits)
            return ranked |> List.ofArray |> List.sortByDescending _.Distance.Value
        }
