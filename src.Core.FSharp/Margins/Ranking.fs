namespace VineFunctional.Core

open System

/// A column's order, sorted once and shared by every rank statistic that reads it.
[<NoEquality; NoComparison>]
type internal Ranking = {
    /// Rows from the smallest value to the largest.
    Order: int[]
    /// For each row, the first place in `Order` of its value.
    Lowest: int[]
    /// The start and length in `Order` of each run of equal values longer than one.
    Ties: struct (int * int)[]
}

[<RequireQualifiedAccess>]
module internal Ranking =
    /// The values must not be NaN.
    let create (values: float[]) : Ranking =
        let sorted = Array.copy values
        let order = Array.init values.Length id
        Array.Sort(sorted, order)
        let lowest = Array.zeroCreate values.Length
        let ties = ResizeArray<struct (int * int)>()
        let mutable start = 0

        for place in 0 .. values.Length - 1 do
            lowest[order[place]] <- start

            if place = values.Length - 1 || sorted[place + 1] <> sorted[start] then
                if place > start then
                    ties.Add(struct (start, place + 1 - start))

                start <- place + 1

        { Order = order; Lowest = lowest; Ties = ties.ToArray() }

    /// Ranks from 1, with the average for ties.
    let averageRanks (ranking: Ranking) : float[] =
        let ranks = ranking.Lowest |> Array.map (fun place -> float (place + 1))

        for struct (start, length) in ranking.Ties do
            for place in start .. start + length - 1 do
                ranks[ranking.Order[place]] <- float start + 0.5 * float (length + 1)

        ranks
