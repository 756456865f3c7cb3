namespace VineFunctional.Core

/// The distance between the copulas of two models, with its interval.
[<RequireQualifiedAccess>]
module internal ModelDistance =
    /// The distance from `reference` to `other`. Their resamples meet in order, so that those of the same rows stay
    /// together, and a model without resamples counts as exact.
    let between
        (execution: Execution)
        (options: DistanceOptions)
        (reference: JointModel)
        (other: JointModel)
        : Result<Distance, VineError> =
        let pairs =
            match reference.Resamples, other.Resamples with
            | own, [] -> [ for resample in own -> resample, other ]
            | [], own -> [ for resample in own -> reference, resample ]
            | firsts, seconds -> List.ofSeq (Seq.zip firsts seconds)

        let ask (share: Execution) (effort: int) (f: JointModel, g: JointModel) : Result<Approximation[], VineError> =
            let rough = { options with Draws = min options.Draws (4096 <<< 2 * effort); Precision = None }

            MixtureDistance.between share rough f.Copula g.Copula
            |> Result.map (fun found -> [| Approximation.Of(found.Value, defaultArg found.StandardError 0.0) |])

        let first, second = Resamples.shares execution (if other.Resamples.IsEmpty then reference else other)

        MixtureDistance.between first options reference.Copula other.Copula
        |> Result.map (fun found ->
            let values, root = (Resamples.figures second 1 ask pairs)[0], max 0.0 >> sqrt

            // Noise in a fit adds to its distance, and a resample's adds as much again. So the resamples are mirrored. A distance
            // near 0 can only rise in them, and the truth may lie as far above it, on the scale of its root.
            (Resamples.around
                (min 0.0 found.Value, infinity)
                found.Value
                (values |> Array.map ((-) (2.0 * found.Value))),
             Resamples.percentiles values)
            ||> Option.map2 (fun (low, high) (least, most) ->
                low, max high (max most (pown (2.0 * root found.Value - root least) 2)))
            |> found.With)
