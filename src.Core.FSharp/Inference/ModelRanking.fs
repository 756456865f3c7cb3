namespace VineFunctional.Core

/// A model's distance to independence, beside how well it fits the data.
[<Sealed>]
type RankedModel internal (index: int, distance: Distance, score: Scored, withMargins: bool, warnings: string list) =
    let logLikelihood =
        Array.fold2
            (fun sum weight x -> if weight = 0.0 then sum else sum + weight * x)
            0.0
            score.Counts
            score.Rows.Values

    /// Its place among the models as they were given, from 0.
    member _.Index: int = index

    /// Its copula's distance to independence. More is better.
    member _.Distance: Distance = distance

    /// Whether the models' margins differ, so that the log-likelihood and the parameters include them.
    member _.WithMargins: bool = withMargins

    /// Its log-likelihood on the data.
    member _.LogLikelihood: float = logLikelihood

    /// Its number of parameters.
    member _.ParameterCount: float = score.Parameters

    /// -2 ln L + 2 p
    member _.Aic: float = 2.0 * (score.Parameters - logLikelihood)

    /// -2 ln L + p ln n
    member _.Bic: float = score.Parameters * log (Array.sum score.Counts) - 2.0 * logLikelihood

    /// What puts its log-likelihood in doubt, in plain words.
    member _.Warnings: string list = warnings

    override this.ToString() : string =
        $"model {index}: {distance}, " + Display.criteria logLikelihood score.Parameters this.Aic this.Bic

[<RequireQualifiedAccess>]
module ModelRanking =
    let private each (count: int) (work: int -> Result<'T, VineError>) : Result<'T[], VineError> =
        traverse
            (fun index -> if count > 1 then within $"model {index + 1}" (work index) else work index)
            (seq { 0 .. count - 1 })

    let internal ofScores
        (execution: Execution)
        (options: DistanceOptions)
        (withMargins: bool)
        (warnings: string list)
        (scores: Scored[])
        : Result<RankedModel list, VineError> =
        let measure (index: int) : Result<RankedModel, VineError> =
            let share = Execution.nth index scores.Length execution

            let copula = scores[index].Copula

            MixtureDistance.between share options copula (Mixture.ofVine (Vine.matchedIndependence copula.First))
            |> Result.map (fun distance -> RankedModel(index, distance, scores[index], withMargins, warnings))

        require (scores |> Array.forall _.IsCounted) ErrorKind.Mismatch (fun () ->
            "the models' margins differ, and one is an estimate with no number of parameters, so it has no AIC; compare the models on rows that they have not seen")
        |> Result.bind (fun () -> each scores.Length measure)
        |> Result.map (
            List.ofArray >> List.sortBy (fun model -> if withMargins then model.Aic else -model.Distance.Value)
        )

    /// Vines that were fitted to the data, the farthest from independence first (Killiches 2017, section 3.5).
    let rank
        (execution: Execution)
        (options: DistanceOptions)
        (data: CopulaData)
        (models: Vine seq)
        : Result<RankedModel list, VineError> =
        let vines = Seq.toArray models

        result {
            do! require (vines.Length > 0) ErrorKind.InvalidOption (fun () -> "there are no models to rank")
            do! Distance.check options

            let! scores =
                each vines.Length (fun index ->
                    Vine.alignedWith vines[0] vines[index]
                    |> Result.bind (fun _ -> LikelihoodRatio.score (Execution.silent execution) vines[index] data))

            return! ofScores execution options false [] scores
        }
