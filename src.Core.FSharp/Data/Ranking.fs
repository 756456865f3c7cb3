namespace VineFunctional.Core

open System
open System.Buffers
open System.Runtime
open System.Runtime.CompilerServices

/// A column's order, sorted once and shared by every rank statistic that reads it.
[<NoEquality; NoComparison>]
type internal Ranking = {
    /// Rows from the smallest value to the largest, and equal values in the order of their rows.
    Order: int[]
    /// Each row's place in `Order`.
    Places: int[]
    /// For each row, the first place in `Order` of its value.
    Lowest: int[]
    /// The start and length in `Order` of each run of equal values longer than one.
    Ties: struct (int * int)[]
    /// How many pairs of rows are equal.
    TiedPairs: int64
}

[<RequireQualifiedAccess>]
module internal Ranking =
    let pairsAmong (count: int) : int64 = int64 count * int64 (count - 1) / 2L

    /// The least value, and the factor that spreads the values' range over so many buckets; 0 if it cannot.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private spreadOver (buckets: int) (values: float[]) : struct (float * float) =
        let mutable low = infinity
        let mutable high = -infinity

        for value in values do
            low <- Double.MinNative(low, value)
            high <- Double.MaxNative(high, value)

        let scale = float buckets / (high - low)
        struct (low, (if scale > 0.0 && scale < infinity then scale else 0.0))

    let inline private bucketOf (low: float) (scale: float) (value: float) : int =
        if scale > 0.0 then int ((value - low) * scale) else 0

    /// Deals the values into evenly wide buckets, which leaves little for an insertion sort to do. A crowded bucket
    /// gets a full sort, so the worst case stays n log n. Gives the order, and puts the values at the start of `sorted`.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private sort (values: float[]) (sorted: float[]) : int[] =
        let n = values.Length
        let struct (low, scale) = spreadOver (2 * n) values
        let last = 2 * n + 2
        let buckets, ends = ArrayPool<int>.Shared.Rent n, ArrayPool<int>.Shared.Rent(last + 1)
        Array.Clear(ends, 0, last + 1)

        for row in 0 .. n - 1 do
            buckets[row] <- bucketOf low scale values[row]
            ends[buckets[row] + 1] <- ends[buckets[row] + 1] + 1

        for bucket in 1..last do
            ends[bucket] <- ends[bucket] + ends[bucket - 1]

        let order = GC.AllocateUninitializedArray<int> n

        for row in 0 .. n - 1 do
            let place = ends[buckets[row]]
            ends[buckets[row]] <- place + 1
            sorted[place] <- values[row]
            order[place] <- row

        for bucket in 0..last do
            let start = if bucket = 0 then 0 else ends[bucket - 1]

            if ends[bucket] - start > 24 then
                Array.Sort(sorted, order, start, ends[bucket] - start)

        for next in 1 .. n - 1 do
            let value, row = sorted[next], order[next]
            let mutable place = next

            while place > 0 && sorted[place - 1] > value do
                sorted[place] <- sorted[place - 1]
                order[place] <- order[place - 1]
                place <- place - 1

            sorted[place] <- value
            order[place] <- row

        ArrayPool<int>.Shared.Return buckets
        ArrayPool<int>.Shared.Return ends
        order

    /// The same for a column too long for the cache, which is first dealt into parts that fit.
    let private sortInParts (values: float[]) (sorted: float[]) : int[] =
        let parts = values.Length / 4096
        let struct (low, scale) = spreadOver parts values
        let sizes = Array.zeroCreate<int>(parts + 1)

        for value in values do
            sizes[bucketOf low scale value] <- sizes[bucketOf low scale value] + 1

        let ends, order = Array.scan (+) 0 sizes, GC.AllocateUninitializedArray<int> values.Length

        for row in 0 .. values.Length - 1 do
            let part = bucketOf low scale values[row]
            sorted[ends[part]] <- values[row]
            order[ends[part]] <- row
            ends[part] <- ends[part] + 1

        for part, size in Array.indexed sizes do
            let start, own = ends[part] - size, GC.AllocateUninitializedArray<float> size
            let rows = sort (Array.sub sorted start size) own |> Array.map (fun place -> order[start + place])
            own.CopyTo(sorted, start)
            rows.CopyTo(order, start)

        order

    /// The values must not be NaN.
    let create (values: float[]) : Ranking =
        // A fit ranks two columns for every edge, and each collection of garbage stops all its threads.
        let sorted = ArrayPool<float>.Shared.Rent values.Length
        let order = if values.Length > 32_768 then sortInParts values sorted else sort values sorted
        let ties = ResizeArray<struct (int * int)>()
        let mutable start = 0

        for place in 0 .. values.Length - 1 do
            if place = values.Length - 1 || sorted[place + 1] <> sorted[start] then
                if place > start then
                    ties.Add(struct (start, place + 1 - start))
                    Array.Sort(order, start, place + 1 - start)

                start <- place + 1

        ArrayPool<float>.Shared.Return sorted
        let places = GC.AllocateUninitializedArray<int> order.Length
        order |> Array.iteri (fun place row -> places[row] <- place)
        let lowest = if ties.Count = 0 then places else Array.copy places

        for struct (first, length) in ties do
            for place in first .. first + length - 1 do
                lowest[order[place]] <- first

        {
            Order = order
            Places = places
            Lowest = lowest
            Ties = ties.ToArray()
            TiedPairs = ties |> Seq.sumBy (fun struct (_, length) -> pairsAmong length)
        }

    /// Ranks from 1, with the average for ties.
    let averageRanks (ranking: Ranking) : float[] =
        let ranks = ranking.Lowest |> Array.map (fun place -> float (place + 1))

        for struct (start, length) in ranking.Ties do
            for place in start .. start + length - 1 do
                ranks[ranking.Order[place]] <- float start + 0.5 * float (length + 1)

        ranks
