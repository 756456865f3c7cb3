namespace VineFunctional.Core

open System

/// A filter for each column of a table, and what is left of the data after them.
[<Sealed>]
type FilterFit internal (series: SeriesFit[], data: CopulaData, fromPrices: bool, warnings: string list) =
    /// One for each column, in order.
    member _.Series: SeriesFit list = List.ofArray series

    /// The ranks of the standardised residuals, to which a vine can be fitted.
    member _.Data: CopulaData = data

    /// What the user should know about the data, in plain words.
    member _.Warnings: string list = warnings

    member internal _.FromPrices: bool = fromPrices

    override _.ToString() : string =
        let cells (fit: SeriesFit) : string list = [
            fit.Name
            fit.Filter.Kind
            Display.number fit.Filter.Alpha
            Display.number fit.Filter.Beta
            Display.score fit.LogLikelihood
        ]

        Display.lines [
            $"filters of {data}"
            yield! Display.table "series" [ "series"; "filter"; "alpha"; "beta"; "log-likelihood" ] cells series
            yield! Display.warnings warnings
        ]

/// ARMA-GARCH filters, chosen for each series by an information criterion. Rows run from the oldest to the newest.
/// A series passes over its gaps, and a return across k days counts as one day's at 1 / sqrt k of its size.
[<RequireQualifiedAccess>]
module Filter =
    /// ARMA(p, q) with p and q up to 1 and every kind of innovations, by BIC.
    let defaults: FilterOptions = {
        MaxOrder = 1
        Innovations = Innovations.all
        Criterion = Criterion.Bic
        Gjr = false
        Jumps = Jumps.Refuse
        NewestFirst = None
    }

    let private warningsAbout (counts: int[]) (irregularities: string option[]) (series: SeriesFit[]) : string list =
        Display.first "warnings about single series" id [
            if Array.max counts < 100 then
                $"{Array.max counts} returns are too few for a GARCH fit to be trusted"

            for fit, count, irregularity in Array.zip3 series counts irregularities do
                if count < 100 && Array.max counts >= 100 then
                    $"'{fit.Name}' has {count} returns, too few for a GARCH fit to be trusted"

                for cause in Option.toList irregularity do
                    $"no t distribution describes '{fit.Name}': {cause}; so its forecasts take its residuals' own distribution"

                if not fit.Converged then
                    let simpler = if fit.Filter.Alpha + fit.Filter.Beta = 0.0 then " with a constant variance" else ""
                    $"the best filter of '{fit.Name}' did not converge, so it has a simpler one: {fit.Filter.Kind}{simpler}"
        ]

    /// Filters rows that `Prices.settle` has given. Filters that are to forecast have no noisy drift. With `part`, they are
    /// fitted to the marked returns alone, each up to its own order, and still run through all.
    let internal ofSettled
        (execution: Execution)
        (options: FilterOptions, part: (bool[] * int[]) option)
        (fromPrices: bool)
        (forecasts: bool)
        (table: CopulaData)
        : Result<FilterFit, VineError> =
        let names, least = Array.ofList table.Names, 10 + 2 * options.MaxOrder

        result {
            let! days = OwnDays.ofTable fromPrices table
            let returns = CopulaData(table.GivenNames, days |> Array.map _.Daily)
            let present = Array.map Garch.present returns.Columns
            do! GarchSelection.checkOptions options
            do! Garch.checkReturns returns

            do!
                requireNone ErrorKind.InvalidData [
                    for name, own in Array.zip names present do
                        if own.Length < least then
                            let holder = if own.Length = returns.Rows then "the data" else $"column '{name}'"
                            $"{holder} has {own.Length} returns, and these filters need at least {least}"
                ]

            let marks =
                returns.Columns
                |> Array.map (fun column ->
                    part
                    |> Option.map (fun (rows, _) ->
                        Array.zip column rows |> Array.filter (fst >> Double.IsNaN >> not) |> Array.map snd))

            do!
                requireNone ErrorKind.InvalidData [
                    for name, own, rows in Array.zip3 names present marks do
                        if (Array.distinct (GarchSelection.counted rows own)).Length < 2 then
                            $"column '{name}' has too few returns in these rows"
                ]

            let chosen =
                match part with
                | Some(_, orders) ->
                    Execution.map execution names.Length (fun own ->
                        GarchSelection.choose
                            marks[own]
                            (Execution.serial execution)
                            { options with MaxOrder = orders[own] }
                            present[own])
                | None ->
                    Tasks.start execution (FilterTasks.kind options.Gjr).Name (fun out ->
                        (FilterTasks.options options.Gjr).Write out options
                        out.Write fromPrices
                        (Wire.array Wire.floats).Write out returns.Columns)

                    Tasks.run execution (FilterTasks.kind options.Gjr) options present
            // Few residuals have no tails of their own.
            let irregularities =
                (present, chosen)
                ||> Array.map2 (fun own choice ->
                    if own.Length < 100 then None else GarchSelection.irregularity own choice)

            let series =
                Execution.map (Execution.silent execution) names.Length (fun own ->
                    let jumps = if fromPrices then Prices.suspects table.Columns[own] else []

                    match irregularities[own] with
                    | Some _ ->
                        GarchSelection.chooseByNormal marks[own] (Execution.serial execution) options present[own]
                    | None -> chosen[own]
                    |> (if forecasts then GarchSelection.withoutNoisyDrift marks[own] present[own] else id)
                    |> GarchSelection.describe (irregularities[own].IsSome, marks[own]) names[own] days[own] [
                        for row in jumps -> row - 1
                    ])

            let data =
                CopulaData(
                    table.GivenNames,
                    (days, series) ||> Array.map2 (fun own fit -> Ranks.ofColumn (own.SameDay(fit.Residuals())))
                )

            return
                FilterFit(
                    series,
                    data,
                    fromPrices,
                    warningsAbout (Array.map Array.length present) irregularities series
                )
        }

    /// Without `fromPrices`, the columns are returns unless they look like prices, which is refused.
    let internal ofTable
        (execution: Execution)
        (options: FilterOptions)
        (fromPrices: bool option)
        (table: RawTable)
        : Result<FilterFit, VineError> =
        let reading: Prices.Reading = {
            ArePrices = fromPrices
            NeedsReturns = true
            FollowsTime = true
            OnJumps = options.Jumps
            IsNewestFirst = options.NewestFirst
            Weights = None
        }

        Prices.settle reading table (fun _ ->
            ofSettled execution (options, None) (fromPrices = Some true) (fromPrices = Some true))

    /// Filters columns of returns. Rows run from the oldest, and `names` has one name for each column, or none. The
    /// result has each column's filter and the ranks of the residuals. It is refused if an option is out of range or a
    /// series is too short.
    let ofReturns
        (execution: Execution)
        (options: FilterOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<FilterFit, VineError> =
        RawTable.ofColumns names columns |> Result.bind (ofTable execution options (Some false))

    /// Filters the log returns of prices, and takes a mean that is within its noise for 0. It is otherwise like
    /// `ofReturns`, and also refuses a price that is not positive, or whose jump `Jumps` does not settle.
    let ofPrices
        (execution: Execution)
        (options: FilterOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<FilterFit, VineError> =
        RawTable.ofColumns names columns |> Result.bind (ofTable execution options (Some true))
