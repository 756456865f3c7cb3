namespace VineFunctional.Core

open System

/// From raw observations to the copula scale. NaN marks a missing value, and stays missing.
[<RequireQualifiedAccess>]
module Ranks =
    let private pseudoObservations (values: float[]) : float[] =
        let present = Array.init values.Length id |> Array.filter (fun row -> not (Double.IsNaN values[row]))
        let ranks = present |> Array.map (Array.get values) |> Ranking.create |> Ranking.averageRanks
        let scaled = Array.create values.Length nan
        present |> Array.iteri (fun index row -> scaled[row] <- ranks[index] / float (present.Length + 1))
        scaled

    let private ofTable (table: CopulaData) : Result<CopulaData, VineError> =
        result {
            do! table |> CopulaData.checkValues Double.IsInfinity (fun _ -> "is infinite")
            do! CopulaData.checkVaried table
            return CopulaData(table.GivenNames, Array.map pseudoObservations table.Columns)
        }

    /// Each column as rank / (n + 1), with average ranks for ties, where n counts its values that are not missing.
    let ofValues (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        CopulaData.ofColumns names columns |> Result.bind ofTable

    /// The ranks of the log returns of prices, oldest row first. There is one row fewer than there are prices.
    let ofPrices (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        let logReturns (prices: float[]) : float[] =
            Array.init (prices.Length - 1) (fun row -> log (prices[row + 1] / prices[row]))

        result {
            let! prices = CopulaData.ofColumns names columns

            do!
                prices
                |> CopulaData.checkValues (fun price -> price <= 0.0 || Double.IsInfinity price) (fun price ->
                    $"is {show price}, but a price must be positive and finite")

            do!
                require (prices.Rows >= 3) ErrorKind.InvalidData (fun () ->
                    $"the data has {prices.Rows} rows of prices, and two returns need three")

            return! ofTable (CopulaData(prices.GivenNames, Array.map logReturns prices.Columns))
        }
