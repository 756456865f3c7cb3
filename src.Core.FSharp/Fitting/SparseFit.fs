namespace VineFunctional.Core

/// The truncation level and the threshold that minimise mBICv (Nagler, Bumann and Czado 2019).
[<RequireQualifiedAccess>]
module SparseFit =
    /// Fits ever more trees, until the best level lies two or more below the last.
    let chooseTruncation (execution: Execution) (options: FitOptions) (data: CopulaData) : Result<VineFit, VineError> =
        let most = min (defaultArg options.Truncation data.Dimension) (data.Dimension - 1)
        let quiet = Execution.silent execution

        let rec attempt (trees: int) : Result<VineFit, VineError> =
            result {
                let! deep = Fit.vine quiet { options with Truncation = Some trees } data

                let scoreAt (level: int) : float =
                    let vine = certain (Vine.truncate level deep.Vine)

                    VineFit(
                        vine,
                        deep.Rows,
                        deep.SampleSize,
                        None,
                        Evaluation.weightedSum data (certain (Evaluation.pairwise quiet (Mixture.ofVine vine) data)),
                        options.DependencePrior,
                        []
                    )
                        .Mbicv

                let best = [ 0 .. deep.Vine.Structure.TreeCount ] |> List.minBy scoreAt

                if best + 2 > trees && trees < most then
                    return! attempt (min most (2 * trees))
                else
                    return! Fit.vine execution { options with Truncation = Some best } data
            }

        attempt (min most 4)

    /// Lowers the threshold from 0.5 by steps of a quarter, until two in a row make mBICv worse or it reaches 0.
    /// With `withTruncation`, the level is chosen at each. Gives the fit and its threshold.
    let chooseThreshold
        (execution: Execution)
        (withTruncation: bool)
        (options: FitOptions)
        (data: CopulaData)
        : Result<VineFit * float, VineError> =
        let thresholds = [ for step in 0..13 -> System.Math.Round(0.5 * pown 0.75 step, 3) ] @ [ 0.0 ]

        let fitAt (threshold: float) : Result<VineFit * float, VineError> =
            (if withTruncation then chooseTruncation else Fit.vine)
                (Execution.silent execution)
                { options with Threshold = threshold }
                data
            |> Result.map (fun fit -> fit, threshold)

        let rec search
            (best: VineFit * float)
            (misses: int)
            (remaining: float list)
            : Result<VineFit * float, VineError> =
            execution.Progress(if misses = 2 then 1.0 else 1.0 - float remaining.Length / float thresholds.Length)

            match remaining with
            | threshold :: lower when misses < 2 ->
                fitAt threshold
                |> Result.bind (fun found ->
                    let gain = (fst best).Mbicv - (fst found).Mbicv

                    search
                        (if gain > 0.0 then found else best)
                        (if gain > 0.0 then 0
                         elif gain < 0.0 then misses + 1
                         else misses)
                        lower)
            | _ -> Ok best

        fitAt thresholds.Head |> Result.bind (fun first -> search first 0 thresholds.Tail)
