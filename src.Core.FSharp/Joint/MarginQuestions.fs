/// Checks the values that a question gives a margin, and puts them on the copula scale.
module internal VineFunctional.Core.MarginQuestions

open System

/// One probability for each value, which for an atom is a point of its interval.
let positions (name: string) (margin: Margin) (values: float[]) : Result<float[], VineError> =
    result {
        do!
            require (not (margin.IsUniform && Margin.isDiscrete margin)) ErrorKind.Mismatch (fun () ->
                $"'{name}' is discrete, and the model has no margin to give its values' probabilities")

        do! CopulaScale.checkSupport name margin values
        return MarginValues.positions margin values
    }

/// Whether a double can tell a value's probability from those of the values beyond it.
let private isResolved (position: float) : bool = position > 1e-300 && position < 1.0 - 1e-15

/// How many values the margin cannot give or cannot resolve, so that they count as its nearest.
let countBeyond (margin: Margin) (values: float[]) : int =
    let admits = MarginValues.admits margin

    (values, MarginValues.positions margin values)
    ||> Array.fold2
            (fun count x u ->
                if Double.IsNaN x || (admits x && (margin.IsDiscrete || isResolved u)) then
                    count
                else
                    count + 1)
            0

/// A value that is held must be one that the margin can give.
let checkGiven (name: string) (margin: Margin) (x: float) : Result<unit, VineError> =
    let (lower, upper), remedy =
        match margin with
        | Margin.Empirical _ -> Margin.reach margin, "; fit kernel or parametric margins to go further"
        | Margin.Discrete knots
        | Margin.Category(knots, _) ->
            (Array.min knots.Values, Array.max knots.Values), " and has only the values of its sample"
        | _ -> Margin.support margin, ""

    require (MarginValues.admits margin x) ErrorKind.InvalidOption (fun () ->
        $"'{name}' is given as {show x}, but its margin runs from {show lower} to {show upper}{remedy}")
    |> Result.bind (fun () ->
        require
            (margin.IsUniform
             || margin.IsDiscrete
             || isResolved (MarginValues.positions margin [| x |] |> Array.head))
            ErrorKind.InvalidOption
            (fun () ->
                $"'{name}' is given as {show x}, too far in the tail of its {Margin.describe margin} margin to condition on; for a model of prices, give a log return"))

/// P(X <= x), for any x.
let levelOf (margin: Margin) (x: float) : float =
    match margin with
    | Margin.Empirical knots when x < knots.Values[0] -> 0.0
    | Margin.Empirical knots when x >= Array.last knots.Values -> 1.0
    // All of a tied value counts, as it does in simulated rows.
    | Margin.Empirical knots -> Empirical.cdf knots (Math.BitIncrement x)
    | _ -> (MarginValues.probabilities margin [| x |])[0]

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
let between (name: string) (margin: Margin) (lower: float, upper: float) : Result<float * float, VineError> =
    match margin with
    | Margin.Category(knots, _) ->
        match
            [| 0 .. knots.Values.Length - 1 |]
            |> Array.filter (fun place -> knots.Values[place] > lower && knots.Values[place] <= upper)
        with
        | [||] -> Ok(0.0, 0.0)
        | places when places.Length = knots.Values.Length || places.Length = 1 ->
            Ok(fst (Empirical.intervalAt knots places[0]), snd (Empirical.intervalAt knots (Array.last places)))
        | _ -> refuse ErrorKind.InvalidOption $"the levels of '{name}' have no order, so ask for one level at a time"
    | _ ->
        checkReach name margin (lower, upper)
        |> Result.map (fun () -> levelOf margin lower, levelOf margin upper)
