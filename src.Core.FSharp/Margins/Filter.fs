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

/// ARMA-GARCH filters, chosen for each series by an information criterion. Rows run from the oldest to the newest.
[<RequireQualifiedAccess>]
module Filter =
    /// ARMA(p, q) with p and q up to 1 and every kind of innovations, by BIC.
    let defaults: FilterOptions = { MaxOrder = 1; Innovations = Innovations.all; Criterion = Criterion.Bic }

    let private check (options: FilterOptions) : Result<unit, VineError> =
        seq {
            if options.MaxOrder < 0 || options.MaxOrder > 5 then
                $"the largest ARMA order must be from 0 to 5, not {options.MaxOrder}"

            if options.Innovations.IsEmpty then
                "the list of innovations is empty"

            if options.Criterion.IsMbicv then
                "mBICv is a criterion for vines; a filter takes AIC, BIC or the log-likelihood"
        }
        |> requireNone ErrorKind.InvalidOption

    let internal checkReturns (returns: CopulaData) : Result<unit, VineError> =
        result {
            do! CopulaData.checkComplete returns

            do!
                returns
                |> CopulaData.checkValues (fun r -> abs r > 1e100) (fun r -> $"is {show r}, too large for a return")

            do! CopulaData.checkVaried returns

            return!
                Seq.zip returns.Names returns.Columns
                |> Seq.filter (fun (_, column) -> Array.max column - Array.min column < 1e-100)
                |> Seq.map (fun (name, _) -> $"column '{name}' varies too little to have a variance; rescale it")
                |> requireNone ErrorKind.InvalidData
        }

    let private warningsAbout (rows: int) (series: SeriesFit[]) : string list = [
        if rows < 100 then
            $"{rows} returns are too few for a GARCH fit to be trusted"

        for fit in series do
            if not fit.Converged then
                let simpler = if fit.Filter.Alpha + fit.Filter.Beta = 0.0 then " with a constant variance" else ""
                $"the best filter of '{fit.Name}' did not converge, so it has a simpler one: {fit.Filter}{simpler}"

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
            do! check options
            do! checkReturns returns
            let least = 10 + 2 * options.MaxOrder

            do!
                require (returns.Rows >= least) ErrorKind.InvalidData (fun () ->
                    $"the data has {returns.Rows} returns, and these filters need at least {least}")

            let names = Array.ofList returns.Names

            // A return of ln 2 means a split only where returns are known to be log returns of prices.
            let series =
                Execution.map execution names.Length (fun column ->
                    GarchSelection.select execution options fromPrices names[column] returns.Columns[column])

            let data = CopulaData(returns.GivenNames, series |> Array.map (fun fit -> Ranks.ofColumn (fit.Residuals())))
            return FilterFit(series, data, fromPrices, warningsAbout returns.Rows series)
        }

    /// Filters columns of returns.
    let ofReturns
        (execution: Execution)
        (options: FilterOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<FilterFit, VineError> =
        CopulaData.ofColumns names columns |> Result.bind (fit execution options false)

    /// Filters the log returns of prices, and looks for unadjusted splits.
    let ofPrices
        (execution: Execution)
        (options: FilterOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<FilterFit, VineError> =
        result {
            let! prices = CopulaData.ofColumns names columns
            do! CopulaData.checkComplete prices
            let! returns = Ranks.logReturns prices
            return! fit execution options true returns
        }
