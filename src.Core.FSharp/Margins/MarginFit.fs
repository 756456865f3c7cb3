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
type MarginFit internal (margins: Margin[], data: CopulaData, fromPrices: bool, warnings: string list) =
    /// The data on the copula scale, to fit a vine to.
    member _.Data: CopulaData = data

    /// Each variable's kind of margin, or its family, with the parameters of a parametric one by name.
    member _.Summaries: (string * (string * float) list) list = [ for margin in margins -> Margin.summary margin ]

    /// The margins that fit badly, in plain words.
    member _.Warnings: string list = warnings

    member internal _.Margins: Margin[] = margins
    member internal _.FromPrices: bool = fromPrices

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
            if weights[row] > 0.0 then
                // Adding 0 turns -0 into 0.
                values[row] + 0.0, weights[row]
    |]

    let private checkColumn
        (name: string)
        (request: MarginRequest)
        (values: float[])
        (sample: Sample)
        : Result<unit, VineError> =
        let lower, upper = MarginChoice.bounds request

        result {
            do!
                requireNoneAt [
                    if sample.Length = 0 then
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

            let! ranked, orders = Ranks.withOrders (fun variable -> requests[variable].MayBeConstant) ranks table
            do! requireNone ErrorKind.InvalidOption (Seq.concat (Seq.map2 MarginChoice.complaints names requests))
            let weights = defaultArg ranked.GivenWeights (Array.create table.Rows 1.0)

            let middles (variable: int) : float[] =
                Array.map2 (fun low high -> 0.5 * (low + high)) (ranked.LeftLimits variable) ranked.Columns[variable]

            let categories =
                Categories.orders weights (fun variable -> requests[variable].IsCategory) middles table.Columns

            /// The margin, its warnings, and the column on the copula scale.
            let estimate (variable: int) : Result<Margin * string list * (float[] * float[] option), VineError> =
                let name, request, values = names[variable], requests[variable], table.Columns[variable]
                let sample = sampleOf weights values orders[variable]

                result {
                    do! checkColumn name request values sample

                    let! margin, warnings =
                        match categories.TryFind variable with
                        | Some order -> Ok(category request order sample, [])
                        | None -> MarginChoice.estimate name request sample

                    if
                        request.Own.IsNone
                        && not request.IsCategory
                        && (request.Kind.IsEmpirical || request.Kind.IsDiscrete)
                    then
                        return margin, warnings, (ranked.Columns[variable], ranked.GivenLimits[variable])
                    else
                        // A row without weight need not lie where the others do.
                        let admits = MarginValues.admits margin

                        let kept =
                            Array.map2 (fun weight x -> if weight > 0.0 || admits x then x else nan) weights values

                        do!
                            CopulaData(Some [| name |], [| kept |])
                            |> CopulaData.checkValues (fun x -> not (Double.IsNaN x || admits x)) (fun x ->
                                $"is {show x}, which its {Margin.describe margin} margin cannot give")

                        return margin, warnings, MarginValues.cells margin kept
                }

            let! found = traverse id (Execution.map execution table.Dimension estimate)
            let margins, warnings, cells = Array.unzip3 found
            let data = CopulaData(table.GivenNames, Array.map fst cells, Array.map snd cells, ranked.GivenWeights)
            return MarginFit(margins, data, fromPrices, List.concat warnings)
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
