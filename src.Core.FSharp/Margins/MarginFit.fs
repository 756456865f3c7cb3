namespace VineFunctional.Core

open System

/// Start from `Margins.defaults`.
type MarginOptions = {
    /// For the continuous variables.
    Kind: MarginKind
    /// Weights, and the discrete variables, whose margins are always the sample's own.
    Ranks: RankOptions
    /// Variables with the lower and upper end of their support, either of which may be infinite. A parametric margin
    /// takes 0 to infinity, or two finite bounds.
    Bounds: (int * float * float) list
    /// Whether the columns are prices, oldest first, whose log returns are to be modelled.
    FromPrices: bool
}

/// A margin for each variable, and the data that they put on the copula scale.
[<Sealed>]
type MarginFit
    internal
    (values: CopulaData, requests: MarginRequest[], found: (Margin * string list)[], data: CopulaData, fromPrices: bool)
    =
    let margins, warnings = Array.map fst found, List.collect snd (List.ofArray found)

    /// The data on the copula scale, to fit a vine to.
    member _.Data: CopulaData = data

    /// Each variable's kind of margin, or its family, with the parameters of a parametric one by name.
    member _.Summaries: (string * (string * float) list) list = [ for margin in margins -> Margin.summary margin ]

    /// The margins that fit badly, in plain words.
    member _.Warnings: string list = warnings

    member internal _.Margins: Margin[] = margins
    member internal _.FromPrices: bool = fromPrices

    /// What the margins describe: for prices, their log returns.
    member internal _.Values: CopulaData = values
    member internal _.Requests: MarginRequest[] = requests
    member internal _.Found: (Margin * string list)[] = found

    override _.ToString() : string =
        Display.lines [
            $"margins of {data}"
            yield! MarginText.table data.Names margins
            for warning in warnings do
                $"warning: {warning}"
        ]

[<RequireQualifiedAccess>]
module Margins =
    /// Auto margins of unweighted values.
    let defaults: MarginOptions = { Kind = MarginKind.Auto; Ranks = Ranks.defaults; Bounds = []; FromPrices = false }

    /// The values that margins describe, and their weights. A return has the weight of the row that it ends in.
    let internal modelled
        (fromPrices: bool)
        (weights: float list option)
        (given: CopulaData)
        : Result<CopulaData * float list option, VineError> =
        result {
            do!
                weights
                |> Option.fold (fun _ listed -> CopulaData.counted given.Rows listed |> Result.map ignore) (Ok())

            let! table = if fromPrices then Ranks.logReturns given else Ok given
            return table, (if fromPrices then Option.map List.tail weights else weights)
        }

    /// The values that have a weight. `order` has the rows from the smallest value up.
    let private sampleOf (weights: float[]) (values: float[]) (order: int[]) : Sample = [|
        for row in order do
            if weights[row] > 0.0 && not (Double.IsNaN values[row]) then
                // Adding 0 turns -0 into 0.
                values[row] + 0.0, weights[row]
    |]

    let private checkColumn
        (name: string)
        (request: MarginRequest)
        (values: float[])
        ({ Exact = sample; Censored = censored }: CensoredSample)
        : Result<unit, VineError> =
        let lower, upper = MarginChoice.bounds request

        result {
            do!
                requireNoneAt [
                    if censored.Length > 0 then
                        if request.IsCategory then
                            inColumn name "is a category, whose values have no order and cannot be censored"
                    elif sample.Length = 0 then
                        inColumn name "has no values in the rows that have a weight"
                    elif not request.MayBeConstant && fst sample[0] = fst (Array.last sample) then
                        inColumn name "is constant in the rows that have a weight"
                ]

            return!
                CopulaData(Some [| name |], [| values |])
                |> CopulaData.checkValues (fun x -> x < lower || x > upper) (fun x ->
                    $"is {show x}, not between its bounds {show lower} and {show upper}")
        }

    /// The levels of a category's rows, in this order.
    let private category (request: MarginRequest) (order: float[]) (sample: Sample) : Margin =
        let shares = Sample.runs sample |> Array.map (fun run -> run.Value, run.Weight) |> Map
        let own = order |> Array.choose (fun x -> shares.TryFind x |> Option.map (fun weight -> x, weight))
        Margin.Category(Empirical.discrete own, request.Levels)

    /// A column on the copula scale: its levels, their left limits, and the intervals of its censored values.
    let private placed
        (weights: float[])
        (table: CopulaData)
        (variable: int)
        (margin: Margin)
        : Result<float[] * float[] option * Intervals option, VineError> =
        let name, admits = table.Names[variable], MarginValues.admits margin
        // A row without weight need not lie where the others do.
        let kept =
            Array.map2 (fun weight x -> if weight > 0.0 || admits x then x else nan) weights table.Columns[variable]

        let intervals =
            table.Intervals[variable]
            |> Option.map
                _.Map(
                    Array.mapi (fun row x ->
                        if Double.IsNaN x || weights[row] = 0.0 then nan else MarginValues.levelOf margin x)
                )

        result {
            do!
                CopulaData(Some [| name |], [| kept |])
                |> CopulaData.checkValues (fun x -> not (Double.IsNaN x || admits x)) (fun x ->
                    $"is {show x}, which its {Margin.describe margin} margin cannot give")

            do!
                requireNoneAt [
                    for own in Option.toList intervals do
                        for row in Array.map2 (>=) own.Above own.AtMost |> Array.tryFindIndex id |> Option.toList do
                            inCell
                                name
                                row
                                $"is censored to an interval that its {Margin.describe margin} margin cannot give"
                ]

            let levels, limits =
                if margin.IsParametric && kept.Length >= 100_000 && not (Strip.hasNaN kept) then
                    MarginValues.interpolated margin kept, None
                else
                    MarginValues.cells margin kept

            return levels, limits, intervals
        }

    /// The fit with other margins, and their warnings, for some variables.
    let internal replaced (fit: MarginFit) (changes: (int * (Margin * string list))[]) : Result<MarginFit, VineError> =
        let data, found = fit.Data, Array.copy fit.Found
        let cells = Array.zip3 data.Columns data.GivenLimits data.Intervals
        let weights = defaultArg data.GivenWeights (Array.create data.Rows 1.0)

        changes
        |> traverse (fun (variable, own) ->
            found[variable] <- own
            placed weights fit.Values variable (fst own) |> Result.map (fun column -> cells[variable] <- column))
        |> Result.map (fun _ ->
            let columns, limits, intervals = Array.unzip3 cells
            let moved = data.With(columns, limits, data.GivenWeights).WithIntervals intervals
            MarginFit(fit.Values, fit.Requests, found, moved, fit.FromPrices))

    /// The fit with some variables' margins estimated from other samples. A category keeps the order of its levels.
    let internal reestimated
        (execution: Execution)
        (variables: int[])
        (sampleOf: int -> CensoredSample)
        (fit: MarginFit)
        : Result<MarginFit, VineError> =
        let estimate (variable: int) : Result<Margin * string list, VineError> =
            match fit.Margins[variable] with
            | Margin.Category(knots, _) ->
                Ok(category fit.Requests[variable] knots.Values (sampleOf variable).Exact, [])
            | _ -> MarginChoice.estimate fit.Data.Names[variable] fit.Requests[variable] (sampleOf variable)

        Execution.map (Execution.silent execution) variables.Length (Array.get variables >> estimate)
        |> traverse id
        |> Result.bind (Array.zip variables >> replaced fit)

    /// One request for each column. There is one weight a row, if any.
    let internal ofRequests
        (execution: Execution)
        (fromPrices: bool)
        (rowWeights: float list option)
        (requests: MarginRequest[])
        (given: CopulaData)
        : Result<MarginFit, VineError> =
        let names, variables = Array.ofList given.Names, [ 0 .. given.Dimension - 1 ]

        result {
            let! table, counts = modelled fromPrices rowWeights given

            let ranks = {
                Discrete = variables |> List.filter (fun own -> requests[own].Kind.IsDiscrete)
                Weights = counts
            }

            let nearby (intervals: Intervals option) (values: float[]) : float[] =
                match intervals with
                | Some own ->
                    values
                    |> Array.mapi (fun row x ->
                        if own.Has row then CensoredSample.nearby own.Above[row] own.AtMost[row] else x)
                | None -> values

            let! counted, ranked =
                table.With(Array.map2 nearby table.Intervals table.Columns, table.GivenLimits, None)
                |> Ranks.byVariable (fun variable -> requests[variable].MayBeConstant) ranks

            do! requireNone ErrorKind.InvalidOption (Seq.concat (Seq.map2 MarginChoice.complaints names requests))
            let weights = defaultArg counted (Array.create table.Rows 1.0)

            let middles (variable: int) : float[] =
                let highs, lows, _ = ranked variable
                Array.map2 (fun low high -> 0.5 * (low + high)) (defaultArg lows highs) highs

            let categories =
                Categories.orders weights (fun variable -> requests[variable].IsCategory) middles table.Columns

            /// The margin with its warnings, and the column on the copula scale.
            let estimate
                (variable: int)
                : Result<(Margin * string list) * (float[] * float[] option * Intervals option), VineError> =
                let name, request, values = names[variable], requests[variable], table.Columns[variable]
                let levels, limits, order = ranked variable

                let sample = {
                    Exact = sampleOf weights values order
                    Censored = CensoredSample.censoredIn weights table.Intervals[variable]
                }

                let isRanked =
                    (request.Kind.IsEmpirical || request.Kind.IsDiscrete)
                    && not (request.Own.IsSome || request.IsCategory || table.Intervals[variable].IsSome)

                result {
                    do! checkColumn name request values sample

                    let! found =
                        match categories.TryFind variable with
                        | Some order -> Ok(category request order sample.Exact, [])
                        | None -> MarginChoice.estimate name request sample

                    let! cells =
                        if isRanked then Ok(levels, limits, None) else placed weights table variable (fst found)

                    return found, cells
                }

            let! all = traverse id (Execution.map execution table.Dimension estimate)
            let columns, limits, intervals = Array.unzip3 (Array.map snd all)
            let data = CopulaData(table.GivenNames, columns, limits, counted).WithIntervals intervals
            return MarginFit(table, requests, Array.map fst all, data, fromPrices)
        }

    /// Estimates each column's distribution. NaN marks a missing value. `names` has one name for each column, or none.
    /// The result has the margins and the data on the copula scale. It is refused if the options name a variable that
    /// does not exist, or a column does not suit its kind of margin.
    let fit
        (execution: Execution)
        (options: MarginOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<MarginFit, VineError> =
        let boundsOf (variable: int) : (float * float) list = [
            for own, lower, upper in options.Bounds do
                if own = variable then
                    lower, upper
        ]

        let requestFor (variable: int) : MarginRequest = {
            Kind =
                if List.contains variable options.Ranks.Discrete then
                    MarginKind.Discrete
                else
                    options.Kind
            Bounds = List.tryHead (boundsOf variable)
            Levels = None
            Own = None
            TailShare = None
        }

        result {
            let! table = CopulaData.ofColumns names columns
            do! Ranks.checkDiscrete options.Ranks table

            do!
                requireNone ErrorKind.InvalidOption [
                    for variable, _, _ in options.Bounds do
                        if variable < 0 || variable >= table.Dimension then
                            $"there is no variable {variable} to bound"
                        elif (boundsOf variable).Length > 1 then
                            $"'{table.Names[variable]}' needs one lower bound, below one upper bound"
                ]

            return!
                ofRequests
                    execution
                    options.FromPrices
                    options.Ranks.Weights
                    (Array.init table.Dimension requestFor)
                    table
        }
