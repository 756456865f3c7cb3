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
    }

    let private warningsAbout (counts: int[]) (irregularities: string option[]) (series: SeriesFit[]) : string list = [
        if Array.max counts < 100 then
            $"{Array.max counts} returns are too few for a GARCH fit to be trusted"

        for fit, count, irregularity in Array.zip3 series counts irregularities do
            if count < 100 && Array.max counts >= 100 then
                $"'{fit.Name}' has {count} returns, too few for a GARCH fit to be trusted"

            for cause in Option.toList irregularity do
                $"no t distribution describes '{fit.Name}': {cause}; so its forecasts take its residuals' own distribution"

        for fit in series do
            if not fit.Converged then
                let simpler = if fit.Filter.Alpha + fit.Filter.Beta = 0.0 then " with a constant variance" else ""
                $"the best filter of '{fit.Name}' did not converge, so it has a simpler one: {fit.Filter.Kind}{simpler}"

        match series |> Array.filter (fun fit -> not fit.Splits.IsEmpty) with
        | [||] -> ()
        | split ->
            let listed = split |> Seq.truncate 5 |> Seq.map (fun fit -> $"'{fit.Name}' (return {fit.Splits.Head + 1})")
            let more = if split.Length > 5 then $" and {split.Length - 5} more series" else ""

            "jumps look like unadjusted splits or bad ticks in "
            + String.Join(", ", listed)
            + more
            + "; use adjusted prices"
    ]

    /// Prices that are taken for returns give a filter that converges, and means nothing.
    let internal scaleWarnings (fromPrices: bool) (table: CopulaData) : string list = [
        if not (fromPrices || table.Columns |> Array.exists (Array.exists (fun value -> value <= 0.0))) then
            "every value is positive, but they are filtered as returns; for prices, give --scale prices"
    ]

    let internal ofTable
        (execution: Execution)
        (options: FilterOptions)
        (fromPrices: bool)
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

            Tasks.start execution (FilterTasks.kind options.Gjr).Name (fun out ->
                (FilterTasks.options options.Gjr).Write out options
                out.Write fromPrices
                (Wire.array Wire.floats).Write out returns.Columns)

            let chosen = Tasks.run execution (FilterTasks.kind options.Gjr) options present
            // Few residuals have no tails of their own.
            let irregularities =
                (present, chosen)
                ||> Array.map2 (fun own choice ->
                    if own.Length < 100 then None else GarchSelection.irregularity own choice)

            let series =
                Execution.map (Execution.silent execution) names.Length (fun own ->
                    match irregularities[own] with
                    | Some _ -> GarchSelection.chooseByNormal (Execution.serial execution) options present[own]
                    | None -> chosen[own]
                    |> GarchSelection.describe irregularities[own].IsSome names[own] days[own])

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
                    scaleWarnings fromPrices table
                    @ warningsAbout (Array.map Array.length present) irregularities series
                )
        }

    /// Filters columns of returns. Rows run from the oldest, and `names` has one name for each column, or none. The
    /// result has each column's filter and the ranks of the residuals. It is refused if an option is out of range or a
    /// series is too short.
    let ofReturns
        (execution: Execution)
        (options: FilterOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<FilterFit, VineError> =
        CopulaData.ofColumns names columns |> Result.bind (ofTable execution options false)

    /// Filters the log returns of prices, and looks for unadjusted splits. It is otherwise like `ofReturns`, and also
    /// refuses a price that is not positive.
    let ofPrices
        (execution: Execution)
        (options: FilterOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<FilterFit, VineError> =
        CopulaData.ofColumns names columns |> Result.bind (ofTable execution options true)
