namespace VineFunctional.Core

open System

/// Values that are known only to be above `Low` and at most `High`.
type internal CensoredValues = { Low: float; High: float; Count: float }

/// All that is known of one column.
[<NoEquality; NoComparison>]
type internal CensoredSample = { Exact: Sample; Censored: CensoredValues[] }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal CensoredSample =
    /// A finite value that stands for an interval where only the order of size matters.
    let nearby (low: float) (high: float) : float =
        if low = -infinity then high
        elif high = infinity then low
        else 0.5 * (low + high)

    /// The censored values of a column, with equal intervals counted together.
    let censoredIn (weights: float[]) (intervals: Intervals option) : CensoredValues[] = [|
        for own in Option.toList intervals do
            for (low, high), rows in
                Array.init weights.Length id
                |> Array.filter (fun row -> own.Has row && weights[row] > 0.0)
                |> Array.groupBy (fun row -> own.Above[row], own.AtMost[row]) ->
                { Low = low; High = high; Count = Array.sumBy (Array.get weights) rows }
    |]

    /// The densities of the exact values and the probabilities of the others.
    let logLikelihood (law: Law, parameters: float[]) (sample: CensoredSample) : float =
        let least, most = law.Support parameters

        let atEnds (side: float[] -> float[] -> float[]) (before: float) (pick: CensoredValues -> float) : float[] =
            let ends = Array.map pick sample.Censored
            let middle = (law.Quantile parameters [| 0.5 |])[0]

            (ends, side parameters (ends |> Array.map (fun x -> if x > least && x < most then x else middle)))
            ||> Array.map2 (fun x u ->
                if x <= least then before
                elif x >= most then 1.0 - before
                else u)

        let below = Array.zip (atEnds law.Cdf 0.0 _.Low) (atEnds law.Cdf 0.0 _.High)
        let above = Array.zip (atEnds law.Survival 1.0 _.High) (atEnds law.Survival 1.0 _.Low)

        // The difference of the smaller probabilities keeps more digits.
        (sample.Censored, below, above)
        |||> Array.map3 (fun own (a, b) (c, d) -> own.Count * log (if b < d then b - a else d - c))
        |> Array.sum
        |> (+) (
            if sample.Exact.Length = 0 then
                0.0
            else
                Parametric.logLikelihood (law, parameters) sample.Exact
        )

    /// The maximum of the censored likelihood that is uphill from these parameters.
    let refit (sample: CensoredSample) (law: Law, start: float[]) : Law * float[] =
        let climb (around: float[]) : float[] =
            let box (edge: float) : float[] = Array.create (Law.freeCount law) edge

            (Optimiser.maximise
                (fun t -> logLikelihood (law, Law.moved law around t) sample)
                (box -5.0)
                (box 5.0)
                (box 0.0))
                .Point
            |> Law.moved law around

        law, climb (climb start)

    /// The family of the least AIC among those that `candidates` fits to a rough sample. Above a detection limit a
    /// normal family often suits positive data by chance, so one that goes below 0 must lead by 3 in log-likelihood.
    let likeliest (candidates: Sample -> (Law * float[]) list) (sample: CensoredSample) : (Law * float[]) option =
        let least = sample.Censored |> Array.fold (fun own values -> min own values.High) infinity

        // A limit of 0 would rule out the families of positive values.
        let standIn (values: CensoredValues) : float * float =
            match nearby values.Low values.High with
            | 0.0 when values.High = infinity && sample.Exact.Length > 0 ->
                min least (fst sample.Exact[0]), values.Count
            | x -> x, values.Count

        let fits =
            candidates (Array.append sample.Exact (Array.map standIn sample.Censored) |> Array.sortBy fst)
            |> List.map (refit sample)

        let mayBePositive = least < infinity && fits |> List.exists (fun (law, _) -> law.Domain.IsPositive)

        let cost (law: Law, parameters: float[]) : float =
            let isNegative = mayBePositive && law.Domain.IsLine && (law.Cdf parameters [| 0.0 |])[0] > 1e-3
            float (Law.freeCount law) + (if isNegative then 3.0 else 0.0)

        fits
        |> List.map (fun found -> cost found - logLikelihood found sample, found)
        |> List.filter (fst >> Double.IsFinite)
        |> List.sortBy fst
        |> List.tryHead
        |> Option.map snd

    /// Turnbull's (1976) estimate, which under right censoring is Kaplan and Meier's: the exact values and the innermost
    /// intervals, each with its share of all rows.
    let private turnbull (sample: CensoredSample) : CensoredValues[] =
        let all =
            Sample.runs sample.Exact
            |> Array.map (fun run -> { Low = Math.BitDecrement run.Value; High = run.Value; Count = run.Weight })
            |> Array.append sample.Censored

        let lows, highs =
            all
            |> Array.collect (fun own -> [| own.Low, 1; own.High, 0 |])
            |> Array.sort
            |> Array.pairwise
            |> Array.filter (fun ((_, before), (_, after)) -> before > after)
            |> Array.map (fun ((low, _), (high, _)) -> low, high)
            |> Array.unzip

        let firsts = all |> Array.map (fun own -> Empirical.countBelow lows own.Low)
        let afters = all |> Array.map (fun own -> Empirical.countBelow lows own.High)
        let size = all |> Array.sumBy _.Count

        // Each row shares itself out among the places in its interval, in proportion to their present weights.
        let rec settle (roundsLeft: int) (weights: float[]) : float[] =
            let before, steps = Array.scan (+) 0.0 weights, Array.zeroCreate<float>(weights.Length + 1)

            for index in 0 .. all.Length - 1 do
                let rate = all[index].Count / (before[afters[index]] - before[firsts[index]])
                steps[firsts[index]] <- steps[firsts[index]] + rate
                steps[afters[index]] <- steps[afters[index]] - rate

            let rates = Array.scan (+) 0.0 steps
            let next = weights |> Array.mapi (fun place weight -> weight * rates[place + 1])
            let change = Array.fold2 (fun sum a b -> sum + abs (a - b)) 0.0 weights next
            if roundsLeft = 0 || change < 1e-8 * size then next else settle (roundsLeft - 1) next

        settle 2000 (Array.create lows.Length (size / float lows.Length))
        |> Array.map3 (fun low high weight -> { Low = low; High = high; Count = weight }) lows highs

    /// A sample without censoring that has Turnbull's distribution. Where that leaves weight in an interval, as beyond a
    /// limit that no exact value passes, the weight is spread as the `guide` family spreads it.
    let completed (guide: Law * float[]) (sample: CensoredSample) : Sample =
        let margin, isWhole = Margin.Parametric guide, sample.Exact.Length > 0 && Sample.isWhole sample.Exact
        let exact = sample.Exact |> Array.groupBy fst |> readOnlyDict

        turnbull sample
        |> Array.filter (fun own -> own.Count > 1e-4 || exact.ContainsKey own.High)
        |> Array.collect (fun own ->
            if exact.ContainsKey own.High && own.Low = Math.BitDecrement own.High then
                let rows = exact[own.High]
                rows |> Array.map (fun (x, weight) -> x, weight * own.Count / Sample.size rows)
            else
                let ends, count = MarginValues.probabilities margin [| own.Low; own.High |], min 1e4 (ceil own.Count)

                Array.init (int count) (fun step -> ends[0] + (ends[1] - ends[0]) * (float step + 0.5) / count)
                |> MarginValues.quantiles margin
                |> Array.map (fun x -> Math.Clamp(x, Math.BitIncrement own.Low, own.High))
                |> Array.map (fun x ->
                    if isWhole && floor own.High > own.Low then min (ceil x) (floor own.High) else x)
                |> Array.map (fun x -> x, own.Count / count))
