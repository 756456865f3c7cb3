namespace VineFunctional.Core

open System

/// Start from `Ranks.defaults`.
type RankOptions = {
    /// The variables whose ties are real, counted from 0.
    Discrete: int list
    /// A weight for each row. Whole numbers count as repeated rows; other weights are relative.
    Weights: float list option
}

/// From raw observations to the copula scale. NaN marks a missing value, and stays missing.
[<RequireQualifiedAccess>]
module Ranks =
    /// A column's values, its left limits if it is discrete, and the rows that it has from the smallest value up.
    let private pseudoObservations
        (weights: float[])
        (isDiscrete: bool)
        (values: float[])
        : float[] * float[] option * int[] =
        let present = Array.init values.Length id |> Array.filter (fun row -> not (Double.IsNaN values[row]))
        let counts = Array.map (Array.get weights) present
        let ranking = Ranking.create (Array.map (Array.get values) present)
        let below, equal = WeightedRanks.belowAndEqual counts ranking
        let order = Array.map (Array.get present) ranking.Order
        let total = Array.sum counts

        let column (at: float -> float -> float) : float[] =
            let scaled = Array.create values.Length nan
            present |> Array.iteri (fun index row -> scaled[row] <- at below[index] equal[index])
            scaled

        if isDiscrete then
            column (fun below equal -> min 1.0 ((below + equal) / total)),
            Some(column (fun below _ -> min 1.0 (below / total))),
            order
        else
            column (fun below equal -> (below + 0.5 * (equal + 1.0)) / (total + 1.0)), None, order

    /// The ranks of levels that are on the copula scale already. A discrete value stays an interval, and a point beside
    /// it a point.
    let internal ofCells (weights: float[]) (levels: float[], limits: float[] option) : float[] * float[] option =
        match limits, pseudoObservations weights limits.IsSome levels with
        | Some before, (highs, Some lows, _) ->
            let side (own: float[]) : float[] =
                own
                |> Array.mapi (fun row u -> if before[row] < levels[row] then u else 0.5 * (lows[row] + highs[row]))

            side highs, Some(side lows)
        | _, (ranks, _, _) -> ranks, None

    /// The same for each variable of a table.
    let internal ofLevels (data: CopulaData) : CopulaData =
        let weights = defaultArg data.GivenWeights (Array.create data.Rows 1.0)
        let columns, limits = Array.zip data.Columns data.GivenLimits |> Array.map (ofCells weights) |> Array.unzip
        data.With(columns, limits, data.GivenWeights)

    /// Whether a variable's levels are its own ranks, to the digits that a file may have kept.
    let internal isOwn (data: CopulaData) (variable: int) : bool =
        let weights = defaultArg data.GivenWeights (Array.create data.Rows 1.0)

        fst (ofCells weights (data.Columns[variable], data.GivenLimits[variable]))
        |> Array.forall2
            (fun (u: float) rank -> not (abs (u - rank) >= 0.2 / float (data.Rows + 1)))
            data.Columns[variable]

    let internal areOwn (data: CopulaData) : bool = Seq.forall (isOwn data) (seq { 0 .. data.Dimension - 1 })

    /// `pseudoObservations` for the commonest column, which is continuous, complete and unweighted.
    let private plainRanks (values: float[]) : float[] * float[] option * int[] =
        let ranking = Ranking.create values
        let ranks = Ranking.averageRanks ranking

        for row in 0 .. ranks.Length - 1 do
            ranks[row] <- ranks[row] / float (ranks.Length + 1)

        ranks, None, ranking.Order

    let internal checkDiscrete (options: RankOptions) (table: CopulaData) : Result<unit, VineError> =
        options.Discrete
        |> Seq.filter (fun variable -> variable < 0 || variable >= table.Dimension)
        |> Seq.map (fun variable ->
            $"variable {variable} is declared discrete, but the variables run from 0 to {table.Dimension - 1}")
        |> requireNone ErrorKind.InvalidOption

    /// The rows' weights, if they have any, and the way to a variable's ranks, its left limits, and its rows from its
    /// smallest value up, so that a margin need not sort them again.
    let internal byVariable
        (mayBeConstant: int -> bool)
        (options: RankOptions)
        (table: CopulaData)
        : Result<float[] option * (int -> float[] * float[] option * int[]), VineError> =
        result {
            do! table |> CopulaData.checkValues Double.IsInfinity (fun _ -> "is infinite")
            do! CopulaData.checkVariedBut mayBeConstant table
            do! checkDiscrete options table

            let! weights =
                match options.Weights with
                | Some given -> CopulaData.counted table.Rows given
                | None -> Ok(Array.create table.Rows 1.0)

            let ranked (variable: int) : float[] * float[] option * int[] =
                let values = table.Columns[variable]

                match List.contains variable options.Discrete with
                | false when options.Weights.IsNone && not (Strip.hasNaN values) -> plainRanks values
                | isDiscrete -> pseudoObservations weights isDiscrete values

            return options.Weights |> Option.map (fun _ -> weights), ranked
        }

    let internal ofTable (options: RankOptions) (table: CopulaData) : Result<CopulaData, VineError> =
        byVariable (fun _ -> false) options table
        |> Result.map (fun (weights, ranked) ->
            let columns, limits, _ = Array.init table.Dimension ranked |> Array.unzip3
            CopulaData(table.GivenNames, columns, limits, weights))

    /// Continuous variables, and rows that count once.
    let defaults: RankOptions = { Discrete = []; Weights = None }

    /// Like `ofValues`, with weights and discrete variables. A discrete variable becomes the share of values up to and
    /// including each, with the share below it as its left limit.
    let ofValuesWith (options: RankOptions) (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        CopulaData.ofColumns names columns |> Result.bind (ofTable options)

    /// Each column as rank / (n + 1), with average ranks for ties, where n counts its values that are not missing.
    /// `names` has one name for each column, or none. Columns that differ in length, are constant or have an infinite
    /// value are refused.
    let ofValues (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        ofValuesWith defaults names columns

    /// A column of continuous values that count once each.
    let internal ofColumn (values: float[]) : float[] =
        let ranks, _, _ = pseudoObservations (Array.create values.Length 1.0) false values
        ranks

    let internal checkPrices (prices: CopulaData) : Result<unit, VineError> =
        prices
        |> CopulaData.checkValues (fun price -> price <= 0.0 || Double.IsInfinity price) (fun price ->
            $"is {show price}, but a price must be positive and finite")

    /// The log returns of prices that run from the oldest.
    let internal returnsOf (prices: CopulaData) : Result<CopulaData, VineError> =
        let ofColumn (column: float[]) : float[] =
            Array.init (column.Length - 1) (fun row -> log (column[row + 1] / column[row]))

        result {
            do! CopulaData.checkUncensored prices
            do! checkPrices prices

            do!
                require (prices.Rows >= 2) ErrorKind.InvalidData (fun () ->
                    "the data has one row of prices, and a return needs two")

            return CopulaData(prices.GivenNames, Array.map ofColumn prices.Columns)
        }

    /// At least two of them.
    let internal logReturns (prices: CopulaData) : Result<CopulaData, VineError> =
        require (prices.Rows >= 3) ErrorKind.InvalidData (fun () ->
            $"the data has {prices.Rows} rows of prices, and two returns need three")
        |> Result.bind (fun () -> returnsOf prices)

    /// The ranks of the log returns of prices, oldest row first. There is one row fewer than there are prices. A price
    /// that is not positive and finite is refused.
    let ofPrices (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        CopulaData.ofColumns names columns |> Result.bind logReturns |> Result.bind (ofTable defaults)
