namespace VineFunctional.Core

open System
open System.Numerics
open System.Runtime.Intrinsics

/// Rank correlations.
[<RequireQualifiedAccess>]
module Concordance =
    /// Row k adds one to the first k of sixteen counters.
    let private increments: Vector512<int>[] =
        Array.init 16 (fun k -> Vector512.Create<int>(Array.init 16 (fun counter -> if counter < k then 1 else 0)))

    /// The pairs that are out of order in a permutation. Values seen so far are bits, under a tree of counters with
    /// sixteen branches a node, so each value costs a bit count and one vector addition a level, without a branch.
    let private inversions (permutation: int[]) : int64 =
        let n = permutation.Length
        let seen = Array.zeroCreate<uint64>(n / 64 + 1)
        let mutable total = 0L

        for value in permutation do
            let word = seen[value >>> 6]
            total <- total + int64 (BitOperations.PopCount(word >>> (value &&& 63)))
            seen[value >>> 6] <- word ||| (1UL <<< (value &&& 63))

        let mutable shift = 6

        while shift < 31 && (n - 1) >>> shift > 0 do
            let larger = Array.zeroCreate<int>(((n >>> shift) ||| 15) + 1)
            let steps = increments

            for value in permutation do
                let branch = value >>> shift
                total <- total + int64 larger[branch]
                let node = &larger[branch &&& ~~~15]
                (Vector512.LoadUnsafe &node + steps[branch &&& 15]).StoreUnsafe &node

            shift <- shift + 4

        total

    let private pairsAmong (count: int) : int64 = int64 count * int64 (count - 1) / 2L

    /// Kendall's tau-b in O(n log n), as by Knight (1966). A constant column gives 0.
    let internal tauOfRankings (x: Ranking) (y: Ranking) : float =
        let n = x.Order.Length
        let places = GC.AllocateUninitializedArray<int> n

        for place in 0 .. n - 1 do
            places[place] <- y.Lowest[x.Order[place]]

        let mutable tiedInBoth = 0L

        for struct (start, length) in x.Ties do
            Array.Sort(places, start, length)
            let mutable run = 0L

            for place in start + 1 .. start + length - 1 do
                run <- if places[place] = places[place - 1] then run + 1L else 0L
                tiedInBoth <- tiedInBoth + run

        // Ties in y take rising places, so that they are never out of order.
        if y.Ties.Length > 0 then
            let taken = Array.zeroCreate<int> n

            for place in 0 .. n - 1 do
                let lowest = places[place]
                places[place] <- lowest + taken[lowest]
                taken[lowest] <- taken[lowest] + 1

        let tied (ranking: Ranking) : int64 = ranking.Ties |> Array.sumBy (fun struct (_, length) -> pairsAmong length)
        let untiedX, untiedY = pairsAmong n - tied x, pairsAmong n - tied y
        let surplus = untiedX - tied y + tiedInBoth - 2L * inversions places

        if untiedX = 0L || untiedY = 0L then
            0.0
        else
            float surplus / sqrt (float untiedX * float untiedY)

    /// Spearman's rho. A constant column gives 0.
    let internal rhoOfRankings (x: Ranking) (y: Ranking) : float =
        let first, second = Ranking.averageRanks x, Ranking.averageRanks y
        let mean = 0.5 * float (first.Length + 1)
        let mutable xy = 0.0
        let mutable xx = 0.0
        let mutable yy = 0.0

        for row in 0 .. first.Length - 1 do
            let a, b = first[row] - mean, second[row] - mean
            xy <- xy + a * b
            xx <- xx + a * a
            yy <- yy + b * b

        if xx = 0.0 || yy = 0.0 then 0.0 else xy / sqrt (xx * yy)

    /// The two-sided p-value of the asymptotic test that tau is 0 (Genest and Favre 2007).
    let internal pValueOfTau (rows: int) (tau: float) : float =
        let n = float rows
        MathNet.Numerics.SpecialFunctions.Erfc(abs tau * sqrt (9.0 * n * (n - 1.0) / (4.0 * (2.0 * n + 5.0))))

    let private measure (statistic: Ranking -> Ranking -> float) (x: float[]) (y: float[]) : Result<float, VineError> =
        result {
            let! table = CopulaData.ofColumns [ "x"; "y" ] [ x; y ]
            do! CopulaData.checkComplete table
            do! CopulaData.checkVaried table
            return statistic (Ranking.create x) (Ranking.create y)
        }

    /// Kendall's tau-b of two columns on any scale.
    let kendallTau (x: float[]) (y: float[]) : Result<float, VineError> = measure tauOfRankings x y

    /// Spearman's rho of two columns on any scale, with average ranks for ties.
    let spearmanRho (x: float[]) (y: float[]) : Result<float, VineError> = measure rhoOfRankings x y

    /// The p-value of the test of independence that is based on Kendall's tau.
    let independencePValue (x: float[]) (y: float[]) : Result<float, VineError> =
        kendallTau x y |> Result.map (pValueOfTau x.Length)
