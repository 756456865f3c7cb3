/// Estimates how each column of a table moves with time.
module internal VineFunctional.Core.TrendFit

open System

let private sampleOf (values: float[]) : Sample = Array.sort values |> Array.map (fun x -> x, 1.0)

/// The slope of the greatest likelihood, and that likelihood. The rows are the times before the last with their values,
/// in order. The family is the one that suits the values about a robust line, unless it is to be the GEV.
let private estimate (isGev: bool) (rows: (float * float)[]) (isRelative: bool) : Slope * float =
    let line: float -> float = if isRelative then log else id
    let times, half = Array.map fst rows, rows.Length / 2

    let residuals (rate: float) : float[] =
        rows |> Array.map (fun (time, x) -> { Rate = rate; IsRelative = isRelative }.Move -time x)

    let slopes =
        Array.map2
            (fun (early, x) (late, y) -> (line y - line x) / (late - early))
            rows[.. half - 1]
            rows[rows.Length - half ..]
        |> Array.filter Double.IsFinite

    let start = if slopes.Length = 0 then 0.0 else Sample.quantile (sampleOf slopes) 0.5
    let first = sampleOf (residuals start)
    let spread = line (Sample.quantile first 0.75) - line (Sample.quantile first 0.25)
    let error = spread / (snd (Sample.moments (sampleOf times)) * sqrt (float rows.Length))
    let whole = -infinity, infinity

    let law =
        if isGev then
            Some Laws.gev
        else
            Parametric.ranked whole (Sample.thinned 500 first) |> List.tryHead |> Option.map fst

    let logLikelihood (rate: float) : float =
        let sample = sampleOf (residuals rate)

        law
        |> Option.filter (fun own -> own.Domain.IsLine || fst sample[0] > 0.0)
        |> Option.bind (Parametric.fit whole (if isGev then sample else Sample.thinned 500 sample))
        |> Option.map (fun found ->
            Parametric.logLikelihood found sample - (if isRelative then rate * Array.sum times else 0.0))
        |> Option.filter Double.IsFinite
        |> Option.defaultValue -infinity

    let closer (middle: float, _: float) (step: float) : float * float =
        [ 0.0; -1.0; 1.0; -2.0; 2.0; -3.0; 3.0 ]
        |> List.map (fun place -> middle + place * step * error)
        |> List.map (fun rate -> rate, logLikelihood rate)
        |> List.maxBy snd

    let rate, best = List.fold closer (start, 0.0) [ 2.0; 0.4; 0.08 ]
    { Rate = rate; IsRelative = isRelative }, best

/// A column moves by an amount, unless it is positive and a factor is clearly likelier. Repeated zeros stay, so such a
/// column moves by a factor. A column of few different values has no trend.
let private slopeOf (kind: MarginKind) (elapsed: float[]) (values: float[]) : Slope option =
    let rows = Array.zip elapsed values |> Array.filter (snd >> Double.IsFinite) |> Array.sortBy fst
    let isSize = rows |> Array.forall (fun (_, x) -> x >= 0.0)
    let others = rows |> Array.filter (fun (_, x) -> x <> 0.0)
    let own = if isSize && rows.Length - others.Length > 1 then others else rows

    if
        own.Length < 10
        || fst own[0] = fst (Array.last own)
        || AutoMargin.areFew (sampleOf (Array.map snd own))
    then
        None
    elif own.Length < rows.Length then
        Some(fst (estimate kind.IsGev own true))
    else
        let added, likelihood = estimate kind.IsGev own false
        let scaled = if isSize && others.Length = rows.Length then Some(estimate kind.IsGev own true) else None

        Some(
            scaled
            |> Option.filter (fun (_, other) -> other > likelihood + 2.0)
            |> Option.fold (fun _ -> fst) added
        )

/// Each column's slope, if it has one. `elapsed` has each row's time, counted from the last.
let slopes (execution: Execution) (requests: MarginRequest[]) (elapsed: float[]) (columns: float[][]) : Slope option[] =
    Execution.map (Execution.silent execution) columns.Length (fun place ->
        if requests[place].IsCategory || requests[place].Kind.IsDiscrete then
            None
        else
            slopeOf requests[place].Kind elapsed columns[place])

/// The trend of a model whose margins are those at the last time.
let trendOf (column: string, last: float) (moving: (string * Slope) list) (model: JointModel) : Trend =
    let margins = Map(Seq.zip model.Copula.Names model.Margins)

    let own = [
        for name, slope in moving do
            for margin in Option.toList (margins.TryFind name) |> List.filter Trend.canMove -> name, slope, margin
    ]

    { TimeColumn = column; Fitted = last; Now = last; Slopes = own }

/// The variables as they would be at the last time, their slopes, each row's time, and notes.
let detrend
    (execution: Execution)
    (options: ModelOptions)
    (given: RawTable)
    : Result<RawTable * (string * Slope) list * float[] * string list, VineError> =
    match options.TrendColumn with
    | None -> Ok(given, [], [||], [])
    | Some column ->
        result {
            let! times = Trend.timesIn column given

            let places =
                Array.init given.Columns.Length id
                |> Array.except (Option.toArray (Names.tryFind given.Names column))

            do!
                requireNone ErrorKind.InvalidData [
                    if places.Length = 0 then
                        $"the table has no column but its times, '{column}'"
                    if times.Length < 10 || Array.min times = Array.max times then
                        $"a trend needs at least 10 rows, at different times of '{column}'"
                    if not given.Intervals.IsEmpty then
                        "a trend cannot be fitted to censored values"
                ]

            let table, last = given.Only places, Array.max times
            let elapsed, levels = times |> Array.map (fun time -> time - last), Map(Seq.zip table.Names table.AllLevels)
            let! requests = TableMargins.requests options (fun name -> levels[name]) table.Names
            let found = Seq.zip table.Names (slopes execution requests elapsed table.Columns)

            let moving = [
                for name, slope in found do
                    for own in Option.toList slope -> name, own
            ]

            let describe (name: string, slope: Slope option) : string =
                match slope with
                | Some own when own.IsRelative -> $"'{name}' by {Display.number (100.0 * Scalar.expm1 own.Rate)}%%"
                | Some own -> $"'{name}' by {Display.number own.Rate}"
                | None -> $"'{name}' not at all, since it has few different values"

            let listed = String.concat "; " (Display.first "variables" describe found)
            let time = Display.formatted "G7" last

            let note =
                $"the margins are those at {column} = {time}, and move with each unit of it, or year of dates: {listed}"

            return Trend.moved moving (Array.map (~-) elapsed) table, moving, times, [ note ]
        }
