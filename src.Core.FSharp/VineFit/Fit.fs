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

    member internal _.WithLogLikelihood(total: float) : VineFit =
        VineFit(vine, rows, size, pairRows, total, dependencePrior, warnings, chosenThreshold)

    /// The threshold, if mBICv chose it.
    member _.ChosenThreshold: float option = chosenThreshold

    /// The n of the criteria: the rows, or the sum of their weights.
    member _.SampleSize: float = size

    /// How many rows each pair could use, in the order of `Vine.edges`.
    member _.PairRows: int list =
        pairRows
        |> Option.defaultWith (fun () -> Array.map (Array.map (fun _ -> rows)) vine.Pairs)
        |> Seq.concat
        |> Seq.toList

    /// The vine.
    member _.Vine: Vine = vine

    /// The number of rows that it was fitted to.
    member _.Rows: int = rows

    /// The sum over its pairs.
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
            let pairs = Array.tryItem tree vine.Pairs |> Option.defaultValue [||]
            let dependent = pairs |> Array.sumBy (fun pair -> if pair.Family.IsIndependence then 0.0 else 1.0)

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

[<RequireQualifiedAccess>]
module Fit =
    let internal checkWidth (data: CopulaData) : Result<unit, VineError> =
        require (data.Dimension >= 2) ErrorKind.InvalidData (fun () ->
            "the data has one column, and a vine needs at least two")

    /// Two columns with the same or mirrored ranks have no density. Under 20 values may agree by chance.
    let private checkNoCopies (data: CopulaData) : Result<unit, VineError> =
        let present (variable: int) : float seq = Seq.filter System.Double.IsFinite data.Columns[variable]

        // The ranks of the first values about their mean, turned so that the first that is not 0 is positive.
        let pattern (rows: int) (variable: int) : float[] * int =
            let ranks = Ranking.averageRanks (Ranking.create (Seq.toArray (Seq.truncate rows (present variable))))
            let centred = ranks |> Array.map (fun rank -> rank - 0.5 * float (ranks.Length + 1))
            let direction = centred |> Array.tryFind ((<>) 0.0) |> Option.defaultValue 1.0 |> sign
            centred |> Array.map (fun rank -> rank * float direction + 0.0), direction

        let alike (rows: int) (variables: int list) : int list list =
            List.groupBy (pattern rows >> fst) variables
            |> List.map snd
            |> List.filter (fun own -> own.Length > 1)

        let isFine (variable: int) : bool = (Seq.tryItem 19 (Seq.distinct (present variable))).IsSome

        // Few columns start alike, and only those are ranked whole.
        match List.filter isFine [ 0 .. data.Dimension - 1 ] |> alike 40 |> List.collect (alike data.Rows) with
        | (first :: other :: _) :: _ as groups ->
            let names = Array.ofList data.Names
            let listed = groups |> List.collect List.tail |> List.map (Array.get names) |> String.concat ","
            let relation = if pattern data.Rows first = pattern data.Rows other then "identical" else "mirrored"

            refuse
                ErrorKind.InvalidData
                $"columns '{names[first]}' and '{names[other]}' have {relation} ranks, so their likelihood has no maximum; leave out the copies (--exclude {listed})"
        | _ -> Ok()

    let internal checkUsable (data: CopulaData) : Result<unit, VineError> =
        let continuous =
            data.Columns
            |> Array.mapi (fun variable column -> if data.IsDiscrete variable then [| 0.5 |] else column)

        CopulaData.checkVaried data
        |> Result.bind (fun () ->
            CopulaData(data.GivenNames, continuous)
            |> CopulaData.checkValues (fun u -> u = 0.0 || u = 1.0) (fun u ->
                $"is exactly {show u}, where a copula has no likelihood; rank the data instead"))
        |> Result.bind (fun () -> checkNoCopies data)

    /// For methods that take no gaps, weights or discrete variables.
    let internal checkData (data: CopulaData) : Result<unit, VineError> =
        CopulaData.checkComplete data |> Result.bind (fun () -> checkUsable data)

    /// The same for a method that takes gaps.
    let internal checkContinuous (data: CopulaData) : Result<unit, VineError> =
        CopulaData.checkPlain data |> Result.bind (fun () -> checkUsable data)

    let internal gapWarnings (data: CopulaData) (pairRows: int[][]) : string list = [
        let counts = Array.concat pairRows
        let scarce = counts |> Array.filter (fun count -> count < min data.Rows PairSelection.FewestRows)

        if counts.Length > 0 then
            $"the data has gaps, so each pair uses the rows that it can: from {Array.min counts} to {Array.max counts} of {data.Rows}"

        if scarce.Length > 0 then
            $"{scarce.Length} pairs have fewer than {PairSelection.FewestRows} rows, and were left independent"
    ]

    let internal warningsAbout (data: CopulaData) (variables: Dissmann.Group) : string list =
        let mayBeTied (variable: int) : bool =
            let column = variables[variable].Conditional
            column.HasGaps || column.Ranking.TiedPairs > 0L

        [
            if
                data.Rows < 10
                && data.GivenWeights
                   |> Option.forall (fun counts ->
                       Array.sum counts < 10.0 || data.GivenLimits |> Array.exists Option.isNone)
            then
                $"{data.Rows} rows are too few for a fit to be trusted"

            yield! TiedValues.warnings mayBeTied data
        ]

    let internal pairRowsOf (data: CopulaData) (vine: Vine) : int[][] =
        Stepwise.pairRows vine (Array.map (Array.map (System.Double.IsNaN >> not)) data.Columns)

    let internal ofTrees
        (options: FitOptions)
        (data: CopulaData)
        (preferred: int[])
        (variables: Dissmann.Group)
        (trees: Dissmann.FittedTree[])
        : VineFit =
        let logLikelihood = trees |> Array.sumBy (_.Fits >> Array.sumBy _.LogLikelihood)
        let fitted = Dissmann.assemble data.GivenNames preferred trees

        let pairRows = if data.HasGaps then Some(pairRowsOf data fitted) else None

        let warnings =
            warningsAbout data variables @ (pairRows |> Option.map (gapWarnings data) |> Option.defaultValue [])

        VineFit(
            fitted,
            data.Rows,
            variables[0].Conditional.Size,
            pairRows,
            logLikelihood,
            options.DependencePrior,
            warnings
        )

    /// One pass of Dissmann's algorithm.
    let internal byTrees (execution: Execution) (options: FitOptions) (data: CopulaData) : Result<VineFit, VineError> =
        let preferred =
            match options.Shape with
            | Shape.Given structure -> structure.Order
            | Shape.RVineAround inner ->
                Array.ofList (List.except inner [ 0 .. data.Dimension - 1 ] @ List.distinct inner)
            | _ -> Array.init data.Dimension id

        result {
            do! FitOptions.check options
            do! checkWidth data

            do!
                require
                    (not options.Shape.IsRVineAround || preferred.Length = data.Dimension)
                    ErrorKind.InvalidOption
                    (fun () -> $"the variables to be given must be from 0 to {data.Dimension - 1}")

            do!
                require (preferred.Length = data.Dimension) ErrorKind.Mismatch (fun () ->
                    $"the structure has {preferred.Length} variables and the data {data.Dimension}")

            do!
                if options.Simplified then
                    checkUsable data
                else
                    checkData data |> within "a non-simplified fit"

            let variables = Dissmann.variables execution data
            return ofTrees options data preferred variables (Dissmann.run execution options variables)
        }

    /// Fits ever more trees, until the level with the best mBICv lies two or more below the last.
    let private chooseTruncation
        (execution: Execution)
        (options: FitOptions)
        (data: CopulaData)
        : Result<VineFit, VineError> =
        let most = min (defaultArg options.Truncation data.Dimension) (data.Dimension - 1)
        let quiet = Execution.silent execution

        let rec attempt (trees: int) : Result<VineFit, VineError> =
            result {
                let! deep = byTrees quiet { options with Truncation = Some trees } data

                let scoreAt (level: int) : float =
                    let cut = certain (Vine.truncate level deep.Vine)

                    let total =
                        Evaluation.weightedSum data (certain (Evaluation.pairwise quiet (Mixture.ofVine cut) data))

                    VineFit(cut, deep.Rows, deep.SampleSize, None, total, options.DependencePrior, []).Mbicv

                let best = [ 0 .. deep.Vine.Structure.TreeCount ] |> List.minBy scoreAt

                if best + 2 > trees && trees < most then
                    return! attempt (min most (2 * trees))
                else
                    return! byTrees execution { options with Truncation = Some best } data
            }

        attempt (min most 4)

    /// Lowers the threshold from 0.5 by steps of a quarter, until two in a row make mBICv worse or it reaches 0.
    let private chooseThreshold
        (execution: Execution)
        (fitAt: float -> Result<VineFit, VineError>)
        : Result<VineFit, VineError> =
        let thresholds = [ for step in 0..13 -> System.Math.Round(0.5 * pown 0.75 step, 3) ] @ [ 0.0 ]

        let rec search (best: VineFit) (misses: int) (remaining: float list) : Result<VineFit, VineError> =
            execution.Progress(if misses = 2 then 1.0 else 1.0 - float remaining.Length / float thresholds.Length)

            match remaining with
            | threshold :: lower when misses < 2 ->
                fitAt threshold
                |> Result.bind (fun found ->
                    if found.Mbicv < best.Mbicv then search found 0 lower
                    elif found.Mbicv > best.Mbicv then search best (misses + 1) lower
                    else search best misses lower)
            | _ -> Ok best

        fitAt thresholds.Head |> Result.bind (fun first -> search first 0 thresholds.Tail)

    /// Chooses a structure, a family for each edge and its parameters, tree by tree. If the options ask for it, the
    /// truncation level and the threshold are those that minimise mBICv (Nagler, Bumann and Czado 2019).
    let vine (execution: Execution) (options: FitOptions) (data: CopulaData) : Result<VineFit, VineError> =
        let fit, plain =
            (if options.ChooseTruncation then chooseTruncation else byTrees), FitOptions.withoutChoices options

        let fitAt (threshold: float) : Result<VineFit, VineError> =
            fit (Execution.silent execution) { plain with Threshold = threshold } data
            |> Result.map _.SelectedBy(options.DependencePrior, Some threshold)

        FitOptions.checkWithChoices options
        |> Result.bind (fun () ->
            if options.ChooseThreshold then
                chooseThreshold execution fitAt
            else
                fit execution plain data)

    /// Chooses the copula of two columns on the copula scale. The options about structure play no part.
    let pair (execution: Execution) (options: FitOptions) (u1: float[]) (u2: float[]) : Result<PairFit, VineError> =
        result {
            do! FitOptions.check options
            let! data = CopulaData.ofUniform [ "u1"; "u2" ] [ u1; u2 ]
            do! checkUsable data
            return PairSelection.select execution options 0 (LogitColumn.OfUniform u1) (LogitColumn.OfUniform u2)
        }
