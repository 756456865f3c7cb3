/// The model of one group of rows. Its margins have the form of those of the whole table, so that a value which has a
/// probability in one group has no density in another.
module internal VineFunctional.Core.GroupFit

open System

/// A group with fewer different values of a continuous variable takes the margin of the whole.
[<Literal>]
let private FewestValues = 10

let rec private marginLike (whole: Margin) (sample: Sample) : Margin =
    let runs = Sample.runs sample

    let sharesOf (knots: Knots) : Knots =
        let seen = Map [ for run in runs -> run.Value, run.Weight ]

        Empirical.discrete (
            knots.Values |> Array.choose (fun x -> seen.TryFind x |> Option.map (fun weight -> x, weight))
        )

    // A group often ends at a threshold, which a parametric family would blur.
    let smooth (bounds: float * float) : Margin =
        SmoothMargin.chooseWithin 0.0 (fst bounds <> 0.0 || snd bounds < infinity) bounds sample

    // The end of a tail is no bound of the variable.
    let rec boundsOf (margin: Margin) : float * float =
        match margin with
        | Margin.Tailed(body, _, _) -> boundsOf body
        | _ -> Margin.support margin

    match whole with
    | _ when runs.Length = 0 -> whole
    | Margin.Discrete knots -> Margin.Discrete(sharesOf knots)
    | Margin.Category(knots, levels) -> Margin.Category(sharesOf knots, levels)
    | Margin.Inflated(masses, rest) ->
        let own = runs |> Array.filter (fun run -> masses |> Array.exists (fst >> (=) run.Value))

        if own.Length = runs.Length then
            Margin.Discrete(Empirical.discrete sample)
        else
            AutoMargin.inflated own sample (marginLike rest (PointMasses.rest own sample))
    | Margin.Rounded _ when runs.Length < FewestValues && sample.Length >= 3 * runs.Length ->
        Margin.Discrete(Empirical.discrete sample)
    | _ when runs.Length < FewestValues -> whole
    | Margin.Rounded(inner, step) -> Margin.Rounded(smooth (boundsOf inner), step)
    | _ -> smooth (boundsOf whole)

/// The values on the copula scale. A variable that has too few takes all of the scale in each row, and so stays independent.
let private levelsOf (margins: Margin[]) (values: CopulaData) : CopulaData =
    let columns, limits =
        (margins, values.Columns)
        ||> Array.map2 (fun margin column ->
            if
                (Garch.present column).Length < PairSelection.FewestRows
                || (Array.distinct (Garch.present column)).Length < 2
            then
                Array.create column.Length 1.0, Some(Array.zeroCreate column.Length)
            else
                MarginValues.cells margin column)
        |> Array.unzip

    CopulaData(values.GivenNames, columns, limits, values.GivenWeights)

/// The model of these rows, and their levels with any gaps filled.
[<NoEquality; NoComparison>]
type Fitted = { Model: JointModel; Completed: CopulaData }

/// `whole` has the margins of all rows. Gaps are filled once, by regressions within the group.
let run
    (execution: Execution)
    (options: FitOptions)
    (whole: Margin[])
    (values: CopulaData)
    : Result<Fitted, VineError> =
    let weights, quiet = Folds.weightsOf values, { Execution.silent execution with Runner = None }

    let sampleOf (variable: int) : Sample =
        Array.zip values.Columns[variable] weights
        |> Array.filter (fun (x, weight) -> weight > 0.0 && not (Double.IsNaN x))
        |> Array.sortBy fst

    let margins = Execution.map quiet whole.Length (fun variable -> marginLike whole[variable] (sampleOf variable))

    for variable, sample in ObservedMargins.shiftedSamples quiet values (levelsOf margins values) do
        let standIns =
            sample.Censored
            |> Array.map (fun own -> (if own.High = infinity then own.Low else Math.BitIncrement own.High), own.Count)

        margins[variable] <- marginLike whole[variable] (Array.append sample.Exact standIns |> Array.sortBy fst)

    let levels = levelsOf margins values

    let completion =
        if levels.HasGaps then
            Some(StochasticEm.start quiet StochasticEm.Effort.Single [||] levels)
        else
            None

    Fit.byTrees quiet options (completion |> Option.fold (fun _ -> StochasticEm.forFit) levels)
    |> Result.map (fun fit -> {
        Model = JointModel(fit.Vine, margins, false)
        Completed = completion |> Option.fold (fun _ -> Completion.toData) levels
    })
