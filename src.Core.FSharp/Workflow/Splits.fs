namespace VineFunctional.Core

open System

/// A way to divide some rows.
[<NoEquality; NoComparison>]
type internal Split = {
    /// Each row's group, from 0.
    Labels: int[]
    /// What each group is, in a few words.
    Titles: string[]
    /// The log-likelihood that normal distributions gain by it, less a charge for their parameters.
    Promise: float
}

/// Proposes splits cheaply, by normal distributions on normal scores, for held-out rows to judge.
[<RequireQualifiedAccess>]
module internal Splits =
    /// A group has at least this many rows, and three for each variable.
    let fewestRows (dimension: int) : int = max 30 (3 * dimension)

    /// The most groups of one split.
    [<Literal>]
    let private MostGroups = 8

    /// The log density, less its constant, of the normal distribution of weighted points. A trace of the identity keeps the
    /// covariance regular.
    let private normalOf (points: float[][]) (weights: float[]) : float[] -> float =
        let d, size = points[0].Length, Array.sum weights

        let mean =
            Array.init d (fun a ->
                Array.fold2 (fun sum weight (own: float[]) -> sum + weight * own[a]) 0.0 weights points / size)

        let sums = Array.init d (fun a -> Array.zeroCreate<float>(a + 1))

        for weight, own in Seq.zip weights points |> Seq.filter (fun (weight, _) -> weight > 1e-6) do
            for a in 0 .. d - 1 do
                let row, scaled = sums[a], weight * (own[a] - mean[a])

                for b in 0..a do
                    row[b] <- row[b] + scaled * (own[b] - mean[b])

        match Cholesky.factor d (fun a b -> (sums[a][b] + (if a = b then 0.01 * float d else 0.0)) / size) with
        | None -> fun _ -> -infinity
        | Some lower ->
            let shocks, volume = Array.zeroCreate<float> d, Cholesky.logDeterminant lower

            fun point ->
                for a in 0 .. d - 1 do
                    let mutable rest = point[a] - mean[a]

                    for b in 0 .. a - 1 do
                        rest <- rest - lower[a][b] * shocks[b]

                    shocks[a] <- rest / lower[a][a]

                -0.5 * Correlation.dot shocks shocks - volume

    let private fitted (points: float[][]) : float =
        Array.sumBy (normalOf points (Array.create points.Length 1.0)) points

    let private parameters (d: int) : float = float (d * (d + 3) / 2 + 1)

    /// The common values of a discrete variable each get a group, and the others share one.
    let private byLevels
        (model: JointModel)
        (values: CopulaData)
        (completed: CopulaData)
        (scores: float[][])
        (variable: int)
        : Split option =
        let margin, name, least = model.Margins[variable], values.Names[variable], fewestRows values.Dimension
        let levels, limits = completed.Columns[variable], completed.LeftLimits variable
        let keys = Array.map2 (fun low high -> if low < high then 0.5 * (low + high) else -1.0) limits levels

        let common =
            Array.countBy id keys
            |> Array.filter (fun (key, count) -> key >= 0.0 && count >= least)
            |> Array.sortBy (snd >> (~-))
            |> Array.truncate (MostGroups - 1)

        let left = keys.Length - Array.sumBy snd common

        let own =
            Array.map fst (if left > 0 && left < least then common[.. common.Length - 2] else common)
            |> Array.sort

        let labels = keys |> Array.map (fun key -> defaultArg (Array.tryFindIndex ((=) key) own) own.Length)

        let titleOf (key: float) : string =
            let x = (MarginValues.quantiles margin [| key |])[0]
            $"{name} = " + (Margin.levels margin |> Option.fold (fun _ texts -> texts[int x]) (show x))

        if Array.max labels = 0 then
            None
        else
            // A vine already follows the order of the levels, as a regression on their scores does.
            let order = Completion.normal (Array.map2 (fun low high -> 0.5 * (low + high)) limits levels)
            let others = Array.transpose (Array.removeAt variable scores)

            let pooled =
                fitted (Array.map2 (fun (point: float[]) z -> Array.append point [| z |]) others order)
                - fitted (Array.map Array.singleton order)

            let apart = Array.zip labels others |> Array.groupBy fst |> Array.sumBy (snd >> Array.map snd >> fitted)

            Some {
                Labels = labels
                Titles = [| yield! Array.map titleOf own; $"any other {name}" |]
                Promise = apart - pooled - 0.8 * float (Array.max labels) * parameters others[0].Length
            }

    /// Each point's probabilities of the classes of a mixture of normal distributions, by EM, and its log-likelihood. A count of 1
    /// starts from two classes: the usual points and the strangest eighth.
    let private mixture (stream: RandomStream) (count: int) (all: float[][]) : float[][] * float =
        let points = CheckedRows.spread 2000 all.Length |> Array.map (Array.get all)
        let distance (a: float[]) (b: float[]) : float = Array.fold2 (fun sum x y -> sum + (x - y) * (x - y)) 0.0 a b

        // Each further centre is drawn in proportion to its squared distance from the nearest (Arthur and Vassilvitskii 2007).
        let withCentre (centres: float[][]) (index: int) : float[][] =
            let gaps =
                points
                |> Array.map (fun own ->
                    centres |> Array.fold (fun least centre -> min least (distance own centre)) 9.0)

            let pick =
                MixtureDraws.pick (Array.map ((*) (1.0 / Array.sum gaps)) gaps) [| RandomStream.uniform index stream |]

            Array.append centres [| points[pick[0]] |]

        let centres = List.fold withCentre [||] [ 1..count ]

        let nearest =
            points
            |> Array.map (fun own -> Array.minBy (Array.get centres >> distance own) [| 0 .. count - 1 |])

        let rec climb (roundsLeft: int) (reached: float) (chances: float[][]) : float[][] * float =
            let classes =
                Array.transpose chances
                |> Array.filter (fun own -> Array.sum own >= 0.5 * float (fewestRows points[0].Length))

            let densities = classes |> Array.map (fun own -> log (Array.average own), normalOf points own)

            let weighed (rows: float[][]) : float[][] * float =
                let logs =
                    rows
                    |> Array.map (fun point -> densities |> Array.map (fun (share, density) -> share + density point))

                let totals = Array.map Posterior.logSum logs
                Array.map2 (fun total -> Array.map (fun own -> exp (own - total))) totals logs, Array.sum totals

            let next, total = weighed points

            if roundsLeft = 0 || abs (total - reached) < 0.3 then
                weighed all
            else
                climb (roundsLeft - 1) total next

        let strangest () : int[] =
            let logs = Array.map (normalOf points (Array.create points.Length 1.0)) points
            let limit = (Array.sort logs)[logs.Length / 8]
            logs |> Array.map (fun own -> if own < limit then 1 else 0)

        (if count = 1 then strangest () else nearest)
        |> Array.map (fun own -> Array.init (max 2 count) (fun other -> if own = other then 1.0 else 0.0))
        |> climb 30 -infinity

    /// The log-likelihood of such a mixture's margins. What it has beyond that is its copula's.
    let private ofMargins (points: float[][]) (chances: float[][]) : float =
        Array.transpose points
        |> Array.sumBy (fun column ->
            let single = Array.map Array.singleton column

            let classes =
                Array.transpose chances |> Array.map (fun own -> log (Array.average own), normalOf single own)

            single
            |> Array.sumBy (fun point ->
                Posterior.logSum (classes |> Array.map (fun (share, density) -> share + density point))))

    let private best (score: 'T -> float) (all: 'T[]) : 'T[] =
        all |> Array.filter (score >> Double.IsFinite) |> Array.sortByDescending score |> Array.truncate 1

    /// Hidden classes of the continuous variables, whose copula must be likelier than the vine. They are
    /// sought among the normal scores, and among the values themselves, where gaps between clusters keep their width.
    let private intoClasses
        (execution: Execution)
        (model: JointModel)
        (completed: CopulaData)
        (scores: float[][])
        : Split[] =
        let isSmooth (variable: int) : bool =
            match model.Margins[variable] with
            | Margin.Inflated(masses, _) -> Array.sumBy snd masses < 0.05
            | _ -> not (completed.IsDiscrete variable)

        let smooth = Array.filter isSmooth (Array.init scores.Length id)
        let rows, stream = completed.Rows, RandomStream.ofSeed 1L

        let standardised (variable: int) : float[] =
            let values =
                MarginValues.quantiles
                    model.Margins[variable]
                    (Array.map MarginValues.inside completed.Columns[variable])

            let mean, deviation = Sample.moments (values |> Array.map (fun x -> x, 1.0))
            values |> Array.map (fun x -> (x - mean) / deviation)

        let total (copula: Mixture) : float =
            Array.sum (certain (Evaluation.pairwise execution copula completed)) - Mixture.parameterCount copula

        let ofCount (points: float[][]) (toBeat: float) (count: int) : (float * Split) option =
            let chances, logLikelihood = mixture (RandomStream.child count stream) count points

            let drawn =
                chances
                |> Array.mapi (fun row own -> (MixtureDraws.pick own [| RandomStream.uniform row stream |])[0])

            let kept =
                Array.countBy id drawn
                |> Array.filter (fun (_, size) -> size >= fewestRows completed.Dimension)
                |> Array.map fst
                |> Array.sort

            let charge = 1.5 * float (chances[0].Length - 1) * parameters smooth.Length

            Some kept
            |> Option.filter (fun own -> own.Length > 1)
            |> Option.map (fun _ ->
                logLikelihood - 2.0 * charge,
                {
                    Labels =
                        drawn
                        |> Array.mapi (fun row own ->
                            defaultArg
                                (Array.tryFindIndex ((=) own) kept)
                                (Array.maxBy (fun place -> chances[row][kept[place]]) [| 0 .. kept.Length - 1 |]))
                    Titles = kept |> Array.mapi (fun place _ -> $"class {place + 1}")
                    Promise = logLikelihood - ofMargins points chances - toBeat - charge
                })

        let counts =
            [| 1; 2; 3; 5; MostGroups |]
            |> Array.filter (fun count ->
                2 * max 2 count * fewestRows completed.Dimension <= rows
                && 3.0 * float (max 2 count) * parameters smooth.Length <= float rows)

        if smooth.Length < 2 || counts.Length = 0 then
            [||]
        else
            let normal, raw = Array.transpose (Array.map (Array.get scores) smooth), Array.map standardised smooth

            let toBeat =
                fitted normal - ofMargins normal (Array.create rows [| 1.0 |])
                + max 0.0 (total model.Copula - total (Mixture.ofVine (Vine.matchedGaussian model.Copula.First)))

            let tries = Array.allPairs [| normal; Array.transpose raw |] counts

            Execution.map execution tries.Length (fun index -> ofCount (fst tries[index]) toBeat (snd tries[index]))
            |> Array.splitInto 2
            |> Array.map (Array.choose id)
            // On each scale, the best by the copula and the best by the whole likelihood, in which clusters show more.
            |> Array.collect (fun found -> Array.append (best (snd >> _.Promise) found) (best fst found))
            |> Array.map snd
            |> Array.distinctBy _.Promise

    /// The best split by a variable's levels and the best few into hidden classes, if they promise a gain, the likelier first.
    /// `completed` has the rows' levels under the model, without gaps.
    let propose (execution: Execution) (model: JointModel) (values: CopulaData) (completed: CopulaData) : Split list =
        // A discrete value stands for a random point of its interval, so that the scores have no ties.
        let scores =
            Array.init completed.Dimension (fun variable ->
                let stream = RandomStream.ofSeed 0L |> RandomStream.child variable

                (completed.LeftLimits variable, completed.Columns[variable])
                ||> Array.mapi2 (fun row low high -> low + RandomStream.uniform row stream * (high - low))
                |> Completion.normal)

        let discrete = Array.init completed.Dimension id |> Array.filter completed.IsDiscrete

        [
            yield!
                Execution.map execution discrete.Length (Array.get discrete >> byLevels model values completed scores)
                |> Array.choose id
                |> best _.Promise
            yield! intoClasses execution model completed scores
        ]
        |> List.filter (fun own -> own.Promise > 8.0 + 0.01 * float completed.Rows)
        |> List.sortBy (fun own -> -own.Promise)
