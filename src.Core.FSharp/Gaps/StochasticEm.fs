/// Maximum likelihood for a table with gaps and censored values, by stochastic EM (Celeux and Diebolt 1985): fit the
/// completed table, draw the unknown values anew from that fit, and repeat. It is consistent when values are missing at
/// random (Rubin 1976).
module internal VineFunctional.Core.StochasticEm

open System

/// How much work goes into a completion.
[<RequireQualifiedAccess>]
type Effort =
    /// A small table gets several copies of each incomplete row, which takes most of the draws' noise out of a fit.
    | Stacked
    /// One copy, for a method that takes no weights.
    | Single
    /// One copy and few rounds, for a statistic that a bootstrap repeats.
    | Quick

let private stream: RandomStream = RandomStream.ofSeed 0L

let private pairsIn (data: CopulaData) : float = 0.5 * float data.Dimension * float (min 100 data.Dimension - 1)

let private incompleteRows (data: CopulaData) : float =
    Seq.init data.Rows id
    |> Seq.sumBy (fun row -> if data.Columns |> Array.exists (fun own -> Double.IsNaN own[row]) then 1.0 else 0.0)

/// The completion from which EM starts. The `ranked` variables' margins are estimated too.
let start (execution: Execution) (effort: Effort) (ranked: int[]) (data: CopulaData) : Completion =
    let copies =
        if effort.IsStacked then
            Math.Clamp(3e4 / (incompleteRows data * pairsIn data), 1.0, 8.0)
        else
            1.0

    ChainedEquations.run execution stream (int copies) ranked data

/// How a variable's gaps differ from its other values.
type Shift = {
    /// By how many standard deviations they move its mean.
    Mean: float
    /// The difference in the mean or the spread of their normal scores, in standard errors.
    Significance: float
}

let shiftOf (completion: Completion) (variable: int) : Shift =
    let isGap = Array.map (Completion.isGap completion.Data variable) completion.Origins

    let sumOver (gaps: bool) (term: float -> float) : float =
        (isGap, completion.Weights, completion.Scores[variable])
        |||> Array.map3 (fun own weight z -> if own = gaps then weight * term z else 0.0)
        |> Array.sum

    let missing, seen = sumOver true (fun _ -> 1.0), sumOver false (fun _ -> 1.0)
    let difference (term: float -> float) : float = abs (sumOver true term / missing - sumOver false term / seen)

    if missing = 0.0 || seen = 0.0 then
        { Mean = 0.0; Significance = 0.0 }
    else
        {
            Mean = difference id * missing / (missing + seen)
            Significance =
                max (difference id) (difference (fun z -> z * z) / sqrt 2.0) / sqrt (1.0 / missing + 1.0 / seen)
        }

/// Each round shrinks the start's error by the share of the information that is missing. These rounds leave 2% of it,
/// unless the table is so large that they would cost many times its fit.
let private roundsFor (effort: Effort) (completion: Completion) : int =
    let data = completion.Data
    let shares = data.Columns |> Array.map (Array.averageBy (fun u -> if Double.IsNaN u then 1.0 else 0.0))
    let largest = Array.sortDescending shares |> Array.truncate 2
    let shift = Array.init data.Dimension (shiftOf completion) |> Array.map _.Mean |> Array.max
    let lost = 1.0 - (largest |> Array.fold (fun kept share -> kept * (1.0 - share)) 1.0) + 1.5 * shift
    let affordable = if effort.IsQuick then 2.0 else max 2.0 (1.5e7 / (float data.Rows * pairsIn data))
    int (min affordable (log 0.02 / log (min 0.92 lost)))

/// The rows that a copula is fitted to. Each knows which of its values were seen, so that a choice between pairs does not
/// take drawn values for evidence. A row with a single value says nothing of the copula, and is left out.
let forFit (completion: Completion) : CopulaData =
    let data, variables = completion.Data, Array.init completion.Data.Dimension id
    let isSeen (row: int) (variable: int) : bool = not (Completion.isGap data variable row)
    let isTelling (row: int) : bool = (variables |> Array.sumBy (fun own -> if isSeen row own then 1 else 0)) >= 2

    let rowsOf (origins: int[]) (keeps: int -> bool) (table: CopulaData) : CopulaData =
        let rows = Array.init origins.Length id |> Array.filter (Array.get origins >> keeps)

        table
            .InRows(rows, table.GivenWeights)
            .WithSeen(variables |> Array.map (fun own -> rows |> Array.map (fun row -> isSeen origins[row] own)))

    let whole = lazy (Completion.toData completion)

    let telling =
        if data.Dimension = 2 then
            // The likelihood of a lone pair is exact for intervals, so it needs no drawn value.
            let lows, highs = Array.map (Completion.bounds data) variables |> Array.unzip

            let limits =
                lows
                |> Array.mapi (fun own low ->
                    if data.IsDiscrete own || data.Intervals[own].IsSome then Some low else None)

            rowsOf (Array.init data.Rows id) isTelling (CopulaData(data.GivenNames, highs, limits, data.GivenWeights))
        else
            rowsOf completion.Origins isTelling whole.Value

    if telling.Rows >= PairSelection.FewestRows && (CopulaData.checkVaried telling).IsOk then
        telling
    else
        rowsOf completion.Origins (fun _ -> true) whole.Value

/// Runs the rounds. `select` chooses trees and families in rounds 1, 2, 4, 8 and so on, and the others only move the
/// parameters.
let improve
    (execution: Execution)
    (effort: Effort)
    (ranked: int[])
    (select: Execution -> CopulaData -> Result<Vine, VineError>)
    (first: Completion)
    : Result<Completion, VineError> =
    let isExact = first.Data.Dimension = 2 && ranked.Length = 0
    let rounds, local = (if isExact then 0 else roundsFor effort first), { execution with Runner = None }

    let rec from (round: int) (last: Vine option) (completion: Completion) : Result<Completion, VineError> =
        if round > rounds then
            Ok completion
        else
            let share = Execution.part (float (round - 1) / float rounds) (float round / float rounds) local
            // The caller chooses once more after the last round.
            let chooses = Numerics.BitOperations.IsPow2 round && round + 2 <= rounds

            match last with
            | Some vine when vine.IsSimplified && not chooses ->
                Ok(PairByPair.refit share vine (LogitColumn.ofTable (forFit completion)))
            | _ -> select share (forFit completion)
            |> Result.bind (fun vine ->
                Redraw.run
                    local
                    (RandomStream.child (-2 - round) stream)
                    (if rounds > 8 then 1 else 3)
                    (Mixture.ofVine vine)
                    completion
                |> Completion.reranked local ranked
                |> from (round + 1) (Some vine))

    from 1 None first

/// The variables with gaps whose values are their own ranks. Those ranks are biased if the gaps follow other variables.
let rankedIn (data: CopulaData) : int[] =
    Array.init data.Dimension id
    |> Array.filter (fun variable ->
        Strip.hasNaN data.Columns[variable]
        && data.Intervals[variable].IsNone
        && Array.exists Double.IsFinite data.Columns[variable]
        && Ranks.isOwn data variable)

/// The table after all rounds, for one last fit.
let run
    (execution: Execution)
    (effort: Effort)
    (select: Execution -> CopulaData -> Result<Vine, VineError>)
    (data: CopulaData)
    : Result<Completion, VineError> =
    let ranked = rankedIn data
    start execution effort ranked data |> improve execution effort ranked select

/// The table with its unknown values drawn from a given copula.
let under (execution: Execution) (copula: Mixture) (data: CopulaData) : CopulaData =
    if data.HasGaps then
        let ranked = rankedIn data

        (start execution Effort.Single ranked data, [ 1 .. (if ranked.Length = 0 then 1 else 4) ])
        ||> List.fold (fun completion round ->
            Redraw.run
                execution
                (RandomStream.child (-2 - round) stream)
                (if round = 1 then 12 else 3)
                copula
                completion
            |> Completion.reranked execution ranked)
        |> Completion.toData
    else
        data

/// The log-likelihood of what was observed. It is estimated more roughly where integrating each row would take seconds.
let logLikelihood (execution: Execution) (copula: Mixture) (table: CopulaData) : float =
    let data, quiet = certain (Evaluation.matched copula.First table), Execution.silent execution
    let steps = copula.Vines |> Array.sumBy (fun vine -> float (vine.QuickPlan.StepCount + vine.Dimension))

    // Factors integrate gaps out in closed form.
    let isQuick =
        copula.First.Form |> Option.exists (fun form -> form.RootPairs.Length = 0 && not data.HasIntervals)
        || incompleteRows data * steps * (if data.HasDiscrete then 10.0 else 1.0) <= 3e4

    match
        (if isQuick || not data.HasGaps then
             Result.toOption (Evaluation.rowLogs quiet copula data)
         else
             None)
    with
    | Some rows -> rows.Values
    | None -> Redraw.roughLogDensities quiet 32 copula data
    |> Evaluation.weightedSum data
