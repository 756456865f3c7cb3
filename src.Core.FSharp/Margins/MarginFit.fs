namespace VineFunctional.Core

open System

/// How a continuous variable's own distribution is estimated.
[<RequireQualifiedAccess>]
type MarginKind =
    /// The sample's own, so the copula is fitted to ranks. Simulated values stay within the sample's range.
    | Empirical
    /// A Gaussian kernel estimate, inside any bounds that are given.
    | Kernel
    /// The best by AIC of normal, logistic, t and, for positive data, gamma, lognormal, log-logistic and Weibull.
    | Parametric

/// Start from `Margins.defaults`.
type MarginOptions = {
    /// For the continuous variables.
    Kind: MarginKind
    /// Weights, and the discrete variables, whose margins are always the sample's own.
    Ranks: RankOptions
    /// Variables with the lower and upper end of their support, either of which may be infinite. A parametric margin
    /// takes only 0 to infinity.
    Bounds: (int * float * float) list
    /// Whether the columns are prices, oldest first, whose log returns are to be modelled.
    FromPrices: bool
}

/// A margin for each variable, and the data that they put on the copula scale.
[<Sealed>]
type MarginFit internal (margins: Margin[], data: CopulaData, fromPrices: bool) =
    /// The data on the copula scale, to fit a vine to.
    member _.Data: CopulaData = data

    /// Each variable's kind of margin, or its family, with the parameters of a parametric one by name.
    member _.Summaries: (string * (string * float) list) list = [ for margin in margins -> Margin.summary margin ]

    member internal _.Margins: Margin[] = margins
    member internal _.FromPrices: bool = fromPrices

    override _.ToString() : string =
        Display.lines [ $"margins of {data}"; yield! MarginText.table data.Names margins ]

[<RequireQualifiedAccess>]
module Margins =
    /// Empirical margins of continuous, unweighted values.
    let defaults: MarginOptions = {
        Kind = MarginKind.Empirical
        Ranks = Ranks.defaults
        Bounds = []
        FromPrices = false
    }

    let private checkBounds (options: MarginOptions) (table: CopulaData) : Result<unit, VineError> =
        requireNone ErrorKind.InvalidOption [
            for variable, lower, upper in options.Bounds do
                if variable < 0 || variable >= table.Dimension then
                    $"there is no variable {variable} to bound"
                elif
                    not (lower < upper)
                    || (options.Bounds |> List.filter (fun (other, _, _) -> other = variable)).Length > 1
                then
                    $"'{table.Names[variable]}' needs one lower bound, below one upper bound"
                elif options.Kind.IsEmpirical || List.contains variable options.Ranks.Discrete then
                    $"'{table.Names[variable]}' has the sample's own margin, which takes no bounds"
                elif options.Kind.IsParametric && (lower, upper) <> (0.0, infinity) then
                    $"a parametric margin can be bounded only from 0 to infinity; give '{table.Names[variable]}' a kernel margin"
        ]

    let private estimate
        (options: MarginOptions)
        (weights: float[])
        (name: string)
        (variable: int)
        (values: float[], order: int[])
        : Result<Margin, VineError> =
        let sample = [|
            for row in order do
                if weights[row] > 0.0 then
                    values[row], weights[row]
        |]

        let bounds =
            options.Bounds
            |> List.tryPick (fun (own, lower, upper) -> if own = variable then Some(lower, upper) else None)

        let lower, upper = defaultArg bounds (-infinity, infinity)

        result {
            do!
                requireNoneAt [
                    if not (sample.Length > 1 && fst sample[0] < fst (Array.last sample)) then
                        inColumn name "is constant in the rows that have a weight"
                ]

            do!
                CopulaData(Some [| name |], [| values |])
                |> CopulaData.checkValues (fun x -> x <= lower || x >= upper) (fun x ->
                    $"is {show x}, not strictly between its bounds {show lower} and {show upper}")

            match options.Kind with
            | _ when List.contains variable options.Ranks.Discrete -> return Margin.Discrete(Empirical.discrete sample)
            | MarginKind.Empirical -> return Margin.Empirical(Empirical.continuous sample)
            | MarginKind.Kernel -> return Margin.Kernel(Kernel.fit lower upper sample)
            | MarginKind.Parametric ->
                match Parametric.choose bounds.IsSome sample with
                | Some found -> return Margin.Parametric found
                | None ->
                    return!
                        refuse ErrorKind.InvalidData $"no parametric margin has a finite likelihood on column '{name}'"
        }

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

    let internal ofTable
        (execution: Execution)
        (options: MarginOptions)
        (given: CopulaData)
        : Result<MarginFit, VineError> =
        result {
            let! table, counts = modelled options.FromPrices options.Ranks.Weights given
            let ranks = { options.Ranks with Weights = counts }
            let! ranked, orders = Ranks.withOrders ranks table
            do! checkBounds options table
            let weights, shown = defaultArg ranked.GivenWeights (Array.create table.Rows 1.0), Array.ofList table.Names

            let! margins =
                traverse
                    id
                    (Execution.map execution table.Dimension (fun variable ->
                        estimate options weights shown[variable] variable (table.Columns[variable], orders[variable])))

            let! data =
                if options.Kind.IsEmpirical then
                    Ok ranked
                else
                    Margin.toCopula (Execution.silent execution) ranks.Weights margins table

            return MarginFit(margins, data, options.FromPrices)
        }

    /// Estimates each column's distribution. NaN marks a missing value.
    let fit
        (execution: Execution)
        (options: MarginOptions)
        (names: string seq)
        (columns: float[] seq)
        : Result<MarginFit, VineError> =
        CopulaData.ofColumns names columns |> Result.bind (ofTable execution options)
