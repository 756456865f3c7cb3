/// Estimates margins together with the copula, where a column alone would mislead.
module internal VineFunctional.Core.ObservedMargins

open System

/// A variable's observed values from the lowest level up, and the stretches of the copula scale that are nearest to each.
[<NoEquality; NoComparison>]
type private Stretches = {
    /// The rows of each value.
    Groups: int[][]
    Weights: float[]
    /// The level at which each stretch begins, and that at which the last one ends.
    Borders: float[]
}

let private stretchesOf (data: CopulaData) (variable: int) : Stretches =
    let weights, levels, limits = Folds.weightsOf data, data.Columns[variable], data.LeftLimits variable

    let groups =
        Array.init data.Rows id
        |> Array.filter (fun row -> weights[row] > 0.0 && not (Double.IsNaN levels[row]))
        |> Array.groupBy (Array.get levels)
        |> Array.sortBy fst
        |> Array.map snd

    let own, last = groups |> Array.map (Array.sumBy (Array.get weights)), groups.Length - 1
    let tops, bottoms = groups |> Array.map (fun rows -> levels[rows[0]], limits[rows[0]]) |> Array.unzip

    let border (place: int) : float =
        if place = 0 then
            max 0.0 (bottoms[0] - 0.5 * own[0] / Array.sum own)
        elif place > last then
            min 1.0 (tops[last] + 0.5 * own[last] / Array.sum own)
        else
            tops[place - 1]
            + (bottoms[place] - tops[place - 1]) * own[place - 1] / (own[place - 1] + own[place])

    { Groups = groups; Weights = own; Borders = Array.init (last + 2) border }

/// The log-likelihood of a margin that has no form, but for a constant. Its density is taken as flat over each ten values.
let private marginLogLikelihood (data: CopulaData) (variable: int) : float =
    let own = stretchesOf data variable

    let ofBlock (places: int[]) : float =
        Array.sumBy (Array.get own.Weights) places
        * log (own.Borders[Array.last places + 1] - own.Borders[places[0]])

    (Array.init own.Groups.Length id
     |> Array.chunkBySize (if data.IsDiscrete variable then 1 else 10)
     |> Array.sumBy ofBlock)
    + Evaluation.weightedSum data (Fact.logWidths (LogitColumn.OfData(data, variable)))

/// A column's sample, in which each drawn value adds its weight to the observed one that is nearest in rank. Those beyond
/// all observed values are censored there. The weights sum to those of the rows that were seen.
let private sampleOf (values: CopulaData) (completion: Completion) (variable: int) : CensoredSample =
    let data, raw, weights = completion.Data, values.Columns[variable], Folds.weightsOf completion.Data
    let { Groups = groups; Weights = own; Borders = borders } = stretchesOf data variable
    let censored, last = CensoredSample.censoredIn weights values.Intervals[variable], groups.Length - 1
    let scale = (Array.sum own + (censored |> Array.sumBy _.Count)) / Array.sum weights
    let added = Array.zeroCreate<float>(groups.Length + 2)

    for origin, weight, u in
        Array.zip3 completion.Origins completion.Weights (Completion.uniform completion.Scores[variable]) do
        if Completion.isGap data variable origin then
            let place = Empirical.countBelow borders u
            added[place] <- added[place] + weight

    // Less than a row beyond an end tells nothing of the tail there.
    let beyond (place: int) (nearest: int) (low: float, high: float) : CensoredValues list =
        if scale * added[place] >= 1.0 then
            [ { Low = low; High = high; Count = added[place] } ]
        else
            added[nearest] <- added[nearest] + added[place]
            []

    let outside =
        beyond 0 1 (-infinity, Math.BitDecrement raw[groups[0][0]])
        @ beyond (last + 2) (last + 1) (raw[groups[last][0]], infinity)

    {
        Exact =
            groups
            |> Array.mapi (fun place ->
                Array.map (fun row -> raw[row] + 0.0, scale * weights[row] * (1.0 + added[place + 1] / own[place])))
            |> Array.concat
            |> Array.sortBy fst
        Censored =
            Array.append censored (Array.ofList outside)
            |> Array.map (fun part -> { part with Count = scale * part.Count })
    }

/// Where few rows show how the gaps depend on the rest, a flexible family suits almost any margin, so EM stays near its
/// start. It is therefore also run with each one-parameter family alone, and the end with the least AIC is taken.
let private fromSeveralStarts
    (execution: Execution)
    (options: ModelOptions)
    (ranked: int[])
    (first: Completion)
    : Result<Completion, VineError> =
    let usual = CopulaFit.guideOptions first.Data.Dimension options

    let ofStart (families: Family list) : Result<float * Completion, VineError> =
        result {
            let! completion =
                StochasticEm.improve
                    execution
                    StochasticEm.Effort.Stacked
                    ranked
                    (Fit.guide { usual with Families = families })
                    first

            let! vine = Fit.guide usual execution (StochasticEm.forFit completion)
            let copula = StochasticEm.logLikelihood execution (Mixture.ofVine vine) completion.Data

            return
                Vine.parameterCount vine - copula - Array.sumBy (marginLogLikelihood completion.Data) ranked, completion
        }

    [
        for family in usual.Families do
            if usual.Families.Length > 1 && List.contains family Family.oneParameter && not family.IsIndependence then
                [ family ]
        usual.Families
    ]
    |> traverse ofStart
    |> Result.map (Array.minBy fst >> snd)

/// The variables that have both gaps and values.
let private gappyIn (data: CopulaData) : int[] =
    Array.init data.Dimension id
    |> Array.filter (fun variable ->
        data.Dimension > 1
        && not (CopulaData.isCertain data variable)
        && Strip.hasNaN data.Columns[variable]
        && Seq.init data.Rows (Completion.isGap data variable) |> Seq.contains true
        && Seq.init data.Rows (Completion.isOpen data variable) |> Seq.contains false)

let private isShifted (completion: Completion) (variable: int) : bool =
    (StochasticEm.shiftOf completion variable).Significance > 2.5

/// The samples of the variables whose gaps follow the others, as a Gaussian copula completes them.
let shiftedSamples (execution: Execution) (values: CopulaData) (levels: CopulaData) : (int * CensoredSample)[] =
    match gappyIn levels with
    | [||] -> [||]
    | gappy ->
        let completion = StochasticEm.start execution StochasticEm.Effort.Single gappy levels

        gappy
        |> Array.filter (isShifted completion)
        |> Array.map (fun variable -> variable, sampleOf values completion variable)

/// Where a column's gaps follow the other columns, its observed values are no fair sample of it. EM on ranks then finds
/// where the missing ones lie, and the margin is estimated again.
let private withGaps
    (execution: Execution)
    (options: ModelOptions)
    (margins: MarginFit)
    : Result<MarginFit, VineError> =
    let data, effort = margins.Data, StochasticEm.Effort.Stacked

    let gappy = gappyIn data |> Array.filter (fun variable -> not margins.Margins[variable].IsOwn)

    if gappy.Length = 0 then
        Ok margins
    else
        let first = StochasticEm.start execution effort gappy data
        let shifted = gappy |> Array.filter (isShifted first)

        let shift = shifted |> Array.fold (fun most variable -> max most (StochasticEm.shiftOf first variable).Mean) 0.0

        // A Gaussian copula is near enough for a small shift.
        (if shift <= 0.03 then
             Ok first
         elif shift > 0.1 && float data.Rows * pown (float data.Dimension) 2 <= 5e5 then
             fromSeveralStarts execution options gappy first
         else
             StochasticEm.improve
                 execution
                 effort
                 gappy
                 (Fit.guide (CopulaFit.guideOptions data.Dimension options))
                 first)
        |> Result.bind (fun completion ->
            Margins.reestimated execution shifted (sampleOf margins.Values completion) margins)

/// The parametric margins of two variables at the joint maximum of their likelihood and that of their pair.
let private together (execution: Execution) (vine: Vine) (margins: MarginFit) : Result<MarginFit, VineError> =
    let laws =
        margins.Margins
        |> Array.indexed
        |> Array.choose (function
            | variable, Margin.Parametric(law, parameters) -> Some(variable, law, parameters)
            | _ -> None)

    let free, weights = JointLikelihood.freeParameters vine, Folds.weightsOf margins.Data
    let starts = laws |> Array.scan (fun place (_, law, _) -> place + Law.freeCount law) 0

    let samples =
        laws
        |> Array.map (fun (variable, _, _) -> {
            Exact =
                Array.zip margins.Values.Columns[variable] weights
                |> Array.filter (fun (x, weight) -> weight > 0.0 && not (Double.IsNaN x))
            Censored = CensoredSample.censoredIn weights margins.Values.Intervals[variable]
        })

    let lawsAt (t: float[]) : (Law * float[])[] =
        laws
        |> Array.mapi (fun index (_, law, own) -> law, Law.moved law own t[starts[index] .. starts[index + 1] - 1])

    let marginsAt (t: float[]) : Result<MarginFit, VineError> =
        Array.map2 (fun (variable, _, _) found -> variable, (Margin.Parametric found, [])) laws (lawsAt t)
        |> Margins.replaced margins

    let total (t: float[]) : float =
        let pair =
            (free, t[Array.last starts ..])
            ||> Array.map2 (fun own coordinate -> Axis.bounded own.Axis (own.Axis.OfCoordinate coordinate))
            |> JointLikelihood.withValues vine free

        match marginsAt t with
        | Ok moved ->
            let rows = StochasticEm.forFit (Completion.create (RandomStream.ofSeed 0L) 1 moved.Data)

            Evaluation.weightedSum
                rows
                (certain (Evaluation.pairwise (Execution.silent execution) (Mixture.ofVine pair) rows))
            + Array.sum (Array.map2 CensoredSample.logLikelihood (lawsAt t) samples)
        | Error _ -> -infinity

    let point (ofMargin: float) (ofPair: JointLikelihood.Free -> float) : float[] =
        Array.append
            (Array.create (Array.last starts) ofMargin)
            (free |> Array.map (fun own -> own.Axis.ToCoordinate(ofPair own)))

    marginsAt (Optimiser.maximise total (point -3.0 _.Axis.Lower) (point 3.0 _.Axis.Upper) (point 0.0 _.Value)).Point

/// The margins that were estimated column by column, mended where the other columns have more to say.
let run (execution: Execution) (options: ModelOptions) (margins: MarginFit) : Result<MarginFit, VineError> =
    withGaps execution (ModelOptions.withHurdles margins.Margins options) margins
    |> Result.bind (fun own ->
        if options.FitJointly && own.Data.Dimension = 2 && own.Data.HasIntervals then
            Fit.guide (CopulaFit.guideOptions 2 options) execution own.Data
            |> Result.bind (fun vine -> together execution vine own)
        else
            Ok own)
