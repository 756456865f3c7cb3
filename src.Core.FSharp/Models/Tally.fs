namespace VineFunctional.Core

open System

/// Weighted losses in bins: one for each of some rising edges, so that a value with a probability of its own stays
/// exact, and one for each stretch between them. Its size does not grow with the draws.
[<Sealed>]
type internal Tally(edges: float[], partCount: int) =
    let table (count: int) : float[][] = Array.init count (fun _ -> Array.zeroCreate (2 * edges.Length + 1))

    // By replicate and bin, and by part and bin.
    let weights, sums, parts = table Importance.Replicates, table Importance.Replicates, table partCount
    let mutable undefined = 0.0
    let mutable remote = 0.0
    let mutable positive = 0.0
    let mutable isSigned = false

    let pooled (own: float[][]) : float[] = Array.reduce (Array.map2 (+)) own

    /// For each bin, the share of it that belongs to the largest losses with this probability.
    let above (chance: float) : float[] =
        let masses = pooled weights
        let wanted, higher = chance * Array.sum masses, Array.scanBack (+) masses 0.0

        masses
        |> Array.mapi (fun bin mass ->
            if wanted <= higher[bin + 1] then 0.0 else min 1.0 ((wanted - higher[bin + 1]) / mass))

    /// The loss with this probability above it, and how far the straight line through its bin may be off.
    let quantile (chance: float) : float * float =
        let shares, masses = above chance, pooled weights
        let bin = Array.findIndex (fun own -> shares[own] > 0.0 && masses[own] > 0.0) [| 0 .. masses.Length - 1 |]
        let mean = (pooled sums)[bin] / masses[bin]
        let low = if bin = 0 then 2.0 * mean - edges[0] else edges[(bin - 1) / 2]
        let high = if bin = masses.Length - 1 then 2.0 * mean - low else edges[bin / 2]
        high - shares[bin] * (high - low), (high - low) * min 1.0 (masses[bin] / Array.sum masses / chance)

    /// The weighted mean of `onLoss` times the loss plus `constant`, both by bin.
    let meanOf (onLoss: float[]) (constant: float[]) : Approximation =
        let terms =
            Array.map2 (fun sum weight -> Correlation.dot onLoss sum + Correlation.dot constant weight) sums weights

        let totals = Array.map Array.sum weights
        let mean = Array.sum terms / Array.sum totals
        let residuals = Array.map2 (fun term total -> term - mean * total) terms totals
        Approximation.Of(mean, Importance.ErrorOf residuals / Array.sum totals)

    member _.Add (replicate: int) (draws: Weighted) : unit =
        let bins = Array.zeroCreate draws.Values.Length

        for row in 0 .. bins.Length - 1 do
            let loss, weight = draws.Values[row], draws.Weights[row]
            let found = Array.BinarySearch(edges, loss)

            bins[row] <-
                if Double.IsNaN loss then -1
                elif found >= 0 then 2 * found + 1
                else 2 * ~~~found

            if bins[row] < 0 then
                undefined <- undefined + weight
            else
                weights[replicate][bins[row]] <- weights[replicate][bins[row]] + weight
                sums[replicate][bins[row]] <- sums[replicate][bins[row]] + weight * loss
                positive <- positive + weight * max 0.0 loss
                remote <- remote + (if weight < 1e-65 then weight * max 0.0 loss else 0.0)
                isSigned <- isSigned || loss < 0.0

        for target, losses in Array.zip parts draws.Parts do
            for row in 0 .. bins.Length - 1 do
                if bins[row] >= 0 then
                    target[bins[row]] <- target[bins[row]] + draws.Weights[row] * losses[row]

    /// The probability that the loss has no value.
    member _.Undefined: float = undefined / (undefined + Array.sum (pooled weights))

    /// Whether much of the mean comes from draws so unlikely that it cannot have a limit.
    member _.Diverges: bool = remote > 0.3 * positive

    /// Whether some loss is negative.
    member _.IsSigned: bool = isSigned

    member _.Mean: Approximation = meanOf (Array.create weights[0].Length 1.0) (Array.zeroCreate weights[0].Length)

    /// The value at risk and the expected shortfall.
    member _.Measures(level: float) : Approximation * Approximation =
        let chance = 1.0 - level
        let (value, slack), shares = quantile chance, above chance
        let reach = min (2.0 * (meanOf (Array.zeroCreate shares.Length) shares).Error) (0.5 * min level chance)
        let spread = (fst (quantile (chance - reach)) - fst (quantile (chance + reach))) / 4.0
        let excess = meanOf shares (shares |> Array.map ((*) -value))

        Approximation.Of(value + 0.0, Double.Hypot(spread, slack)),
        Approximation.Of(value + excess.Value / chance, excess.Error / chance)

    /// Each part's mean at the value at risk, by a straight line through the losses around it, and beyond it.
    member _.Contributions(level: float) : (float * float)[] =
        let chance, masses = 1.0 - level, pooled weights
        let reach = 0.4 * min level chance
        let near = Array.map2 (-) (above (chance + reach)) (above (chance - reach))
        let total = Correlation.dot near masses
        let centre = Correlation.dot near (pooled sums) / total

        let offsets =
            (near, masses, pooled sums)
            |||> Array.map3 (fun share mass sum -> if share * mass > 0.0 then sum / mass - centre else 0.0)

        let squares = Correlation.dot near (Array.map2 (fun mass offset -> mass * offset * offset) masses offsets)

        let slope =
            if squares > 1e-20 * total * centre * centre then
                (fst (quantile chance) - centre) / squares
            else
                0.0

        let atValue, beyond =
            Array.map2 (fun share offset -> share * (1.0 / total + slope * offset)) near offsets, above chance

        parts
        |> Array.map (fun own -> Correlation.dot atValue own, Correlation.dot beyond own / (chance * Array.sum masses))
