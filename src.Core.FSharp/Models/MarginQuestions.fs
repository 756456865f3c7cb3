/// Checks what a question says about a variable, and puts it on the copula scale.
module internal VineFunctional.Core.MarginQuestions

open System

let checkLevels (levels: float[]) : Result<unit, VineError> =
    requireNone ErrorKind.InvalidOption [
        if levels.Length = 0 then
            "the list of quantiles is empty"
        for level in levels do
            if not (level > 0.0 && level < 1.0) then
                $"a quantile's level must be strictly between 0 and 1, not {show level}"
    ]

/// Fails at the first value that the margin has no place for. An empirical or discrete margin takes the nearest of its
/// own values instead.
let private checkSupport (name: string) (margin: Margin) (values: float[]) : Result<unit, VineError> =
    let lower, upper = Margin.support margin

    let admits =
        if margin.IsEmpirical || margin.IsDiscrete then
            Double.IsFinite
        else
            MarginValues.admits margin

    CopulaData(Some [| name |], [| values |])
    |> CopulaData.checkValues (fun x -> not (Double.IsNaN x || admits x)) (fun x ->
        if margin.IsCategory then
            $"is {show x}, which is none of the model's categories"
        else
            $"is {show x}, but its {Margin.describe margin} margin lies strictly between {show lower} and {show upper}")

let private exact (name: string) (margin: Margin) (values: float[]) : Result<LogitColumn, VineError> =
    result {
        do!
            require
                (not (margin.IsUniform && Margin.isDiscrete margin) || Array.forall Double.IsNaN values)
                ErrorKind.Mismatch
                (fun () -> $"'{name}' is discrete, and the model has no margin to give its values' probabilities")

        do! checkSupport name margin values
        return MarginLogits.ofValues margin values
    }

/// Whether a logit still tells its value from those beyond it. A margin of one's own gives no more than P(X <= x).
let private isResolved (margin: Margin) (logit: float) : bool =
    logit > -690.0 && logit < (if margin.IsOwn then 34.0 else 690.0)

/// How many values the margin cannot give or cannot resolve, so that they count as its nearest.
let countBeyond (margin: Margin) (values: float[]) (column: LogitColumn) : int =
    let admits, lows = MarginValues.admits margin, defaultArg column.Lower column.Logits
    let mutable count = 0

    for row in 0 .. values.Length - 1 do
        let logit = column.Logits[row]

        if not (Double.IsNaN logit || (admits values[row] && (lows[row] < logit || isResolved margin logit))) then
            count <- count + 1

    count

let private tooFar (name: string) (margin: Margin) (x: float) : string =
    $"'{name}' is given as {show x}, too far in the tail of its {Margin.describe margin} margin to condition on; for a model of prices, give a log return"

/// A value that is held must be one that the margin can give.
let private ofValue (name: string) (margin: Margin) (x: float) : Result<Fact, VineError> =
    let (lower, upper), remedy =
        match margin with
        | Margin.Empirical _ -> Margin.reach margin, "; fit kernel or parametric margins to go further"
        | Margin.Discrete knots
        | Margin.Category(knots, _) ->
            (Array.min knots.Values, Array.max knots.Values), " and has only the values of its sample"
        | _ -> Margin.support margin, ""

    result {
        do!
            require (MarginValues.admits margin x) ErrorKind.InvalidOption (fun () ->
                $"'{name}' is given as {show x}, but its margin runs from {show lower} to {show upper}{remedy}")

        let! column = exact name margin [| x |]

        do!
            require (margin.IsUniform || countBeyond margin [| x |] column = 0) ErrorKind.InvalidOption (fun () ->
                tooFar name margin x)

        return Fact.ofRow [| column |] 0 |> Array.head
    }

/// Refuses an interval that has no probability only because the margin's estimate ends before it.
let checkReach (name: string) (margin: Margin) (lower: float, upper: float) : Result<unit, VineError> =
    let least, most = Margin.reach margin

    let remedy =
        if margin.IsDiscrete then
            "auto margins (--margins auto) carry counts further"
        else
            "auto margins (--margins auto) or Pareto tails (--margins pareto) go beyond the data"

    requireNone ErrorKind.InvalidOption [
        if lower < upper && lower >= most then
            $"the {Margin.describe margin} margin of '{name}' ends at {show most}, so it cannot tell the probability above {show lower}; {remedy}"
        if lower < upper && upper < least then
            $"the {Margin.describe margin} margin of '{name}' starts at {show least}, so it cannot tell the probability below {show upper}; {remedy}"
    ]

/// The stretch of the copula scale on which lower < X <= upper.
let private ofInterval (name: string) (margin: Margin) (lower: float, upper: float) : Result<float * float, VineError> =
    match margin with
    | Margin.Category(knots, _) when
        knots.Values.Length > 2
        && lower < Math.BitDecrement upper
        && (lower, upper) <> (-infinity, infinity)
        ->
        refuse ErrorKind.InvalidOption $"the levels of '{name}' have no order, so ask for one level at a time"
    | Margin.Category(knots, _) ->
        match
            [| 0 .. knots.Values.Length - 1 |]
            |> Array.filter (fun place -> knots.Values[place] > lower && knots.Values[place] <= upper)
        with
        | [||] -> Ok(0.0, 0.0)
        | places ->
            Ok(
                Fact.logit (fst (Empirical.intervalAt knots places[0])),
                Fact.logit (snd (Empirical.intervalAt knots (Array.last places)))
            )
    | _ ->
        let low, high =
            MarginLogits.ofBound margin lower (MarginValues.levelOf margin lower),
            MarginLogits.ofBound margin upper (MarginValues.levelOf margin upper)

        checkReach name margin (lower, upper)
        |> Result.bind (fun () ->
            require
                (not margin.IsOwn || Double.IsInfinity low || low < 0.0 || isResolved margin low)
                ErrorKind.InvalidOption
                (fun () -> tooFar name margin lower))
        |> Result.map (fun () -> low, high)

/// A column's values and intervals on the copula scale. Gaps stay gaps.
let observed
    (name: string)
    (margin: Margin)
    (values: float[], intervals: Intervals option)
    : Result<LogitColumn, VineError> =
    let known = Collections.Generic.Dictionary<float * float, Result<float * float, VineError>>()

    let ofRow (own: Intervals) (row: int) : Result<float * float, VineError> =
        let ends = own.Above[row], own.AtMost[row]

        if own.Has row && not (known.ContainsKey ends) then
            known[ends] <- ofInterval name margin ends

        match (if own.Has row then known[ends] else Ok(nan, nan)) with
        | Ok(low, high) when not (low >= high) -> Ok(low, high)
        | _ ->
            inCell name row $"is censored to an interval that its {Margin.describe margin} margin cannot give"
            |> ErrorPlace.toError ErrorKind.InvalidData
            |> Error

    match intervals with
    | None -> exact name margin values
    | Some own ->
        result {
            let! column = exact name margin values
            let! ends = traverse (ofRow own) (seq { 0 .. values.Length - 1 })
            return column.WithIntervals(Some { Above = Array.map fst ends; AtMost = Array.map snd ends })
        }

/// The values at some logits of an interval's stretch of the copula scale. Rounding must not take one out of the interval.
let valuesWithin (margin: Margin) (lower: float, upper: float) (low: float, high: float) (logits: float[]) : float[] =
    let inset =
        if Margin.isDiscrete margin || margin.IsRounded then
            min 1e-9 (0.25 * (high - low))
        else
            0.0

    logits
    |> Array.map (fun logit -> Math.Clamp(logit, low + inset, high - inset))
    |> MarginLogits.toValues margin
    |> Array.map (fun x -> Math.Clamp(x, Math.BitIncrement lower, upper))

let factOf (name: string) (margin: Margin) (known: Known) : Result<Fact, VineError> =
    match known with
    | Known.Unknown -> Ok Fact.Free
    | Known.Exactly x -> ofValue name margin x
    | Known.Within(lower, upper) ->
        ofInterval name margin (lower, upper)
        |> Result.map (fun (low, high) ->
            if low = -infinity && high = infinity then Fact.Free else Fact.Range(low, high))

/// Whether a single value has a probability of its own.
let rec hasMass (margin: Margin) (x: float) : bool =
    match margin with
    | Margin.Discrete _
    | Margin.Category _
    | Margin.Rounded _ -> true
    | Margin.Empirical knots ->
        Empirical.countBelow knots.Values (Math.BitIncrement x) > Empirical.countBelow knots.Values x + 1
    | Margin.Inflated(masses, rest) -> masses |> Array.exists (fst >> (=) x) || hasMass rest x
    | _ -> false

let checkOrdered (name: string) (margin: Margin) : Result<unit, VineError> =
    match margin with
    | Margin.Category(knots, _) when knots.Values.Length > 2 ->
        refuse
            ErrorKind.Mismatch
            $"the levels of '{name}' have no order, and so no quantiles; impute it to get its most probable level"
    | _ -> Ok()

/// The log density of each value, or the log of its probability where it has one.
let logDensities (name: string) (margin: Margin) (values: float[]) : Result<float[], VineError> =
    match margin with
    | Margin.ArmaGarch filter ->
        Ok(
            values
            |> Array.map (fun x ->
                filter.Shocks.LogDensity((x - filter.NextMean) / filter.NextDeviation) - log filter.NextDeviation)
        )
    | _ when Margin.hasDensity margin -> Ok(MarginValues.logDensities margin values)
    | _ ->
        refuse
            ErrorKind.Mismatch
            $"the {Margin.describe margin} margin of '{name}' has no density; fit the model with auto, kernel or parametric margins (--margins auto)"
