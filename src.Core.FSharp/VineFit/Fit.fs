namespace VineFunctional.Core

open System.Runtime.CompilerServices

[<RequireQualifiedAccess>]
module Fit =
    /// Every method compares each column with every other at least once.
    let internal checkColumns (count: int) : Result<unit, VineError> =
        require (count <= 30_000) ErrorKind.TooLarge (fun () ->
            $"the data has {count} columns, and a fit takes at most 30000; choose some of them (--columns)")

    let internal checkWidth (data: CopulaData) : Result<unit, VineError> =
        require (data.Dimension >= 2) ErrorKind.InvalidData (fun () ->
            "the data has one column, and a vine needs at least two")
        |> Result.bind (fun () -> checkColumns data.Dimension)

    /// Refuses trees that Dissmann's algorithm would take hours over.
    let internal checkTrees (options: FitOptions) (d: int) : Result<unit, VineError> =
        let trees =
            match options.Shape with
            | Shape.Given structure -> structure.TreeCount
            | _ -> d - 1
            |> min (defaultArg options.Truncation d)

        requireNone ErrorKind.TooLarge [
            if d > 5000 && trees > 0 && not options.Shape.IsGiven then
                $"a tree is chosen among at most 5000 variables, and the data has {d}; with no option on the trees, and without weights or discrete variables, the default fit takes more"
            if int64 trees * int64 (2 * d - trees - 1) / 2L > 1_000_000L then
                $"{trees} trees of {d} variables have more than a million pairs; fit fewer (--truncate), or let the default fit choose (--method auto)"
        ]

    let internal checkShape (options: FitOptions) (data: CopulaData) : Result<unit, VineError> =
        let preferred = Dissmann.preferredOrder options.Shape data.Dimension

        require
            (not options.Shape.IsRVineAround || preferred.Length = data.Dimension)
            ErrorKind.InvalidOption
            (fun () -> $"the variables to be given must be from 0 to {data.Dimension - 1}")
        |> Result.bind (fun () ->
            require (preferred.Length = data.Dimension) ErrorKind.Mismatch (fun () ->
                $"the structure has {preferred.Length} variables and the data {data.Dimension}"))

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

    let internal warningsAbout (data: CopulaData) (variables: Dissmann.Group) : string list =
        let mayBeTied (variable: int) : bool =
            let column = variables[variable].Conditional
            column.HasGaps || (column.Bins.IsNone && column.Ranking.TiedPairs > 0L)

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

    /// The fit with its log-likelihood on other columns of the same rows, or on rows that it saw completed.
    let internal scoredOn (execution: Execution) (table: CopulaData) (fit: VineFit) : VineFit =
        let vine, data = fit.Vine, certain (Evaluation.matched fit.Vine table)

        let together (tree: int) (column: int) : int =
            let first, second = vine.Structure.Order[column], vine.Structure.Partners[tree][column]
            let isSeen (row: int) : bool = not (Completion.isGap data first row || Completion.isGap data second row)
            Seq.init data.Rows isSeen |> Seq.sumBy (fun both -> if both then 1 else 0)

        let counts =
            if data.HasGaps && vine.Form.IsNone then
                Some(Columns.table vine.Dimension vine.Structure.TreeCount together)
            else
                None

        let warnings = [
            match
                counts
                |> Option.fold (fun _ -> Array.concat) [||]
                |> Array.filter (fun own -> own < min data.Rows PairSelection.FewestRows)
            with
            | [||] -> ()
            | scarce ->
                $"fewer than {PairSelection.FewestRows} rows have both variables in {scarce.Length} of the pairs, so only other variables join them"
        ]

        fit.On(data, counts, StochasticEm.logLikelihood execution (Mixture.ofVine vine) data, warnings)

    /// Runs a method that needs complete rows. Where there are gaps, EM first completes them with the vines that `guide`
    /// selects, and `rescore` then gets what was observed, on the ranks that allow for the gaps.
    let internal observing
        (execution: Execution)
        (effort: StochasticEm.Effort)
        (guide: Execution -> CopulaData -> Result<Vine, VineError>)
        (fit: Execution -> CopulaData -> Result<'T, VineError>)
        (rescore: CopulaData -> 'T -> 'T)
        (data: CopulaData)
        : Result<'T, VineError> =
        if data.HasGaps && data.Dimension >= 2 then
            result {
                do! checkUsable data
                let! completion = StochasticEm.run (Execution.part 0.0 0.6 execution) effort guide data
                let! found = fit (Execution.part 0.6 1.0 execution) (StochasticEm.forFit completion)
                return rescore completion.Data found
            }
        else
            fit execution data

    let internal ofTrees
        (options: FitOptions)
        (data: CopulaData)
        (preferred: int[])
        (variables: Dissmann.Group)
        : Dissmann.FittedTree[] -> VineFit =
        let size, warnings = variables[0].Conditional.Size, warningsAbout data variables

        fun trees ->
            let logLikelihood = trees |> Array.sumBy (_.Fits >> Array.sumBy _.LogLikelihood)
            let fitted = Dissmann.assemble data.GivenNames preferred trees
            VineFit(fitted, data.Rows, size, None, logLikelihood, options.DependencePrior, warnings)

    /// Apart, so that no caller's variable holds the first tree's columns while the later trees are fitted.
    [<MethodImpl(MethodImplOptions.NoInlining)>]
    let private start
        (execution: Execution)
        (options: FitOptions)
        (data: CopulaData)
        : (Dissmann.FittedTree[] -> VineFit) * Dissmann.FittedTree seq =
        let variables = Dissmann.variables execution data

        ofTrees options data (Dissmann.preferredOrder options.Shape data.Dimension) variables,
        Dissmann.run execution options variables

    /// One pass of Dissmann's algorithm.
    let internal byTrees (execution: Execution) (options: FitOptions) (data: CopulaData) : Result<VineFit, VineError> =
        result {
            do! FitOptions.check options
            do! checkWidth data
            do! checkShape options data
            do! checkTrees options data.Dimension

            do!
                if options.Simplified then
                    checkUsable data
                else
                    checkData (data.With(data.Columns, data.GivenLimits, None)) |> within "a non-simplified fit"

            let finish, trees = start execution options data
            return finish (Seq.toArray trees)
        }

    /// The simplified vine from which EM draws gaps.
    let internal guide (options: FitOptions) (execution: Execution) (data: CopulaData) : Result<Vine, VineError> =
        byTrees execution { FitOptions.withoutChoices options with Simplified = true } data
        |> Result.map _.Vine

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
    /// With gaps it maximises the likelihood of what was observed, and estimates anew any ranks that the gaps have biased.
    let vine (execution: Execution) (options: FitOptions) (data: CopulaData) : Result<VineFit, VineError> =
        let fit, plain =
            (if options.ChooseTruncation then chooseTruncation else byTrees), FitOptions.withoutChoices options

        let ofRows (share: Execution) (rows: CopulaData) : Result<VineFit, VineError> =
            let fitAt (threshold: float) : Result<VineFit, VineError> =
                fit (Execution.silent share) { plain with Threshold = threshold } rows
                |> Result.map _.SelectedBy(options.DependencePrior, Some threshold)

            if options.ChooseThreshold then chooseThreshold share fitAt else fit share plain rows

        let effort, select =
            if options.Simplified then
                StochasticEm.Effort.Stacked, (fun share -> ofRows share >> Result.map _.Vine)
            else
                StochasticEm.Effort.Single, guide options

        FitOptions.checkWithChoices options
        |> Result.bind (fun () -> observing execution effort select ofRows (scoredOn execution) data)

    /// Chooses the copula of two columns on the copula scale. The options about structure play no part.
    let pair (execution: Execution) (options: FitOptions) (u1: float[]) (u2: float[]) : Result<PairFit, VineError> =
        result {
            do! FitOptions.check options
            let! data = CopulaData.ofUniform [ "u1"; "u2" ] [ u1; u2 ]
            do! checkUsable data
            return PairSelection.select execution options 0 (LogitColumn.OfUniform u1) (LogitColumn.OfUniform u2)
        }
