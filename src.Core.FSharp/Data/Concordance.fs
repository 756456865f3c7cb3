namespace VineFunctional.Core

open System.Buffers

/// Rank correlations.
[<RequireQualifiedAccess>]
module Concordance =
    /// The inversions among the rows that are tied in x.
    let private amongTies (x: Ranking) (y: Ranking) : int64 =
        let mutable total = 0L

        for struct (start, length) in x.Ties do
            total <- total + DiscordantPairs.count x.Order start length y.Places

        total

    let private tiedInBoth (x: Ranking) (y: Ranking) : int64 =
        let counts = ArrayPool<int>.Shared.Rent x.Order.Length
        let mutable total = 0L

        for struct (start, length) in x.Ties do
            for place in start .. start + length - 1 do
                counts[y.Lowest[x.Order[place]]] <- 0

            for place in start .. start + length - 1 do
                let value = y.Lowest[x.Order[place]]
                total <- total + int64 counts[value]
                counts[value] <- counts[value] + 1

        ArrayPool<int>.Shared.Return counts
        total

    /// Kendall's tau-b in O(n log n). Both orders break ties by row, so a pair tied in both is no inversion, and those
    /// tied in one are taken out again. A constant column gives 0.
    let internal tauOfRankings (x: Ranking) (y: Ranking) : float =
        let n = x.Order.Length
        let discordant = DiscordantPairs.count x.Order 0 n y.Places - amongTies x y - amongTies y x
        let both = if x.TiedPairs = 0L || y.TiedPairs = 0L then 0L else tiedInBoth x y
        let untiedX, untiedY = Ranking.pairsAmong n - x.TiedPairs, Ranking.pairsAmong n - y.TiedPairs
        let surplus = untiedX - y.TiedPairs + both - 2L * discordant

        if untiedX = 0L || untiedY = 0L then
            0.0
        else
            float surplus / sqrt (float untiedX * float untiedY)

    /// Pearson's correlation of `count` values of x from `shift` on with the first of y. A constant gives 0.
    let internal linear (x: float[]) (shift: int) (y: float[]) (count: int) : float =
        let mutable sumX = 0.0
        let mutable sumY = 0.0

        for row in 0 .. count - 1 do
            sumX <- sumX + (x[shift + row] - x[shift])
            sumY <- sumY + (y[row] - y[0])

        let meanX, meanY = sumX / float count, sumY / float count
        let mutable xy = 0.0
        let mutable xx = 0.0
        let mutable yy = 0.0

        for row in 0 .. count - 1 do
            let a, b = x[shift + row] - x[shift] - meanX, y[row] - y[0] - meanY
            xy <- xy + a * b
            xx <- xx + a * a
            yy <- yy + b * b

        if xx = 0.0 || yy = 0.0 then 0.0 else xy / sqrt (xx * yy)

    /// Spearman's rho. A constant column gives 0.
    let internal rhoOfRankings (x: Ranking) (y: Ranking) : float =
        linear (Ranking.averageRanks x) 0 (Ranking.averageRanks y) x.Order.Length

    /// Of two columns without gaps.
    let internal tauOfColumns (x: LogitColumn) (y: LogitColumn) : float =
        (x.Weights |> Option.map WeightedRanks.tau |> Option.defaultValue tauOfRankings) x.Ranking y.Ranking

    /// The same, but for long columns only to `EvenBins.error` and with the right sign, without sorting them.
    let internal nearTau (x: LogitColumn) (y: LogitColumn) : float =
        match Option.map2 EvenBins.tau x.Bins y.Bins with
        | Some tau when abs tau < EvenBins.LargestTau && abs tau > EvenBins.error x.Rows 0.0 -> tau
        | _ -> tauOfColumns x y

    let internal rhoOfColumns (x: LogitColumn) (y: LogitColumn) : float =
        (x.Weights |> Option.map WeightedRanks.rho |> Option.defaultValue rhoOfRankings) x.Ranking y.Ranking

    /// The two-sided p-value of the asymptotic test that tau is 0 (Genest and Favre 2007).
    let internal pValueOfTau (n: float) (tau: float) : float =
        MathNet.Numerics.SpecialFunctions.Erfc(abs tau * sqrt (9.0 * n * (n - 1.0) / (4.0 * (2.0 * n + 5.0))))

    let private measure (statistic: Ranking -> Ranking -> float) (x: float[]) (y: float[]) : Result<float, VineError> =
        result {
            let! table = CopulaData.ofColumns [ "x"; "y" ] [ x; y ]
            do! CopulaData.checkComplete table
            do! CopulaData.checkVaried table
            return statistic (Ranking.create x) (Ranking.create y)
        }

    /// Kendall's tau-b of two columns on any scale. Columns that differ in length, are constant or have gaps are
    /// refused.
    let kendallTau (x: float[]) (y: float[]) : Result<float, VineError> = measure tauOfRankings x y

    /// Spearman's rho of two columns on any scale, with average ranks for ties. It refuses what `kendallTau` does.
    let spearmanRho (x: float[]) (y: float[]) : Result<float, VineError> = measure rhoOfRankings x y

    /// The p-value of the test of independence that is based on Kendall's tau. It is two-sided, and refuses what
    /// `kendallTau` does.
    let independencePValue (x: float[]) (y: float[]) : Result<float, VineError> =
        kendallTau x y |> Result.map (pValueOfTau (float x.Length))
