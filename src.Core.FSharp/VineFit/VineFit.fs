namespace VineFunctional.Core

/// A fitted vine, with how well it fits. With p parameters and n rows, less is better for each criterion.
[<Sealed>]
type VineFit
    internal
    (
        vine: Vine,
        rows: int,
        size: float,
        pairRows: int[][] option,
        logLikelihood: float,
        dependencePrior: float,
        warnings: string list,
        chosenThreshold: float option
    ) =
    let parameters = Vine.parameterCount vine

    internal new(vine, rows, size, pairRows, logLikelihood, dependencePrior, warnings) =
        VineFit(vine, rows, size, pairRows, logLikelihood, dependencePrior, warnings, None)

    internal new(vine: Vine, rows: int, logLikelihood: float, dependencePrior: float, warnings: string list) =
        VineFit(vine, rows, float rows, None, logLikelihood, dependencePrior, warnings, None)

    /// The same fit, as one that was selected under this prior, and perhaps with this threshold.
    member internal _.SelectedBy(prior: float, threshold: float option) : VineFit =
        VineFit(vine, rows, size, pairRows, logLikelihood, prior, warnings, threshold)

    /// The same fit, as it does on other rows.
    member internal _.On(data: CopulaData, counts: int[][] option, total: float, more: string list) : VineFit =
        let own = data.GivenWeights |> Option.fold (fun _ -> Array.sum) (float data.Rows)
        VineFit(vine, data.Rows, own, counts, total, dependencePrior, warnings @ more, chosenThreshold)

    /// The threshold, if mBICv chose it.
    member _.ChosenThreshold: float option = chosenThreshold

    /// The n of the criteria: the rows, or the sum of their weights.
    member _.SampleSize: float = size

    /// How many rows have both variables of each pair, in the order of `Vine.edges`. A factor vine counts all rows.
    member _.PairRows: int list =
        pairRows
        |> Option.defaultWith (fun () -> Array.map (Array.map (fun _ -> rows)) vine.Pairs)
        |> Seq.concat
        |> Seq.toList

    /// The vine.
    member _.Vine: Vine = vine

    /// The number of rows that it was fitted to.
    member _.Rows: int = rows

    /// That of what was observed, with gaps and censored values integrated out.
    member _.LogLikelihood: float = logLikelihood

    /// The number of parameters; for a smooth fit, the effective number.
    member _.ParameterCount: float = parameters

    /// -2 ln L + 2 p
    member _.Aic: float = 2.0 * parameters - 2.0 * logLikelihood

    /// -2 ln L + p ln n
    member _.Bic: float = log size * parameters - 2.0 * logLikelihood

    /// -2 ln L + p ln p ln ln n (Fan and Tang 2013)
    member _.Gic: float = VineFit.GicOf(size, parameters, logLikelihood)

    static member internal GicOf(size: float, count: float, logLikelihood: float) : float =
        log (log size) * log (max 1.0 count) * count - 2.0 * logLikelihood

    /// BIC less twice the log prior of which pairs are independent, over all trees (Nagler, Bumann and Czado 2019).
    member this.Mbicv: float =
        let treePenalty (tree: int) : float =
            let dependent =
                if vine.Form.IsSome then
                    float (vine.Dimension - 1 - tree)
                else
                    defaultArg (Array.tryItem tree vine.Pairs) [||]
                    |> Array.sumBy (fun pair -> if pair.Family.IsIndependence then 0.0 else 1.0)

            dependent * FitOptions.priorPenalty dependencePrior tree false
            + (float (vine.Dimension - 1 - tree) - dependent) * FitOptions.priorPenalty dependencePrior tree true

        this.Bic + Seq.sumBy treePenalty (seq { 0 .. vine.Dimension - 2 })

    /// What the user should know about the data, in plain words.
    member _.Warnings: string list = warnings

    override this.ToString() : string =
        Display.lines [
            vine.ToString()
            $"{rows} rows, " + Display.criteria logLikelihood parameters this.Aic this.Bic
            yield! Display.warnings warnings
        ]
