/// The weights with the least expected shortfall on some scenarios. Rockafellar and Uryasev (2000) minimise
///   t + mean (loss - t)+ / (1 - level)
/// over the weights and t, as a linear program with a variable for each scenario. Here the kink is rounded off and the
/// bounds become a barrier, both by less and less, so that Newton's method needs only the weights and t.
module internal VineFunctional.Core.LeastShortfall

open System

let private checkSum (bounds: (float * float)[]) : Result<unit, VineError> =
    let least, most = Array.sumBy fst bounds, Array.sumBy snd bounds

    require (least <= 1.0 + 1e-9 && most >= 1.0 - 1e-9) ErrorKind.InvalidOption (fun () ->
        $"the weights must sum to 1, but within their bounds they sum to between {Display.number least} and {Display.number most}")

/// Each variable's bounds, if the positions are to be chosen.
let boundsOf (names: string list) (positions: Positions) : Result<(float * float)[] option, VineError> =
    match positions with
    | Positions.LeastShortfall(lower, upper, own) ->
        result {
            let! places = Names.placesOf names [ for name, _, _ in own -> name ]
            let bounds = Array.create names.Length (lower, upper)
            Seq.iter2 (fun place (_, low, high) -> bounds[place] <- low, high) places own

            do!
                requireNone ErrorKind.InvalidOption [
                    for name, (low, high) in Seq.zip names bounds do
                        if not (-1000.0 <= low && low <= high && high <= 1000.0) then
                            $"the bounds on the weight of '{name}' are {show low} and {show high}, but must rise, from -1000 to 1000 at most"
                    if names.Length > 1000 then
                        $"weights are chosen for at most 1000 variables, not {names.Length}; fit a model of fewer (--columns)"
                ]

            do! checkSum bounds
            return Some bounds
        }
    | _ -> Ok None

/// The sum of the columns times these factors.
let private combined (columns: float[][]) (factors: float[]) : float[] =
    let total = Array.zeroCreate columns[0].Length

    Strip.iter 0 total.Length (fun start rows ->
        let add (sum: Lanes) (column: float[]) (factor: float) : Lanes =
            fma (constant factor) (Strip.load column start rows) sum

        Strip.store total start rows (Array.fold2 add (constant 0.0) columns factors))

    total

/// The unknowns are the weights that are free to move, and then t. The excesses are the losses less t.
[<NoEquality; NoComparison>]
type private Point = { Unknowns: float[]; Excesses: float[] }

/// `Columns` holds each unknown's part in the excesses, `Width` is that of the rounded kink, and `Tail` counts the
/// scenarios beyond the level.
[<NoEquality; NoComparison>]
type private Problem = {
    Columns: float[][]
    Bounds: (float * float)[]
    Tail: float
    Width: float
} with

    member this.Barrier: float = 0.01 * this.Width / float this.Bounds.Length

/// So many widths below the kink, a scenario no longer counts.
[<Literal>]
let private Reach = 20.0

let private objective (problem: Problem) (point: Point) : float =
    let mutable sum = 0.0

    for excess in point.Excesses do
        if excess > -Reach * problem.Width then
            sum <- sum + max 0.0 excess + problem.Width * Scalar.log1p (exp (-(abs excess) / problem.Width))

    let walls =
        problem.Bounds
        |> Array.mapi (fun place (low, high) -> log (point.Unknowns[place] - low) + log (high - point.Unknowns[place]))

    Array.last point.Unknowns + sum / problem.Tail - problem.Barrier * Array.sum walls

/// Newton's step within the plane on which the weights keep their sum, and the gain that it promises.
let private newtonStep (problem: Problem) (point: Point) : (float[] * float) option =
    let size, free = point.Unknowns.Length, problem.Bounds.Length

    let beyond = [|
        for row in 0 .. point.Excesses.Length - 1 do
            if point.Excesses[row] > -Reach * problem.Width then
                row
    |]

    let slopeAt (row: int) : float = Fact.uniform (point.Excesses[row] / problem.Width)
    let onKink = beyond |> Array.filter (fun row -> abs point.Excesses[row] < 8.0 * problem.Width)
    let slopes, shares = Array.map slopeAt beyond, Array.map slopeAt onKink
    let near = problem.Columns |> Array.map (fun column -> onKink |> Array.map (fun row -> column[row]))

    let bent =
        near
        |> Array.map (Array.map2 (fun share x -> x * share * (1.0 - share) / (problem.Width * problem.Tail)) shares)

    let walls (power: int) (place: int) : float =
        let low, high = problem.Bounds[place]

        problem.Barrier
        * (pown (low - point.Unknowns[place]) -power + pown (high - point.Unknowns[place]) -power)

    let gradient =
        Array.init size (fun place ->
            let column = problem.Columns[place]

            Array.fold2 (fun sum slope row -> sum + slope * column[row]) 0.0 slopes beyond / problem.Tail
            + (if place < free then walls 1 place else 1.0))

    let curvature (i: int) (j: int) : float =
        Correlation.dot bent[i] near[j] * (if i = j then 1.0 + 1e-9 else 1.0)
        + (if i <> j then 0.0
           elif i < free then walls 2 i
           else 1e-6 / problem.Width)

    Cholesky.factor size curvature
    |> Option.map (fun lower ->
        let inverse, ones = Cholesky.inverse lower, Array.init size (fun place -> if place < free then 1.0 else 0.0)
        let down, across = Array.map (Correlation.dot gradient) inverse, Array.map (Correlation.dot ones) inverse
        let price = Correlation.dot ones down / Correlation.dot ones across
        let step = Array.map2 (fun own other -> price * other - own) down across
        step, -(Correlation.dot gradient step))

let rec private descend (execution: Execution) (problem: Problem) (stepsLeft: int) (point: Point) : Point =
    execution.Cancellation.ThrowIfCancellationRequested()

    match newtonStep problem point with
    | Some(step, gain) when stepsLeft > 0 && gain > 0.01 * problem.Width ->
        let change, before = combined problem.Columns step, objective problem point

        let room (place: int) (low: float, high: float) : float =
            0.95 * abs (((if step[place] < 0.0 then low else high) - point.Unknowns[place]) / step[place])

        let moved (length: float) : Point = {
            Unknowns = Array.map2 (fun own part -> own + length * part) point.Unknowns step
            Excesses = Array.map2 (fun own part -> own + length * part) point.Excesses change
        }

        let longest = Array.mapi room problem.Bounds |> Array.fold min 1.0

        Seq.init 30 (fun halvings -> longest * pown 0.5 halvings)
        |> Seq.tryPick (fun length ->
            Some(moved length)
            |> Option.filter (fun own -> objective problem own <= before - 0.1 * length * gain))
        |> Option.fold (fun _ -> descend execution problem (stepsLeft - 1)) point
    | _ -> point

/// The barrier keeps a weight a little off its bound. It goes there, and the weights with the most room make up for it.
let private onBounds (bounds: (float * float)[]) (weights: float[]) : float[] =
    let snapped =
        (bounds, weights)
        ||> Array.map2 (fun (low, high) own ->
            if own - low < 1e-4 then low
            elif high - own < 1e-4 then high
            else own)

    let rooms = Array.map2 (fun (low, high) own -> min (own - low) (high - own)) bounds snapped
    let lack, room = 1.0 - Array.sum snapped, Array.sum rooms

    if abs lack < 1e-12 then snapped
    elif abs lack > room then weights
    else Array.map2 (fun own share -> own + lack * share / room) snapped rooms

/// For scenarios by variable, which are gains or else losses. Gains are turned into losses in place.
let weights
    (execution: Execution)
    (level: float)
    (bounds: (float * float)[])
    (areGains: bool)
    (scenarios: float[][])
    : Result<float[], VineError> =
    let free = [| 0 .. bounds.Length - 1 |] |> Array.filter (fun place -> fst bounds[place] < snd bounds[place])
    let share = (1.0 - Array.sumBy fst bounds) / (bounds |> Array.sumBy (fun (low, high) -> high - low))
    let isOpen = free.Length > 1 && share > 1e-9 && share < 1.0 - 1e-9

    let start =
        bounds
        |> Array.map (fun (low, high) -> if low < high then low + Math.Clamp(share, 0.0, 1.0) * (high - low) else low)

    if areGains then
        for column in scenarios do
            column |> Array.iteri (fun row x -> column[row] <- -x)

    let losses = combined scenarios start
    let quantile = fst (Losses.measures level (Array.sort losses))

    let spreadOf (excesses: float[]) : float =
        let mean = Array.average excesses
        excesses |> Array.averageBy (fun excess -> abs (excess - mean))

    let rec sharpen (problem: Problem) (point: Point) : Point =
        let found = descend execution problem 50 point

        if problem.Width < 3e-4 * max (spreadOf found.Excesses) (1e-6 * spreadOf losses) then
            found
        else
            sharpen { problem with Width = 0.2 * problem.Width } found

    if not (Array.forall Double.IsFinite losses) then
        refuse ErrorKind.InvalidData "some scenarios are too large for a number, so no weights can be chosen by them"
    elif not isOpen || spreadOf losses = 0.0 then
        checkSum bounds |> Result.map (fun () -> start)
    else
        let problem = {
            Columns = Array.append (Array.map (Array.get scenarios) free) [| Array.create losses.Length -1.0 |]
            Bounds = Array.map (Array.get bounds) free
            Tail = (1.0 - level) * float losses.Length
            Width = 0.05 * spreadOf losses
        }

        let point = {
            Unknowns = Array.append (Array.map (Array.get start) free) [| quantile |]
            Excesses = losses |> Array.map (fun loss -> loss - quantile)
        }

        let found = (sharpen problem point).Unknowns

        Ok(
            onBounds
                bounds
                (start
                 |> Array.mapi (fun place own ->
                     if Array.contains place free then found[Array.IndexOf(free, place)] else own))
        )
