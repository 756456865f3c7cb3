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
        if scale > 0.0 then Double.ConvertToIntegerNative<int>((value - low) * scale) else 0

    /// Orders the values by fine, evenly wide buckets, in two passes of a radix sort, which leaves little for an insertion
    /// sort to do. A crowded bucket gets a full sort, so the worst case stays n log n. Gives the order, and puts the values
    /// at the start of `sorted`.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private sort (values: float[]) (sorted: float[]) : int[] =
        let n = values.Length
        let bits = min 12 (4 + Numerics.BitOperations.Log2(uint32 n) / 2)
        let digits = 1 <<< bits
        let struct (low, scale) = spreadOver (digits * digits - 1) values

        let keys, halfway, ends =
            ArrayPool<int>.Shared.Rent n, ArrayPool<int>.Shared.Rent n, Array.zeroCreate<int>(2 * digits)

        for row in 0 .. n - 1 do
            let key = bucketOf low scale values[row]
            let fine, coarse = key &&& (digits - 1), digits + (key >>> bits)
            keys[row] <- key
            ends[fine] <- ends[fine] + 1
            ends[coarse] <- ends[coarse] + 1

        let mutable total = 0

        for digit in 0 .. ends.Length - 1 do
            let count = ends[digit]
            ends[digit] <- total
            total <- total + count

        for row in 0 .. n - 1 do
            let fine = keys[row] &&& (digits - 1)
            halfway[ends[fine]] <- row
            ends[fine] <- ends[fine] + 1

        let order = GC.AllocateUninitializedArray<int> n

        for index in 0 .. n - 1 do
            let row = halfway[index]
            let coarse = digits + (keys[row] >>> bits)
            let place = ends[coarse] - n
            ends[coarse] <- place + n + 1
            sorted[place] <- values[row]
            order[place] <- row

        let mutable start = 0

        while start + 24 < n do
            let key = keys[order[start]]
            let mutable finish = start + 24

            while finish < n && keys[order[finish]] = key do
                finish <- finish + 1

            if finish > start + 24 then
                Array.Sort(sorted, order, start, finish - start)
                start <- finish
            else
                start <- start + 1

        for next in 1 .. n - 1 do
            let value, row = sorted[next], order[next]
            let mutable place = next

            while place > 0 && sorted[place - 1] > value do
                sorted[place] <- sorted[place - 1]
                order[place] <- order[place - 1]
                place <- place - 1

            sorted[place] <- value
            order[place] <- row

        ArrayPool<int>.Shared.Return keys
        ArrayPool<int>.Shared.Return halfway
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
        let mutable tiedPairs = 0L

        for place in 0 .. values.Length - 1 do
            if place = values.Length - 1 || sorted[place + 1] <> sorted[start] then
                if place > start then
                    ties.Add(struct (start, place + 1 - start))
                    tiedPairs <- tiedPairs + pairsAmong (place + 1 - start)
                    Array.Sort(order, start, place + 1 - start)

                start <- place + 1

        ArrayPool<float>.Shared.Return sorted
        let places = GC.AllocateUninitializedArray<int> order.Length

        for place in 0 .. order.Length - 1 do
            places[order[place]] <- place

        let lowest = if ties.Count = 0 then places else Array.copy places

        for struct (first, length) in ties do
            for place in first .. first + length - 1 do
                lowest[order[place]] <- first

        {
            Order = order
            Places = places
            Lowest = lowest
            Ties = ties.ToArray()
            TiedPairs = tiedPairs
        }

    /// The different values, from the smallest up.
    let distinct (values: float[]) (ranking: Ranking) : float[] =
        let found = ResizeArray<float> values.Length

        for row in ranking.Order do
            if found.Count = 0 || found[found.Count - 1] <> values[row] then
                found.Add values[row]

        found.ToArray()

    /// Ranks from 1, with the average for ties.
    let averageRanks (ranking: Ranking) : float[] =
        let ranks = ranking.Lowest |> Array.map (fun place -> float (place + 1))

        for struct (start, length) in ranking.Ties do
            for place in start .. start + length - 1 do
                ranks[ranking.Order[place]] <- float start + 0.5 * float (length + 1)

        ranks
