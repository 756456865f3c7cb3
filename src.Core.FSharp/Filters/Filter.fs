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
[<RequireQualifiedAccess>]
module Filter =
    /// ARMA(p, q) with p and q up to 1 and every kind of innovations, by BIC.
    let defaults: FilterOptions = { MaxOrder = 1; Innovations = Innovations.all; Criterion = Criterion.Bic }

    let private warningsAbout (rows: int) (series: SeriesFit[]) : string list = [
        if rows < 100 then
            $"{rows} returns are too few for a GARCH fit to be trusted"

        for fit in series do
            if not fit.Converged then
                let simpler = if fit.Filter.Alpha + fit.Filter.Beta = 0.0 then " with a constant variance" else ""
                $"the best filter of '{fit.Name}' did not converge, so it has a simpler one: {fit.Filter.Kind}{simpler}"

        match series |> Array.filter (fun fit -> not fit.Splits.IsEmpty) with
        | [||] -> ()
        | split ->
            let listed = split |> Seq.truncate 5 |> Seq.map (fun fit -> $"'{fit.Name}' (return {fit.Splits.Head + 1})")
            let more = if split.Length > 5 then $" and {split.Length - 5} more series" else ""
            "jumps look like unadjusted splits in " + String.Join(", ", listed) + more + "; use adjusted prices"
    ]

    let private fit
        (execution: Execution)
        (options: FilterOptions)
        (fromPrices: bool)
        (returns: CopulaData)
        : Result<FilterFit, VineError> =
        result {
            do! GarchSelection.checkOptions options
            do! Garch.checkReturns returns
            let least = 10 + 2 * options.MaxOrder

            do!
                require (returns.Rows >= least) ErrorKind.InvalidData (fun () ->
                    $"the data has {returns.Rows} returns, and these filters need at least {least}")

            Tasks.start execution "filter" (fun out ->
                FilterTasks.options.Write out options
                out.Write fromPrices
                VineWire.data.Write out returns)

            let series =
                Tasks.run execution FilterTasks.kind options returns.Columns
                |> Array.map3 (GarchSelection.describe fromPrices) (Array.ofList returns.Names) returns.Columns

            let data = CopulaData(returns.GivenNames, series |> Array.map (fun fit -> Ranks.ofColumn (fit.Residuals())))
            return FilterFit(series, data, fromPrices, warningsAbout returns.Rows series)
        }

    let internal ofTable
        (execution: Execution)
        (options: FilterOptions)
        (fromPrices: bool)
        (table: CopulaData)
        : Result<FilterFit, VineError> =
        (if fromPrices then
             CopulaData.checkComplete table |> Result.bind (fun () -> Ranks.logReturns table)
         else
             Ok table)
        |> Result.bind (fit execution options fromPrices)

    /// Filters columns of returns.
    let ofReturns
        (execution: Execution)
        (options: FilterOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<FilterFit, VineError> =
        CopulaData.ofColumns names columns |> Result.bind (ofTable execution options false)

    /// Filters the log returns of prices, and looks for unadjusted splits.
    let ofPrices
        (execution: Execution)
        (options: FilterOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<FilterFit, VineError> =
        CopulaData.ofColumns names columns |> Result.bind (ofTable execution options true)
